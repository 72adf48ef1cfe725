"""Comparing two results, two methods, or two periods of one series."""

import math
from dataclasses import dataclass

from uncertainty.metrology.distributions import f_two_sided, t_below, t_quantile
from uncertainty.metrology.numbers import Values, computed, decimal_mean, mean_and_s, typed
from uncertainty.metrology.precision import REPEATABILITY_FACTOR
from uncertainty.phrases import Notice, Refusal

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Agreement:
    difference: float
    limit: float
    acceptable: bool


def agreement(first: float, second: float, s: float) -> Agreement:
    """Two results against the repeatability or reproducibility limit, 2.8·s (ISO 5725-6).

    >>> agreement(1.0, 1.28, 0.1).acceptable
    True
    """
    difference, limit = abs(typed(first) - typed(second)), typed(REPEATABILITY_FACTOR) * typed(s)
    return Agreement(float(difference), float(limit), difference <= limit)


@dataclass(frozen=True)
class Summary:
    n: int
    mean: float
    s: float


def _summaries(old: Values, new: Values) -> tuple[Summary, Summary, float]:
    """With the difference of the means, taken in decimal because the two may share many leading digits."""
    for name, values in (("old", old), ("new", new)):
        if len(values) < 2:
            raise Refusal("at least two values are needed", place=name)
    difference = float(decimal_mean(new) - decimal_mean(old))
    return Summary(len(old), *mean_and_s(old)), Summary(len(new), *mean_and_s(new)), difference


@dataclass(frozen=True)
class PeriodComparison:
    old: Summary
    new: Summary
    difference: float
    f: float
    p_spread: float
    p_mean: float
    spread_changed: bool
    mean_changed: bool
    warnings: list[Notice]


def compare_periods(old: Values, new: Values) -> PeriodComparison:
    """A two-sided F test of the spreads and Welch's t test of the means, each at 5 %."""
    before, after, difference = _summaries(old, new)
    if before.s == 0:
        raise Refusal("all the values are equal, so there is no spread to compare with", place="old")
    f = (after.s / before.s) ** 2
    p_spread = f_two_sided(f, after.n - 1, before.n - 1)
    old_part, new_part = before.s**2 / before.n, after.s**2 / after.n
    variance = old_part + new_part
    dof = 1 / ((old_part / variance) ** 2 / (before.n - 1) + (new_part / variance) ** 2 / (after.n - 1))
    p_mean = 2 * t_below(-abs(difference) / math.sqrt(variance), dof)
    few = Notice("few_values", "With fewer than 10 values in a period, only a large change can show.")
    warnings = [few] if min(before.n, after.n) < 10 else []
    return PeriodComparison(
        before, after, difference, f, p_spread, p_mean, p_spread < SIGNIFICANCE, p_mean < SIGNIFICANCE, warnings
    )


@dataclass(frozen=True)
class Equivalence:
    old: Summary
    new: Summary
    difference: float
    s_pooled: float
    dof: int
    margin: float
    ci_lower: float
    ci_upper: float
    p_value: float | None
    equivalent: bool
    different: bool
    """The whole interval lies outside the margin. With neither this nor `equivalent`, the data cannot tell."""
    warnings: list[Notice]


def equivalence(new: Values, old: Values, margin: float | None = None, margin_pct: float | None = None) -> Equivalence:
    """Two one-sided t tests at 5 %: the 90 % interval of new − old has to lie within ± margin."""
    before, after, difference = _summaries(old, new)
    if margin is None:
        if not margin_pct or before.mean == 0:
            raise Refusal("a margin in per cent needs an old mean other than zero", place="margin_pct")
        margin = float(computed(margin_pct * abs(before.mean) / 100))
    dof = before.n + after.n - 2
    s_pooled = math.sqrt(((before.n - 1) * before.s**2 + (after.n - 1) * after.s**2) / dof)
    error = s_pooled * math.sqrt(1 / before.n + 1 / after.n)
    reach = t_quantile(1 - SIGNIFICANCE, dof) * error
    no_spread = Notice(
        "no_spread", "The results have no spread, so the interval has no width. Enter them with more digits."
    )
    return Equivalence(
        before,
        after,
        difference,
        s_pooled,
        dof,
        margin,
        ci_lower=difference - reach,
        ci_upper=difference + reach,
        p_value=t_below((abs(difference) - margin) / error, dof) if error else None,
        equivalent=computed(abs(difference) + reach) <= typed(margin),
        different=computed(abs(difference) - reach) > typed(margin),
        warnings=[] if error else [no_spread],
    )
