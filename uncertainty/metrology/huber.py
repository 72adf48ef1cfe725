"""Huber's robust estimates as robust ANOVA uses them: values are clipped at 1.5 standard deviations."""

import math

import numpy as np

from uncertainty.metrology.numbers import Floats, computed

C = 1.5
BETA = 0.7785
"""The variance of a standard normal variable that is clipped at ± C."""
SETTLED = 1e-13
MOST_ROUNDS = 50_000


def pair_variance(differences: Floats) -> float | None:
    """The v that solves v = Σ min(h, c²v)/(βG) for G pairs with h = d²/2. None where only zero does.

    Iterating that formula can take thousands of rounds. With the m largest pairs clipped it is linear in v, so
    it is solved directly for the least m that leaves the other pairs unclipped.

    >>> round(pair_variance(np.array([1.0, -1.0, 1.0])), 5)
    0.64226
    """
    count = len(differences)
    if computed(np.count_nonzero(differences) * C**2) <= computed(BETA * count):
        return None
    halves = np.sort(differences**2 / 2)
    sums, largest = np.cumsum(halves)[::-1], halves[::-1]
    divisors = BETA * count - np.arange(count) * C**2
    clipped = int(np.argmax(largest * divisors <= C**2 * sums))
    return float(sums[clipped] / divisors[clipped])


def centre_and_variance(values: Floats) -> tuple[float, float]:
    """The robust mean and variance of two values or more. The variance is zero where most of them are equal."""
    count = len(values)
    centre, s = float(np.median(values)), float(values.std(ddof=1))
    negligible = s * SETTLED
    for _ in range(MOST_ROUNDS):
        if s <= negligible:
            return centre, 0.0
        reach = C * s * math.sqrt(1 - 1 / count)
        clipped = values.clip(centre - reach, centre + reach)
        previous_centre, previous_s = centre, s
        centre, s = float(clipped.mean()), float(clipped.std(ddof=1)) / math.sqrt(BETA)
        if max(abs(centre - previous_centre), abs(s - previous_s)) <= SETTLED * s:
            break
    return centre, s**2
