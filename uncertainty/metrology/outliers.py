"""Cochran's, Grubbs's and Mandel's statistics (ISO 5725-2, 7.3). They flag groups and never remove them."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from uncertainty.metrology.distributions import f_quantile, t_quantile
from uncertainty.metrology.numbers import Floats

SIGNIFICANCE = 0.05


@dataclass(frozen=True, kw_only=True)
class OutlierStatistics:
    cochran: float | None
    cochran_limit: float | None
    mandel_h: list[float] | None
    mandel_k: list[float] | None
    grubbs_high: float | None
    grubbs_low: float | None
    grubbs_limit: float | None


def cochran_limit(sizes: Sequence[int]) -> float:
    """The 5 % limit, for the commonest group size (the smaller on a tie)."""
    counts, g = Counter(sizes), len(sizes)
    n = min(counts, key=lambda size: (-counts[size], size))
    return 1 / (1 + (g - 1) / f_quantile(1 - SIGNIFICANCE / g, n - 1, (g - 1) * (n - 1)))


def grubbs_limit(g: int) -> float:
    t = t_quantile(1 - SIGNIFICANCE / (2 * g), g - 2)
    return (g - 1) / math.sqrt(g) * math.sqrt(t**2 / (g - 2 + t**2))


def outlier_statistics(means: Floats, sums_of_squares: Floats, sizes: Sequence[int]) -> OutlierStatistics:
    """Each statistic is None with under three groups, or where the spread that it divides by is zero."""
    g = len(sizes)
    h = k = cochran = None
    replicated = g >= 3 and min(sizes) >= 2
    if g >= 3 and np.ptp(means) > 0:
        h = ((means - means.mean()) / means.std(ddof=1)).tolist()
    if replicated and sums_of_squares.any():
        variances = sums_of_squares / (np.asarray(sizes) - 1)
        k = np.sqrt(variances / variances.mean()).tolist()
        cochran = float(variances.max() / variances.sum())
    return OutlierStatistics(
        cochran=cochran,
        cochran_limit=cochran_limit(sizes) if replicated else None,
        mandel_h=h,
        mandel_k=k,
        grubbs_high=max(h) if h else None,
        grubbs_low=-min(h) if h else None,
        grubbs_limit=grubbs_limit(g) if g >= 3 else None,
    )
