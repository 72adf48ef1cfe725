"""A series' points as its charts show them. Filters choose among them after they are judged, and change no status."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from uncertainty.control.judgement import Verdict, limits_of, provisional, statistical_limits
from uncertainty.control.points import Point, Track
from uncertainty.control.wording import verdict_text
from uncertainty.metrology.control_charts import cusum_chart, ewma_chart
from uncertainty.metrology.control_rules import OUT, Limits, status_of
from uncertainty.models import ControlLimits
from uncertainty.phrases import Phrase, Refusal


@dataclass(frozen=True)
class Selection:
    first: date | None = None
    last: date | None = None
    analyst: str = ""
    instrument: str = ""

    def of(self, dots: Sequence["Dot"]) -> list["Dot"]:
        first, last = self.first or date.min, self.last or date.max
        return [
            dot
            for dot in dots
            if first <= (run := dot.point.run).date <= last
            and self.analyst in ("", run.analyst)
            and self.instrument in ("", run.instrument)
        ]


@dataclass(slots=True, eq=False)
class Dot:
    point: Point
    value: float | None
    counts: bool
    status: str
    broken: str
    lines: Limits | None
    """None where there are none, or they are on another scale than the chart."""
    limits: ControlLimits | None
    is_provisional: bool = False

    @property
    def verdict(self) -> str:
        return verdict_of(self.status, self.broken, self.is_provisional)


def verdict_of(status: str, broken: str, is_provisional: bool) -> str:
    text = verdict_text(status, broken)
    return str(Phrase("{verdict} (provisional)", verdict=text)) if is_provisional else text


def dots_of(track: Track) -> list[Dot]:
    """Every result, with its stored judgement or else a provisional one."""
    quantity, records = track.quantity, {limits.pk: limits for limits in track.limits}
    lines = {pk: limits_of(record) for pk, record in records.items() if record.quantity == quantity}
    dots = [
        Dot(point, value, counts, point.status, point.broken_rules, lines.get(pk), records.get(pk))
        for point, value, counts in zip(track.points, track.plotted(quantity), track.counts(), strict=True)
        for pk in [point.limits_id or 0]
    ]
    if not all(dot.limits for dot in dots):
        for index, (limits, broken) in provisional(track, [Verdict(dot.limits) for dot in dots]).items():
            dot = dots[index]
            dot.lines, dot.status, dot.broken, dot.is_provisional = limits, status_of(broken), " ".join(broken), True
    return dots


@dataclass(frozen=True, slots=True)
class Drift:
    """A point of an EWMA chart, or the two sums of a CUSUM chart with the lower one negative."""

    values: tuple[float, ...]
    lines: dict[str, float]
    signals: bool


def drift_of(dots: Sequence[Dot], kind: str, quantity: str) -> dict[Dot, Drift]:
    """Each set of limits starts afresh. Fixed limits have no centre or s, so their results' own are taken."""
    stretches: dict[tuple[int, Limits], dict[Dot, float]] = defaultdict(dict)
    for dot in dots:
        if dot.counts and dot.lines and dot.value is not None:
            stretches[dot.limits.pk if dot.limits else 0, dot.lines][dot] = dot.value
    found: dict[Dot, Drift] = {}
    for (_pk, limits), stretch in stretches.items():
        values = list(stretch.values())
        try:
            basis = statistical_limits(values, quantity) if limits.rules == "fixed" else limits
        except Refusal:
            continue
        found.update(zip(stretch, (_ewma if kind == "ewma" else _cusum)(values, basis), strict=True))
    return found


def _ewma(values: list[float], basis: Limits) -> list[Drift]:
    chart = ewma_chart(values, basis.centre, basis.s)
    lines = {"action_lower": chart.action_lower, "centre": basis.centre, "action_upper": chart.action_upper}
    return [Drift((z,), lines, status == OUT) for z, status in zip(chart.points, chart.status, strict=True)]


def _cusum(values: list[float], basis: Limits) -> list[Drift]:
    chart = cusum_chart(values, basis.centre, basis.s)
    lines = {"action_lower": -chart.limit, "centre": 0.0, "action_upper": chart.limit}
    sums = zip(chart.high, chart.low, chart.status, strict=True)
    return [Drift((high, -low), lines, status == OUT) for high, low, status in sums]
