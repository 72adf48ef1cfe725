"""A result against limits (ILAC G8, JCGM 106, and the residue rule x − U > MRL)."""

from dataclasses import dataclass
from typing import Literal

from uncertainty.metrology.distributions import t_below, t_quantile
from uncertainty.metrology.spread import Spread, exact
from uncertainty.phrases import Refusal

Rule = Literal["simple", "guarded_acceptance", "guarded_rejection", "non_binary"]
Decision = Literal["pass", "conditional_pass", "conditional_fail", "fail"]
FROM_BEST: tuple[Decision, ...] = ("pass", "conditional_pass", "conditional_fail", "fail")
RESIDUE_DEFAULT_PCT = 50.0

# Each rule's zones from the best: the decision, and how many guard bands must still fit between result and limit.
_ZONES: dict[str, tuple[tuple[Decision, int], ...]] = {
    "simple": (("pass", 0),),
    "guarded_acceptance": (("pass", 1),),
    "guarded_rejection": (("pass", -1),),
    "non_binary": (("pass", 1), ("conditional_pass", 0), ("conditional_fail", -1)),
}


@dataclass(frozen=True)
class Limits:
    """A specification's limits, and the rule by which a result is held against them."""

    rule: Rule
    lower: float | None = None
    upper: float | None = None
    strict: bool = False
    """A value on an edge is outside it."""
    guard_factor: float = 1.0
    guard_probability: float | None = None

    def __post_init__(self) -> None:
        if self.lower is None and self.upper is None:
            raise Refusal("give a lower limit, an upper limit or both", place="upper_limit")
        if self.lower is not None and self.upper is not None and self.lower > self.upper:
            raise Refusal("the lower limit is above the upper limit", place="lower_limit")

    def sides(self) -> dict[int, float]:
        """Each limit, by the direction in which results leave it: −1 down, +1 up."""
        return {side: limit for side, limit in ((-1, self.lower), (1, self.upper)) if limit is not None}

    def guard(self, k: float, dof: float | None) -> float:
        """The guard band in multiples of U."""
        return self.guard_factor if self.guard_probability is None else t_quantile(self.guard_probability, dof) / k


@dataclass(frozen=True)
class Conformity:
    decision: Decision
    acceptance_lower: float | None
    acceptance_upper: float | None
    """The results at which `pass` ends."""
    rejection_lower: float | None
    rejection_upper: float | None
    """The results at which `fail` begins. They differ from the above only with four outcomes."""
    probability_pct: float
    guard_factor: float


def conformity(
    value: float,
    spread: Spread,
    limits: Limits,
    k: float = 2.0,
    dof: float | None = None,
    at_limits: dict[int, Spread] | None = None,
) -> Conformity:
    """`at_limits` holds the spread at each limit, by its side, where U is taken there and not at the result.

    Each half of an asymmetric interval holds half the probability, with its own scale.

    >>> from uncertainty.metrology.spread import symmetric
    >>> conformity(0.4, symmetric(0.1), Limits("guarded_rejection", upper=0.3)).decision
    'pass'
    """
    guard, zones = limits.guard(k, dof), _ZONES[limits.rule]
    decisions: list[Decision] = []
    accepted, rejected, room = {}, {}, []
    for side, limit in limits.sides().items():
        here = at_limits[side] if at_limits else spread
        margins = [(name, side * (exact(limit) - here.reach(value, side * bands * guard))) for name, bands in zones]
        inside = (name for name, margin in margins if margin > 0 or (margin == 0 and not limits.strict))
        decisions.append(next(inside, "fail"))
        accepted[side] = here.origin(limit, side * zones[0][1] * guard)
        rejected[side] = here.origin(limit, side * zones[-1][1] * guard)
        room.append(side * k * here.steps(value, limit))
    # Starting from the nearer limit keeps the digits of a small probability, which 1 − tail would lose.
    nearer, *farther = sorted(room)
    probability = t_below(nearer, dof) - sum(t_below(-each, dof) for each in farther)
    return Conformity(
        decision=max(decisions, key=FROM_BEST.index),
        acceptance_lower=accepted.get(-1),
        acceptance_upper=accepted.get(1),
        rejection_lower=rejected.get(-1),
        rejection_upper=rejected.get(1),
        probability_pct=100 * max(0.0, probability),
        guard_factor=guard,
    )


def decision_below(bound: float, limits: Limits, passes_maximum: bool) -> Literal["pass", "fail", "undecided"]:
    """For a result known only to lie below `bound`. `passes_maximum` is whether one at the bound would."""
    if limits.lower is not None and exact(limits.lower) >= exact(bound):
        return "fail"
    # No content is negative, so a minimum of zero is met.
    meets_minimum = limits.lower is None or limits.lower < 0 or (limits.lower == 0 and not limits.strict)
    return "pass" if meets_minimum and (limits.upper is None or passes_maximum) else "undecided"
