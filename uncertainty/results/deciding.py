"""A stated result against the specifications that apply to its sample."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any, cast

from uncertainty.budgeting import reporting
from uncertainty.metrology.conformity import RESIDUE_DEFAULT_PCT, Conformity, Limits, Rule, conformity, decision_below
from uncertainty.metrology.distributions import t_quantile
from uncertainty.metrology.numbers import computed, per_cent
from uncertainty.metrology.spread import Factor, Interval, Relative, Spread, symmetric
from uncertainty.metrology.statement import IntervalStatement
from uncertainty.models import Matrix, Specification
from uncertainty.models.base import name_key
from uncertainty.phrases import Notice, Phrase
from uncertainty.results import wording
from uncertainty.results.stating import Stated

DEFAULT_UNSUPPORTED = "default_unsupported"
_EDGES = ("acceptance_lower", "acceptance_upper", "rejection_lower", "rejection_upper")


@dataclass(frozen=True)
class Doubt:
    """The uncertainty with which a decision is taken."""

    spread: Spread
    k: float = 2.0
    dof: float | None = None
    at_limits: dict[int, Spread] | None = None

    def judge(self, value: float, limits: Limits) -> Conformity:
        return conformity(value, self.spread, limits, self.k, self.dof, self.at_limits)


@dataclass
class Decided:
    decision: str
    remarks: list[Phrase] = field(default_factory=list)
    figures: dict[str, Any] = field(default_factory=dict)
    """For a quantified result: the probability, the edges of the zones, and the interval that decided."""
    obstacle: Notice | None = None


def applicable(specifications: Iterable[Specification], matrix: Matrix | None, day: date) -> list[Specification]:
    """From each source, the one in force for the matrix itself, else for its group, else for any matrix."""
    ranks: dict[int | None, int] = {matrix.group_id: 1, matrix.pk: 2} if matrix else {}
    ranks[None] = 0
    in_force = [
        each
        for each in specifications
        if each.matrix_id in ranks and (each.valid_from or day) <= day <= (each.valid_until or day)
    ]
    by_source = {name_key(each.source): each for each in sorted(in_force, key=lambda each: ranks[each.matrix_id])}
    return [by_source[source] for source in sorted(by_source)]


def limits_of(specification: Specification) -> Limits:
    return Limits(
        cast(Rule, specification.rule),
        specification.lower_limit,
        specification.upper_limit,
        specification.strict,
        specification.guard_factor,
        specification.guard_probability,
    )


def decide(stated: Stated, specification: Specification, unit: str) -> Decided:
    if stated.bound is not None:
        return _below(stated, stated.bound, specification)
    assert stated.value is not None
    value, limits = stated.value, limits_of(specification)
    doubt, remarks = _doubt(stated, stated.spread, value, specification)
    if doubt is None:
        return Decided("undecided", [Phrase("With no U, conformity cannot be decided.")])
    judged = doubt.judge(value, limits)
    low, high = (float(doubt.spread.reach(value, side)) for side in (-1, 1))
    if (suggested := _as_printed(stated, doubt, limits)) not in (None, judged.decision):
        remarks.append(
            Phrase(
                "The printed figures alone would suggest “{suggested}”. The decision follows its rule with the "
                "unrounded result, {value:7} {unit}, and the interval {low:7} to {high:7} {unit}.",
                suggested=wording.DECISIONS[str(suggested)],
                value=value,
                low=low,
                high=high,
                unit=unit,
            )
        )
    figures = {name: getattr(judged, name) for name in (*_EDGES, "probability_pct")} | {"interval": [low, high]}
    return Decided(judged.decision, remarks, figures, _objection_to_default(stated.spread, value, specification))


def _below(stated: Stated, bound: float, specification: Specification) -> Decided:
    limits, spread = limits_of(specification), stated.spread_at(bound)
    passes, obstacle = False, None
    why = Phrase("Conformity cannot be decided: the method does not quantify low enough for this limit and rule.")
    if limits.upper is not None:
        maximum = replace(limits, lower=None)
        is_inside = conformity(bound, symmetric(1), replace(maximum, rule="simple")).decision == "pass"
        if is_inside and limits.rule in ("simple", "guarded_rejection"):
            passes = True  # whatever U is
        elif doubt := _doubt(stated, spread, bound, specification)[0]:
            passes = doubt.judge(bound, maximum).decision == "pass"
            obstacle = _objection_to_default(spread, bound, specification) if passes else None
        elif is_inside:
            why = Phrase(
                "Conformity cannot be decided: this rule needs U at the quantification limit, and none is known."
            )
    decision = decision_below(bound, limits, passes)
    return Decided(decision, [why] if decision == "undecided" else [], obstacle=obstacle)


def _doubt(
    stated: Stated, spread: reporting.Spread | None, level: float, specification: Specification
) -> tuple[Doubt | None, list[Phrase]]:
    sides = limits_of(specification).sides()
    is_at_limit = specification.uncertainty_at == Specification.UncertaintyAt.LIMIT
    if specification.uses_default:
        return (Doubt(Relative(RESIDUE_DEFAULT_PCT)) if level else None), []
    doubt = _own_doubt(stated, spread, level) if spread else None
    if doubt is None or not is_at_limit:
        return doubt, []
    at_limits: dict[int, Spread] = {}
    for side, limit in sorted(sides.items(), key=lambda item: -abs(item[1] - level)):
        there = stated.spread_at(limit)
        if there is None or (there.interval and not there.factor):
            return doubt, [Phrase("The budget gives no U at the limit, so the decision uses U at the result.")]
        at_limits[side] = Factor(there.factor) if there.factor else symmetric(there.U)
        k, dof = there.k, there.dof  # they vary with the level too; the nearer limit comes last
    return Doubt(doubt.spread, k, dof, at_limits), []


def _own_doubt(stated: Stated, spread: reporting.Spread, level: float) -> Doubt | None:
    if spread.factor:
        return Doubt(Factor(spread.factor), spread.k, spread.dof)
    if spread.interval:
        low, high = spread.interval
        # A simulated interval has a probability, and no k of its own.
        k = t_quantile(0.5 + spread.coverage_pct / 200, None)
        return Doubt(Interval(level - low, high - level), k) if low < level < high else None
    is_relative = stated.version and stated.version.content["result"]["form"] == "relative"
    relative = per_cent(spread.U, level) if is_relative else None
    return Doubt(Relative(relative) if relative else symmetric(spread.U), spread.k, spread.dof)


def _at_least_k_2(spread: reporting.Spread, level: float) -> float | None:
    """In per cent. A smaller fixed k must not make the laboratory's U look as if it were within the default."""
    return per_cent(spread.U * max(1, 2 / spread.k), level)


