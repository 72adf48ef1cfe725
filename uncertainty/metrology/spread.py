"""The shapes that the interval about a result can have, as a decision needs them.

Distances are counted in expanded uncertainties, upwards: +1 from a result is the top of its interval, −1 the bottom.
"""

import math
from dataclasses import dataclass
from decimal import Decimal

from uncertainty.metrology.numbers import computed, typed


def exact(value: float) -> Decimal:
    """As it was typed; but a float with 16 or 17 digits was calculated, and loses its noise."""
    number = typed(value)
    return number if len(number.normalize().as_tuple().digits) <= 15 else computed(value)


@dataclass(frozen=True)
class Interval:
    """It reaches so far below and above the result, at any level."""

    below: float
    above: float

    def _width(self, steps: float) -> Decimal:
        return Decimal(0) if steps == 0 else exact(steps * (self.above if steps > 0 else self.below))

    def reach(self, value: float, steps: float) -> Decimal:
        """The level that lies so many steps from a result."""
        return exact(value) + self._width(steps)

    def origin(self, level: float, steps: float) -> float | None:
        """The result from which so many steps reach a level, if there is one."""
        return float(exact(level) - self._width(steps))

    def steps(self, value: float, level: float) -> float:
        distance = float(exact(level) - exact(value))
        return distance / (self.above if distance > 0 else self.below)


def symmetric(expanded: float) -> Interval:
    return Interval(expanded, expanded)


@dataclass(frozen=True)
class Relative:
    """U is a share of the result."""

    U_pct: float

    def at(self, level: float) -> Interval:
        return symmetric(self.U_pct * abs(level) / 100)

    def reach(self, value: float, steps: float) -> Decimal:
        return self.at(value).reach(value, steps)

    def origin(self, level: float, steps: float) -> float | None:
        divisor = 1 + computed(steps * self.U_pct / 100) * (-1 if level < 0 else 1)
        return float(exact(level) / divisor) if divisor > 0 else None

    def steps(self, value: float, level: float) -> float:
        return self.at(value).steps(value, level)


@dataclass(frozen=True)
class Factor:
    """A positive result x spans x/factor to x·factor, and steps are taken on the logarithmic scale."""

    factor: float

    def reach(self, value: float, steps: float) -> Decimal:
        return exact(value * self.factor**steps)

    def origin(self, level: float, steps: float) -> float | None:
        return float(exact(level / self.factor**steps)) if level > 0 else None

    def steps(self, value: float, level: float) -> float:
        return math.log(level / value) / math.log(self.factor) if level > 0 else -math.inf


Spread = Interval | Relative | Factor
