"""A chart as SVG, for paper."""

import html
import re

from uncertainty.charts.chart import GRID, INK, Chart, Trace
from uncertainty.charts.scale import Scale, extent, label_shifts

WIDTH = 720
LETTER_WIDTH = 6.3
_DASHES = {"solid": "none", "dash": "6 4", "dot": "2 3"}
_OUTLINES = {
    "square": "m-4 -4h8v8h-8z",
    "square-open": "m-4 -4h8v8h-8z",
    "diamond": "m0 -5l5 5l-5 5l-5 -5z",
    "triangle-up": "m0 -5l5 9h-10z",
    "triangle-down": "m0 5l5 -9h-10z",
    "x": "m-4 -4l8 8m0 -8l-8 8",
}


def _text(x: float, y: float, text: str, anchor: str = "middle", colour: str = INK, extra: str = "") -> str:
    plain = html.escape(re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", text))  # XML has no way to hold these
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{colour}" {extra}>{plain}</text>'


def _path(outline: str, colour: str, dash: str = "solid") -> str:
    return f'<path d="{outline}" fill="none" stroke="{colour}" stroke-dasharray="{_DASHES[dash]}"/>'


def _box(xs: tuple[float, float], ys: tuple[float, float], colour: str, opacity: float = 1) -> str:
    outline = f"M{xs[0]:.1f} {ys[0]:.1f}H{xs[1]:.1f}V{ys[1]:.1f}H{xs[0]:.1f}z"
    return f'<path d="{outline}" fill="{colour}" fill-opacity="{opacity}"/>'


def _marker(x: float, y: float, trace: Trace) -> str:
    if trace.symbol in _OUTLINES:
        width = {"x": 2, "square-open": 1}.get(trace.symbol, 0)
        style = f'fill="{"none" if width else trace.colour}" stroke="{trace.colour}" stroke-width="{width}"'
        return f'<path d="M{x:.1f} {y:.1f}{_OUTLINES[trace.symbol]}" {style}/>'
    fill, radius = (trace.colour, 2.5) if trace.symbol == "circle" else ("none", 4)
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" fill="{fill}" stroke="{trace.colour}"/>'


def _point(x: float, y: float, trace: Trace, index: int) -> str:
    """A marker at its trace's size, with its label."""
    drawn = _marker(x, y, trace)
    if trace.size:
        times = trace.size / (6 if trace.symbol == "circle" else 10)
        drawn = f'<g transform="translate({x:.1f} {y:.1f}) scale({times:.2f})">{_marker(0, 0, trace)}</g>'
    return drawn + _text(x, y + (trace.size or 10) / 2 + 12, trace.labels[index]) if trace.labels else drawn


class _Canvas:
    def __init__(self, chart: Chart) -> None:
        self.chart, self.height = chart, round(chart.height * 0.85)
        self.across, self.up = Scale(chart.x, extent(chart, "x")), Scale(chart.y, extent(chart, "y"))
        self.left = 30 + LETTER_WIDTH * max((len(name) for _, name in self.up.ticks()), default=0)
        self.right = WIDTH - 14 - LETTER_WIDTH * max((len(r.label) for r in chart.rules if r.axis == "y"), default=2)
        self.legend_places = self._legend_places()
        has_labels = any(rule.label for rule in chart.rules if rule.axis == "x")
        self.top = max((y for _trace, _x, y in self.legend_places), default=8) + 18
        self.top += 8 * (has_labels and bool(self.legend_places))
        self.bottom = self.height - 40
        if chart.equal_scales:
            sides = ((self.across, self.right - self.left), (self.up, self.bottom - self.top))
            per_pixel = max((scale.high - scale.low) / pixels for scale, pixels in sides)
            for scale, pixels in sides:
                scale.widen(1.06 * per_pixel * pixels)

    def _legend_places(self) -> list[tuple[Trace, float, int]]:
        places, x, y = [], self.left + 6, 8
        for trace in self.chart.traces:
            if trace.name:
                width = 30 + LETTER_WIDTH * len(trace.name)
                if x + width > WIDTH + 20 and x > self.left + 6:
                    x, y = self.left + 6, y + 15
                places.append((trace, x, y))
                x += width
        return places

    def x(self, value: float) -> float:
        return self.left + self.across.fraction(value) * (self.right - self.left)

    def y(self, value: float) -> float:
        return self.bottom - self.up.fraction(value) * (self.bottom - self.top)

    def line_at(self, axis: str, value: float) -> str:
        if axis == "y":
            return f"M{self.left:.1f} {self.y(value):.1f}H{self.right:.1f}"
        return f"M{self.x(value):.1f} {self.top}V{self.bottom}"

    def axes(self) -> list[str]:
        chart, middle = self.chart, (self.top + self.bottom) / 2
        drawn = [
            _text((self.left + self.right) / 2, self.height - 6, chart.x.label),
            _text(12, middle, chart.y.label, extra=f'transform="rotate(-90 12 {middle})"'),
        ]
        for name, scale in (("x", self.across), ("y", self.up)):
            if scale.axis.ticks is None:
                drawn += [_path(self.line_at(name, value), GRID) for value, _ in scale.ticks()]
        drawn += [_text(self.x(value), self.bottom + 15, name) for value, name in self.across.ticks()]
        return drawn + [_text(self.left - 6, self.y(value) + 4, name, "end") for value, name in self.up.ticks()]

    def guides(self) -> list[str]:
        drawn = []
        for band in self.chart.bands:
            xs = (self.x(band.low), self.x(band.high)) if band.axis == "x" else (self.left, self.right)
            ys = (self.y(band.low), self.y(band.high)) if band.axis == "y" else (self.top, self.bottom)
            drawn.append(_box(xs, ys, band.colour, 0.12))
        for rule, shift in zip(
            self.chart.rules, label_shifts(self.chart, self.up, self.bottom - self.top), strict=True
        ):
            if not rule.label_only:
                drawn.append(_path(self.line_at(rule.axis, rule.value), rule.colour, rule.dash))
            if rule.axis == "y":
                drawn.append(_text(self.right + 5, self.y(rule.value) + 4 - shift, rule.label, "start", rule.colour))
            else:
                drawn.append(_text(self.x(rule.value), self.top - 3, rule.label, colour=rule.colour))
        return drawn

    def trace(self, trace: Trace) -> list[str]:
        drawn, line, pen, half = [], [], "M", trace.bar_width / 2
        has_markers = trace.kind != "line" and len(trace.x) <= (trace.most_markers or len(trace.x))
        for index, (x, y) in enumerate(zip(trace.x, trace.y, strict=True)):
            if x is None or y is None:
                pen = "M"
                continue
            line.append(f"{pen}{self.x(x):.1f} {self.y(y):.1f}")
            pen = "L"
            if trace.kind == "bars":
                drawn.append(_box((self.x(x - half), self.x(x + half)), (self.y(0), self.y(y)), trace.colour))
            elif trace.kind == "row_bars":
                drawn.append(_box((self.x(0), self.x(x)), (self.y(y - half), self.y(y + half)), trace.colour))
                drawn.append(_text(self.x(x) + 5, self.y(y) + 4, trace.labels[index] if trace.labels else "", "start"))
            elif has_markers:
                drawn.append(_point(self.x(x), self.y(y), trace, index))
            if trace.error:
                low, high = self.y(y - trace.error[index]), self.y(y + trace.error[index])
                drawn.append(_path(f"M{self.x(x):.1f} {low:.1f}V{high:.1f}", trace.colour))
        return [_path("".join(line), trace.colour, trace.dash), *drawn] if "line" in trace.kind and line else drawn

    def legend(self) -> list[str]:
        drawn = []
        for trace, x, y in self.legend_places:
            is_line = trace.kind == "line"
            drawn.append(_path(f"M{x - 7:.1f} {y}h14", trace.colour, trace.dash) if is_line else _marker(x, y, trace))
            drawn.append(_text(x + 10, y + 4, trace.name, "start"))
        return drawn


def svg(chart: Chart) -> str:
    canvas = _Canvas(chart)
    traces = [part for trace in chart.traces for part in canvas.trace(trace)]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {canvas.height}" role="img" '
        f'font-family="\'Source Sans 3\', sans-serif" font-size="12">'
        f"{''.join([*canvas.axes(), *canvas.guides(), *traces, *canvas.legend()])}</svg>"
    )
