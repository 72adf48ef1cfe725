"""Keeping a held result with its run, so that editing a draft cannot stand in for a QA manager's release."""

from collections.abc import Sequence

from django.db.models import Q

from uncertainty.models import QCEvent, Report, ReportedResult
from uncertainty.phrases import Refusal
from uncertainty.results.assessing import Records, run_label


def require_runs_kept(report: Report, results: Sequence[ReportedResult]) -> None:
    """It may move to another run, as when it is measured again, if that has a control for its measurand."""
    last = _as_last_entered(report)
    moved = {
        position: (earlier, result)
        for position, result in enumerate(results)
        if (earlier := last.get(result.measurand_id)) and earlier.run_id not in (None, result.run_id)
    }
    if not moved:
        return
    records = Records([each for pair in moved.values() for each in pair])
    for position, (earlier, result) in moved.items():
        if earlier.run and _is_held(earlier, records) and (result.run_id, result.measurand_id) not in records.controls:
            raise Refusal(
                "this result is held by its run, {run}. Keep that run until a QA manager decides, "
                "or name another that has a control for this analyte",
                place=("results", position, "run"),
                run=run_label(earlier.run),
            )


def _as_last_entered(report: Report) -> dict[int, ReportedResult]:
    """By measurand. Results that were removed count too, and failing those, a discarded draft's of this sample."""
    discarded = Q(retired=True, sample_code=report.sample_code, matrix=report.matrix)
    drafts = Report.objects.filter(Q(pk=report.pk) | discarded)
    found = ReportedResult.objects.filter(report__in=drafts).select_related("run").defer("outcome")
    return {each.measurand_id: each for each in sorted(found, key=lambda each: (each.report_id == report.pk, each.pk))}


def _is_held(result: ReportedResult, records: Records) -> bool:
    """An open event counts even after a release, since the run may yet be declared void."""
    is_open = any(status == QCEvent.Status.OPEN for _pk, status in records.events[result.run_id, result.measurand_id])
    return is_open or any(hold.code not in result.released for hold in records.qc_holds(result))
