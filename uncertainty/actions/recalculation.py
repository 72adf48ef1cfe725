"""Keeping live budgets equal to their data."""

from collections.abc import Collection
from typing import Any

from uncertainty.budgeting.content import blockers, calculate
from uncertainty.budgeting.evidence import Evidence, load_evidence
from uncertainty.budgeting.proposal import identity, propose
from uncertainty.models import Budget, Component

BATCH = 200
"""Measurands loaded at once, which bounds the memory taken."""
Move = tuple[Budget, dict[str, Any], dict[str, Any]]


def recalculate(measurand_ids: Collection[int]) -> list[Move]:
    """Propose and calculate again. Returns each budget whose U moved, with the figures before and after."""
    ids, moves = sorted(measurand_ids), []
    for start in range(0, len(ids), BATCH):
        batch = load_evidence(ids[start : start + BATCH])
        _follow_proposals(batch)
        for evidence in batch:
            for budget in evidence.budgets:
                before = _figures(budget)
                _store(budget, evidence)
                if before != _figures(budget):
                    moves.append((budget, before, _figures(budget)))
    return moves


def _figures(budget: Budget) -> dict[str, Any]:
    return {name: value for name in ("U_pct", "U") if (value := getattr(budget, name)) is not None}


def _store(budget: Budget, evidence: Evidence) -> None:
    live = calculate(budget, evidence)
    if live != budget.live:
        result = live["result"] or {}
        budget.live, budget.U_pct, budget.U = live, result.get("U_pct"), result.get("U")
        budget.is_blocked = not result or bool(blockers(live))
        budget.save(update_fields=["live", "U_pct", "U", "is_blocked"])


def _follow_proposals(batch: list[Evidence]) -> None:
    """A proposed component holds nothing that a user entered, so one that lost its place is simply deleted."""
    new, outdated = [], []
    for evidence in batch:
        for budget in evidence.budgets:
            existing = evidence.components[budget.pk]
            wanted = {identity(component): component for component in propose(evidence, existing)}
            for component in list(existing):
                if component.proposed and not component.retired and not wanted.pop(identity(component), None):
                    existing.remove(component)
                    outdated.append(component.pk)
            for component in wanted.values():
                component.budget, component.proposed = budget, True
                existing.append(component)
                new.append(component)
    if outdated:
        Component.objects.filter(pk__in=outdated).delete()
    Component.objects.bulk_create(new)
