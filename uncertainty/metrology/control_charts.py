"""Control charts of values, of ranges, and for slow drift (Nordtest TR 569; NIST/SEMATECH e-Handbook, 6.3.2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from uncertainty.metrology.control_rules import OK, OUT, RANGE_FACTORS, Broken, Limits, line_at, status_of
from uncertainty.metrology.numbers import Floats, Values, centred, computed, mean_and_s, typed
from uncertainty.phrases import Notice, Refusal

ENOUGH_VALUES = 25


def few_values(count: int) -> list[Notice]:
    notice = Notice(
        "few_values",
        "Limits from {count} values are rough. Set them again once there are {enough} or more.",
        count=count,
        enough=ENOUGH_VALUES,
    )
    return [notice] if count < ENOUGH_VALUES else []


def _without_noise(values: Floats) -> Floats:
    """Calculated points at 12 significant digits."""
    return np.array([float(f"{value:.12g}") for value in values.tolist()])


class _EstimatedLimits(Limits):
    """Each line is rounded, and s is not: 3 × 0.333333333333 would leave a point at 1 outside."""

    def line(self, multiple: float) -> float:
        """At 12 significant digits of its larger term, unless the results themselves differ only beyond those."""
        value = super().line(multiple)
        rounded = round(value, 11 - computed(max(abs(self.centre), abs(multiple) * self.s)).adjusted()) + 0.0
        return rounded if abs(rounded - value) < 1e-6 * self.s else value


def _require_values(values: Values) -> None:
    if len(values) == 0:
        raise Refusal("at least one value is needed", place="values")


@dataclass(frozen=True)
class XChart:
    centre: float
    s: float
    warning_lower: float
    warning_upper: float
    action_lower: float
    action_upper: float
    status: list[str]
    broken_rules: list[Broken]
    warnings: list[Notice]


def x_chart(values: Values, centre: float | None = None, s: float | None = None, rules: str = "nordtest") -> XChart:
    """Warning limits at centre ± 2s and action limits at ± 3s. What is not given comes from the values.

    >>> x_chart([100.5, 106.0, 106.1], 100, 2).status
    ['ok', 'warning', 'out']
    """
    _require_values(values)
    is_estimated = centre is None or s is None
    if s is None:
        if len(values) < 2:
            raise Refusal("at least two values are needed to estimate s", place="values")
        s = mean_and_s(values)[1]
        if s == 0:
            raise Refusal("all the values are equal, so they give no limits", place="values")
    limits = (_EstimatedLimits if is_estimated else Limits)(rules, centred(values)[0] if centre is None else centre, s)
    broken = limits.broken(np.asarray(values, dtype=float))
    return XChart(
        s=float(computed(s)),
        **limits.lines(),
        status=list(map(status_of, broken)),
        broken_rules=broken,
        warnings=few_values(len(values)) if is_estimated else [],
    )


@dataclass(frozen=True)
class RangeChart:
    ranges: list[float]
    s: float
    centre: float
    warning_upper: float
    action_upper: float
    status: list[str]
    broken_rules: list[Broken]
    warnings: list[Notice]


def range_of(group: Values, relative: bool) -> float | None:
    """The largest less the smallest, perhaps in per cent of the mean; None where that mean is zero."""
    decimals = [typed(value) for value in group]
    spread, total = max(decimals) - min(decimals), abs(sum(decimals, Decimal(0)))
    if not relative:
        return float(spread)
    return float(computed(float(100 * len(group) * spread / total))) if total else None


def range_chart(groups: Sequence[Values], s: float | None = None, relative: bool = False) -> RangeChart:
    """Ranges against multiples of s, which defaults to the mean range over d₂. It has upper limits only."""
    if not groups:
        raise Refusal("at least one group is needed", place="groups")
    size, ranges = len(groups[0]), []
    for index, group in enumerate(groups):
        if len(group) != size or size not in RANGE_FACTORS:
            raise Refusal("every group needs the same number of values, from 2 to 5", place=("groups", index))
        if (found := range_of(group, relative)) is None:
            raise Refusal("a group whose mean is zero has no relative range", place=("groups", index))
        ranges.append(found)
    warnings = few_values(len(groups)) if s is None else []
    if s is None:
        s = float(computed(math.fsum(ranges) / len(ranges) / RANGE_FACTORS[size][0]))
        if s == 0:
            raise Refusal("every range is zero, so they give no limits", place="groups")
    limits = Limits("range", s=s, size=size)
    broken = limits.broken(np.array(ranges))
    status = list(map(status_of, broken))
    return RangeChart(ranges, s, **limits.lines(), status=status, broken_rules=broken, warnings=warnings)


@dataclass(frozen=True)
class EwmaChart:
    points: list[float]
    action_lower: float
    action_upper: float
    status: list[str]
    broken_rules: list[Broken]


def ewma_chart(values: Values, centre: float, s: float, weight: float = 0.2, width: float = 3) -> EwmaChart:
    """zᵢ = λxᵢ + (1 − λ)zᵢ₋₁ from z₀ = centre, against centre ± width·s·√(λ/(2 − λ))."""
    _require_values(values)
    reach = float(computed(width * s * math.sqrt(weight / (2 - weight))))
    origin, offset, offsets = typed(centre), 0.0, []
    for value in values:
        offset = weight * float(typed(value) - origin) + (1 - weight) * offset
        offsets.append(offset)
    out = (np.abs(_without_noise(np.array(offsets))) > reach).tolist()
    return EwmaChart(
        [centre + each for each in offsets],
        line_at(centre, reach, -1),
        line_at(centre, reach, 1),
        [OUT if each else OK for each in out],
        [("action_limit",) if each else () for each in out],
    )


@dataclass(frozen=True)
class CusumChart:
    high: list[float]
    low: list[float]
    limit: float
    status: list[str]
    broken_rules: list[Broken]


def cusum_chart(values: Values, centre: float, s: float, allowance: float = 0.5, threshold: float = 5) -> CusumChart:
    """highᵢ = max(0, highᵢ₋₁ + xᵢ − centre − allowance·s), and `low` mirrored. Neither is ever reset."""
    _require_values(values)
    origin, slack, limit = typed(centre), typed(allowance) * typed(s), typed(threshold) * typed(s)
    zero = high = low = Decimal(0)
    highs, lows, out = [], [], []
    for value in values:
        deviation = typed(value) - origin
        high, low = max(zero, high + deviation - slack), max(zero, low - deviation - slack)
        highs.append(float(high))
        lows.append(float(low))
        out.append(max(high, low) > limit)
    status = [OUT if each else OK for each in out]
    return CusumChart(highs, lows, float(limit), status, [("action_limit",) if each else () for each in out])
