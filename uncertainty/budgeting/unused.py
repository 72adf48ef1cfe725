"""QC series and studies of levels that a budget leaves out, and whether they contradict its precision."""

import math
from collections.abc import Iterator

from uncertainty.budgeting.estimate import INTERMEDIATE_PRECISION, Concern, Estimate, Parts
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.kinds import KINDS, Control
from uncertainty.budgeting.lines import Line
from uncertainty.budgeting.observed import LEAST_DOF
from uncertainty.budgeting.ranges import holds
from uncertainty.budgeting.routes import IN_HOUSE
from uncertainty.budgeting.scope import is_near
from uncertainty.metrology.spread_tests import largest_consistent_s
from uncertainty.models import Budget, Category, Component, QCSeries
from uncertainty.phrases import Notice, Refusal

WORTH_SAYING = 1.5
"""Long series show a significant difference that is too small to matter."""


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
        found = term.pct_at(estimate.level)
        if allowed := _exceeded(random, found, term.dof or 0, estimate.level):
            yield _concern(budget, component.series, found, allowed, estimate.level)
    if (budget.route or IN_HOUSE) == IN_HOUSE:
        yield from _wider_levels(budget, random, evidence)


def _exceeded(random: list[Parts], found: float, found_dof: float, level: float) -> float | None:
    """The spread in per cent that the budget allows at this level, if the one found is clearly wider."""
    terms = [each.term(1, level=level) for each in random]
    if not terms or found_dof < LEAST_DOF:
        return None
    allowed = math.hypot(*(each.pct_at(level) for each in terms))
    dof = max(terms, key=lambda each: each.pct_at(level)).dof
    return allowed if found > max(WORTH_SAYING * allowed, largest_consistent_s(allowed, found_dof, dof)) else None


def _wider_levels(budget: Budget, random: list[Parts], evidence: Evidence) -> Iterator[Concern]:
    """Of each study of levels, the widest level that contradicts the budget."""
    used = {each.study_id for each in evidence.components[budget.pk] if not each.retired}
    for study in evidence.studies.values():
        if study.procedure != "levels" or study.retired or study.pk in used:
            continue
        wider = [
            (cv_pct, allowed, mean)
            for mean, cv_pct, size in zip(*(study.result[key] for key in ("means", "cvs_pct", "sizes")), strict=True)
            if mean > 0 and is_near(budget.levels, mean) and (allowed := _exceeded(random, cv_pct, size - 1, mean))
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
