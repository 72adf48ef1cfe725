"""An import's counts in words, for its pages and for the command line."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from uncertainty.importing.answers import AMOUNTS, FRACTIONS, RECOVERIES, Answers
from uncertainty.importing.plan import Plan
from uncertainty.phrases import Phrase, as_typed
from uncertainty.tables.dates import DAY_FIRST, MONTH_FIRST
from uncertainty.tables.exports.files import ALL_SHEETS

READ_AS = {
    DAY_FIRST: Phrase("day first"),
    MONTH_FIRST: Phrase("month first"),
    ".": Phrase("decimal point"),
    ",": Phrase("decimal comma"),
}
RESULTS_AS = {
    AMOUNTS: Phrase("Amounts, in their unit"),
    RECOVERIES: Phrase("Recoveries in per cent, such as 95"),
    FRACTIONS: Phrase("Recoveries as fractions, such as 0.95"),
}
SHEETS_AS = {ALL_SHEETS: Phrase("All with the same header")}
_LABELS = {
    "new": Phrase("New results"),
    "censored": Phrase("Censored, among the new"),
    "known": Phrase("Stored already"),
    "conflicts": Phrase("In conflict with stored ones"),
    "left_out": Phrase("With a problem"),
    "skipped": Phrase("Empty, or no control"),
    "measurands": Phrase("Measurands that get results"),
    "new_measurands": Phrase("New measurands, each with its budget"),
    "new_series": Phrase("New series of controls"),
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


def about_matrices(plan: Plan) -> Phrase | None:
    """A laboratory that rotates its spiked commodity would otherwise get a thin budget for each."""
    places = plan.found.places
    alone = {key for key, each in places.matrices.items() if places.may_join_a_group(each)} - set(places.joining)
    new = [each for each in places.measurands if not each.pk and each.matrix.key in alone]
    analytes = len({each.key for each in new})
    if len(new) == analytes:
        return None
    return Phrase(
        "An analyte's results would be split among its matrices: {count} new budgets instead of {analytes}. "
        "To pool them, name a group under “Matrices”.",
        count=len(new),
        analytes=analytes,
    )


def days_of(counts: dict[str, Any]) -> list[date]:
    """The first and the last of the new results."""
    return [date.fromisoformat(day) for day in counts.get("dates", ())]


def said(answers: Answers) -> list[tuple[Phrase, object]]:
    """The answers that stood in for what the file does not say."""
    given = [
        (Phrase("Sheet"), SHEETS_AS.get(answers.sheet, answers.sheet)),
        (Phrase("The results are"), RESULTS_AS.get(answers.results)),
        (Phrase("Analyte"), answers.analyte),
        (Phrase("Matrix"), answers.matrix),
        (Phrase("Unit"), answers.unit),
        (Phrase("Spike level"), answers.level and as_typed(answers.level)),
        (Phrase("Decimal mark"), answers.decimal_mark),
        (Phrase("Dates"), READ_AS.get(answers.date_order)),
        (Phrase("Other spellings"), "; ".join(f"{key} → {name}" for key, name in answers.same_as.items())),
    ]
    return [(label, value) for label, value in given if value]
