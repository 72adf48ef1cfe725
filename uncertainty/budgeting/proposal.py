"""Choosing a budget's components from the data that exist: one for precision, and one for bias."""

import numpy as np

from uncertainty.budgeting.engines import ENGINES
from uncertainty.budgeting.estimate import Effect
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.kinds import KINDS, Control
from uncertainty.metrology import bias
from uncertainty.models import Budget, Component
from uncertainty.phrases import Refusal

_BIAS_EVIDENCE = {
    # Independent evidence first: (rank, how many rounds or runs are enough).
    "study_comparisons": (3, bias.ENOUGH_ROUNDS),
    "qc_reference": (2, bias.ENOUGH_REFERENCE_VALUES),
    "study_reference": (2, bias.ENOUGH_REFERENCE_VALUES),
    "qc_recovery": (1, bias.ENOUGH_RECOVERIES),
    "study_recovery": (1, bias.ENOUGH_RECOVERIES),
}


def identity(component: Component) -> tuple[str, int | None, int | None, int | None]:
    return component.kind, component.series_id, component.study_id, component.source_budget_id


def candidates(evidence: Evidence) -> list[Component]:
    """An unsaved component for each way in which each source can be used."""
    return [kind.component(source) for source in evidence.sources() for kind in KINDS.values() if kind.accepts(source)]


def propose(evidence: Evidence, existing: list[Component], budget: Budget | None = None) -> list[Component]:
    """What should stand beside the user's own components.

    Removing a proposed component is final for that data: another source may take its place.
    """
    budget = budget or next(each for each in evidence.budgets if evidence.components[each.pk] is existing)
    if budget.route in ENGINES:
        return []
    decided = [component for component in existing if component.retired or not component.proposed]
    covered = {effect for component in decided if not component.retired for effect in _effects(component, evidence)}
    taken = {identity(component) for component in decided}
    sized = [(each, _size(each, evidence)) for each in candidates(evidence) if identity(each) not in taken]
    open_ones = [(each, size) for each, size in sized if size]

    precision = [
        (each, (size > 1, each.kind != "qc_duplicates", size))
        for each, size in open_ones
        if _adds_precision(each, covered)
    ]
    bias_evidence = []
    for each, size in open_ones:
        # Proficiency rounds give no correction factor.
        unfit = evidence.measurand.corrected and each.kind == "study_comparisons"
        if each.kind in _BIAS_EVIDENCE and Effect.BIAS not in covered and not unfit:
            rank, enough = _BIAS_EVIDENCE[each.kind]
            bias_evidence.append((each, (size >= enough, rank if size >= enough else 0, size)))
    chosen = [max(choices, key=lambda choice: choice[1])[0] for choices in (precision, bias_evidence) if choices]
    own_kinds = {component.kind for component in decided if not component.retired}
    newest = {each.kind: each for each, _count in sized if each.kind not in own_kinds}
    return chosen + [
        each for each in newest.values() if (wanted := KINDS[each.kind].wanted) and wanted(budget, evidence)
    ]


def _adds_precision(component: Component, covered: set[Effect]) -> bool:
    if component.kind == "qc_duplicates":
        return Effect.REPEATABILITY not in covered
    # A blank's spread says nothing about higher levels, so only a user may bring it in.
    is_blank = component.series is not None and component.series.kind == Control.BLANK
    return component.kind in ("qc_precision", "study_precision") and not is_blank and Effect.BETWEEN_RUN not in covered


def _effects(component: Component, evidence: Evidence) -> list[Effect]:
    try:
        return list(KINDS[component.kind].estimate(component, evidence).effects)
    except Refusal:
        # A user's component that lacks data keeps its place, and blocks the budget until it is mended.
        is_bias = component.kind in _BIAS_EVIDENCE
        return [Effect.BIAS] if is_bias else [Effect.REPEATABILITY, Effect.BETWEEN_RUN]


def _size(component: Component, evidence: Evidence) -> int:
    """How many runs, groups or rounds the source has."""
    if component.study_id:
        result = evidence.study_of(component).result
        return result.get("n_groups", result.get("n", 0))
    results = evidence.results_of(component).usable()
    if component.kind == "qc_reference":
        results = results.where(~np.isnan(results.expected))
    return results.run_count
