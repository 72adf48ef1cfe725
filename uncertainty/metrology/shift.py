"""Whether recent control results could have come from the same process as earlier ones."""

import math
from dataclasses import dataclass

from uncertainty.metrology.distributions import f_two_sided, t_below


@dataclass(frozen=True)
class Spread:
    variance: float
    dof: int


def pooled(spreads: list[Spread]) -> Spread:
    dof = sum(each.dof for each in spreads)
    return Spread(sum(each.variance * each.dof for each in spreads) / dof if dof else 0.0, dof)


def p_of_spread(old: Spread, new: Spread) -> float:
    """Two-sided F test."""
    if not (old.dof and new.dof and old.variance):
        return 1.0
    return f_two_sided(new.variance / old.variance, new.dof, old.dof)


def p_of_mean(difference: float, old: Spread, new: Spread) -> float:
    """Two-sided t test for sets of dof + 1 values. The variances are pooled: the hypothesis is that nothing changed."""
    both = pooled([old, new])
    if not both.variance:
        return 1.0 if difference == 0 else 0.0
    t = abs(difference) / math.sqrt(both.variance * (1 / (old.dof + 1) + 1 / (new.dof + 1)))
    return 2 * t_below(-t, both.dof)
