"""Storing what the dashboard has to say, as part of the change that gives rise to it."""

from collections.abc import Sequence
from functools import cache, partial

from uncertainty.attention.findings import Status, Version, findings
from uncertainty.budgeting.evidence import Evidence
from uncertainty.models import BudgetVersion, Flag, Measurand


def refresh_flags(batch: Sequence[Evidence]) -> None:
    """Replace these measurands' flags. Their live budgets must be up to date, and their versions saved."""
    stored = BudgetVersion.objects.filter(
        budget__in=[budget.pk for evidence in batch for budget in evidence.budgets]
    ).exclude(status__in=[Status.SUPERSEDED, Status.REPLACED])
    versions: dict[int, list[Version]] = {}
    for version in map(Version._make, stored.order_by("number").values_list(*Version._fields)):
        versions.setdefault(version.budget_id, []).append(version)

    @cache
    def analytes(method_id: int) -> int:
        return Measurand.objects.filter(method=method_id, retired=False).count()

    flags = [
        Flag(method_id=evidence.measurand.method_id, measurand_id=evidence.measurand.pk, **finding._asdict())
        for evidence in batch
        for finding in findings(evidence, versions, partial(analytes, evidence.measurand.method_id))
    ]
    Flag.objects.filter(measurand__in=[evidence.measurand.pk for evidence in batch]).delete()
    Flag.objects.bulk_create(flags)
