"""Retiring what a withdrawn import created, where nothing else rests on it."""

from collections.abc import Collection
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from uncertainty.actions import bulk
from uncertainty.actions.change import Change
from uncertainty.models import (
    Attachment,
    Budget,
    BudgetVersion,
    Component,
    ControlLimits,
    ControlLot,
    Import,
    Measurand,
    QCResult,
    QCSeries,
    ReportedResult,
    Run,
    Specification,
    Study,
)

_BATCH = 500
_OWN = OuterRef("pk")


def retire_runs(ids: Collection[int]) -> None:
    empty = Run.objects.filter(
        ~Exists(QCResult.objects.filter(run=_OWN, retired=False)),
        ~Exists(ReportedResult.objects.filter(run=_OWN)),
        events=None,
    )
    _retire(empty, sorted(ids))


def retire_lots(current: Change, record: Import) -> set[int]:
    """Gives their series. A lot that a user has edited stays."""
    unused = ControlLot.objects.filter(
        ~Exists(QCResult.objects.filter(series=OuterRef("series"), lot=_OWN, retired=False)),
        ~Exists(ControlLimits.objects.filter(lot=_OWN)),
        ~Exists(Attachment.objects.filter(lot=_OWN, retired=False)),
        edition=1,
    )
    lots = _retire(unused.select_related("series"), _created(record, "lots"))
    current.measurand_ids.update(lot.series.measurand_id for lot in lots)
    return {lot.series_id for lot in lots}


def retire_series_and_measurands(current: Change, record: Import) -> dict[str, list[tuple[int, int]]]:
    """Gives each with its edition, which tells it from one that a user retires later."""
    chosen = Component.objects.filter(proposed=False, retired=False)
    series = QCSeries.objects.filter(
        ~Exists(QCResult.objects.filter(series=_OWN, retired=False)),
        ~Exists(chosen.filter(series=_OWN)),
        ~Exists(ControlLimits.objects.filter(series=_OWN)),
        ~Exists(ControlLot.objects.filter(series=_OWN, edition__gt=1)),
    )
    measurands = Measurand.objects.filter(
        *(~Exists(model.objects.filter(measurand=_OWN, retired=False)) for model in (QCSeries, Study)),
        ~Exists(chosen.filter(budget__measurand=_OWN)),
        ~Exists(BudgetVersion.objects.filter(budget__measurand=_OWN)),
        ~Exists(Budget.objects.filter(measurand=_OWN, edition__gt=1)),
        *(~Exists(model.objects.filter(measurand=_OWN)) for model in (Specification, ReportedResult)),
    )
    retired = {
        name: [(each.pk, each.edition) for each in _retire(empty, _created(record, name), as_edit=True)]
        for name, empty in (("series", series), ("measurands", measurands))
    }
    current.measurand_ids.update(pk for pk, _edition in retired["measurands"])
    return retired


def _created(record: Import, name: str) -> list[int]:
    """An earlier withdrawal had to leave what this import still fed, so its records are looked at too."""
    withdrawn = Import.objects.filter(method=record.method_id, status=Import.Status.WITHDRAWN)
    summaries = (record.summary, *withdrawn.values_list("summary", flat=True))
    return sorted({pk for summary in summaries for pk in summary["created"].get(name, ())})


def _retire(empty: QuerySet[Any], ids: list[int], as_edit: bool = False) -> list[Any]:
    found = [
        each
        for start in range(0, len(ids), _BATCH)
        for each in empty.filter(pk__in=ids[start : start + _BATCH], retired=False)
    ]
    for each in found:
        each.retired, each.edition = True, each.edition + as_edit
    bulk.update(found, ["retired", "edition"])
    return found
