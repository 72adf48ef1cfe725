"""From a sample's measured values to its statement.

The order matters: average the replicates, correct for recovery, then apply the LOQ, the range and U.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from uncertainty.budgeting.engines import ENGINES
from uncertainty.budgeting.ranges import holds
from uncertainty.budgeting.routes import DEFAULT, HORWITZ
from uncertainty.budgeting.totals import Content, combined_at, is_asymmetric, own_U_pct_at, true_values
from uncertainty.metrology import units
from uncertainty.metrology.budget import uncertainty_factor
from uncertainty.metrology.numbers import computed, decimal_mean
from uncertainty.metrology.statement import Statement, interval_statement, statement, status_of
from uncertainty.models import Laboratory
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
    samples: int = 1
    """How many samples of a lot the result averages. `values` then holds all their analyses, or else their mean."""
    inputs: Mapping[str, Sequence[float]] = field(default_factory=dict)
    """For an equation: the readings of the inputs that are measured on each sample."""

    @property
    def replicates(self) -> int:
        """Analyses of each sample."""
        return self.mean_of or max(1, len(self.values) // self.samples)

    def mean_in(self, unit: str) -> float:
        return float(decimal_mean([units.convert(value, self.unit, unit) for value in self.values]))


@dataclass(frozen=True)
class Spread:
    """The uncertainty of one result, in the measurand's unit and not rounded."""

    U: float
    k: float
    dof: float | None
    coverage_pct: float
    interval: tuple[float, float] | None = None
    """An asymmetric interval that is stated, and decides, in place of ± U."""
    factor: float | None = None
    """Where that interval runs from result / factor to result × factor."""
    true_values: tuple[float, float] | None = None
    """The asymmetric interval that is mentioned beside ± U, where the relative u passes 10 %."""
    is_default: bool = False
    """U is the 50 % default for residues."""
    own_U_pct: float | None = None
    """Beside the default: the laboratory's own U, if it has one."""


@dataclass(frozen=True)
class Bias:
    """A significant bias that was left uncorrected, in per cent of the true value."""

    bias_pct: float
    U_pct: float


@dataclass(frozen=True)
class Reported:
    value: float
    """Averaged and corrected, in the measurand's unit, and not rounded."""
    statement: Statement
    spread: Spread | None
    """None below the LOQ."""
    sentences: list[Phrase]
    """What has to travel with the statement: coverage, correction, bias, replicates and sampling."""
    bias: Bias | None = None
    replicates: int = 1
    samples: int = 1
    aside: Phrase | None = None
    """That one of the sentences which gives a second interval, beside ± U."""


def report(content: Content, measured: Measured, laboratory: Laboratory) -> Reported:
    if content["result"] is None:
        raise Refusal("the budget has no U yet")
    if engine := ENGINES.get(content.get("route", "")):
        return engine.report(content, measured, laboratory)
    value, sentences = level_of(content, measured)
    replicates, samples = measured.replicates, measured.samples
    reported = state(content, value, lambda: spread_at(content, value, replicates, samples), laboratory, sentences)
    return replace(reported, replicates=replicates, samples=samples)


def level_of(content: Content, measured: Measured) -> tuple[float, list[Phrase]]:
    """The averaged and corrected value, with the sentences that say so. The range is not checked."""
    samples, replicates, count = measured.samples, measured.replicates, len(measured.values)
    if count == 0:
        raise Refusal("give the measured result")
    if count > 1 and count % samples:
        raise Refusal("give the same number of analyses for each of the {samples} samples", samples=samples)
    value = measured.mean_in(content["measurand"]["unit"])
    sentences = []
    if samples > 1:
        sentences.append(Phrase("The result is the mean of {count} samples.", count=samples))
        sentences += [Phrase("Each was analysed {count} times.", count=replicates)] if replicates > 1 else []
    elif replicates > 1:
        sentences.append(Phrase("The result is the mean of {count} replicates.", count=replicates))
    return _corrected(value, content, measured.already_corrected, sentences), sentences


def spread_at(content: Content, level: float, replicates: int = 1, samples: int = 1) -> Spread:
    """What a budget gives for a result at this level. The range is not checked."""
    if engine := ENGINES.get(content.get("route", "")):
        return engine.spread_at(content, level)
    combined = combined_at(content, level, replicates, samples)
    assert combined.U is not None
    spread = Spread(combined.U, combined.k, combined.dof, combined.coverage_pct)
    if content.get("route") == DEFAULT:
        spread = replace(spread, is_default=True, own_U_pct=own_U_pct_at(content, level, replicates))
    if content["result"].get("factor"):
        if level <= 0 or combined.U_pct is None:
            raise Refusal("an uncertainty factor needs a result above zero")
        factor = uncertainty_factor(combined.U_pct)
        return replace(spread, interval=(level / factor, level * factor), factor=factor)
    if is_asymmetric(content, combined):
        return replace(spread, true_values=true_values(content, combined, level, replicates, samples))
    return spread


