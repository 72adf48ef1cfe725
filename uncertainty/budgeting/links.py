"""Budgets that draw on other budgets must not form a loop."""

from uncertainty.budgeting.engines import ENGINES
from uncertainty.models import Budget, Component
from uncertainty.phrases import Refusal


def require_no_loop(budget: Budget, source_ids: set[int]) -> None:
    """Refuses to let the budget draw on these, if any of them rests on it."""
    seen: set[int] = set()
    while source_ids := source_ids - seen:
        if budget.pk in source_ids:
            raise Refusal("a budget cannot draw on itself, directly or through others", place="source_budget")
        seen |= source_ids
        linked = Component.objects.filter(budget__in=source_ids, retired=False).values_list("source_budget", flat=True)
        others = Budget.objects.filter(pk__in=source_ids, route__in=list(ENGINES)).defer("live", "simulation")
        source_ids = {pk for pk in linked if pk}
        source_ids.update(pk for each in others for pk in ENGINES[each.route].linked_budgets(each))
