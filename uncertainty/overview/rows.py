"""A row for each budget, in a fixed number of queries and without loading any calculation."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from uncertainty.attention.findings import Code
from uncertainty.models import Budget, BudgetVersion, Flag, Laboratory, Method
from uncertainty.overview.outliers import outliers

Status = BudgetVersion.Status


class Version(NamedTuple):
    budget_id: int
    id: int
    number: int
    status: str
    method_revision: str
    U_pct: float | None
    U: float | None


@dataclass(slots=True)
class Row:
    pk: int
    """The budget's."""
    measurand_id: int
    analyte: str
    key: str
    matrix_id: int
    matrix: str
    matrix_key: str
    unit: str
    low: float | None
    high: float | None
    working_low: float | None
    working_high: float | None
    U_pct: float | None
    U: float | None
    is_blocked: bool
    figures: dict[str, Any]
    approved: Version | None = None
    """The version in force."""
    pending: Version | None = None
    """The latest version, if it awaits approval or was returned."""
    has_moved: bool = False
    """It has drifted from the approved U, or the data behind that were changed."""
    distance: float = 0.0
    """Of an outlier from the rest, in robust standard deviations."""

    @property
    def levels(self) -> tuple[float | None, float | None]:
        own = self.low, self.high
        return (self.working_low, self.working_high) if own == (None, None) else own

    @property
    def has_result(self) -> bool:
        return self.U_pct is not None or self.U is not None

    @property
    def is_waiting(self) -> bool:
        return self.pending is not None and self.pending.status == Status.SUBMITTED

    @property
    def is_returned(self) -> bool:
        return self.pending is not None and self.pending.status == Status.RETURNED


_COLUMNS = (
    *("pk", "measurand", "measurand__analyte", "measurand__key", "measurand__matrix", "measurand__matrix__name"),
    *("measurand__matrix__key", "measurand__unit", "range_low", "range_high", "measurand__range_low"),
    *("measurand__range_high", "U_pct", "U", "is_blocked", "overview"),
)


def budgets_of(method: Method, retired: bool = False) -> QuerySet[Budget]:
    return Budget.objects.filter(measurand__method=method, retired=False, measurand__retired=retired)


def rows_of(method: Method, laboratory: Laboratory, retired: bool = False) -> list[Row]:
    """By analyte, matrix and range. Sorted here, because the databases' collations differ."""
    rows = {values[0]: Row(*values) for values in budgets_of(method, retired).values_list(*_COLUMNS)}
    versions = BudgetVersion.objects.filter(budget__measurand__method=method).exclude(
        status__in=[Status.SUPERSEDED, Status.REPLACED]
    )
    for version in map(Version._make, versions.order_by("number").values_list(*Version._fields)):
        if row := rows.get(version.budget_id):
            row.pending = None if version.status == Status.APPROVED else version
            if version.status == Status.APPROVED and version.method_revision == method.revision:
                row.approved = version
    doubts = Q(code=Code.ALTERED) | Q(code=Code.DRIFT, size__gt=laboratory.drift_threshold_pct)
    for pk in Flag.objects.filter(doubts, method=method).values_list("budget", flat=True):
        if pk in rows:
            rows[pk].has_moved = True
    recoveries, rsds = (
        {pk: row.figures[name] for pk, row in rows.items() if name in row.figures}
        for name in ("recovery_pct", "rsd_pct")
    )
    for pk, distance in outliers(recoveries, rsds).items():
        rows[pk].distance = distance
    return sorted(rows.values(), key=lambda row: (row.key, row.matrix_key, row.levels[0] or 0, row.pk))
