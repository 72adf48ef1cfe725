"""QC series that a budget leaves out, and whether they contradict its precision."""

import math
from collections.abc import Iterator

from uncertainty.budgeting.estimate import INTERMEDIATE_PRECISION, Concern, Estimate
from uncertainty.budgeting.evidence import Evidence, holds
from uncertainty.budgeting.kinds import KINDS, Control
from uncertainty.budgeting.lines import Line
from uncertainty.budgeting.routes import IN_HOUSE
from uncertainty.metrology.budget import Term
from uncertainty.metrology.distributions import f_quantile
from uncertainty.models import Budget, Category, Component, QCSeries
from uncertainty.phrases import Notice, Refusal

LEAST_DOF = 5
WORTH_SAYING = 1.5
"""Long series show a significant difference that is too small to matter."""
_MANY_DOF = 1000


def unused_spreads(budget: Budget, evidence: Evidence) -> Iterator[tuple[Component, Estimate]]:
    """The precision that each series at the budget's levels would give, where no component takes it."""
    if (budget.route or IN_HOUSE) != IN_HOUSE:
        return
    own = [each for each in evidence.components[budget.pk] if not each.retired and each.category != Category.BIAS]
    used = {each.series_id for each in own}
    is_absolute = any(each.series_id and each.scale == Component.Scale.ABSOLUTE for each in own)
    for series in evidence.sources():
        if not isinstance(series, QCSeries) or series.pk in used or series.kind == Control.BLANK:
            continue
        kind = KINDS["qc_duplicates" if series.kind == Control.DUPLICATES else "qc_precision"]
        component = kind.component(series)
        component.budget_id = budget.pk
        component.scale = Component.Scale.ABSOLUTE if is_absolute else Component.Scale.RELATIVE
        try:
            estimate = kind.estimate(component, evidence)
        except Refusal:
            continue
        if estimate.level and holds(budget.levels, estimate.level):
            yield component, estimate


def _pct_at(term: Term, level: float) -> float:
    return math.hypot(term.u_pct or 0, 100 * (term.u or 0) / level)


def wider_spreads(budget: Budget, lines: list[Line], evidence: Evidence) -> Iterator[Concern]:
    """Precision comes from one series, so a low control that varies three times as much could go unseen."""
    if not any(line.covers(effect) for line in lines for effect in INTERMEDIATE_PRECISION):
        return
    random = [
        line.estimate.parts
        for line in lines
        if line.estimate
        and not line.evidence_only
        and line.component.category not in (Category.BIAS, Category.SAMPLING)
    ]
    for component, estimate in unused_spreads(budget, evidence):
        assert estimate.level is not None and component.series is not None
        level, term = estimate.level, estimate.parts.term(1)
        terms = [each.term(1, level=level) for each in random]
        found, allowed = _pct_at(term, level), math.hypot(*(_pct_at(each, level) for each in terms))
        if not terms or (term.dof or 0) < LEAST_DOF:
            continue
        dof = max(terms, key=lambda each: _pct_at(each, level)).dof or _MANY_DOF
        if found > allowed * max(WORTH_SAYING, math.sqrt(f_quantile(0.95, term.dof or LEAST_DOF, dof))):
            yield _concern(budget, component.series, found, allowed, level)


def _concern(budget: Budget, series: QCSeries, found: float, allowed: float, level: float) -> Concern:
    figures = {"series": series.name, "found": found, "allowed": allowed}
    if series.kind == Control.DUPLICATES:
        notice = Notice(
            "wider_duplicates",
            "The duplicates in “{series}” vary by {found} %, and the budget allows {allowed} %, so U is too small "
            "for real samples. Add them as a component.",
            **figures,
        )
        return Concern(notice, cure=("component_choose", budget.pk))
    notice = Notice(
        "wider_control",
        "“{series}” varies by {found} % at {level} {unit}, and the budget allows {allowed} %, so U is too small "
        "there. Give that level a budget of its own, or take the precision from this control.",
        level=level,
        unit=budget.measurand.unit,
        **figures,
    )
    return Concern(notice, cure=("budget_new", budget.measurand_id))
