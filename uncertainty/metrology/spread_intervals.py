"""95 % confidence intervals of standard deviations.

One variance has the exact χ² interval. Sums and differences of mean squares have none, and get the modified
large-sample intervals (Graybill and Wang 1980; Ting and others 1990), which hold their level with few groups.
"""

import math

from uncertainty.metrology.distributions import chi2_quantile, f_quantile

TAIL = 0.025
Interval = tuple[float, float]


def interval_of_s(s: float, dof: float) -> Interval:
    """
    >>> [round(end, 2) for end in interval_of_s(1, 11)]
    [0.71, 1.7]
    """
    return s * math.sqrt(dof / chi2_quantile(1 - TAIL, dof)), s * math.sqrt(dof / chi2_quantile(TAIL, dof))


def _reach(dof: float) -> Interval:
    """How far the interval of a variance extends below and above it, as fractions of it."""
    lower, upper = interval_of_s(1, dof)
    return 1 - lower**2, upper**2 - 1


def interval_of_sum(first: float, dof_first: float, second: float, dof_second: float) -> Interval:
    """Of √(first + second), for two independent variances."""
    (g1, h1), (g2, h2) = _reach(dof_first), _reach(dof_second)
    total = first + second
    return _root(total - math.hypot(g1 * first, g2 * second)), _root(total + math.hypot(h1 * first, h2 * second))


def interval_of_difference(first: float, dof_first: float, second: float, dof_second: float) -> Interval:
    """Of √(first − second). An end below zero is given as zero."""
    (g1, h1), (g2, h2) = _reach(dof_first), _reach(dof_second)
    high, low = f_quantile(1 - TAIL, dof_first, dof_second), f_quantile(TAIL, dof_first, dof_second)
    g12 = ((high - 1) ** 2 - (g1 * high) ** 2 - h2**2) / high
    h12 = ((1 - low) ** 2 - (h1 * low) ** 2 - g2**2) / low
    below = _root((g1 * first) ** 2 + (h2 * second) ** 2 + g12 * first * second)
    above = _root((h1 * first) ** 2 + (g2 * second) ** 2 + h12 * first * second)
    return _root(first - second - below), _root(first - second + above)


def _root(variance: float) -> float:
    return math.sqrt(max(variance, 0))
