"""One result's statement, from the approved version for its level, or with no U where none holds."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, Context

from uncertainty.budgeting import reporting
from uncertainty.budgeting.bases import is_overruled
from uncertainty.budgeting.engines import ENGINES
from uncertainty.budgeting.ranges import distance, holds
from uncertainty.budgeting.reporting import Measured, OutsideRange, Spread
from uncertainty.metrology import units
from uncertainty.metrology.numbers import computed
from uncertainty.metrology.statement import Statement, statement, status_of
from uncertainty.models import BudgetVersion, Laboratory, ReportedResult
from uncertainty.phrases import Notice, Phrase, Refusal, as_typed, figure

BELOW_LOQ, BELOW_LOD = "loq", "lod"
"""What `inputs["below"]` holds for a censored result that names no number."""
NO_BUDGET, OUTSIDE_RANGE = "no_budget", "outside_range"
_UPWARDS = Context(prec=3, rounding=ROUND_CEILING)


@dataclass
class Stated:
    value: float | None
    """Averaged and corrected, in the measurand's unit, and not rounded. None if only "< …" was entered."""
    statement: Statement
    version: BudgetVersion | None = None
    spread: Spread | None = None
    sentences: list[Phrase] = field(default_factory=list)
    bound: float | None = None
    """What a result that is not quantified is known to lie below."""
    obstacle: Notice | None = None
    """Why no approved U stands behind it."""
    replicates: int = 1
    samples: int = 1
    aside: Phrase | None = None
    """For the laboratory alone: on a report, a second interval could seem to contradict the one that decided."""

    def spread_at(self, level: float) -> Spread | None:
        """What the same version gives at another level, such as a limit, if it holds there."""
        if self.version is None or not _covers(self.version, level):
            return None
        try:
            return reporting.spread_at(self.version.content, level, self.replicates, self.samples)
        except Refusal:
            return None


def state(result: ReportedResult, versions: Sequence[BudgetVersion], laboratory: Laboratory) -> Stated:
    """`versions` are the measurand's approved ones. What was entered is refused if none of them can read it."""
    units.conversion_power(result.unit, result.measurand.unit)
    versions = _nearest_first(result, versions)
    if "below" in result.inputs:
        stated = _censored(result, versions, laboratory)
    elif versions:
        stated = _from_versions(result, versions, laboratory)
    else:
        stated = _without_version(result, laboratory)
    if not versions:
        stated.obstacle = Notice(NO_BUDGET, "It has no approved budget.")
    if stated.bound is not None and stated.version:
        # Its decision needs U at that bound, which another range's budget may hold.
        stated.version = next((each for each in versions if _covers(each, stated.bound)), stated.version)
    return stated


def _covers(version: BudgetVersion, level: float) -> bool:
    return holds(version.content["range"], level)


def _nearest_first(result: ReportedResult, versions: Sequence[BudgetVersion]) -> list[BudgetVersion]:
    """Each range has its own correction factor. A version that an amendment keeps stays in front."""
    unit, below, kept = result.measurand.unit, result.inputs.get("below"), result.inputs.get("version")
    if below is not None:
        level = 0 if isinstance(below, str) else units.convert(below, result.unit, unit)
    elif result.values:
        level = _measured(result).mean_in(unit)
    else:
        return list(versions)
    return sorted(versions, key=lambda each: (each.pk != kept, distance(each.content["range"], level)))


def _measured(result: ReportedResult) -> Measured:
    given = result.inputs
    return Measured(
        result.values,
        result.unit,
        result.already_corrected,
        given.get("mean_of"),
        given.get("samples", 1),
        given.get("equation", {}),
    )


def _from_versions(result: ReportedResult, versions: Sequence[BudgetVersion], laboratory: Laboratory) -> Stated:
    measured = _measured(result)
    refusals: list[tuple[BudgetVersion, Refusal]] = []
    for version in versions:
        try:
            _require_fitting(measured, version)
            reported = reporting.report(version.content, measured, laboratory)
        except Refusal as refusal:
            refusals.append((version, refusal))
            continue
        if is_overruled(reported, (why for _version, why in refusals)):
            continue
        limits = version.content["measurand"]
        return Stated(
            reported.value,
            reported.statement,
            version,
            reported.spread,
            [each for each in reported.sentences if each is not reported.aside],
            bound=None if reported.spread else _bound(limits["lod"], limits["loq"]),
            replicates=reported.replicates,
            samples=reported.samples,
            aside=reported.aside,
        )
    for version, why in refusals:
        # One with a place is about an equation's input, such as a reading off the calibration, and gives no result.
        if isinstance(why, OutsideRange) and not why.place:
            return _outside(version, why, measured)
    raise refusals[0][1]


