"""Whether an observed spread, or a set of scores, is larger than chance allows."""

import math
from collections.abc import Sequence

from uncertainty.metrology.distributions import chi2_quantile, f_quantile
from uncertainty.metrology.numbers import computed

CONFIDENCE = 0.95
QUESTIONABLE, UNSATISFACTORY = 2, 3


def largest_consistent_s(expected: float, dof: float, dof_expected: float | None = None) -> float:
    """The one-sided 95 % limit for an s with `dof`: by χ² where the expected value is known exactly, else by F.

    >>> round(largest_consistent_s(1, 9), 3)  # χ²(0.95; 9) = 16.919
    1.371
    """
    ratio = chi2_quantile(CONFIDENCE, dof) / dof if dof_expected is None else f_quantile(CONFIDENCE, dof, dof_expected)
    return expected * math.sqrt(ratio)


def excess_spread(s: float, dof: float, expected: float, dof_expected: float | None) -> tuple[float, float]:
    """√(s² − expected²), with Satterthwaite's degrees of freedom for that difference, at least 1."""
    share = (expected / s) ** 2
    weight = 1 / dof + (share**2 / dof_expected if dof_expected else 0)
    return s * math.sqrt(1 - share), max(1.0, (1 - share) ** 2 / weight)


def scores_too_large(scores: Sequence[float]) -> bool:
    """One score at 3 or beyond; or one beyond 2, where the sum of squares is beyond χ² at 95 % too.

    One score in twenty lies beyond 2 by chance, so a long record is not condemned for it.

    >>> scores_too_large([2.5]), scores_too_large([2.5, 0.3, -0.8, 0.5, -1.0, 0.2])
    (True, False)
    """
    worst = computed(max(map(abs, scores), default=0))
    if worst <= QUESTIONABLE:
        return False
    return worst >= UNSATISFACTORY or sum(score**2 for score in scores) > chi2_quantile(CONFIDENCE, len(scores))
