"""Placing values along an axis on paper, with round numbers at its ticks."""

import math
from collections.abc import Sequence
from statistics import fmean

from uncertainty.charts.chart import Axis, Chart
from uncertainty.phrases import as_typed

LABEL_HEIGHT = 13


def extent(chart: Chart, axis: str) -> list[float]:
    values = [rule.value for rule in chart.rules if rule.axis == axis]
    values += [end for band in chart.bands if band.axis == axis for end in (band.low, band.high)]
    for trace in chart.traces:
        own = getattr(trace, axis)
        reach = list(trace.error) if trace.error and axis == "y" else [0.0] * len(own)
        if trace.kind == ("bars" if axis == "y" else "row_bars"):
            values.append(0)
        elif trace.kind.endswith("bars"):
            reach = [trace.bar_width / 2] * len(own)
        values += [
            value + side * far for value, far in zip(own, reach, strict=True) if value is not None for side in (-1, 1)
        ]
    return values


def label_shifts(chart: Chart, up: "Scale", height: float) -> list[float]:
    """For each rule, how many pixels its label moves up, so that none is printed over another."""
    places = {
        index: up.fraction(rule.value) * height
        for index, rule in enumerate(chart.rules)
        if rule.axis == "y" and rule.label
    }
    order = sorted(places, key=places.__getitem__)
    # With each label's room taken out, the nearest places that keep their order are an isotonic fit.
    packed = [places[index] - rank * LABEL_HEIGHT for rank, index in enumerate(order)]
    groups: list[list[float]] = []
    for place in packed:
        groups.append([place])
        while len(groups) > 1 and fmean(groups[-2]) > fmean(groups[-1]):
            groups[-2:] = [groups[-2] + groups[-1]]
    shifts = dict(zip(order, (fmean(group) - place for group in groups for place in group), strict=True))
    return [shifts.get(index, 0.0) for index in range(len(chart.rules))]


class Scale:
    def __init__(self, axis: Axis, values: Sequence[float]) -> None:
        self.axis = axis
        if axis.limits:
            self.low, self.high = map(self._linear, axis.limits)
        else:
            spread = [self._linear(value) for value in values if value > 0 or not axis.logarithmic] or [0]
            margin = (max(spread) - min(spread)) * 0.06 or abs(spread[0]) * 0.1 or 1
            self.low, self.high = min(spread) - margin, max(spread) + margin

    def _linear(self, value: float) -> float:
        return math.log10(max(value, 1e-300)) if self.axis.logarithmic else value

    def widen(self, span: float) -> None:
        middle = (self.low + self.high) / 2
        self.low, self.high = middle - span / 2, middle + span / 2

    def fraction(self, value: float) -> float:
        return (self._linear(value) - self.low) / ((self.high - self.low) or 1)

    def ticks(self) -> list[tuple[float, str]]:
        if self.axis.hidden:
            return []
        if self.axis.ticks is not None:
            return list(self.axis.ticks)
        values = self._decades() if self.axis.logarithmic else self._round_numbers()
        return [(value, as_typed(value)) for value in values if 0 <= self.fraction(value) <= 1]

    def _decades(self) -> list[float]:
        multiples = (1,) if self.high - self.low > 3 else (1, 2, 5)
        return [
            each * 10.0**power for power in range(math.floor(self.low), math.ceil(self.high) + 1) for each in multiples
        ]

    def _round_numbers(self) -> list[float]:
        rough = abs(self.high - self.low) / 6 or 1
        decade = 10.0 ** math.floor(math.log10(rough))
        step = next(decade * multiple for multiple in (1, 2, 5, 10, 20) if decade * multiple >= rough)
        first = math.floor(min(self.low, self.high) / step)
        return [(first + index) * step for index in range(9)]