def _require_fitting(measured: Measured, version: BudgetVersion) -> None:
    """Whatever was entered is used: nothing is silently left aside."""
    names = [each["name"] for each in version.content.get("per_sample") or []]
    if names and (measured.values or set(measured.inputs) != set(names)):
        raise Refusal(
            "its equation gives the result: leave the results empty, and give the inputs as {example:; }",
            place="inputs",
            example=[f"{name}=…" for name in names],
        )
    if not names and (measured.inputs or not measured.values):
        raise Refusal("its budget takes a result, and no inputs", place="inputs")


def _outside(version: BudgetVersion, refusal: OutsideRange, measured: Measured) -> Stated:
    unit, value = version.content["measurand"]["unit"], refusal.cause.values["value"]
    is_equation = version.content.get("route") in ENGINES
    sentences = [] if is_equation else reporting.level_of(version.content, measured)[1]
    sentences.insert(0, Phrase("No uncertainty is stated: the result lies outside the range of the approved budget."))
    obstacle = Notice(OUTSIDE_RANGE, "{cause}.", cause=refusal.cause)
    return Stated(value, _bare(value, unit), version, sentences=sentences, obstacle=obstacle)


def _without_version(result: ReportedResult, laboratory: Laboratory) -> Stated:
    measurand, count = result.measurand, len(result.values)
    if not count or "equation" in result.inputs:
        raise Refusal("no approved equation turns these inputs into a result", place="inputs")
    value = _measured(result).mean_in(measurand.unit)
    sentences = [Phrase("The result is the mean of {count} values.", count=count)] if count > 1 else []
    if result.already_corrected:
        sentences.append(Phrase("The result was entered as already corrected for recovery."))
    else:
        sentences.append(Phrase("The result is not corrected for recovery."))
    lod, loq = measurand.lod, measurand.loq
    if status_of(value, lod, loq) != "quantified":
        text = statement(value, None, measurand.unit, lod=lod, loq=loq, decimal_mark=laboratory.decimal_mark)
        return Stated(value, text, sentences=sentences, bound=_bound(lod, loq))
    sentences.insert(0, Phrase("No uncertainty is stated: the measurand has no approved budget."))
    return Stated(value, _bare(value, measurand.unit), sentences=sentences)


def _bare(value: float, unit: str) -> Statement:
    """With no U to round at, a short number stays as it is, and a long one keeps four digits."""
    is_short = len(computed(value).normalize().as_tuple().digits) <= 6
    text = as_typed(float(computed(value))) if is_short else figure(value, 4)
    return Statement("quantified", f"{text} {unit}", text)


def _bound(lod: float | None, loq: float | None) -> float | None:
    """Not detected is decided as below the LOQ is, since no U is known under it."""
    return lod if loq is None else loq


def _censored(result: ReportedResult, versions: Sequence[BudgetVersion], laboratory: Laboratory) -> Stated:
    measurand, below = result.measurand, result.inputs["below"]
    version = versions[0] if versions else None
    limits = version.content["measurand"] if version else vars(measurand)
    lod, loq, sentences = limits["lod"], limits["loq"], []
    if isinstance(below, str):
        if loq is None and (below == BELOW_LOQ or lod is None):
            raise Refusal("the measurand has no such limit; write the number, as in <0.01")
        lod = lod if below == BELOW_LOD else None
    else:
        below = units.convert(below, result.unit, measurand.unit)
        factor = version and not result.already_corrected and version.content["result"]["correction_factor"]
        if factor:
            # What was measured lies below the number, and the LOQ applies to corrected values.
            below = float(_UPWARDS.create_decimal(computed(below * factor)))
        lod = lod if lod is not None and below <= lod and below != loq else None
        if lod is None and (loq is None or below > loq):
            sentences = [] if loq is None else [Phrase("The limit for this sample is above the method's LOQ.")]
            sentences += [reporting.correction_sentence(factor)] if factor else []
            loq = below
    text = statement(-1.0, None, measurand.unit, lod=lod, loq=loq, decimal_mark=laboratory.decimal_mark)
    return Stated(None, text, version, sentences=sentences, bound=_bound(lod, loq))