def state(
    content: Content, value: float, spread_of: Callable[[], Spread], laboratory: Laboratory, sentences: list[Phrase]
) -> Reported:
    """Apply the LOQ, the range and U to a final value."""
    measurand = content["measurand"]
    unit, lod, loq = measurand["unit"], measurand["lod"], measurand["loq"]
    style: dict[str, Any] = {name: getattr(laboratory, name) for name in ("digits", "rounding", "decimal_mark")}
    if status_of(value, lod, loq) != "quantified":
        return Reported(value, statement(value, None, unit, lod=lod, loq=loq, **style), None, sentences)
    _require_in_range(value, content)
    spread = spread_of()
    text: Statement
    if spread.interval:
        text = interval_statement(value, spread.interval, unit, spread.factor, **style)
    else:
        text = statement(value, spread.U, unit, **style)
    sampled = content["result"]["includes_sampling"]
    sampling = Phrase("U includes sampling.") if sampled else Phrase("U does not include sampling.")
    sentences = [_coverage_of(spread, content), *basis_sentences(content), sampling, *sentences]
    aside = None
    if spread.true_values:
        ends = interval_statement(value, spread.true_values, unit, **style).U_text
        aside = Phrase("As U grows with the level, the true values that fit this result run from {ends}.", ends=ends)
        sentences.append(aside)
    found = content["result"].get("bias")
    sentences += [bias_sentence(found)] if found else []
    return Reported(value, text, spread, sentences, found and Bias(found["pct"], found["U_pct"]), aside=aside)


def basis_sentences(content: Content) -> list[Phrase]:
    """What a reader must know of a U that was not measured."""
    if content.get("route") == HORWITZ:
        return [Phrase("U is predicted from the level, not measured, and is only indicative.")]
    return [Phrase("U rests on the default of 50 % for pesticide residues.")] if content.get("route") == DEFAULT else []


def bias_sentence(bias: Content) -> Phrase:
    return Phrase(
        "A significant bias of {sign}{bias} % ± {U:2} % (k = 2) is left uncorrected.",
        sign="+" if bias["pct"] > 0 else "−",
        bias=abs(bias["pct"]),
        U=bias["U_pct"],
    )


def _coverage_of(spread: Spread, content: Content) -> Phrase:
    probability = _probability(spread.coverage_pct, content["coverage"])
    if spread.factor:
        return Phrase(
            "The interval runs from the result divided by the expanded uncertainty factor to the result multiplied "
            "by it, with k = {k}, for a coverage probability of about {probability:typed} %.",
            k=factor_text(spread.k),
            probability=probability,
        )
    if spread.interval:
        return Phrase(
            "The interval has a coverage probability of about {probability:typed} %.", probability=probability
        )
    return coverage_sentence(spread.k, spread.coverage_pct, content["coverage"])


def _corrected(value: float, content: Content, already: bool, sentences: list[Phrase]) -> float:
    factor = (content["result"] or {}).get("correction_factor")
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
    sentences.append(correction_sentence(factor))
    return float(computed(value * factor))


def correction_sentence(factor: float) -> Phrase:
    return Phrase(
        "The result is corrected for a recovery of {recovery} % (factor {factor:4}).",
        recovery=100 / factor,
        factor=factor,
    )


def _require_in_range(value: float, content: Content) -> None:
    low, high = content["range"]
    if not holds((low, high), value):
        raise OutsideRange(
            "{shown:typed} {unit} lies outside the range of the budget ({low:typed} to {high:typed} {unit}), "
            "so it has no U",
            value=value,
            shown=float(f"{value:.6g}"),
            low=low,
            high=high,
            unit=content["measurand"]["unit"],
        )


def factor_text(k: float) -> Phrase:
    return Phrase("{number:typed}", number=round(k, 2))


def _probability(coverage_pct: float, coverage: str | float) -> float:
    """The conventional "about 95 %" is kept for where it is near the truth; thin data get their real figure."""
    nominal = not isinstance(coverage, float | int) and abs(coverage_pct - 95) <= 1.5
    return 95 if nominal else min(99.9, round(coverage_pct, 0 if coverage_pct < 99 else 1))


def coverage_sentence(k: float, coverage_pct: float, coverage: str | float) -> Phrase:
    return Phrase(
        "U is the expanded uncertainty with k = {k}, for a coverage probability of about {probability:typed} %.",
        k=factor_text(k),
        probability=_probability(coverage_pct, coverage),
    )


def coverage_of_budget(content: Content) -> Phrase:
    result = content["result"]
    if stored := result.get("coverage_sentence"):
        return Phrase.from_json(stored)
    spread = Spread(0, result["k"], result["dof"], result["coverage_pct"], factor=result.get("factor"))
    return _coverage_of(spread, content)
