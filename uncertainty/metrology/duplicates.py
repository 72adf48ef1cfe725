"""Precision from pairs of results on different routine samples (Codex practical examples; Nordtest TR 537)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from uncertainty.metrology.control_rules import RANGE_FACTORS
from uncertainty.metrology.numbers import Values, mean_and_s, typed
from uncertainty.metrology.spread_intervals import Interval, interval_of_s
from uncertainty.phrases import Notice, Refusal

D2_OF_PAIRS = RANGE_FACTORS[2][0]


@dataclass(frozen=True)
class Duplicates:
    n: int
    n_relative: int
    """The pairs behind the relative figures."""
    means: list[float]
    differences: list[float]
    differences_pct: list[float | None]
    s_pooled_interval: Interval
    cv_pooled_interval_pct: Interval | None
    cv_pct: float | None
    s_pooled: float
    cv_pooled_pct: float | None
    s_range: float
    cv_range_pct: float | None
    warnings: list[Notice]


def duplicates(pairs: Sequence[Values]) -> Duplicates:
    """With d = first − second: s_pooled = √(mean(d²)/2), and likewise from d relative to each pair's mean.

    >>> duplicates([[1, 3], [6, 4]]).s_pooled == math.sqrt(2)
    True
    """
    if len(pairs) < 2:
        raise Refusal("at least two pairs are needed", place="pairs")
    differences = np.array([float(typed(first) - typed(second)) for first, second in pairs])
    means = np.array([(first + second) / 2 for first, second in pairs])
    relative = 100 * differences[means != 0] / np.abs(means[means != 0])
    zero_mean = Notice(
        "zero_mean",
        "Pairs with a mean of zero ({count}) stay out of the relative figures. Near zero, use the absolute ones.",
        count=len(pairs) - len(relative),
    )
    s_pooled = math.sqrt(np.mean(differences**2) / 2)
    cv_pooled_pct = math.sqrt(np.mean(relative**2) / 2) if len(relative) else None
    shown = iter(relative.tolist())
    return Duplicates(
        n=len(pairs),
        n_relative=len(relative),
        means=means.tolist(),
        differences=differences.tolist(),
        differences_pct=[next(shown) if mean else None for mean in means.tolist()],
        cv_pct=mean_and_s(relative)[1] / math.sqrt(2) if len(relative) > 1 else None,
        s_pooled=s_pooled,
        s_pooled_interval=interval_of_s(s_pooled, len(pairs)),
        cv_pooled_pct=cv_pooled_pct,
        cv_pooled_interval_pct=None if cv_pooled_pct is None else interval_of_s(cv_pooled_pct, len(relative)),
        s_range=float(np.mean(np.abs(differences))) / D2_OF_PAIRS,
        cv_range_pct=float(np.mean(np.abs(relative))) / D2_OF_PAIRS if len(relative) else None,
        warnings=[zero_mean] if len(relative) < len(pairs) else [],
    )
