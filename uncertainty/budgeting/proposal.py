"""Choosing a budget's components from its route and from the data that exist."""

from typing import Any

import numpy as np

from uncertainty.budgeting import routes
from uncertainty.budgeting.additions import ADDITIONS
from uncertainty.budgeting.bias import RECOVERIES
from uncertainty.budgeting.engines import ENGINES
from uncertainty.budgeting.estimate import Effect
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.kinds import KINDS, Control
from uncertainty.budgeting.level_function import FUNCTIONS, by_level
from uncertainty.budgeting.modified import BASE, MODIFICATION
from uncertainty.budgeting.observed import LEAST_DOF, observed
from uncertainty.budgeting.other_budget import OTHER_BUDGET
from uncertainty.budgeting.qc_duplicates import differences_between_runs
from uncertainty.budgeting.ranges import holds
from uncertainty.budgeting.rounds import POOLED_ROUNDS
from uncertainty.budgeting.standard import PUBLISHED, VERIFICATION
from uncertainty.metrology import bias
from uncertainty.models import Budget, Component, Method
from uncertainty.phrases import Refusal

_BIAS_EVIDENCE = {
    # Independent evidence first: (rank, how many rounds or runs are enough).
    "study_comparisons": (3, bias.ENOUGH_ROUNDS),
    "qc_reference": (2, bias.ENOUGH_REFERENCE_VALUES),
    "study_reference": (2, bias.ENOUGH_REFERENCE_VALUES),
    "qc_recovery": (1, bias.ENOUGH_RECOVERIES),
    "study_recovery": (1, bias.ENOUGH_RECOVERIES),
}
_OF_ROUTE = {
    routes.STANDARD: PUBLISHED,
    routes.PROFICIENCY: POOLED_ROUNDS,
    routes.HORWITZ: routes.HORWITZ,
    routes.DEFAULT: routes.DEFAULT,
}
Sized = list[tuple[Component, int]]
"""Candidates, each with the number of its runs, groups or rounds."""


def identity(component: Component) -> tuple[str, int | None, int | None, int | None]:
    return component.kind, component.series_id, component.study_id, component.source_budget_id


def candidates(evidence: Evidence, budget: Budget) -> list[Component]:
    """An unsaved component for each way in which the budget can use each source."""
    kinds = [kind for kind in KINDS.values() if kind.suits(budget)]
    if budget.options.get("scale") != routes.FUNCTION:
        kinds = [kind for kind in kinds if kind.key != "qc_levels"]
    found = [kind.component(source) for source in evidence.sources() for kind in kinds if kind.accepts(source)]
    for component in found:
        component.budget_id = budget.pk
    return found


def propose(evidence: Evidence, existing: list[Component], budget: Budget) -> list[Component]:
    """What should stand beside the user's own components.

    Removing a proposed component is final for that data: another source may take its place.
    """
    if budget.route in ENGINES:
        return []
    decided = [each for each in existing if (each.retired or not each.proposed) and KINDS[each.kind].suits(budget)]
    own = [each for each in decided if not each.retired]
    covered = {effect for each in own for effect in _replaced_by(each, evidence)}
    taken, own_kinds = {identity(each) for each in decided}, {each.kind for each in own}
    sized = [(each, _size(each, evidence)) for each in candidates(evidence, budget) if identity(each) not in taken]

    route, chosen = budget.route or routes.IN_HOUSE, []
    if route in _OF_ROUTE:
        chosen.append(KINDS[_OF_ROUTE[route]].component())
    elif route == routes.MODIFIED and (base := evidence.base_of(budget)):
        chosen.append(KINDS[BASE].component(base))
    for check in (VERIFICATION, MODIFICATION):
        if check not in own_kinds:
            chosen += _best_check([pair for pair in sized if pair[0].kind == check], budget, evidence)
    if route in (routes.IN_HOUSE, routes.DEFAULT):
        chosen += _best_precision(sized, covered, budget, evidence)
    # Rounds and predictions hold the bias, and lack only a correction factor.
    wants_bias = evidence.measurand.corrected or route not in (routes.PROFICIENCY, routes.HORWITZ)
    if Effect.BIAS not in covered and wants_bias:
        chosen += _best_bias(sized, budget, evidence)
    chosen += _additions(
        [each for each, _count in sized if each.kind not in own_kinds], chosen, covered, budget, evidence
    )
    return [each for each in chosen if identity(each) not in taken]


def _replaced_by(component: Component, evidence: Evidence) -> list[Effect]:
    """A blank holds only near zero, and another budget may be that of a mere stock solution: both come on top.

    A base method's bias says nothing about the modification's.
    """
    if component.kind == OTHER_BUDGET or evidence.is_blank(component):
        return []
    return [each for each in _effects(component, evidence) if (component.kind, each) != (BASE, Effect.BIAS)]


def _in_range(component: Component, budget: Budget, evidence: Evidence) -> bool:
    """Among several budgets, each prefers the data at its own levels."""
    if len(evidence.budgets) < 2:
        return True
    if component.series_id:
        return len(results := evidence.results_of(component).usable()) > 0 and holds(
            budget.levels, evidence.level_of(results)
        )
    return evidence.is_for(budget, evidence.study_of(component).level)


def _best(ranked: list[tuple[Any, Component]], budget: Budget, evidence: Evidence) -> list[Component]:
    """Of equals, such as two controls in every run, the widest: the order of entry must not decide U."""
    top = max((rank for rank, _each in ranked), default=None)
    equals = [each for rank, each in ranked if rank == top]
    return [max(equals, key=lambda each: _width(each, budget, evidence))] if len(equals) > 1 else equals


