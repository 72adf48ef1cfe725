"""The live control charts of a series: values or ranges, EWMA and CUSUM."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import groupby

from django.urls import reverse
from django.utils.translation import gettext as _

from uncertainty.charts.chart import (
    DANGER,
    INK,
    MAIN,
    MUTED,
    WARNING,
    Axis,
    Chart,
    Dash,
    Rule,
    Symbol,
    Trace,
    shortened,
    spaced_ticks,
)
from uncertainty.control.points import Quantity, Track
from uncertainty.control.shown import Dot, Drift, verdict_of
from uncertainty.control.view import VALUES, SeriesView
from uncertainty.control.wording import STATUSES, day_writer, digits_for, quantity_label, unit_of
from uncertainty.metrology.control_rules import INVESTIGATE, OK, OUT
from uncertainty.metrology.control_rules import WARNING as BEYOND_WARNING
from uncertainty.models import ChartNote
from uncertainty.phrases import LANGUAGE, figure

MOST_MARKERS = 400
"""Of ordinary points in view. The line goes through all of them, and every flagged point keeps its marker."""
MOST_NAMED_LOTS = 8
HEIGHT = 380
Lines = dict[str, float]
_LINE_STYLES: dict[str, tuple[str, Dash]] = {
    "action_upper": (DANGER, "dash"),
    "warning_upper": (WARNING, "dot"),
    "centre": (MUTED, "solid"),
    "warning_lower": (WARNING, "dot"),
    "action_lower": (DANGER, "dash"),
}
_MARKS: dict[str, tuple[str, Symbol]] = {
    BEYOND_WARNING: (WARNING, "triangle-up"),
    INVESTIGATE: (WARNING, "square"),
    OUT: (DANGER, "diamond"),
    "provisional": (WARNING, "square-open"),
    "censored": (DANGER, "triangle-down"),
    "censored_blank": (MUTED, "triangle-down"),
    "excluded": (MUTED, "x"),
}


class _Plot:
    """What the charts share: points at the positions 1, 2, 3…, their links, and the marks along the top."""

    def __init__(self, track: Track, dots: Sequence[Dot], notes: Sequence[ChartNote]) -> None:
        self.track, self.dots, self.notes = track, dots, notes
        write = day_writer()
        self.days = [write(dot.point.run.date) for dot in dots]
        self.prefix = reverse("result", args=[0]).removesuffix("0/")

    def heading(self, index: int) -> str:
        run = self.dots[index].point.run
        return " · ".join(filter(None, (self.days[index], run.batch, run.instrument, run.analyst)))

    def trace(
        self, heights: dict[int, float], hover: list[str], name: str, colour: str, symbol: Symbol | None = None
    ) -> Trace:
        """With no symbol, the line of ordinary points."""
        return Trace(
            "markers" if symbol else "line+markers",
            [index + 1 for index in heights],
            list(heights.values()),
            name,
            colour,
            symbol or "circle",
            hover=hover,
            links=[f"{self.dots[index].point.id}/" for index in heights],
            link_prefix=self.prefix,
            size=11 if symbol else 6,
            most_markers=None if symbol or len(heights) <= MOST_MARKERS else MOST_MARKERS,
        )

    def marks(self) -> list[Rule]:
        lots = [(place, dot.point.lot_id) for place, dot in enumerate(self.dots) if dot.point.lot_id]
        starts = [next(stretch) for _lot, stretch in groupby(lots, key=lambda each: each[1])][1:]
        # Two lots may be run side by side for a while: only the first use of each is a change.
        firsts = {lot: place for place, lot in reversed(starts) if lot != lots[0][1]}
        labels: dict[int, list[tuple[str, str]]] = defaultdict(list)
        for lot, place in firsts.items():
            name = _("Lot %(code)s") % {"code": self.track.lots[lot].code}
            labels[place].append((shortened(name, 20) if len(firsts) <= MOST_NAMED_LOTS else "◦", name))
        dates = [dot.point.run.date for dot in self.dots] if self.notes else []
        for number, note in enumerate(self.notes, 1):
            labels[bisect_left(dates, note.date)].append((f"[{number}]", note.text))
        return [
            Rule(place + 0.5, " ".join(label for label, _text in named), INK, "dot", "x", hover=hover)
            for place, named in sorted(labels.items())
            for hover in ["; ".join(text for _label, text in named)]
        ]

    def chart(self, title: str, label: str, traces: list[Trace], lines: Sequence[Lines | None]) -> Chart:
        steps, names = _steps(lines)
        margin = 0.5 + len(self.dots) / 100
        across = Axis(
            _("Results in the order of their runs"),
            spaced_ticks(self.days),
            (1 - margin, len(self.dots) + margin),
            names=self.days,
        )
        drawn = [*steps, *(each for each in traces if each.x)]
        return Chart(title, across, Axis(label), drawn, [*names, *self.marks()], height=HEIGHT)


def _steps(lines: Sequence[Lines | None]) -> tuple[list[Trace], list[Rule]]:
    """Each line runs under the points that it holds for, and the newest ones are named at the right."""
    paths: dict[str, tuple[list[float | None], list[float | None]]] = {name: ([], []) for name in _LINE_STYLES}
    start = 0.5
    newest: Lines = {}
    for own, stretch in groupby(lines):
        end = start + len(list(stretch))
        for name, (xs, ys) in paths.items():
            xs += [start, end] if own and name in own else [None]
            ys += [own[name]] * 2 if own and name in own else [None]
        start, newest = end, own or newest
    traces = [
        Trace("line", xs, ys, colour=_LINE_STYLES[name][0], dash=_LINE_STYLES[name][1])
        for name, (xs, ys) in paths.items()
        if any(xs)
    ]
    words = {"action": _("Action"), "warning": _("Warning"), "centre": _("Centre")}
    gap = (max(newest.values()) - min(newest.values())) / 6 if newest else 0
    digits = digits_for(max(map(abs, newest.values()), default=0), gap)
    labels = [
        Rule(value, f"{words[name.split('_')[0]]} {figure(value, digits)}", _LINE_STYLES[name][0], label_only=True)
        for name, value in newest.items()
    ]
    return traces, labels


def _mark_of(dot: Dot, must_be_quantified: bool) -> str:
    if dot.point.exclusion or not (dot.counts or dot.point.censored):
        return "excluded"
    if dot.point.censored:
        return "censored" if must_be_quantified else "censored_blank"
    if dot.status in ("", OK):
        return ""
    return "provisional" if dot.is_provisional else dot.status


def values_chart(track: Track, dots: Sequence[Dot], notes: Sequence[ChartNote] = ()) -> Chart | None:
    """The x chart, or the range chart of duplicates. Notes are numbered in their order."""
    # A censored result with no limit is drawn at zero.
    dots = [dot for dot in dots if dot.value is not None or (dot.point.censored and not track.is_duplicates)]
    if not dots:
        return None
    plot, quantity, unit = _Plot(track, dots, notes), track.quantity, track.series.measurand.unit
    mark, scale = LANGUAGE.decimal_mark(), unit_of(quantity, unit)
    style = ".6g" if quantity == Quantity.RANGE else ".1f"
    verdict = cache(verdict_of)  # for this chart only, since it is in the reader's language
    hover, ordinary, fails = [], {}, track.series.must_be_quantified
    marked: dict[str, dict[int, float]] = {name: {} for name in _MARKS}
    for index, dot in enumerate(dots):
        text = f"{plot.heading(index)}\n{dot.point.text}"
        if quantity != Quantity.VALUE and dot.value is not None:
            text += f" → {format(dot.value, style).replace('.', mark)} {scale}"
        if kind := _mark_of(dot, fails):
            marked[kind][index] = dot.value or 0
            text += f"\n{shortened(dot.point.exclusion, 80) or verdict(dot.status, dot.broken, dot.is_provisional)}"
        if dot.counts:
            ordinary[index] = dot.value or 0
        hover.append(text)
    names = {status: str(name) for status, name in STATUSES.items()} | {
        "provisional": _("Flagged provisionally"),
        "censored": _("Censored: failed"),
        "censored_blank": _("Censored"),
        "excluded": _("Excluded"),
    }
    traces = [plot.trace(ordinary, [hover[index] for index in ordinary], "", MAIN)]
    traces += [
        plot.trace(heights, [hover[index] for index in heights], names[kind], *_MARKS[kind])
        for kind, heights in marked.items()
    ]
    known = {limits: limits.lines() for limits in {dot.lines for dot in dots} if limits}
    lines: list[Lines | None] = []
    for dot in dots:
        # A censored result has no provisional lines of its own, and should not break those around it.
        gap = dot.lines is None and dot.point.censored and lines
        lines.append(lines[-1] if gap else known.get(dot.lines) if dot.lines else None)
    title = _("Control chart of %(name)s") % {"name": track.series.name}
    return plot.chart(title, quantity_label(quantity, unit), traces, lines)


def drift_chart(
    track: Track, dots: Sequence[Dot], drift: dict[Dot, Drift], kind: str, notes: Sequence[ChartNote] = ()
) -> Chart | None:
    dots = [dot for dot in dots if dot in drift]
    if not dots:
        return None
    plot, found = _Plot(track, dots, notes), [drift[dot] for dot in dots]
    hover = [f"{plot.heading(index)}\n{dot.point.text}" for index, dot in enumerate(dots)]
    sides = [("EWMA", MAIN)] if kind == "ewma" else [(_("Upper sum"), MAIN), (_("Lower sum"), MUTED)]
    traces: list[Trace] = []
    signals: list[Trace] = []
    for side, (name, colour) in enumerate(sides):
        heights = {index: each.values[side] for index, each in enumerate(found)}
        traces.append(plot.trace(heights, hover, name, colour))
        beyond = {
            index: height
            for index, height in heights.items()
            if found[index].signals
            and not found[index].lines["action_lower"] <= height <= found[index].lines["action_upper"]
        }
        label = "" if any(each.x for each in signals) else _("Signal")
        signals.append(plot.trace(beyond, [hover[index] for index in beyond], label, *_MARKS[OUT]))
    unit = unit_of(track.quantity, track.series.measurand.unit)
    title = _("%(kind)s chart of %(name)s") % {"kind": kind.upper(), "name": track.series.name}
    return plot.chart(title, f"{kind.upper()} ({unit})", [*traces, *signals], [each.lines for each in found])


def series_chart(view: SeriesView) -> Chart | None:
    if view.kind == VALUES:
        return values_chart(view.track, view.dots, view.notes)
    return drift_chart(view.track, view.dots, view.drift, view.kind, view.notes)
