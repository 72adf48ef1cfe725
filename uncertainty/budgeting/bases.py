"""Which of a measurand's budgets a statement rests on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from uncertainty.budgeting.ranges import distance
from uncertainty.budgeting.reporting import Measured, OutsideRange, Reported, report
from uncertainty.budgeting.totals import Content
from uncertainty.models import Budget, BudgetVersion, Laboratory, Measurand
from uncertainty.phrases import Phrase, Refusal


@dataclass(frozen=True)
class Basis:
    """The content that a statement rests on. Without a version, it is the live budget and the statement provisional."""

    budget: Budget
    version: BudgetVersion | None

    @property
    def content(self) -> Content:
        return self.version.content if self.version else self.budget.live


def bases_of(measurand: Measurand) -> list[Basis]:
    """The approved ones first."""
    budgets = measurand.budgets.filter(retired=False).select_related("approved", "measurand__method").order_by("pk")
    return sorted((Basis(budget, budget.in_force) for budget in budgets), key=lambda basis: basis.version is None)


def report_on_any(bases: Sequence[Basis], measured: Measured, laboratory: Laboratory) -> tuple[Basis, Reported]:
    """From the budget whose range holds the result. Each has its own correction, so the nearest is asked first."""
    if measured.values:
        level = measured.mean_in(bases[0].budget.measurand.unit)
        bases = sorted(bases, key=lambda basis: (basis.version is None, distance(basis.content["range"], level)))
    refusals: list[Refusal] = []
    for basis in bases:
        try:
            reported = report(basis.content, measured, laboratory)
        except Refusal as refusal:
            refusals.append(refusal)
        else:
            if not is_overruled(reported, refusals):
                return basis, reported
    if len(refusals) == len(bases) > 1 and all(isinstance(each, OutsideRange) for each in refusals):
        ranges = [
            Phrase("{low:typed} to {high:typed}", low=low, high=high)
            for low, high in sorted((basis.content["range"] for basis in bases), key=lambda ends: ends[0] or 0)
        ]
        raise OutsideRange(
            "{shown:typed} {unit} lies outside the range of every budget ({ranges:; } {unit}), so it has no U",
            **refusals[0].cause.values,
            ranges=ranges,
        )
    raise refusals[0]


def is_overruled(reported: Reported, earlier: Iterable[Refusal]) -> bool:
    """A result that a nearer budget quantified, and found outside its range, is not below the LOQ."""
    return reported.spread is None and any(isinstance(each, OutsideRange) for each in earlier)
