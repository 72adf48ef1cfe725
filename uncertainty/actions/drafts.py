"""Keeping the results on draft reports up to date with budgets, specifications and QC events."""

from collections.abc import Collection, Sequence

from uncertainty.models import Report, ReportedResult
from uncertainty.results.assessing import assess, with_context

_COMPARED = ("version_id", "outcome")


def refresh_drafts(measurand_ids: Collection[int]) -> None:
    """One query where no draft has a result for these measurands."""
    if measurand_ids:
        _refresh(measurand__in=measurand_ids)


def refresh_all_drafts() -> None:
    _refresh()


def _refresh(**wanted: Collection[int]) -> None:
    drafts = Report.objects.filter(status=Report.Status.DRAFT, retired=False)
    results = ReportedResult.objects.filter(report__in=drafts, **wanted)
    if waiting := list(with_context(results).select_related("report__matrix")):
        reassess(waiting)


def reassess(results: Sequence[ReportedResult]) -> None:
    before = [[getattr(result, name) for name in _COMPARED] for result in results]
    assess(results)
    for result, earlier in zip(results, before, strict=True):
        if [getattr(result, name) for name in _COMPARED] != earlier:
            result.save(update_fields=ReportedResult.DERIVED)
