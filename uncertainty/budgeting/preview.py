"""What a budget would be under other settings. Nothing is saved."""

import copy
from dataclasses import replace
from typing import Any

from uncertainty.budgeting.content import Content, calculate
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.proposal import propose
from uncertainty.models import Budget


def preview(
    budget: Budget,
    evidence: Evidence,
    *,
    route: str | None = None,
    corrected: bool | None = None,
    base: Budget | None = None,
    **options: Any,
) -> Content:
    """Its components have no ids, so its warnings' cures lead nowhere."""
    measurand, tried = copy.copy(evidence.measurand), copy.copy(budget)
    measurand.corrected = measurand.corrected if corrected is None else corrected
    tried.measurand, tried.route, tried.options = measurand, route or budget.route, budget.options | options
    others = evidence.others
    if base:
        tried.options["base_budget"], others = base.pk, others | {base.pk: base}
    kept = [each for each in evidence.components[budget.pk] if each.retired or not each.proposed]
    supposed = replace(
        evidence,
        measurand=measurand,
        budgets=[tried if each.pk == budget.pk else each for each in evidence.budgets],
        components=evidence.components | {budget.pk: kept},
        others=others,
    )
    proposed = propose(supposed, kept, tried)
    for component in proposed:
        component.budget_id = budget.pk
    kept += proposed
    return calculate(tried, supposed)
