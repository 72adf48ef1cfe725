"""From a sample's measured values to its statement.

The order matters: average the replicates, correct for recovery, then apply the LOQ, the range and U.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from uncertainty.budgeting.content import Content, combined_at
from uncertainty.metrology import units
from uncertainty.metrology.budget import Combined
from uncertainty.metrology.numbers import computed, typed
from uncertainty.metrology.statement import Statement, statement, status_of
from uncertainty.models import Budget, BudgetVersion, Laboratory, Measurand
from uncertainty.phrases import Phrase, Refusal


class OutsideRange(Refusal):
    """The budget says nothing about this level."""


@dataclass(frozen=True)
class Measured:
    """What was found for one sample."""

    values: Sequence[float]
    unit: str
    already_corrected: bool = False
    mean_of: int | None = None
    """How many replicates a single value already averages."""


@dataclass(frozen=True)
class Reported:
    value: float
    """Averaged and corrected, in the measurand's unit, and not rounded."""
    statement: Statement
    combined: Combined | None
    """None below the LOQ."""
    sentences: list[Phrase]
    """What has to travel with the statement: coverage, correction, replicates and sampling."""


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
    """From the first budget whose range holds the result."""
    refusals = []
    for basis in bases:
        try:
            return basis, report(basis.content, measured, laboratory)
        except Refusal as refusal:
            refusals.append(refusal)
    raise refusals[0]


def report(content: Content, measured: Measured, laboratory: Laboratory) -> Reported:
    measurand, result = content["measurand"], content["result"]
    if result is None:
        raise Refusal("the budget has no U yet")
    replicates = measured.mean_of or len(measured.values)
    values = [units.convert(value, measured.unit, measurand["unit"]) for value in measured.values]
    value = float(sum(map(typed, values), Decimal(0)) / len(values))
    sentences = [Phrase("The result is the mean of {count} replicates.", count=replicates)] if replicates > 1 else []
    value = _corrected(value, content, measured.already_corrected, sentences)

    combined = None
    if status_of(value, measurand["lod"], measurand["loq"]) == "quantified":
        _require_in_range(value, content)
        combined = combined_at(content, value, replicates)
        sampling = (
            Phrase("U includes sampling.") if result["includes_sampling"] else Phrase("U does not include sampling.")
        )
        sentences = [coverage_sentence(combined.k, combined.coverage_pct, content["coverage"]), sampling, *sentences]
    text = statement(
        value,
        combined.U if combined else None,
        measurand["unit"],
        digits=laboratory.digits,
        rounding="up" if laboratory.rounding == "up" else "nearest",
        lod=measurand["lod"],
        loq=measurand["loq"],
        decimal_mark=laboratory.decimal_mark,
    )
    return Reported(value, text, combined, sentences)


def _corrected(value: float, content: Content, already: bool, sentences: list[Phrase]) -> float:
    factor = content["result"]["correction_factor"]
    if not content["measurand"]["corrected"]:
        if already:
            raise Refusal("this budget is for uncorrected results; enter the value as it was measured")
        sentences.append(Phrase("The result is not corrected for recovery."))
        return value
    if already:
        sentences.append(Phrase("The result was entered as already corrected for recovery."))
        return value
    if factor is None:
        raise Refusal("the budget gives no correction factor yet")
    sentences.append(
        Phrase(
            "The result is corrected for a recovery of {recovery} % (factor {factor:4}).",
            recovery=100 / factor,
            factor=factor,
        )
    )
    return float(computed(value * factor))


def _require_in_range(value: float, content: Content) -> None:
    low, high = content["range"]
    if (low is not None and value < low) or (high is not None and value > high):
        raise OutsideRange(
            "{value:4} {unit} lies outside the range of the budget ({low:typed} to {high:typed} {unit}), "
            "so it has no U",
            value=value,
            low=low,
            high=high,
            unit=content["measurand"]["unit"],
        )


def factor_text(k: float) -> Phrase:
    return Phrase("{number:typed}", number=round(k, 2))


def coverage_sentence(k: float, coverage_pct: float, coverage: str | float) -> Phrase:
    """The conventional "about 95 %" is kept for where it is near the truth; thin data get their real figure."""
    nominal = not isinstance(coverage, float | int) and abs(coverage_pct - 95) <= 1.5
    return Phrase(
        "U is the expanded uncertainty with k = {k}, for a coverage probability of about {probability:typed} %.",
        k=factor_text(k),
        probability=95 if nominal else min(99.9, round(coverage_pct, 0 if coverage_pct < 99 else 1)),
    )
