"""Each point of a series against the limits that hold for it."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from uncertainty.control.points import RANGES, Track, lead_in, load_tracks
from uncertainty.metrology.control_charts import x_chart
from uncertainty.metrology.control_rules import LONGEST_RULE, OK, RANGE_FACTORS, Broken, Limits, status_of
from uncertainty.models import ControlLimits, QCSeries
from uncertainty.phrases import Refusal

FEWEST_FOR_LIMITS = 5


class Verdict(NamedTuple):
    limits: ControlLimits | None
    status: str = ""
    """Empty for a point that is not judged."""
    broken: Broken = ()


def limits_of(record: ControlLimits) -> Limits:
    if record.basis == ControlLimits.Basis.FIXED:
        return Limits("fixed", lower=record.lower or 0, upper=record.upper or 0)
    return Limits("range" if record.quantity in RANGES else str(record.rules), record.centre or 0, record.s or 0)


def statistical_limits(values: Sequence[float], quantity: str) -> Limits:
    if len(values) < FEWEST_FOR_LIMITS:
        raise Refusal(
            "the period has {count} usable results, and limits need at least {fewest}",
            count=len(values),
            fewest=FEWEST_FOR_LIMITS,
        )
    if quantity not in RANGES:
        chart = x_chart(values)
        return Limits("nordtest", chart.centre, chart.s)
    if not any(values):
        raise Refusal("every range is zero, so they give no limits")
    return Limits("range", s=float(f"{np.mean(values) / RANGE_FACTORS[2][0]:.12g}"))


def broken_in_turn(limits: Limits, values: Sequence[float], counts: Sequence[bool]) -> list[Broken]:
    """A point that does not count is judged like any other, but the points after it do not see it."""
    counted = np.array([value for value, count in zip(values, counts, strict=True) if count])
    in_turn, seen, found = limits.broken(counted), 0, []
    for value, count in zip(values, counts, strict=True):
        if count:
            found.append(in_turn[seen])
            seen += 1
        else:
            found.append(limits.broken(np.append(counted[max(0, seen - LONGEST_RULE) : seen], value))[-1])
    return found


def verdicts(track: Track) -> list[Verdict]:
    """A point keeps the limits that it has. Run rules start afresh with each set of limits."""
    known = {limits.pk: limits for limits in track.limits}
    under: dict[int, list[int]] = defaultdict(list)
    found, fails_if_censored = [], track.series.must_be_quantified
    for index, point in enumerate(track.points):
        limits = known[point.limits_id] if point.limits_id else track.limits_on(point.run.date, point.lot_id)
        if point.censored and fails_if_censored:
            found.append(Verdict(limits, status_of(("censored",)), ("censored",)))
        elif point.censored:
            found.append(Verdict(limits, OK if limits and not track.is_duplicates else ""))
        else:
            found.append(Verdict(limits))
            if limits:
                under[limits.pk].append(index)
    counts = track.counts() if under else []
    plotted = {quantity: track.plotted(quantity) for quantity in {known[pk].quantity for pk in under}}
    for pk, indices in under.items():
        column = plotted[known[pk].quantity]
        values = {index: value for index in indices if (value := column[index]) is not None}
        broken = broken_in_turn(limits_of(known[pk]), list(values.values()), [counts[index] for index in values])
        for index, rules in zip(values, broken, strict=True):
            found[index] = Verdict(known[pk], status_of(rules), rules)
    return found


def provisional(track: Track, judged: Sequence[Verdict]) -> dict[int, tuple[Limits, Broken]]:
    """By position, the points that have no limits, against lines from those of them that are saved."""
    quantity = track.quantity
    plotted, counts, by_lot = track.plotted(quantity), track.counts(), track.depends_on_lot(quantity)
    groups: dict[int | None, dict[int, float]] = defaultdict(dict)
    for index, (point, value) in enumerate(zip(track.points, plotted, strict=True)):
        if judged[index].limits is None and value is not None and not point.censored:
            groups[point.lot_id if by_lot else None][index] = value
    found: dict[int, tuple[Limits, Broken]] = {}
    for values in groups.values():
        try:
            basis = [value for index, value in values.items() if counts[index] and track.points[index].id]
            limits = statistical_limits(basis, quantity)
        except Refusal:
            continue
        broken = broken_in_turn(limits, list(values.values()), [counts[index] for index in values])
        found |= {index: (limits, rules) for index, rules in zip(values, broken, strict=True)}
    return found


def tracks_to_judge(all_series: Collection[QCSeries], since: date | None) -> dict[int, Track]:
    """Enough of each series to judge its points from `since` on exactly as the whole series would."""
    starts = lead_in(all_series, since) if since else None
    tracks = load_tracks(all_series, starts)
    if since is None or starts is None:
        return tracks
    return tracks | load_tracks([track.series for track in tracks.values() if _is_short(track, since, starts)])


def _is_short(track: Track, since: date, starts: date) -> bool:
    if track.is_duplicates:
        return True
    counted = (point for point, counts in zip(track.points, track.counts(), strict=True) if counts and point.status)
    before = Counter(point.limits_id for point in counted if point.run.date < since)
    needed = {point.limits_id for point in track.points if point.run.date >= since}
    needed |= {limits.pk for lot_id in track.lots or [None] if (limits := track.limits_on(since, lot_id))}
    return any(
        limits.pk in needed and limits.valid_from < starts and before[limits.pk] < LONGEST_RULE
        for limits in track.limits
    )