def _width(component: Component, budget: Budget, evidence: Evidence) -> float:
    try:
        if component.kind in (VERIFICATION, MODIFICATION):
            return observed(component, evidence, relative=True, within_runs=False).s
        estimate = KINDS[component.kind].estimate(component, evidence)
    except Refusal:
        return 0
    return estimate.parts.term(1).pct_at(budget.levels[1] or estimate.level or 1)


def _best_check(sized: Sized, budget: Budget, evidence: Evidence) -> list[Component]:
    """The newest that is large enough, so that a repeated experiment takes over, whatever it finds."""
    ranked = [
        ((size > LEAST_DOF, _in_range(each, budget, evidence), _recency(each, evidence)), each)
        for each, size in sized
        if size
    ]
    return _best(ranked, budget, evidence)


def _recency(component: Component, evidence: Evidence) -> tuple[int, int]:
    """Of two studies with one date, that which was entered later is the newer."""
    if component.study_id:
        return evidence.study_of(component).date.toordinal(), component.study_id
    return int(evidence.results_of(component).rows["day"].max()), 0


def _best_precision(sized: Sized, covered: set[Effect], budget: Budget, evidence: Evidence) -> list[Component]:
    scale = budget.options.get("scale")
    ranked = [
        (
            (
                size > 1,
                not _within_runs(each, evidence),
                bool(each.kind == "qc_duplicates" and each.series and each.series.separate_runs),
                (each.kind in FUNCTIONS) == (scale == routes.FUNCTION),
                _in_range(each, budget, evidence),
                size,
            ),
            each,
        )
        for each, size in sized
        if size and _adds_precision(each, covered, evidence)
    ]
    for _rank, each in ranked:
        if scale == routes.ABSOLUTE and KINDS[each.kind].has_scale:
            each.scale = Component.Scale.ABSOLUTE
    return _best(ranked, budget, evidence)


def _within_runs(component: Component, evidence: Evidence) -> bool:
    if component.kind == "study_levels":
        return evidence.study_of(component).choices.get("conditions") != "days"
    if component.kind == "study_duplicates":
        return evidence.study_of(component).choices.get("runs") != "separate"
    return component.kind in ("qc_duplicates", "study_repeatability")


def _adds_precision(component: Component, covered: set[Effect], evidence: Evidence) -> bool:
    if _within_runs(component, evidence):
        return Effect.REPEATABILITY not in covered
    # A blank's spread says nothing about higher levels, so only a user may bring it in.
    return (
        component.kind in ("qc_precision", "study_precision", "study_duplicates", *FUNCTIONS)
        and not evidence.is_blank(component)
        and Effect.BETWEEN_RUN not in covered
    )


def _best_bias(sized: Sized, budget: Budget, evidence: Evidence) -> list[Component]:
    unfit = ["study_comparisons"] if evidence.measurand.corrected else []  # rounds give no correction factor
    if evidence.measurand.method.nature == Method.Nature.EMPIRICAL:
        unfit += RECOVERIES  # they measure the method's bias, which is zero by definition
    ranked = []
    for each, size in sized:
        if size and each.kind in _BIAS_EVIDENCE and each.kind not in unfit:
            rank, enough = _BIAS_EVIDENCE[each.kind]
            ranked.append(
                ((size >= enough, _in_range(each, budget, evidence), rank if size >= enough else 0, size), each)
            )
    return _best(ranked, budget, evidence)


def _additions(
    open_ones: list[Component], chosen: list[Component], covered: set[Effect], budget: Budget, evidence: Evidence
) -> list[Component]:
    """Each kind on its newest study, and among several budgets on one at its own levels."""
    on_studies = [each for each in open_ones if each.study_id]
    on_studies.sort(key=lambda each: (_in_range(each, budget, evidence), _recency(each, evidence)))
    newest = {each.kind: each for each in on_studies}
    found = [each for each in newest.values() if (wanted := KINDS[each.kind].wanted) and wanted(budget, evidence)]
    if added := [each for each in newest.values() if each.kind in ADDITIONS]:
        for each in chosen:
            each.budget_id = budget.pk
        covered = covered | {effect for each in chosen for effect in _effects(each, evidence)}
        if evidence.measurand.method.nature == Method.Nature.EMPIRICAL:
            covered.add(Effect.MATRIX)
        found += [each for each in added if ADDITIONS[each.kind] not in covered]
    return found


def _effects(component: Component, evidence: Evidence) -> list[Effect]:
    kind, source = KINDS[component.kind], evidence.source_of(component)
    try:
        return list(kind.estimate(component, evidence).effects) if source is None or kind.accepts(source) else []
    except Refusal:
        # A user's component that lacks data keeps its place, and blocks the budget until it is mended.
        if component.kind in _BIAS_EVIDENCE:
            return [Effect.BIAS]
        return [Effect.REPEATABILITY, Effect.BETWEEN_RUN] if _adds_precision(component, set(), evidence) else []


def _size(component: Component, evidence: Evidence) -> int:
    if component.study_id:
        study = evidence.study_of(component)
        result = study.result
        if component.kind == VERIFICATION and study.procedure == "precision":
            return result["dof_within"] and result["dof_within"] + 1
        return result.get("n_groups", result.get("n", 0))
    results = evidence.results_of(component).usable()
    if component.kind == "qc_reference":
        results = results.where(~np.isnan(results.expected))
    if component.kind == "qc_levels" and len(by_level(results)) < 2:
        return 0
    if component.kind in (VERIFICATION, MODIFICATION) and results.series.kind == Control.DUPLICATES:
        differences = differences_between_runs(results)
        return len(results) // 2 if differences is None else differences
    return results.run_count
