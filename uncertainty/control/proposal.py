"""Working out the limits that a QA manager asks for, before any is saved."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from uncertainty.budgeting.engines import EQUATION
from uncertainty.budgeting.estimate import INTERMEDIATE_PRECISION, Effect, Parts, parts_for, unmerged
from uncertainty.budgeting.in_force import versions_in_force
from uncertainty.budgeting.ranges import holds
from uncertainty.budgeting.totals import Content, counted
from uncertainty.control.judgement import FEWEST_FOR_LIMITS, statistical_limits
from uncertainty.control.points import RANGES, Point, Quantity, Track, load_tracks
from uncertainty.metrology.control_charts import few_values
from uncertainty.metrology.numbers import computed, mean_and_s
from uncertainty.models import BudgetVersion, Category, ControlLimits, QCSeries
from uncertainty.phrases import Notice, Refusal

Basis, Rules = ControlLimits.Basis, ControlLimits.Rules
BATCH = 200


@dataclass(frozen=True)
class Wanted:
    """What is asked for. A centre and an s are on the chart's scale."""

    valid_from: date
    basis: str = Basis.STATISTICAL
    rules: str = Rules.NORDTEST
    first_date: date | None = None
    last_date: date | None = None
    centre_on_reference: bool = False
    centre: float | None = None
    s: float | None = None
    s_pct: float | None = None
    lower: float = 60
    upper: float = 140
    in_unit: bool | None = None
    lot_id: int | None = None


@dataclass
class Proposal:
    """Unsaved limits, or why there are none."""

    series: QCSeries
    limits: ControlLimits | None = None
    refusal: Refusal | None = None
    warnings: list[Notice] = field(default_factory=list)


def propose(all_series: Sequence[QCSeries], wanted: Wanted, today: date) -> list[Proposal]:
    found = []
    for start in range(0, len(all_series), BATCH):
        batch = all_series[start : start + BATCH]
        versions = versions_in_force({each.measurand_id for each in batch}) if wanted.basis == Basis.BUDGET else {}
        for track in load_tracks(batch).values():
            track.in_unit = False if wanted.basis == Basis.FIXED else wanted.in_unit
            try:
                found.append(_proposal(track, wanted, versions.get(track.series.measurand_id, []), today))
            except Refusal as refusal:
                found.append(Proposal(track.series, refusal=refusal))
    return found


def usable(track: Track, lot_id: int | None, first: date | None, last: date | None) -> dict[Point, float]:
    """The plotted points of a period that count. Where each lot has its own mean, only this lot's."""
    by_lot = track.depends_on_lot(track.quantity)
    return {
        point: value
        for point, value, counts in zip(track.points, track.plotted(track.quantity), track.counts(), strict=True)
        if counts
        and value is not None
        and (first or date.min) <= point.run.date <= (last or date.max)
        and (not by_lot or point.lot_id == lot_id)
    }


def _proposal(track: Track, wanted: Wanted, versions: list[BudgetVersion], today: date) -> Proposal:
    quantity, lot_id = track.quantity, wanted.lot_id or track.current_lot_id
    present = track.limits_on(today, lot_id)
    if present and wanted.valid_from < present.valid_from:
        raise Refusal(
            "the present limits hold from {day}, so new ones cannot start earlier",
            day=present.valid_from,
            place="valid_from",
        )
    limits = ControlLimits(series=track.series, valid_from=wanted.valid_from, basis=wanted.basis, quantity=quantity)
    limits.lot = track.lots[lot_id] if lot_id and track.depends_on_lot(quantity) else None
    limits.rules = Rules.NORDTEST if quantity in RANGES else wanted.rules
    points = usable(track, lot_id, wanted.first_date, wanted.last_date)
    values = list(points.values())
    if wanted.basis == Basis.FIXED:
        return Proposal(track.series, _fixed(limits, wanted, values))

    given = None if quantity in RANGES else _given_centre(track, wanted, lot_id)
    from_results = wanted.basis == Basis.STATISTICAL or (given is None and quantity not in RANGES)
    if wanted.basis == Basis.STATISTICAL:
        own = statistical_limits(values, quantity)
        limits.s, given = own.s, own.centre if given is None else given
    elif from_results:
        if len(values) < FEWEST_FOR_LIMITS:
            raise Refusal(
                "the period has {count} usable results, and a mean for the centre line needs at least {fewest}",
                count=len(values),
                fewest=FEWEST_FOR_LIMITS,
            )
        given = float(computed(mean_and_s(values)[0]))
    limits.centre = None if quantity in RANGES else given
    if from_results:
        days = [point.run.date for point in points]
        limits.first_date, limits.last_date, limits.details = days[0], days[-1], {"n": len(values)}
    if wanted.basis == Basis.TARGET:
        limits.s = _target_s(limits, wanted)
    elif wanted.basis == Basis.BUDGET:
        _from_budget(limits, versions, _level(track, limits, list(points), lot_id))
    if not limits.s or not math.isfinite(4 * limits.s + abs(limits.centre or 0)):
        raise Refusal("this gives a standard deviation of zero, or one that is too large")
    return Proposal(track.series, limits, warnings=few_values(len(values)) if from_results else [])


