"""QC events: opened by a run's failures, answered by the analyst, closed by a QA manager."""

from collections import defaultdict
from collections.abc import Collection

from django.utils import timezone

from uncertainty.actions.change import Actor, Change, change, reload
from uncertainty.models import Action, QCEvent, QCResult
from uncertainty.phrases import Refusal


def open_events(current: Change, failed_ids: Collection[int]) -> None:
    """One event for each run. A run that has an open one gets the failures added to it."""
    by_run: dict[int, list[QCResult]] = defaultdict(list)
    for result in QCResult.objects.select_related("run__method", "series__measurand").in_bulk(failed_ids).values():
        by_run[result.run_id].append(result)
    still_open = {event.run_id: event for event in QCEvent.objects.filter(run__in=by_run, status=QCEvent.Status.OPEN)}
    for run_id, results in by_run.items():
        event = still_open.get(run_id)
        if event:
            # Whoever is about to close it has to see the new failures first.
            event.edition += 1
        else:
            event = QCEvent(run=results[0].run, opened_by=current.actor.user, opened_by_name=current.actor.name)
        event.save()
        event.results.add(*results)
        measurand_ids = {result.series.measurand_id for result in results}
        event.measurands.add(*measurand_ids)
        current.measurand_ids |= measurand_ids
        listed = [{"id": each.pk, "label": f"{each.series.measurand.analyte}: {each.text}"} for each in results]
        current.log(Action.CHANGED if run_id in still_open else Action.OPENED, event, after={"results": listed})


def _require_open(event: QCEvent) -> None:
    if reload(event).status != QCEvent.Status.OPEN:
        raise Refusal("the event is closed already")


def record_action(actor: Actor, event: QCEvent, cause: str, action: str) -> QCEvent:
    with change(actor) as current:
        _require_open(event)
        event.cause, event.action = cause, action
        return current.update(event)


def close_event(actor: Actor, event: QCEvent, results_stand: bool, comment: str = "") -> QCEvent:
    with change(actor) as current:
        _require_open(event)
        if not (event.cause.strip() and event.action.strip()):
            raise Refusal("the cause and the action have to be recorded first")
        if results_stand and not comment.strip():
            raise Refusal("say why the sample results stand although a control failed", place="comment")
        event.status = QCEvent.Status.STAND if results_stand else QCEvent.Status.VOID
        event.comment, event.closed_by_name, event.closed_at = comment, actor.name, timezone.now()
        current.measurand_ids.update(event.measurands.values_list("pk", flat=True))  # their held results follow
        return current.update(event, action=Action.CLOSED)
