"""An import's counts in words, for its pages and for the command line."""

from collections.abc import Iterator
from typing import Any

from uncertainty.importing.plan import Plan
from uncertainty.phrases import Phrase

_LABELS = {
    "new": Phrase("New results"),
    "censored": Phrase("Censored, among the new"),
    "known": Phrase("Stored already"),
    "conflicts": Phrase("In conflict with stored ones"),
    "left_out": Phrase("With a problem"),
    "skipped": Phrase("Empty, or no control"),
    "measurands": Phrase("Measurands that get results"),
    "new_measurands": Phrase("New measurands, each with its budget"),
    "new_series": Phrase("New QC series"),
    "new_runs": Phrase("New runs"),
    "new_matrices": Phrase("New matrices"),
}


def counted(counts: dict[str, Any]) -> list[tuple[Phrase, int]]:
    return [(label, counts[key]) for key, label in _LABELS.items() if counts.get(key) or key == "new"]


def about_spikes(plan: Plan) -> Iterator[Phrase]:
    given = plan.answers.spike_u_pct
    others = {each.spike_u_pct for each in plan.spikes() if not each.retired} - {None, given}
    if given is not None and others:
        yield Phrase(
            "Series that have an uncertainty of the spike keep their own ({others} %).",
            others=[Phrase("{u:typed}", u=each) for each in sorted(others)],  # type: ignore[type-var]
        )
