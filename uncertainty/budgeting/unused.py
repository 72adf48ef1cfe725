"""QC series and studies that a budget leaves out, and whether they contradict its precision or its bias."""

import math
import statistics
from collections.abc import Iterable, Iterator

from uncertainty.budgeting.bias import RECOVERIES
from uncertainty.budgeting.estimate import INTERMEDIATE_PRECISION, Concern, Effect, Estimate, Parts
from uncertainty.budgeting.evidence import Evidence, name_of
from uncertainty.budgeting.kinds import KINDS, Control
from uncertainty.budgeting.lines import Line, line_of
from uncertainty.budgeting.observed import LEAST_DOF
from uncertainty.budgeting.ranges import holds
from uncertainty.budgeting.routes import DEFAULT, IN_HOUSE
from uncertainty.budgeting.scope import is_near
from uncertainty.metrology.budget import Term
from uncertainty.metrology.spread_tests import largest_consistent_s
from uncertainty.models import Budget, Category, Component, Method, QCSeries, Study
from uncertainty.phrases import Notice, Refusal

WORTH_SAYING = 1.5
"""Long series show a significant difference that is too small to matter."""
_PRECISION_SERIES = ("qc_precision", "qc_duplicates")
_PRECISION_STUDIES = ("study_precision", "study_duplicates", "study_repeatability")
_REFERENCES = ("qc_reference", "study_reference")


def _estimates(
    budget: Budget, evidence: Evidence, keys: Iterable[str], used: list[Component], is_absolute: bool = False
) -> Iterator[tuple[Component, Estimate]]:
    """What each source that none of these components takes would give, as each of these kinds."""
    taken, kinds = [evidence.source_of(each) for each in used], [KINDS[key] for key in keys]
    for source in evidence.sources():
        for kind in kinds:
            if source in taken or not kind.accepts(source):
                continue
            component = kind.component(source)
            component.budget_id = budget.pk
            if is_absolute:
                component.scale = Component.Scale.ABSOLUTE
            if not evidence.is_blank(component) and (estimate := line_of(component, evidence).estimate):
                yield component, estimate


def _spreads(budget: Budget, evidence: Evidence, keys: Iterable[str]) -> Iterator[tuple[Component, Estimate]]:
    own = [
        each
        for each in evidence.components[budget.pk]
        if not each.retired and each.category != Category.BIAS and KINDS[each.kind].suits(budget)
    ]
    is_absolute = any(each.series_id and each.scale == Component.Scale.ABSOLUTE for each in own)
    for component, estimate in _estimates(budget, evidence, keys, own, is_absolute):
        if component.kind == "study_duplicates" and estimate.level is None:
            estimate.level = statistics.median(evidence.study_of(component).result["means"])
        if estimate.level and holds(budget.levels, estimate.level):
            yield component, estimate


def unused_spreads(budget: Budget, evidence: Evidence) -> Iterator[tuple[Component, Estimate]]:
    """The precision that each series at an in-house budget's levels would give, where no component takes it."""
    if (budget.route or IN_HOUSE) == IN_HOUSE:
        yield from _spreads(budget, evidence, _PRECISION_SERIES)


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
    # On the other routes the newest study is tested, and takes over from those before it.
    is_in_house = (budget.route or IN_HOUSE) == IN_HOUSE
    keys = _PRECISION_SERIES + (_PRECISION_STUDIES if is_in_house else ())
    for component, estimate in _spreads(budget, evidence, keys):
        source = component.series or component.study
        assert estimate.level is not None and source is not None
        term = estimate.parts.term(1)
        found = term.pct_at(estimate.level)
        if allowed := _exceeded(random, found, term.dof or 0, estimate.level):
            yield _concern(budget, source, found, allowed, estimate.level)
    if is_in_house:
        yield from _wider_levels(budget, random, evidence)


def _terms(parts: Iterable[Parts], level: float) -> list[Term]:
    try:
        return [each.term(1, level=level) for each in parts]
    except Refusal:  # nothing is predicted at this level
        return []


def _exceeded(random: list[Parts], found: float, found_dof: float, level: float) -> float | None:
    """The spread in per cent that the budget allows at this level, if the one found is clearly wider."""
    terms = _terms(random, level)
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


def _concern(budget: Budget, source: QCSeries | Study, found: float, allowed: float, level: float) -> Concern:
    if isinstance(source, Study):
        notice = Notice(
            "wider_study",
            "“{study}” varies by {found} %, and the budget allows {allowed} %, so U may be too small. "
            "Take the precision from this study, or retire it if it no longer holds.",
            study=source.title,
            found=found,
            allowed=allowed,
        )
        return Concern(notice, cure=("study", source.pk))
    figures = {"series": source.name, "found": found, "allowed": allowed}
    if source.kind == Control.DUPLICATES:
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


def larger_biases(budget: Budget, lines: list[Line], evidence: Evidence, typical: float | None) -> Iterator[Concern]:
    """Bias comes from one source, so a reference material could hide spikes that recover half.

    Proficiency rounds need no such check: they have their ζ scores.
    """
    estimates = [
        line.estimate for line in lines if line.estimate and (budget.route == DEFAULT or not line.evidence_only)
    ]
    held = [each for each in estimates if {Effect.BIAS, Effect.LABORATORY} & set(each.effects)]
    factors = [each.correction_factor for each in estimates if each.correction_factor]
    if not held or len(factors) != evidence.measurand.corrected:
        return
    held += [each for each in estimates if Effect.MATRIX in each.effects and each not in held]
    used = [line.component for line in lines if line.covers(Effect.BIAS)]
    keys = _REFERENCES + (() if evidence.measurand.method.nature == Method.Nature.EMPIRICAL else RECOVERIES)
    factor = factors[0] if factors else 1
    for component, estimate in _estimates(budget, evidence, keys, used):
        found, level, source = estimate.bias, estimate.level or typical, evidence.source_of(component)
        assert found is not None and source is not None
        if not (level and is_near(budget.levels, level)) or (estimate.parts.dofs[0] or 0) < LEAST_DOF:
            continue
        allowed = 2 * math.hypot(*(term.pct_at(level) for term in _terms((each.parts for each in held), level)))
        left = (100 + found.pct) * factor - 100
        if allowed and abs(left) - found.U_pct * factor > allowed:
            notice = Notice(
                "larger_bias",
                "By “{source}”, which the budget does not use, reported results are off by {bias} %. The budget "
                "allows {allowed} % for bias. Find why the evidence disagrees, or take the bias from this source.",
                source=name_of(source),
                bias=left,
                allowed=allowed,
            )
            yield Concern(notice, cure=("component_choose", budget.pk))
