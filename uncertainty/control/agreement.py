"""Two results against the limit that a measurand's own precision gives."""

from dataclasses import dataclass

from uncertainty.budgeting.observed import LEAST_DOF
from uncertainty.budgeting.spreads import KnownSpread
from uncertainty.metrology.comparisons import Agreement, agreement
from uncertainty.metrology.numbers import computed
from uncertainty.phrases import Phrase

OTHER_LEVEL = 5
"""Data so many times higher or lower than the two results may have another precision."""


@dataclass(frozen=True)
class Compared:
    outcome: Agreement
    mean: float
    s: float
    cautions: list[Phrase]


def compare(first: float, second: float, spread: KnownSpread | float, unit: str) -> Compared:
    """A relative standard deviation is taken at the mean of the two."""
    mean = float(computed((first + second) / 2))
    cautions: list[Phrase] = []
    if not isinstance(spread, KnownSpread):
        return Compared(agreement(first, second, spread), mean, spread, cautions)
    if spread.level and not 1 / OTHER_LEVEL < mean / spread.level < OTHER_LEVEL:
        cautions.append(
            Phrase(
                "The standard deviation comes from data near {level} {unit}, and may not hold at this level.",
                level=float(spread.level),
                unit=unit,
            )
        )
    if spread.dof is not None and spread.dof < LEAST_DOF:
        cautions.append(Phrase("The standard deviation rests on very few results, so the limit is itself uncertain."))
    s = float(computed(spread.at(mean)))
    return Compared(agreement(first, second, s), mean, s, cautions)