def _fixed(limits: ControlLimits, wanted: Wanted, values: list[float]) -> ControlLimits:
    if limits.quantity != Quantity.RECOVERY:
        raise Refusal("fixed limits are for recoveries, which need a spike or a reference value", place="basis")
    limits.lower, limits.upper, limits.rules = wanted.lower, wanted.upper, Rules.NONE
    if len(values) >= FEWEST_FOR_LIMITS:
        # How often chance crosses fixed limits depends on these.
        limits.details = dict(zip(("mean", "s"), mean_and_s(values), strict=True))
    return limits


def _given_centre(track: Track, wanted: Wanted, lot_id: int | None) -> float | None:
    if wanted.centre is not None or not wanted.centre_on_reference:
        return wanted.centre
    if track.quantity == Quantity.RECOVERY:
        return 100.0
    if lot_id and (reference := track.lots[lot_id].reference_value):
        return reference
    raise Refusal("the material has no reference value to put the centre line on", place="centre_on")


def _target_s(limits: ControlLimits, wanted: Wanted) -> float | None:
    if wanted.s_pct is None:
        return wanted.s
    if limits.quantity == Quantity.RANGE:
        raise Refusal("ranges in the unit need a target in the unit", place="s_pct")
    of = 100 if limits.centre is None else abs(limits.centre)
    return float(computed(wanted.s_pct * of / 100))


def _level(track: Track, limits: ControlLimits, points: list[Point], lot_id: int | None) -> float:
    """The concentration at which the control lies."""
    if limits.quantity == Quantity.VALUE:
        return abs(limits.centre or 0)
    if values := [abs(point.value) for point in points if point.value is not None]:
        return statistics.median(values)
    if lot_id and (reference := track.lots[lot_id].reference_value):
        return reference
    raise Refusal("the period has no results to tell the level at which to read the budget")


def _from_budget(limits: ControlLimits, versions: list[BudgetVersion], level: float) -> None:
    if not versions:
        raise Refusal("the measurand has no approved budget", place="basis")
    version = next((each for each in versions if level and holds(each.content["range"], level)), None)
    if version is None:
        raise Refusal("no approved budget holds at the control's level of {level}", level=float(level), place="basis")
    within_runs = limits.quantity in RANGES and not limits.series.separate_runs
    u = _precision(version.content, level, within_runs)
    limits.details |= {"version": version.number, "version_id": version.pk, "precision_only": bool(u)}
    if not u and within_runs:
        raise Refusal("the approved budget does not give the repeatability apart", place="basis")
    u = u or _combined(version.content, level)
    scale = {Quantity.RECOVERY: abs(limits.centre or 0) / level, Quantity.RELATIVE_RANGE: 100 / level}
    limits.s = float(computed(u * scale.get(Quantity(limits.quantity), 1)))


def _absolute(u: float | None, u_pct: float | None, level: float) -> float:
    return math.hypot(u or 0, (u_pct or 0) * level / 100)


def _precision(content: Content, level: float, within_runs: bool) -> float:
    """The scatter of single analyses, as measured. Bias and sampling do not move a control from run to run.

    Of a spread between laboratories, only the repeatability says anything about this one.
    """
    found = []
    for component in unmerged(counted(content)):
        effects = {*component.get("effects", ()), component.get("adds_to")}
        if effects.isdisjoint(INTERMEDIATE_PRECISION) or (Effect.LABORATORY in effects and not within_runs):
            continue
        parts = parts_for(component, of_means=within_runs).times(1 / component.get("scaled_by", 1))
        found.append(_absolute(parts.repeatability_absolute, parts.repeatability_pct, level))
        if not within_runs or component.get("adds_to") == Effect.REPEATABILITY:
            found.append(_absolute(parts.absolute, parts.relative_pct, level))
    return math.hypot(*found)


def _combined(content: Content, level: float) -> float:
    """For a budget that has no precision of its own, such as an equation or a published reproducibility."""
    result = content["result"]
    if content["route"] != EQUATION:
        analytical = [each for each in counted(content) if each["category"] != Category.SAMPLING]
        terms = [Parts(**each["parts"]).term(1, 1, level) for each in analytical]
        return math.hypot(*(_absolute(term.u, term.u_pct, level) for term in terms))
    if result["form"] == "mixed" or result["includes_sampling"]:
        raise Refusal("the approved budget's u depends on each sample, so use a target", place="basis")
    return _absolute(result["absolute_part"], result["relative_part_pct"], level)
