"""Cochran's, Grubbs's and Mandel's statistics (ISO 5725-2, 7.3). They flag groups and never remove them."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from uncertainty.metrology.distributions import f_quantile, t_quantile
from uncertainty.metrology.numbers import Floats, computed

STRAGGLER, OUTLIER = 0.05, 0.01
"""The significance levels at which ISO 5725-2 gives a group these names."""

Test = Literal["cochran", "grubbs_high", "grubbs_low"]


@dataclass(frozen=True)
class Flag:
    row: int
    """The group's position, from zero."""
    test: Test
    is_outlier: bool
    """Beyond the 1 % limit. Otherwise it is a straggler, beyond the 5 % limit only."""


@dataclass(frozen=True, kw_only=True)
class OutlierStatistics:
    """A `limit` is at 5 %, and an `outlier_limit` at 1 %."""

    cochran: float | None
    cochran_limit: float | None
    cochran_outlier_limit: float | None
    mandel_h: list[float] | None
    mandel_h_limit: float | None
    mandel_h_outlier_limit: float | None
    mandel_k: list[float] | None
    mandel_k_limit: float | None
    mandel_k_outlier_limit: float | None
    grubbs_high: float | None
    grubbs_low: float | None
    grubbs_limit: float | None
    grubbs_outlier_limit: float | None
    flags: list[Flag]


def _share_limit(sizes: Sequence[int], significance: float) -> float:
    """For one group's share of the summed variances, at the commonest group size (the smaller on a tie)."""
    counts, g = Counter(sizes), len(sizes)
    n = min(counts, key=lambda size: (-counts[size], size))
    return 1 / (1 + (g - 1) / f_quantile(1 - significance, n - 1, (g - 1) * (n - 1)))


def cochran_limit(sizes: Sequence[int], significance: float = STRAGGLER) -> float:
    return _share_limit(sizes, significance / len(sizes))


def mandel_k_limit(sizes: Sequence[int], significance: float) -> float:
    return math.sqrt(len(sizes) * _share_limit(sizes, significance))


def mandel_h_limit(g: int, significance: float) -> float:
    t = t_quantile(1 - significance / 2, g - 2)
    return (g - 1) / math.sqrt(g) * math.sqrt(t**2 / (g - 2 + t**2))


def grubbs_limit(g: int, significance: float = STRAGGLER) -> float:
    return mandel_h_limit(g, significance / g)


def _flags(test: Test, statistics: Floats, straggler: float, outlier: float) -> list[Flag]:
    """The tests judge the most extreme group only, or all that tie for that place."""
    largest = float(statistics.max())
    if computed(largest) <= computed(straggler):
        return []
    rows = np.flatnonzero(np.isclose(statistics, largest, rtol=1e-12, atol=0))
    return [Flag(int(row), test, computed(largest) > computed(outlier)) for row in rows]


def outlier_statistics(means: Floats, sums_of_squares: Floats, sizes: Sequence[int]) -> OutlierStatistics:
    """Each statistic is None with under three groups, or where the spread that it divides by is zero."""
    g = len(sizes)
    h = k = cochran = None
    flags = []
    enough = g >= 3
    replicated = enough and min(sizes) >= 2
    if replicated and sums_of_squares.any():
        variances = sums_of_squares / (np.asarray(sizes) - 1)
        shares = variances / variances.sum()
        k, cochran = np.sqrt(variances / variances.mean()).tolist(), float(shares.max())
        flags += _flags("cochran", shares, cochran_limit(sizes), cochran_limit(sizes, OUTLIER))
    if enough and np.ptp(means) > 0:
        scores = (means - means.mean()) / means.std(ddof=1)
        h, limits = scores.tolist(), (grubbs_limit(g), grubbs_limit(g, OUTLIER))
        flags += _flags("grubbs_high", scores, *limits) + _flags("grubbs_low", -scores, *limits)
    return OutlierStatistics(
        cochran=cochran,
        cochran_limit=cochran_limit(sizes) if replicated else None,
        cochran_outlier_limit=cochran_limit(sizes, OUTLIER) if replicated else None,
        mandel_h=h,
        mandel_h_limit=mandel_h_limit(g, STRAGGLER) if enough else None,
        mandel_h_outlier_limit=mandel_h_limit(g, OUTLIER) if enough else None,
        mandel_k=k,
        mandel_k_limit=mandel_k_limit(sizes, STRAGGLER) if replicated else None,
        mandel_k_outlier_limit=mandel_k_limit(sizes, OUTLIER) if replicated else None,
        grubbs_high=max(h) if h else None,
        grubbs_low=-min(h) if h else None,
        grubbs_limit=grubbs_limit(g) if enough else None,
        grubbs_outlier_limit=grubbs_limit(g, OUTLIER) if enough else None,
        flags=flags,
    )