def _objection_to_default(spread: reporting.Spread | None, level: float, specification: Specification) -> Notice | None:
    """The default stands in for the laboratory's U only where that is known to be no larger."""
    if not (specification.uses_default or (spread and spread.is_default)):
        return None
    own = None if spread is None else spread.own_U_pct if spread.is_default else _at_least_k_2(spread, level)
    if own is None:
        return Notice(DEFAULT_UNSUPPORTED, "The default of 50 % would decide, and the laboratory has no approved U.")
    if specification.uses_default and spread and spread.is_default:
        # The budget adds sampling and storage to the default. This rule does not, so they must fit within it.
        own = math.sqrt(own**2 + max(0, (200 * spread.U / spread.k / level) ** 2 - RESIDUE_DEFAULT_PCT**2))
    if computed(own) > RESIDUE_DEFAULT_PCT:
        return Notice(
            f"{DEFAULT_UNSUPPORTED}:{own:.3g}",
            "The default of 50 % would decide, and the laboratory's own U is larger: {own} %.",
            own=own,
        )
    return None


def _as_printed(stated: Stated, doubt: Doubt, limits: Limits) -> str | None:
    """What a reader would decide who had only the statement."""
    if stated.statement.value_text is None:
        return None
    value = Decimal(stated.statement.value_text.replace(",", "."))
    if stated.spread is None:
        return doubt.judge(float(value), limits).decision if value else None
    if isinstance(stated.statement, IntervalStatement):
        low, high = stated.statement.ends
        spread = Interval(float(value - low), float(high - value))
    else:
        spread = symmetric(float(str(stated.statement.U_text).replace(",", ".")))
    if min(spread.below, spread.above) <= 0:
        return None
    return Doubt(spread, doubt.k, doubt.dof).judge(float(value), limits).decision
