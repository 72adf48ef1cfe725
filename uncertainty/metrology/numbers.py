"""Arithmetic that every subject shares: decimal comparisons, means and relative figures."""

import math
from collections.abc import Sequence
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Values = Sequence[float] | Floats


def typed(value: float) -> Decimal:
    """The decimal number that was typed for this float."""
    return Decimal(repr(float(value)))


def computed(value: float) -> Decimal:
    """A calculated float as a decimal, without the noise beyond 12 significant digits."""
    return Decimal(f"{value:.12g}")


def per_cent(value: float, base: float) -> float | None:
    return None if base == 0 else 100 * value / abs(base)


def decimal_mean(values: Values) -> Decimal:
    """For differences between means that share many leading digits."""
    return sum(map(typed, values), Decimal(0)) / len(values)


def centred(values: Values) -> tuple[float, Floats]:
    """The mean, and each value's deviation from it.

    Binary floats lose the digits in which 1000000000000.4 and 1000000000000.3 differ, and do not sum 0.1, 0.2
    and −0.3 to zero. Such data are centred in decimal.
    """
    data = np.asarray(values, dtype=float)
    low, high = float(data.min()), float(data.max())
    if low == high:
        return low, np.zeros(len(data))
    mean = float(data.sum()) / len(data)
    if 1e-9 < abs(mean) / (high - low) < 1e3:
        return mean, data - mean
    decimals = [typed(value) for value in data]
    exact_mean = sum(decimals, Decimal(0)) / len(decimals)
    return float(exact_mean), np.array([float(value - exact_mean) for value in decimals])


def robust_centre(centre: float, spread: float) -> float:
    """An iterated mean that is zero to within its tolerance is zero, so that no relative figure divides by the rest."""
    return 0.0 if abs(centre) <= 1e-8 * spread else centre


def mean_and_s(values: Values) -> tuple[float, float]:
    """The mean and the sample standard deviation of two values or more."""
    mean, deviations = centred(values)
    return mean, math.sqrt(float(deviations @ deviations) / (len(deviations) - 1))


def pooled_s(sizes: Sequence[float], dofs: Sequence[int]) -> float:
    """Standard deviations, pooled by their degrees of freedom."""
    return math.sqrt(sum(dof * size**2 for size, dof in zip(sizes, dofs, strict=True)) / sum(dofs))
