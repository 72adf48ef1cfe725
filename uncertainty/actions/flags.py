"""Storing what the dashboard has to say, as part of the change that gives rise to it."""

from collections.abc import Sequence
from functools import cache, partial

from uncertainty.actions.bulk import insert
from uncertainty.attention.findings import Status, Version, findings
from uncertainty.budgeting.evidence import Evidence, load_evidence
from uncertainty.models import BudgetVersion, Flag, Measurand

_COLUMNS = ("method", "measurand", "code", "detail", "budget", "series", "size", "date")
"""Those of a `Finding`, after the first two."""


def refresh_flags(batch: Sequence[Evidence]) -> None:
    """Replace these measurands' flags. Their live budgets must be up to date, and their versions saved."""
    stored = BudgetVersion.objects.filter(
        budget__in=[budget.pk for evidence in batch for budget in evidence.budgets]
    ).exclude(status__in=[Status.SUPERSEDED, Status.REPLACED])
    versions: dict[int, list[Version]] = {}
    for version in map(Version._make, stored.order_by("number").values_list(*Version._fields)):
        versions.setdefault(version.budget_id, []).append(version)

    linked = {evidence.measurand.pk: evidence for evidence in batch}
    digests = [each.digest for own in versions.values() for each in own if each.status == Status.APPROVED]
    if missing := {basis["measurand"] for digest in digests for basis in digest.get("further", ())} - linked.keys():
        linked |= {evidence.measurand.pk: evidence for evidence in load_evidence(missing)}

    @cache
    def analytes(method_id: int) -> int:
        return Measurand.objects.filter(method=method_id, retired=False).count()

    rows = [
        (evidence.measurand.method_id, evidence.measurand.pk, finding.code.value, *finding[1:])
        for evidence in batch
        for finding in findings(evidence, versions, partial(analytes, evidence.measurand.method_id), linked)
    ]
    Flag.objects.filter(measurand__in=[evidence.measurand.pk for evidence in batch]).delete()
    if rows:
        insert(Flag, dict(zip(_COLUMNS, zip(*rows, strict=True), strict=True)))
