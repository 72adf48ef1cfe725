"""Results that look like a slip of the decimal point or of the unit."""

import math
from collections import defaultdict
from collections.abc import Collection
from statistics import median

from uncertainty.control.points import Point, Quantity, Track
from uncertainty.metrology.numbers import typed
from uncertainty.metrology.units import COMMON_UNITS, kind_and_power
from uncertainty.models import QCSeries
from uncertainty.phrases import Phrase

FAR = 5
"""So many times its usual value, or so many times below it, is queried."""
NEAR = 2
"""A shift of the point is suggested if it brings the value within this factor of the usual one."""
FAR_FOR_BLANKS = 10
LAST_RESULTS = 20
LEAST_FOR_A_MEDIAN = 3


def slips_in(track: Track, points: Collection[Point], reads_recoveries: bool = True) -> dict[Point, Phrase]:
    """A query for each of these unsaved points that deserves one. The track has to hold them."""
    pairs = track.first_halves()
    counted = _to_judge_by(track)
    found = {}
    for point in points:
        if not point.value or point.censored:
            continue
        if track.is_duplicates:
            query = _against_other_half(track, point.value, pairs.get(point))
        elif track.series.kind == QCSeries.Kind.BLANK:
            query = _in_blank(track, point.value, counted)
        else:
            query = _in_control(track, point, point.value, counted, reads_recoveries)
        if query:
            found[point] = query
    return found


def _to_judge_by(track: Track) -> list[Point]:
    """Each lot's last stored results. A lot that has none, and no expected value, is judged by its new ones."""
    stored, new = defaultdict(list), defaultdict(list)
    for point, counts in zip(track.points, track.counts(), strict=True):
        if counts and point.id:
            stored[point.lot_id].append(point)
        elif counts and track.series.kind != QCSeries.Kind.BLANK and not track.expected(point):
            new[point.lot_id].append(point)
    lots = {lot: points for lot, points in new.items() if len(points) >= LEAST_FOR_A_MEDIAN} | stored
    return sorted((point for points in lots.values() for point in points[-LAST_RESULTS:]), key=Point.place)


def _is_far(value: float, usual: float) -> bool:
    return not 1 / FAR < abs(value / usual) < FAR


def _against_other_half(track: Track, value: float, first: Point | None) -> Phrase | None:
    if first is None or not first.value or first.censored or not _is_far(value, first.value):
        return None
    if max(abs(value), abs(first.value)) < (track.series.measurand.loq or 0):
        return None
    return Phrase(
        "The halves, {first:typed} and {second:typed}, are far apart. Check the decimal point and the unit of both.",
        first=first.value,
        second=value,
    )


def _in_blank(track: Track, value: float, counted: list[Point]) -> Phrase | None:
    """A blank scatters about zero, so only one far above all the others, and above the LOQ, is suspect."""
    highest = max([track.series.measurand.loq or 0, *(abs(point.value or 0) for point in counted[-LAST_RESULTS:])])
    if not highest or abs(value) < FAR_FOR_BLANKS * highest:
        return None
    return Phrase("{value:typed} is very high for this blank. Check the decimal point and the unit.", value=value)


def _in_control(
    track: Track, point: Point, value: float, counted: list[Point], reads_recoveries: bool
) -> Phrase | None:
    usual = _usual(track, point, counted)
    if not usual or not _is_far(value, usual):
        return None
    unit, power = track.series.measurand.unit, round(math.log10(abs(value / usual)))
    meant = float(typed(value).scaleb(-power))
    far = Phrase("{value:typed} is far from the usual {usual} {unit}.", value=value, usual=float(usual), unit=unit)
    if point.level and 50 <= value <= 150 and reads_recoveries and takes_recoveries(track.series):
        hint = Phrase("If it is the recovery, type {value:typed} %.", value=value)
    elif not 1 / NEAR <= meant / usual <= NEAR:
        hint = Phrase("Check the decimal point and the unit.")
    elif abs(power) >= 3 and (other := _unit_apart(unit, power)):
        hint = Phrase("Is it in {other}? That would be {meant:typed} {unit}.", other=other, meant=meant, unit=unit)
    else:
        hint = Phrase("Did you mean {meant:typed}?", meant=meant)
    return Phrase("{first} {second}", first=far, second=hint)


def _usual(track: Track, point: Point, counted: list[Point]) -> float | None:
    """None for a control that scatters about zero, where ratios mean nothing."""
    if expected := track.expected(point):
        ratios = [(each.value or 0) / known for each in counted[-LAST_RESULTS:] if (known := track.expected(each))]
        return expected * (median(ratios) if len(ratios) >= LEAST_FOR_A_MEDIAN else 1)
    limits = track.limits_on(point.run.date, point.lot_id)
    if limits and limits.quantity == Quantity.VALUE and limits.centre is not None:
        return limits.centre if abs(limits.centre) > 2 * (limits.s or 0) else None
    values = [each.value or 0 for each in counted if each.lot_id == point.lot_id][-LAST_RESULTS:]
    return median(values) if values and (min(values) > 0 or max(values) < 0) else None


def _unit_apart(unit: str, power: int) -> str | None:
    """The common unit in which a number is 10^power times what it is in this one."""
    own = kind_and_power(unit)
    return next((each for each in COMMON_UNITS if own and kind_and_power(each) == (own[0], own[1] - power)), None)


def takes_recoveries(series: QCSeries) -> bool:
    """Whether "95 %" can only mean a recovery. In g/100 g, it is a content."""
    unit = series.measurand.unit
    is_per_cent = "%" in unit or kind_and_power(unit) == kind_and_power("%")
    return series.kind == QCSeries.Kind.SPIKE and not is_per_cent
