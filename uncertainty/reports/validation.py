"""The report on the software's validation, for a laboratory to sign and file."""

import platform
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from importlib import metadata
from itertools import groupby
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty import __version__
from uncertainty.phrases import LANGUAGE, Phrase, as_typed, figure
from uncertainty.procedures import CATALOGUE
from uncertainty.procedures.validation import Comparison, Verdict
from uncertainty.reports.dates import moment_text
from uncertainty.reports.document import (
    Answer,
    Block,
    Document,
    Facts,
    Heading,
    Letterhead,
    Paragraph,
    Signatures,
    Table,
)

LIBRARIES = ("numpy", "scipy", "pydantic", "python-calamine", "Django", "typst")
LONGEST_LIST = 4


def _bases() -> dict[str, tuple[str, str]]:
    return {
        "original": (_("Published"), _("The input and the printed figures were read in the source itself.")),
        "second-hand": (_("Second-hand"), _("They were read in a transcription. The source was not consulted.")),
        "calculated": (_("Calculated"), _("Our own input, worked by an independent calculation.")),
    }


def summary(verdicts: Sequence[Verdict]) -> Phrase:
    return Phrase(
        "{held} of {count} reference cases hold", held=sum(each.holds for each in verdicts), count=len(verdicts)
    )


def _word(holds: bool) -> str:
    return _("holds") if holds else _("FAILS")


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, int | float):
        return as_typed(float(f"{value:.9g}"))
    return _("undefined") if value is None else str(value)[:120]


def _row(each: Comparison) -> list[str]:
    within = (
        _("equal")
        if each.within is None
        else f"± {each.within:.1e}".replace(".", LANGUAGE.decimal_mark())
        if each.within < 1e-4
        else f"± {figure(each.within, 2)}"
    )
    return [each.quantity, each.printed, _shown(each.expected), _shown(each.found), within, _word(each.holds)]


def _rows(comparisons: Sequence[Comparison]) -> Iterator[list[str]]:
    """A long list's values take one row, except for those that fail or that the source prints."""

    def listed(each: Comparison) -> tuple[str, bool]:
        return re.sub(r"\.\d+$", "", each.quantity), each.holds and not each.printed

    for (name, is_plain), group in groupby(comparisons, listed):
        values = list(group)
        if is_plain and len(values) > LONGEST_LIST:
            first, last = _row(values[0]), _row(values[-1])
            label = _("%(name)s: %(count)s values") % {"name": name, "count": len(values)}
            ends = [f"{first[place]} … {last[place]}" for place in (2, 3)]
            widest = max(values, key=lambda each: each.within or 0)
            yield [label, "", *ends, *_row(widest)[4:]]
        else:
            yield from map(_row, values)


def _case(verdict: Verdict) -> list[Block]:
    case = verdict.case
    origin = " · ".join(filter(None, [_bases()[case["basis"]][0], case.get("source")]))
    blocks: list[Block] = [Heading(f"{_(case['name'])}: {_word(verdict.holds)}", 2), Paragraph(origin)]
    headers = [_("Quantity"), _("Published"), _("Expected"), _("Incerta"), _("Tolerance"), _("Verdict")]
    blocks.append(Table(headers, [*_rows(verdict.comparisons)], (1, 2, 3, 4), (3, 1.5, 2.2, 2.2, 1.3, 1.1)))
    return [*blocks, Paragraph(_("Note: %(text)s") % {"text": _(case["note"])})] if "note" in case else blocks


def _coverage(verdicts: Sequence[Verdict]) -> Table:
    counts = Counter((each.case["procedure"], each.case["basis"]) for each in verdicts)
    failing = {each.case["procedure"] for each in verdicts if not each.holds}
    rows = []
    for name, procedure in CATALOGUE.items():
        numbers = [counts[name, basis] for basis in _bases()]
        rows.append(
            [
                f"{procedure.title} ({name})",
                *map(str, numbers),
                _word(name not in failing) if any(numbers) else _("no case"),
            ]
        )
    return Table([_("Procedure"), *(name for name, _meaning in _bases().values()), _("Verdict")], rows, (1, 2, 3))


def _not_covered() -> list[Block]:
    texts = [
        _(
            "The cases run the calculations and the reading of tables. They do not run the pages, the printing or the"
            " database."
        ),
        _(
            "They do not run the step from stored QC results to a budget's components, or the holding of results. The"
            " project's own tests do; check one of your budgets against its exported workbook."
        ),
        _("They cannot show that your data are right, or that a budget takes in every source of uncertainty."),
        _("A procedure marked “no case” above is not covered, and neither are options that no case uses."),
    ]
    return [Heading(_("What is not covered")), *map(Paragraph, texts)]


def validation_document(
    verdicts: Sequence[Verdict], letterhead: Letterhead | None = None, paper: str = "a4"
) -> Document:
    now = timezone.localtime()
    libraries = ", ".join(f"{name} {metadata.version(name)}" for name in LIBRARIES)
    explanation = _(
        "“Published” is the figure as its source prints it, rounded. “Expected” is the same figure at full precision, "
        "from an independent calculation, and the verdict compares Incerta with that. "
        "A note explains where Incerta differs from a printed figure. "
        "A long list of values that all hold is shown by its first and last, with its widest tolerance."
    )
    blocks: list[Block] = [
        Answer(str(summary(verdicts)), _("Each case was run just now, through the installed code.")),
        Facts(
            [
                ("Incerta", __version__),
                ("Python", f"{platform.python_version()}, {platform.system()} {platform.machine()}"),
                (_("Libraries"), libraries),
                (_("Run at"), moment_text(now)),
            ]
        ),
        Signatures([_("Reviewed by"), _("Approved for use by"), _("Date")]),
        Heading(_("What is covered")),
        Facts(list(_bases().values())),
        _coverage(verdicts),
        *_not_covered(),
        Heading(_("Reading the tables")),
        Paragraph(explanation),
    ]
    # What was published comes first, among the procedures and within each.
    ordered = sorted(verdicts, key=lambda each: [*_bases()].index(each.case["basis"]))
    names = dict.fromkeys(each.case["procedure"] for each in ordered)
    for name in sorted(names, key=lambda name: name not in CATALOGUE):
        blocks.append(Heading(str(CATALOGUE[name].title) if name in CATALOGUE else _("Other checks")))
        blocks += [block for each in ordered if each.case["procedure"] == name for block in _case(each)]
    title = _("Validation of the software")
    is_sound = all(each.holds for each in verdicts)
    return Document(
        title=title,
        subtitle=f"Incerta {__version__} · ISO/IEC 17025, 7.11",
        letterhead=letterhead or Letterhead("Incerta"),
        footer=f"{title} · Incerta {__version__} · {moment_text(now)}",
        dated=now,
        paper=paper,
        mark="" if is_sound else _("VALIDATION FAILED"),
        blocks=blocks,
    )
