"""The periodic review of a series: has its mean or its spread changed?"""

import math
from dataclasses import dataclass
from datetime import date, timedelta

from uncertainty.control.points import Point, Track
from uncertainty.control.proposal import usable
from uncertainty.metrology.comparisons import PeriodComparison, compare_periods
from uncertainty.models import ControlLimits
from uncertainty.phrases import Refusal

DAY = timedelta(days=1)


@dataclass(frozen=True)
class Periods:
    old_first: date
    old_last: date
    new_first: date
    new_last: date


@dataclass(frozen=True)
class Review:
    old: list[float]
    new: list[float]
    result: PeriodComparison
    changed: bool
    first: date
    last: date
    """With `first`, the period that new limits should come from: after a change the new one, and otherwise both."""


def usual_periods(track: Track, present: ControlLimits | None) -> Periods | None:
    """The results that the limits came from against those since; failing that, the two halves of the series."""
    days = sorted({point.run.date for point in usable(track, track.current_lot_id, None, None)})
    if len(days) < 4:
        return None
    if present and present.first_date and present.last_date and present.last_date < days[-2]:
        return Periods(present.first_date, present.last_date, present.last_date + DAY, days[-1])
    middle = len(days) // 2
    return Periods(days[0], days[middle - 1], days[middle], days[-1])


def review(track: Track, periods: Periods) -> Review:
    old = _values(track, periods.old_first, periods.old_last, "old_last")
    new = _values(track, periods.new_first, periods.new_last, "new_last")
    result = compare_periods(old, new)
    changed = result.spread_changed or (result.mean_changed and not track.is_duplicates)
    return Review(old, new, result, changed, periods.new_first if changed else periods.old_first, periods.new_last)


def _values(track: Track, first: date, last: date, place: str) -> list[float]:
    points = usable(track, track.current_lot_id, first, last)
    if len(points) < 2:
        raise Refusal("the period has {count} usable results, and needs at least two", count=len(points), place=place)
    if not track.is_duplicates:
        return list(points.values())
    # Ranges are not normal, as the F test needs. Signed differences over √2 are, and their s is the repeatability.
    halves = track.first_halves()
    return [math.copysign(size, _difference(halves[point], point)) / math.sqrt(2) for point, size in points.items()]


def _difference(first: Point, second: Point) -> float:
    return (first.value or 0) - (second.value or 0)
