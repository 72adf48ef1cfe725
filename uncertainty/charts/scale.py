"""Placing values along an axis on paper, with round numbers at its ticks."""

import math
from collections.abc import Sequence

from uncertainty.charts.chart import Axis
from uncertainty.phrases import as_typed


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
