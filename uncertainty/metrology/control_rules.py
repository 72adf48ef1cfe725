"""The rules of control charts (Nordtest TR 569; Westgard), and how often chance alone breaks them.

A point is judged by itself and earlier points only, and a point on a limit is inside it.
"""

import math
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

import numpy as np
from numpy.typing import NDArray

from uncertainty.metrology.distributions import t_below
from uncertainty.metrology.numbers import Floats, typed

OK, WARNING, INVESTIGATE, OUT = "ok", "warning", "investigate", "out"
STATUS_OF_RULE = {
    "censored": OUT,
    "fixed_limits": OUT,
    "action_limit": OUT,
    "two_of_three": OUT,
    "two_beyond_2s": OUT,
    "four_beyond_1s": OUT,
    "ten_on_one_side": OUT,
    "seven_rising": INVESTIGATE,
    "seven_falling": INVESTIGATE,
    "ten_of_eleven": INVESTIGATE,
    "warning_limit": WARNING,
}
"""The gravest first."""
LONGEST_RULE = 11
RANGE_FACTORS = {
    2: (1.128, 2.833, 3.686),
    3: (1.693, 3.470, 4.358),
    4: (2.059, 3.818, 4.698),
    5: (2.326, 4.054, 4.918),
}
"""By the size of a group: the centre, the warning limit and the action limit, in multiples of s."""

Mask = NDArray[np.bool_]
Broken = tuple[str, ...]


def status_of(broken: Broken) -> str:
    return STATUS_OF_RULE[broken[0]] if broken else OK


def line_at(centre: float, s: float, multiple: float) -> float:
    """In decimal, so that a result typed as 0.7 is not above 0.1 + 3 × 0.2."""
    return float(typed(centre) + Decimal(str(multiple)) * typed(s))


@dataclass(frozen=True)
class Limits:
    """`rules` is "nordtest" or "westgard" (centre and s), "range" (s and size) or "fixed" (lower and upper)."""

    rules: str
    centre: float = 0
    s: float = 0
    lower: float = 0
    upper: float = 0
    size: int = 2

    def line(self, multiple: float) -> float:
        return line_at(self.centre, self.s, multiple)

    def lines(self) -> dict[str, float]:
        if self.rules == "fixed":
            return {"action_lower": self.lower, "action_upper": self.upper}
        if self.rules == "range":
            names = ("centre", "warning_upper", "action_upper")
            return {name: line_at(0, self.s, each) for name, each in zip(names, RANGE_FACTORS[self.size], strict=True)}
        steps = {"action_lower": -3, "warning_lower": -2, "centre": 0, "warning_upper": 2, "action_upper": 3}
        return {name: self.line(multiple) for name, multiple in steps.items()}

    def broken(self, points: Floats) -> list[Broken]:
        """The rules that each point broke, the gravest first.

        >>> Limits("nordtest", 100, 2).broken(np.array([104.5, 101, 104.2]))
        [('warning_limit',), (), ('two_of_three', 'warning_limit')]
        """
        masks = self._masks(points)
        found: list[Broken] = [()] * len(points)
        for rule in filter(masks.__contains__, STATUS_OF_RULE):
            for index in np.flatnonzero(masks[rule]).tolist():
                found[index] += (rule,)
        return found

    def _masks(self, points: Floats) -> dict[str, Mask]:
        if self.rules == "fixed":
            return {"fixed_limits": (points < self.lower) | (points > self.upper)}
        if self.rules == "range":
            lines = self.lines()
            action, warning = points > lines["action_upper"], points > lines["warning_upper"]
            return {"action_limit": action, "two_of_three": _two_of_three(warning), "warning_limit": warning & ~action}

        def beyond(multiple: int) -> tuple[Mask, Mask]:
            return points > self.line(multiple), points < self.line(-multiple)

        def on_one_side(multiple: int, count: int, of: int) -> Mask:
            above, below = beyond(multiple)
            return _ends(above, count, of) | _ends(below, count, of)

        action = on_one_side(3, 1, 1)
        masks = {"action_limit": action, "warning_limit": on_one_side(2, 1, 1) & ~action}
        if self.rules == "westgard":
            return masks | {
                "two_beyond_2s": on_one_side(2, 2, 2),
                "four_beyond_1s": on_one_side(1, 4, 4),
                "ten_on_one_side": on_one_side(0, 10, 10),
            }
        (above, below), steps = beyond(2), np.diff(points, prepend=points[:1])
        return masks | {
            "two_of_three": _two_of_three(above) | _two_of_three(below),
            "seven_rising": _ends(steps > 0, 6, 6),
            "seven_falling": _ends(steps < 0, 6, 6),
            "ten_of_eleven": on_one_side(0, 10, 11),
        }


def _among_last(mask: Mask, length: int) -> NDArray[np.int64]:
    totals = np.cumsum(mask, dtype=np.int64)
    totals[length:] -= totals[:-length].copy()
    return totals


def _ends(mask: Mask, count: int, of: int) -> Mask:
    """Whether each point ends a full stretch `of` points in which at least `count` hold."""
    found = _among_last(mask, of) >= count
    found[: of - 1] = False
    return found


def _two_of_three(mask: Mask) -> Mask:
    return mask & (_among_last(mask, 3) >= 2)


@cache
def false_alarm_rate(rules: str) -> float:
    """The chance that a point is `out` in a long series of independent, normal results whose limits are right.

    For "range", that of pairs.
    """
    if rules == "range":
        warning, action = (2 * t_below(-factor / math.sqrt(2), None) for factor in RANGE_FACTORS[2][1:])
        return action + (warning - action) * (1 - (1 - warning) ** 2)
    p0, p1, p2, p3 = (t_below(-multiple, None) for multiple in range(4))
    if rules == "nordtest":
        return 2 * (p3 + (p2 - p3) * (1 - (1 - p2) ** 2))
    # By the zone of the point itself, the chance that the points before it complete a run (inclusion and exclusion).
    ten = p0**9
    four_or_ten = p1**3 + ten - p1**3 * p0**6
    any_run = p2 + four_or_ten - p2 * (p1**2 + p0**8 - p1**2 * p0**6)
    return 2 * (p3 + (p2 - p3) * any_run + (p1 - p2) * four_or_ten + (p0 - p1) * ten)


def chance_outside(lower: float, upper: float, mean: float, s: float) -> float:
    """The false-alarm rate of fixed limits, which depends on the method's own mean and spread."""
    return t_below((lower - mean) / s, None) + t_below((mean - upper) / s, None)
