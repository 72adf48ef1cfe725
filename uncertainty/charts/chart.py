"""What a chart shows, apart from how it is drawn. All text in it is plain, never markup."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

INK, MAIN, MUTED, GRID = "#1c2b33", "#14617a", "#66757f", "#e4e9ec"
GOOD, WARNING, DANGER = "#1d7548", "#a86400", "#b3261e"

Dash = Literal["solid", "dash", "dot"]
Symbol = Literal["circle", "circle-open", "square", "square-open", "diamond", "triangle-up", "triangle-down", "x"]


@dataclass(frozen=True)
class Trace:
    """Points, a line (broken at None), or bars. `row_bars` lie on their side: x is their length."""

    kind: Literal["markers", "line", "line+markers", "bars", "row_bars"]
    x: Sequence[float | None]
    y: Sequence[float | None]
    name: str = ""
    """Traces that have one are in the legend."""
    colour: str = MAIN
    symbol: Symbol = "circle"
    dash: Dash = "solid"
    hover: Sequence[str] | None = None
    links: Sequence[str] | None = None
    """Where a click on each point leads."""
    labels: Sequence[str] | None = None
    """Written at the end of each of the `row_bars`, or under each of the `markers`."""
    error: Sequence[float] | None = None
    """Half the height of each point's error bar."""
    bar_width: float = 0.6
    size: float | None = None
    """The width of a marker in pixels, where the usual one will not do."""
    link_prefix: str = ""
    """What all the `links` start with, and leave out."""
    most_markers: int | None = None
    """With more points in view, the line goes through them all but only some have a marker."""


@dataclass(frozen=True)
class Rule:
    """A line right across the chart, at a value on one axis."""

    value: float
    label: str = ""
    colour: str = MUTED
    dash: Dash = "solid"
    axis: Literal["x", "y"] = "y"
    label_only: bool = False
    """Names a line that a trace draws."""
    hover: str = ""


@dataclass(frozen=True)
class Band:
    """A shaded stretch of one axis."""

    low: float
    high: float
    colour: str = MAIN
    axis: Literal["x", "y"] = "y"


@dataclass(frozen=True)
class Axis:
    label: str = ""
    ticks: Sequence[tuple[float, str]] | None = None
    """Names for positions, in place of numbers."""
    limits: tuple[float, float] | None = None
    logarithmic: bool = False
    hidden: bool = False
    names: Sequence[str] | None = None
    """A name for each of the positions 1, 2, 3…, from which the screen picks new ticks after a zoom."""


@dataclass(frozen=True)
class Chart:
    title: str
    """For screen readers and captions."""
    x: Axis
    y: Axis
    traces: list[Trace]
    rules: list[Rule] = field(default_factory=list)
    bands: list[Band] = field(default_factory=list)
    height: int = 320
    equal_scales: bool = False
    """As on a map: a unit of x is as long as a unit of y."""


def shortened(text: str, length: int = 42) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def spaced_ticks(names: Sequence[str], most: int = 7) -> list[tuple[float, str]]:
    """Evenly chosen names for the positions 1, 2, 3…"""
    step = -(-len(names) // most) or 1
    return [(index + 1, shortened(names[index], 18)) for index in range(0, len(names), step)]
