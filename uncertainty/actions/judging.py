"""Keeping each result's stored judgement equal to what its limits and the points before it give."""

from collections.abc import Collection
from datetime import date, timedelta
from typing import Any

from django.db.models import Min, Q

from uncertainty.actions import bulk
from uncertainty.actions.change import Change
from uncertainty.actions.events import open_events
from uncertainty.control.judgement import Verdict, tracks_to_judge, verdicts
from uncertainty.control.points import Point
from uncertainty.control.wording import verdict_text
from uncertainty.metrology.control_rules import OUT
from uncertainty.models import Action, AuditEvent, ControlLimits, Import, Laboratory, QCResult, QCSeries

BATCH = 200
RECENT = timedelta(days=7)
Move = tuple[Point, Verdict]


def judge(
    current: Change, series_ids: Collection[int], *, history: bool = False, since: date | None = None, reason: str = ""
) -> None:
    """Judge the series' results again, from `since` on. Unless this is history, new failures open events.

    A judgement that changes gets an audit event. There is no query for each series or result.
    """
    failures = _judge(current, _with_something_to_judge(series_ids), since, reason)
    if failures and not history:
        # An old imported result that now fails is still history.
        recent = Laboratory.current().today() - RECENT
        open_events(current, [point.id for point in failures if not point.import_id or point.run.date >= recent])


def judge_imported(current: Change, record: Import, series_ids: Collection[int]) -> None:
    """After an import, or its withdrawal. Only the runs of the last week open events."""
    ids = _with_something_to_judge(series_ids)
    if not ids:
        return
    since = QCResult.objects.filter(series__in=ids, source=record).aggregate(first=Min("run__date"))["first"]
    failures = _judge(current, ids, since, str(record))
    recent = Laboratory.current().today() - RECENT
    open_events(current, [point.id for point in failures if point.run.date >= recent])


def _with_something_to_judge(series_ids: Collection[int]) -> list[int]:
    limited = set(ControlLimits.objects.filter(series__in=series_ids).values_list("series", flat=True))
    others = QCResult.objects.filter(Q(censored=True) | ~Q(status=""), series__in=set(series_ids) - limited)
    kinds = (QCSeries.Kind.BLANK, QCSeries.Kind.DUPLICATES)
    return sorted(limited.union(others.exclude(series__kind__in=kinds).values_list("series", flat=True).distinct()))


def _judge(current: Change, ids: list[int], since: date | None, reason: str) -> list[Point]:
    """Gives the points that have newly failed."""
    failures = []
    for start in range(0, len(ids), BATCH):
        batch = list(QCSeries.objects.filter(pk__in=ids[start : start + BATCH]))
        found = [
            (point, verdict)
            for track in tracks_to_judge(batch, since).values()
            for point, verdict in zip(track.points, verdicts(track), strict=True)
            if point.run.date >= (since or date.min)
            and (point.limits_id, point.status, point.broken_rules) != _stored(verdict)
        ]
        _store(found)
        _log(current, found, reason)
        failures += [point for point, verdict in found if verdict.status == OUT != point.status and not point.exclusion]
    return failures


def _stored(verdict: Verdict) -> tuple[int | None, str, str]:
    return verdict.limits.pk if verdict.limits else None, verdict.status, " ".join(verdict.broken)


def _store(moves: list[Move]) -> None:
    results = []
    for point, verdict in moves:
        limits_id, status, broken = _stored(verdict)
        results.append(QCResult(pk=point.id, limits_id=limits_id, status=status, broken_rules=broken))
    bulk.update(results, ["limits", "status", "broken_rules"])


def _log(current: Change, moves: list[Move], reason: str) -> None:
    """A first judgement is no change."""
    changed = {
        point.id: (_described(point.status, point.broken_rules), _described(*_stored(verdict)[1:]))
        for point, verdict in moves
        if point.status and (point.status, point.broken_rules) != _stored(verdict)[1:]
    }
    results = QCResult.objects.select_related("run", "series__measurand").in_bulk(changed)
    AuditEvent.objects.bulk_create(
        current.event(Action.JUDGED, results[pk], before, after, reason) for pk, (before, after) in changed.items()
    )


def _described(status: str, broken: str) -> dict[str, Any]:
    return {"status": {"id": f"{status} {broken}".strip(), "label": verdict_text(status, broken)}}
