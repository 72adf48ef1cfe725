"""A chart as a Plotly figure. Plain dictionaries: Plotly's own classes would take longer than the page."""

import html
import math
from typing import Any

from uncertainty.charts.chart import GRID, INK, Axis, Band, Chart, Rule, Trace
from uncertainty.charts.scale import Scale, extent, label_shifts
from uncertainty.phrases import LANGUAGE

Json = dict[str, Any]
MARGINS = 100
"""About what the legend and the lower axis take of a chart's height."""


def _plain(text: str) -> str:
    """Plotly reads labels as HTML."""
    return html.escape(text, quote=False)


def plotly_figure(chart: Chart) -> Json:
    has_legend = any(trace.name for trace in chart.traces)
    labelled = [rule for rule in chart.rules if rule.label]
    right = max((7 * len(rule.label) + 12 for rule in labelled if rule.axis == "y"), default=16)
    above = has_legend and any(rule.axis == "x" for rule in labelled)
    layout = {
        "height": chart.height,
        "margin": {"l": 10, "r": right, "t": 48 if above else 28, "b": 10},
        "font": {"family": "'Source Sans 3', sans-serif", "size": 13, "color": INK},
        "separators": LANGUAGE.decimal_mark() + "\u202f",
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "xaxis": _axis(chart.x) | _log_ticks(chart, "x"),
        "yaxis": _axis(chart.y) | _log_ticks(chart, "y"),
        "showlegend": has_legend,
        "legend": {"orientation": "h", "x": 0, "y": 1 + above * 20 / (chart.height - MARGINS), "yanchor": "bottom"},
        "hovermode": "closest",
        "barmode": "overlay",
        "shapes": [*map(_band, chart.bands), *(_rule(rule) for rule in chart.rules if not rule.label_only)],
        "annotations": _rule_labels(chart),
    }
    if chart.x.names:
        layout["meta"] = {"names": [_plain(name) for name in chart.x.names]}
    if chart.equal_scales:
        layout["yaxis"] = _axis(chart.y) | {"scaleanchor": "x"}
    return {"data": [_trace(trace) for trace in chart.traces], "layout": layout}


def _position(value: float, axis: Axis) -> float:
    return math.log10(value) if axis.logarithmic else value


def _axis(axis: Axis) -> Json:
    drawn: Json = {
        "title": {"text": _plain(axis.label), "standoff": 8},
        "type": "log" if axis.logarithmic else "linear",
        "visible": not axis.hidden,
        "automargin": True,
        "gridcolor": GRID,
        "zeroline": False,
        "exponentformat": "power",
        "ticklabelstandoff": 6,
    }
    if axis.ticks is not None:
        drawn |= {"tickvals": [at for at, _ in axis.ticks], "ticktext": [_plain(name) for _, name in axis.ticks]}
        drawn["showgrid"] = False
    elif axis.logarithmic:
        # Plotly's own short labels between the decades ("2", "5") are misread as values.
        drawn |= {"exponentformat": "none", "minorloglabels": "complete"}
    if axis.limits:
        drawn["range"] = [_position(limit, axis) for limit in axis.limits]
    return drawn


def _log_ticks(chart: Chart, name: str) -> Json:
    """Left to itself, Plotly labels every digit of up to three decades, and 700, 800 and 900 run together."""
    axis = getattr(chart, name)
    if not axis.logarithmic or axis.ticks is not None:
        return {}
    scale = Scale(axis, extent(chart, name))
    return {"dtick": "D2"} if 1 < scale.high - scale.low < 4 else {}


def _trace(trace: Trace) -> Json:
    drawn: Json = {"x": list(trace.x), "y": list(trace.y), "name": _plain(trace.name), "showlegend": bool(trace.name)}
    if trace.kind in ("bars", "row_bars"):
        drawn |= {"type": "bar", "marker": {"color": trace.colour}, "width": trace.bar_width}
        drawn["orientation"] = "h" if trace.kind == "row_bars" else "v"
        if trace.labels:
            drawn |= {"text": list(map(_plain, trace.labels)), "textposition": "outside", "cliponaxis": False}
    else:
        drawn |= {
            "type": "scatter",
            "mode": trace.kind.replace("line", "lines"),
            "marker": {"color": trace.colour, "symbol": trace.symbol, "size": 7 if trace.symbol == "circle" else 10},
            "line": {"color": trace.colour, "dash": trace.dash, "width": 1.3},
        }
        if trace.size:
            drawn["marker"]["size"] = trace.size
        if trace.most_markers:
            drawn["marker"]["maxdisplayed"] = trace.most_markers
        if trace.labels:
            drawn |= {"mode": "markers+text", "text": list(map(_plain, trace.labels)), "textposition": "bottom center"}
    if trace.hover:
        drawn |= {"hovertext": [_plain(text).replace("\n", "<br>") for text in trace.hover], "hoverinfo": "text"}
    else:
        drawn["hoverinfo"] = "skip" if trace.kind in ("line", "row_bars") else "x+y"
    if trace.links:
        drawn |= {"customdata": list(trace.links), "meta": {"prefix": trace.link_prefix}}
    if trace.error:
        drawn["error_y"] = {"array": list(trace.error), "color": trace.colour, "thickness": 1.2}
    return drawn


def _across(axis: str, low: float, high: float) -> Json:
    other = "x" if axis == "y" else "y"
    return {f"{axis}0": low, f"{axis}1": high, f"{other}ref": "paper", f"{other}0": 0, f"{other}1": 1, "layer": "below"}


def _rule(rule: Rule) -> Json:
    line = {"color": rule.colour, "dash": rule.dash, "width": 1.2}
    # Any lower layer is under the grid, which would hide a rule at a round number.
    return {"type": "line", "line": line} | _across(rule.axis, rule.value, rule.value) | {"layer": "above"}


def _band(band: Band) -> Json:
    shade = {"type": "rect", "fillcolor": band.colour, "opacity": 0.12, "line": {"width": 0}}
    return shade | _across(band.axis, band.low, band.high)


def _rule_labels(chart: Chart) -> list[Json]:
    shifts = [0.0] * len(chart.rules)
    if sum(rule.axis == "y" and bool(rule.label) for rule in chart.rules) > 1:
        shifts = label_shifts(chart, Scale(chart.y, extent(chart, "y")), chart.height - MARGINS)
    return [
        _rule_label(rule, getattr(chart, rule.axis)) | ({"yshift": round(shift)} if round(shift) else {})
        for rule, shift in zip(chart.rules, shifts, strict=True)
        if rule.label
    ]


def _rule_label(rule: Rule, axis: Axis) -> Json:
    label = {"text": _plain(rule.label), "showarrow": False, "font": {"color": rule.colour, "size": 12}}
    if rule.hover:
        label["hovertext"] = _plain(rule.hover)
    if rule.axis == "y":
        return label | {"xref": "paper", "x": 1, "xanchor": "left", "y": _position(rule.value, axis)}
    return label | {"yref": "paper", "y": 1, "yanchor": "bottom", "x": _position(rule.value, axis)}
