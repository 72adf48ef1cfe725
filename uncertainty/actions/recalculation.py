"""Keeping live budgets equal to their data."""

import gc
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from uncertainty.actions import bulk
from uncertainty.actions.flags import refresh_flags
from uncertainty.budgeting.content import blockers, calculate
from uncertainty.budgeting.evidence import Evidence, load_evidence
from uncertainty.budgeting.proposal import identity, propose
from uncertainty.models import Budget, Component
from uncertainty.overview.figures import figures_of
from uncertainty.phrases import Phrase
from uncertainty.progress import Progress, unwatched

BATCH = 200
"""Measurands loaded at once, which bounds the memory taken."""
MOST_PASSES = 10
"""The longest chain of budgets that draw on each other. It also ends a ring of them."""
Move = tuple[Budget, dict[str, Any], dict[str, Any]]


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """A batch's contents are many small objects that all stay alive, and looking for garbage among them took a tenth
    of the time. The setting is the whole process's, but the write lock lets only one thread change it."""
    usual = gc.get_threshold()
    gc.set_threshold(50_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@_collecting_seldom()
def recalculate(measurand_ids: Collection[int], progress: Progress = unwatched) -> list[Move]:
    """Propose and calculate again, and then whatever draws on these measurands.

    Returns each budget whose U moved, with the figures before and after.
    """
    moves: dict[int, Move] = {}
    ids = sorted(measurand_ids)
    for step in range(MOST_PASSES):
        changed: set[int] = set()
        for start in range(0, len(ids), BATCH):
            progress(start / len(ids), Phrase("Calculating budgets: {done} of {count}", done=start, count=len(ids)))
            changed |= _recalculate_batch(ids[start : start + BATCH], moves)
        # At first the data themselves have changed; after that, only a changed budget can affect another.
        ids, progress = _drawing_on(sorted(changed) if step else ids), unwatched
        if not ids:
            break
    return [move for move in moves.values() if move[1] != move[2]]


def _figures(budget: Budget) -> dict[str, Any]:
    return {name: value for name in ("U_pct", "U") if (value := getattr(budget, name)) is not None}


def _recalculate_batch(measurand_ids: list[int], moves: dict[int, Move]) -> set[int]:
    """Returns the measurands that have a budget whose content changed."""
    batch = load_evidence(measurand_ids)
    _follow_proposals(batch)
    changed, relinked = [], []
    for evidence in batch:
        for budget in evidence.budgets:
            live = calculate(budget, evidence)
            if live != budget.live or not budget.overview:
                before = moves[budget.pk][1] if budget.pk in moves else _figures(budget)
                if live.get("draws_on", []) != budget.live.get("draws_on", []):
                    relinked.append(budget)
                result = live["result"] or {}
                budget.live, budget.U_pct, budget.U = live, result.get("U_pct"), result.get("U")
                budget.is_blocked = not result or bool(blockers(live))
                budget.overview = figures_of(budget, evidence)
                moves[budget.pk] = (budget, before, _figures(budget))
                changed.append(budget)
    bulk.update(changed, ["live", "U_pct", "U", "is_blocked", "overview"])
    for budget in relinked:
        budget.draws_on.set(budget.live.get("draws_on", []))
    refresh_flags(batch)
    return {budget.measurand_id for budget in changed}


def _drawing_on(measurand_ids: list[int]) -> list[int]:
    found: set[int] = set()
    for start in range(0, len(measurand_ids), BATCH):
        budgets = Budget.objects.filter(draws_on__in=measurand_ids[start : start + BATCH], retired=False)
        found.update(budgets.values_list("measurand", flat=True))
    return sorted(found)


def _follow_proposals(batch: list[Evidence]) -> None:
    """A proposed component holds nothing that a user entered, so one that lost its place is simply deleted."""
    new, outdated = [], []
    for evidence in batch:
        for budget in evidence.budgets:
            existing = evidence.components[budget.pk]
            wanted = {identity(component): component for component in propose(evidence, existing, budget)}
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
    bulk.create(new)
