"""What several entries of the catalogue say alike."""

from collections.abc import Sequence

from uncertainty.phrases import Phrase, Refusal
from uncertainty.procedures.inputs import Inputs

CXG_54 = "Codex CX/MAS 23/42/7 (information document to CXG 54)"
CXG_59 = "Codex, draft annex to CXG 59-2006"
PRACTICAL_EXAMPLES = "Codex CCMAS practical examples"

IN_PLACE_OF_TABLE = Phrase("If you have only the summary, give it here and leave the table empty.")


def require_table_or_summary(given: Inputs, needed: Sequence[str]) -> None:
    """Either `values`, or a summary (`mean`, `s`, `n`) with at least the `needed` figures."""
    stated = [name for name in ("mean", "s", "n") if getattr(given, name) is not None]
    if getattr(given, "values", None) is not None:
        if stated:
            raise Refusal("give the results or their summary, not both", place=stated[0])
    elif not stated:
        raise Refusal("give the results, or else their summary", place="values")
    elif missing := [name for name in needed if name not in stated]:
        raise Refusal("a summary of the results needs this too", place=missing[0])
