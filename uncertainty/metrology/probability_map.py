"""Classing targets against a threshold, given their uncertainty (INM Colombia guide, annex 1)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from uncertainty.metrology.numbers import computed, typed
from uncertainty.phrases import Notice, Refusal

CLASSES = ("below", "possibly_below", "possibly_above", "above")


@dataclass(frozen=True)
class Point:
    value: float
    name: str = ""
    x: float | None = None
    y: float | None = None


@dataclass(frozen=True)
class Reach:
    """An expanded uncertainty: a factor, or else an absolute and a relative part that add in quadrature."""

    U: float = 0
    U_pct: float = 0
    factor: float | None = None

    def around(self, value: float) -> tuple[float, float]:
        if self.factor:
            return value / self.factor, value * self.factor
        half = computed(math.hypot(self.U, self.U_pct * value / 100))
        return float(typed(value) - half), float(typed(value) + half)


@dataclass(frozen=True)
class Placed:
    name: str
    value: float
    x: float
    y: float
    verdict: str
    low: float
    high: float
    """The ends of the result's own interval."""


@dataclass(frozen=True, kw_only=True)
class ProbabilityMap:
    n: int
    on_grid: bool
    """With no coordinates, x is the column and y the row, from 1 at the top left."""
    points: list[Placed]
    counts: dict[str, int]
    shares_pct: dict[str, float]
    doubtful_pct: float
    warnings: list[Notice] = field(default_factory=list)


def _verdict(value: float, threshold: float, reach: Reach, at: Literal["result", "limit"]) -> str:
    """A value on an edge is in the lower class, as it is inside an upper limit."""
    if at == "result":
        low, high = reach.around(value)
        is_below, is_above = computed(high) <= computed(threshold), computed(low) > computed(threshold)
    else:
        low, high = reach.around(threshold)
        is_below, is_above = computed(value) <= computed(low), computed(value) > computed(high)
    if computed(value) <= computed(threshold):
        return "below" if is_below else "possibly_below"
    return "above" if is_above else "possibly_above"


def probability_map(
    points: Sequence[Point],
    threshold: float,
    reach: Reach,
    uncertainty_at: Literal["result", "limit"] = "result",
    columns: int | None = None,
) -> ProbabilityMap:
    """A target is below or above only if its whole interval is; else it is possibly on the side of its result.

    >>> [each.verdict for each in probability_map([Point(7), Point(9), Point(13)], 10, Reach(U=2)).points]
    ['below', 'possibly_below', 'above']
    """
    if not points:
        raise Refusal("at least one target is needed", place="points")
    if reach.factor and threshold <= 0:
        raise Refusal("with an uncertainty factor, the threshold must be above zero", place="threshold")
    on_grid = all(point.x is None and point.y is None for point in points)
    width = columns or math.ceil(math.sqrt(len(points)))
    placed = []
    for index, point in enumerate(points):
        x, y = (index % width + 1, index // width + 1) if on_grid else (point.x, point.y)
        if x is None or y is None:
            raise Refusal(
                "give both coordinates for every target, or for none",
                place=("points", index, "x" if x is None else "y"),
            )
        verdict = _verdict(point.value, threshold, reach, uncertainty_at)
        placed.append(
            Placed(point.name or str(index + 1), point.value, x, y, verdict, *sorted(reach.around(point.value)))
        )
    counts = {name: sum(each.verdict == name for each in placed) for name in CLASSES}
    return ProbabilityMap(
        n=len(points),
        on_grid=on_grid,
        points=placed,
        counts=counts,
        shares_pct={name: 100 * count / len(points) for name, count in counts.items()},
        doubtful_pct=100 * (counts["possibly_below"] + counts["possibly_above"]) / len(points),
    )
