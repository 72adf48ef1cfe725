"""Whether recent control results could have come from the same process as earlier ones."""

import math
from dataclasses import dataclass

from scipy import special


@dataclass(frozen=True)
class Spread:
    variance: float
    dof: int


def pooled(spreads: list[Spread]) -> Spread:
    dof = sum(each.dof for each in spreads)
    return Spread(sum(each.variance * each.dof for each in spreads) / dof if dof else 0.0, dof)


def p_of_spread(old: Spread, new: Spread) -> float:
    """Two-sided F test. Each tail is calculated on its own, since 1 − p would lose the small values that matter."""
    if not (old.dof and new.dof and old.variance):
        return 1.0
    ratio = new.variance / old.variance
    return min(1.0, 2 * float(min(special.fdtr(new.dof, old.dof, ratio), special.fdtrc(new.dof, old.dof, ratio))))


def p_of_mean(difference: float, old: Spread, new: Spread) -> float:
    """Two-sided t test for sets of dof + 1 values. The variances are pooled: the hypothesis is that nothing changed."""
    both = pooled([old, new])
    if not both.variance:
        return 1.0 if difference == 0 else 0.0
    t = abs(difference) / math.sqrt(both.variance * (1 / (old.dof + 1) + 1 / (new.dof + 1)))
    return 2 * float(special.stdtr(both.dof, -t))
