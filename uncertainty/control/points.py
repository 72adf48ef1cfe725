"""A series' results in the order of their runs, with its lots and limits."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from uncertainty.metrology.control_charts import range_of
from uncertainty.models import ControlLimits, ControlLot, QCResult, QCSeries, Run

Quantity = ControlLimits.Quantity
RANGES = (Quantity.RANGE, Quantity.RELATIVE_RANGE)
LEAD_IN_RUNS = 20
"""Runs loaded before the first one of interest. In most series they hold all that a rule looks back on."""


class RunFacts(NamedTuple):
    """What a point needs of its run. Model objects would take a third of a long chart's time."""

    pk: int
    date: date
    order: int
    batch: str
    instrument: str
    analyst: str


@dataclass(slots=True, eq=False)
class Point:
    """A result, as lightly as 10,000 of them need. One that is not saved yet has the id 0."""

    run: Run | RunFacts
    id: int
    text: str
    value: float | None
    censored: bool = False
    level: float | None = None
    lot_id: int | None = None
    pair: int | None = None
    exclusion: str = ""
    counted_at_limit: bool = False
    limits_id: int | None = None
    status: str = ""
    broken_rules: str = ""
    import_id: int | None = None

    def place(self) -> tuple[date, int, bool, int]:
        return self.run.date, self.run.order, not self.id, self.id


@dataclass
class Track:
    """One series' points. `limits` are in the order in which they take over."""

    series: QCSeries
    points: list[Point] = field(default_factory=list)
    lots: dict[int, ControlLot] = field(default_factory=dict)
    limits: list[ControlLimits] = field(default_factory=list)
    starts: date | None = None
    """Where it is only the end of the series: the first day that was loaded."""
    in_unit: bool | None = None
    """Overrides the series' own choice between its unit and per cent."""

    @property
    def is_duplicates(self) -> bool:
        return self.series.kind == QCSeries.Kind.DUPLICATES

    @property
    def quantity(self) -> str:
        """What its chart shows, and what new limits are in."""
        return self.quantity_in(
            bool(self.series.options.get("chart_in_unit")) if self.in_unit is None else self.in_unit
        )

    @property
    def has_two_scales(self) -> bool:
        return self.quantity_in(True) != self.quantity_in(False)

    def quantity_in(self, in_unit: bool) -> str:
        if self.is_duplicates:
            return Quantity.RANGE if in_unit else Quantity.RELATIVE_RANGE
        has_references = self.lots and all(lot.reference_value for lot in self.lots.values())
        is_recovery = self.series.kind == QCSeries.Kind.SPIKE or (has_references and not in_unit)
        return Quantity.RECOVERY if is_recovery else Quantity.VALUE

    @property
    def current_lot_id(self) -> int | None:
        """That of the newest result, unless a lot has been described that is not in use yet."""
        used = {point.lot_id for point in self.points}
        newest = max(self.lots, default=None)
        return self.points[-1].lot_id if self.points and newest in used else newest

    def depends_on_lot(self, quantity: str) -> bool:
        """Each lot of a material has its own mean. Recoveries, ranges and blanks carry on from lot to lot."""
        return quantity == Quantity.VALUE and self.series.kind != QCSeries.Kind.BLANK

    def expected(self, point: Point) -> float | None:
        return point.level or (self.lots[point.lot_id].reference_value if point.lot_id else None)

    def first_halves(self) -> dict[Point, Point]:
        """By the second half of each duplicate, on which the pair's range is plotted and judged."""
        seen: dict[int | None, Point] = {}
        found = {}
        for point in self.points if self.is_duplicates else ():
            if point.pair is not None and seen.setdefault(point.pair, point) is not point:
                found[point] = seen[point.pair]
        return found

    def plotted(self, quantity: str) -> list[float | None]:
        """Each point as this quantity, if it has one. A censored result is plotted at its limit."""
        if quantity in RANGES:
            halves, relative = self.first_halves(), quantity == Quantity.RELATIVE_RANGE
            return [_range(halves.get(point), point, relative) for point in self.points]
        if quantity == Quantity.VALUE:
            return [point.value for point in self.points]
        return [_recovery(point.value, self.expected(point)) for point in self.points]

    def counts(self) -> list[bool]:
        """Whether each point takes part in run rules and in the statistics behind limits."""
        spoilt = {second for second, first in self.first_halves().items() if first.exclusion}
        return [not (point.exclusion or point.censored or point in spoilt) for point in self.points]

    def limits_on(self, day: date, lot_id: int | None) -> ControlLimits | None:
        for limits in reversed(self.limits):
            if limits.valid_from <= day and self._suits(limits, lot_id):
                return limits
        return None

    def _suits(self, limits: ControlLimits, lot_id: int | None) -> bool:
        if limits.quantity == Quantity.RECOVERY and lot_id:
            return self.lots[lot_id].reference_value is not None
        # Limits that were set before any lot was described belong to the first one.
        first = min(self.lots, default=None)
        return not self.depends_on_lot(limits.quantity) or (limits.lot_id or first) == (lot_id or first)


def _recovery(value: float | None, expected: float | None) -> float | None:
    return None if value is None or not expected else float(f"{100 * value / expected:.12g}")


def _range(first: Point | None, second: Point, relative: bool) -> float | None:
    if first is None or first.value is None or second.value is None or first.censored or second.censored:
        return None
    return range_of([first.value, second.value], relative)


_COLUMNS = (
    *("series", "run", "pk", "text", "value", "censored", "spike_level", "lot", "pair", "exclusion"),
    *("counted_at_limit", "limits", "status", "broken_rules", "source"),
)


def load_tracks(all_series: Collection[QCSeries], starts: date | None = None) -> dict[int, Track]:
    """By series id, in four queries however many series there are."""
    tracks = {series.pk: Track(series, starts=starts) for series in all_series}
    if not tracks:
        return tracks
    for lot in ControlLot.objects.filter(series__in=tracks, retired=False).order_by("pk"):
        tracks[lot.series_id].lots[lot.pk] = lot
    for limits in ControlLimits.objects.filter(series__in=tracks).order_by("valid_from", "pk"):
        tracks[limits.series_id].limits.append(limits)
    results = QCResult.objects.filter(series__in=tracks, retired=False)
    methods = QCSeries.objects.filter(pk__in=tracks).values("measurand__method")
    wanted_runs = Run.objects.filter(method__in=methods, date__gte=starts or date.min)
    # Results first: a run that is saved between the two queries is then not missed.
    rows = list((results.filter(run__in=wanted_runs) if starts else results).values_list(*_COLUMNS))
    runs = {row[0]: RunFacts._make(row) for row in wanted_runs.values_list(*RunFacts._fields)}
    for series_id, run_id, *fields in rows:
        tracks[series_id].points.append(Point(runs[run_id], *fields))
    for track in tracks.values():
        track.points.sort(key=Point.place)
    return tracks


def load_track(series: QCSeries) -> Track:
    return load_tracks([series])[series.pk]


def lead_in(all_series: Collection[QCSeries], since: date) -> date | None:
    """The day from which to load, to see some runs before `since`. None where that is the whole history."""
    methods = QCSeries.objects.filter(pk__in=[series.pk for series in all_series]).values("measurand__method")
    days = Run.objects.filter(method__in=methods, date__lt=since).order_by("-date").values_list("date", flat=True)
    return next(iter(days[LEAD_IN_RUNS : LEAD_IN_RUNS + 1]), None)
