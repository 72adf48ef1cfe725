"""Combining independent components into a standard and an expanded uncertainty (GUM 5.1 and 6)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from uncertainty.metrology.coverage import Coverage, coverage_factor, coverage_pct, welch_satterthwaite
from uncertainty.metrology.numbers import computed, per_cent
from uncertainty.metrology.statement import statement
from uncertainty.phrases import Notice, Phrase, Refusal

UNSTATED_DOF = 6
"""What Codex assumes for a component with no stated degrees of freedom, when judging whether data suffice."""
ENOUGH_DOF = 11
MOST_ROUNDS = 100


@dataclass(frozen=True)
class Term:
    """One component. At level x its standard uncertainty is √(u² + (u_pct·x/100)²); None is a part it lacks."""

    name: str
    u: float | None = None
    u_pct: float | None = None
    dof: float | None = None

    def u_at(self, level: float) -> float:
        return math.hypot(self.u or 0, (self.u_pct or 0) * (level / 100))

    def pct_at(self, level: float) -> float:
        return math.hypot(self.u_pct or 0, 100 * (self.u or 0) / level)


@dataclass(frozen=True)
class Contribution:
    name: str
    u: float | None
    u_pct: float | None
    dof: float | None
    share_pct: float
    significant: bool


@dataclass(frozen=True)
class Combined:
    u: float | None
    u_pct: float | None
    U: float | None
    U_pct: float | None
    dof: float | None
    dof_cautious: float | None
    k: float
    coverage_pct: float
    components: list[Contribution]
    interval_lower: float | None
    interval_upper: float | None
    statement: str | None
    warnings: list[Notice]


def budget(
    terms: Sequence[Term],
    value: float | None = None,
    unit: str | None = None,
    coverage: Coverage = "codex",
    probability: float = 0.95,
) -> Combined:
    """The root sum of squares of the terms, at the level `value`, times the coverage factor.

    >>> budget([Term("precision", u_pct=3), Term("bias", u_pct=4)]).U_pct
    10.0
    """
    if not terms:
        raise Refusal("at least one component is needed", place="components")
    has_absolute = any(term.u is not None for term in terms)
    if value is None and has_absolute and any(term.u_pct is not None for term in terms):
        raise Refusal("absolute and relative components can be combined only at a level", place="value")
    if value == 0 and not has_absolute:
        raise Refusal("a relative uncertainty means nothing at a level of zero", place="value")

    # With no level, a relative budget is worked at 100, where a per cent is one unit.
    level = abs(value) if value is not None else 100.0
    in_unit = value is not None or has_absolute
    in_per_cent = bool(value) or not has_absolute
    sizes = [term.u_at(level) for term in terms]
    u = math.hypot(*sizes)
    if u == 0:
        raise Refusal("every component is zero, and no measurement is free of uncertainty", place="components")
    dof = welch_satterthwaite((size, term.dof) for size, term in zip(sizes, terms, strict=True))
    dof_cautious = welch_satterthwaite(
        (size, term.dof or UNSTATED_DOF) for size, term in zip(sizes, terms, strict=True)
    )
    k = coverage_factor(dof, coverage, probability)

    def relative(size: float) -> float | None:
        if not in_per_cent:
            return None
        return size if value is None else per_cent(size, level)

    largest = computed(max(sizes))
    components = [
        Contribution(
            name=term.name,
            u=size if in_unit else None,
            u_pct=relative(size),
            dof=term.dof,
            share_pct=100 * (size / u) ** 2,
            significant=computed(3 * size) > largest,
        )
        for term, size in zip(terms, sizes, strict=True)
    ]
    lower, upper = (None, None) if value is None else _interval(terms, value, k)
    return Combined(
        u=u if in_unit else None,
        u_pct=relative(u),
        U=k * u if in_unit else None,
        U_pct=relative(k * u),
        dof=dof,
        dof_cautious=dof_cautious,
        k=k,
        coverage_pct=coverage_pct(k, dof),
        components=components,
        interval_lower=lower,
        interval_upper=upper,
        statement=None if value is None or unit is None else statement(value, k * u, unit).text,
        warnings=_warnings(dof, dof_cautious),
    )


def uncertainty_factor(U_pct: float) -> float:
    """exp(k·u), with the relative u taken as the s of natural logarithms. A result x spans x/factor to x·factor."""
    if U_pct > 5_000:
        raise Refusal("the uncertainty is too large to be stated as a factor")
    return math.exp(U_pct / 100)


def _interval(terms: Sequence[Term], x: float, k: float) -> tuple[float | None, float | None]:
    """The true values y with (x − y)² ≤ a² + (r·y)², a and r being the expanded absolute and relative parts."""
    a = k * math.hypot(*(term.u or 0 for term in terms))
    r = k * math.hypot(*(term.u_pct or 0 for term in terms)) / 100
    if computed(r) >= 1:
        return None, None
    half_width = math.hypot(r * x, a * math.sqrt(1 - r**2))
    return (x - half_width) / (1 - r**2), (x + half_width) / (1 - r**2)


def interval_where_relative_varies(x: float, U_pct_at: Callable[[float], float]) -> tuple[float, float] | None:
    """The true values y with |x − y| ≤ U(y), for a relative U that changes slowly with the level, as Horwitz's does.

    >>> [round(end, 6) for end in interval_where_relative_varies(1, lambda level: 50)]
    [0.666667, 2.0]
    """
    ends = []
    for side in (1, -1):
        y = x
        for _round in range(MOST_ROUNDS):
            try:
                share = 1 + side * U_pct_at(y) / 100
            except Refusal:
                return None
            if share <= 0:
                return None
            y, before = x / share, y
            if math.isclose(y, before, rel_tol=1e-10):
                break
        ends.append(y)
    return ends[0], ends[1]


def _warnings(dof: float | None, dof_cautious: float | None) -> list[Notice]:
    if dof_cautious is None or computed(dof_cautious) >= ENOUGH_DOF:
        return []
    if dof is not None and math.isclose(dof, dof_cautious, abs_tol=0.05):
        few = Notice(
            "low_dof",
            "U rests on {dof:typed} effective degrees of freedom, and Codex asks for {enough}. "
            "Collect more data for the largest component.",
            dof=round(dof, 1),
            enough=ENOUGH_DOF,
        )
        return [few]
    unstated = Notice(
        "low_dof",
        "Degrees of freedom that are not stated count as infinite for k. To judge whether data suffice, Codex counts "
        "them as {unstated}, which takes the effective number from {dof} to {cautious}, and asks for {enough}. "
        "State them, or collect more data for the largest component.",
        unstated=UNSTATED_DOF,
        dof="∞" if dof is None else Phrase("{number:typed}", number=round(dof, 1)),
        cautious=dof_cautious,
        enough=ENOUGH_DOF,
    )
    return [unstated]
