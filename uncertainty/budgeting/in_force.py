"""The approved versions that results are stated with."""

from collections import defaultdict
from collections.abc import Collection

from uncertainty.models import Budget, BudgetVersion


def versions_in_force(measurand_ids: Collection[int]) -> dict[int, list[BudgetVersion]]:
    """By measurand, the oldest budget's first, in one query. A measurand with none has an empty list."""
    budgets = Budget.objects.filter(measurand__in=measurand_ids, retired=False, approved__isnull=False)
    found = defaultdict(list)
    for budget in budgets.select_related("approved", "measurand__method").defer("live", "simulation").order_by("pk"):
        if version := budget.in_force:
            found[budget.measurand_id].append(version)
    return found
