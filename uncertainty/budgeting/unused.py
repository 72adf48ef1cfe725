"""QC series and studies of levels that a budget leaves out, and whether they contradict its precision."""

import math
from collections.abc import Iterator

from uncertainty.budgeting.estimate import INTERMEDIATE_PRECISION, Concern, Estimate, Parts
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
NEAR = 1.25
"""The mean of a level at the end of a range is as likely to fall just outside it."""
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
        term = estimate.parts.term(1)
        found = _pct_at(term, estimate.level)
        if allowed := _exceeded(random, found, term.dof or 0, estimate.level):
            yield _concern(budget, component.series, found, allowed, estimate.level)
    if (budget.route or IN_HOUSE) == IN_HOUSE:
        yield from _wider_levels(budget, random, evidence)


def _exceeded(random: list[Parts], found: float, found_dof: float, level: float) -> float | None:
    """The spread in per cent that the budget allows at this level, if the one found is clearly wider."""
    terms = [each.term(1, level=level) for each in random]
    if not terms or found_dof < LEAST_DOF:
        return None
    allowed = math.hypot(*(_pct_at(each, level) for each in terms))
    dof = max(terms, key=lambda each: _pct_at(each, level)).dof or _MANY_DOF
    return allowed if found > allowed * max(WORTH_SAYING, math.sqrt(f_quantile(0.95, found_dof, dof))) else None


def _wider_levels(budget: Budget, random: list[Parts], evidence: Evidence) -> Iterator[Concern]:
    """Of each study of levels, the widest level that contradicts the budget."""
    used = {each.study_id for each in evidence.components[budget.pk] if not each.retired}
    for study in evidence.studies.values():
        if study.procedure != "levels" or study.retired or study.pk in used:
            continue
        wider = [
            (cv_pct, allowed, mean)
            for mean, cv_pct, size in zip(*(study.result[key] for key in ("means", "cvs_pct", "sizes")), strict=True)
            if mean > 0
            and any(holds(budget.levels, mean * factor) for factor in (1, NEAR, 1 / NEAR))
            and (allowed := _exceeded(random, cv_pct, size - 1, mean))
        ]
        if wider:
            found, allowed, level = max(wider)
            notice = Notice(
                "wider_level",
                "“{study}” varies by {found} % at {level} {unit}, and the budget allows {allowed} %, so U is too small "
                "there. Narrow the range, or give that level a budget of its own.",
                study=study.title,
                found=found,
                allowed=allowed,
                level=level,
                unit=budget.measurand.unit,
            )
            yield Concern(notice, cure=("budget_edit", budget.pk))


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
