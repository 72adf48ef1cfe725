"""Runs and their QC results."""

import datetime
from collections.abc import Callable
from typing import Any, ClassVar, Literal

from django.shortcuts import get_object_or_404
from ninja import Query
from pydantic import Field

from uncertainty.actions import qc
from uncertainty.actions.change import Actor
from uncertainty.actions.run_entry import enter_run
from uncertainty.api.access import Call
from uncertainty.api.errors import Failure
from uncertainty.api.paging import InUse, Page, page_of
from uncertainty.api.routing import Routes
from uncertainty.api.run_bodies import NewRun, Reading, Unit, entries_of
from uncertainty.api.shapes import Answer, Day, Id, Reasoned, Remark, Stored, Text, example
from uncertainty.control.entries import RunName
from uncertainty.control.preview import preview
from uncertainty.models import Method, QCResult, QCSeries, Run
from uncertainty.phrases import Phrase

ROUTES = Routes("Runs and QC results")
RESULTS = QCResult.objects.select_related("run", "series__measurand", "lot", "matrix")
Status = Literal["ok", "warning", "investigate", "out"]


class QCResultOut(Stored):
    run_id: int
    date: datetime.date
    series_id: int
    series: str
    measurand_id: int
    analyte: str
    text: str = Field(description="As it was entered.")
    value: float | None = Field(description="In `unit`. For a censored result, its limit, where that is known.")
    unit: str
    censored: bool
    spike_level: float | None
    lot: str | None
    matrix: str | None
    sample: str
    pair: int | None = Field(description="Shared by the two halves of a duplicate, within a series.")
    exclusion: str | None = Field(description="Why it is excluded.")
    status: Status | None = Field(description="Null if there were no limits to judge it against.")
    broken_rules: list[str]


class EventOut(Answer):
    """Failed controls. Unless it is closed as `stand`, the run's results for these measurands are held."""

    id: int
    page: str
    status: Literal["open", "stand", "void"]
    measurand_ids: list[int]


class RunEntry(Stored):
    method_id: int
    date: datetime.date
    order: int = Field(description="Its place in the day.")
    batch: str
    instrument: str
    analyst: str


class RunOut(RunEntry):
    results: list[QCResultOut]
    events: list[EventOut]


class SeriesWarning(Remark):
    series_id: int


class SavedRun(RunOut):
    warnings: list[SeriesWarning] = Field(description="About results that were saved, and deserve a second look.")


class Correction(Reasoned, Reading):
    """Give `value` or `below`."""

    model_config = example(edition=1, reason="The peak was integrated again.", value=0.46)

    unit: Unit = None


class RunQuery(InUse):
    LOOKUPS: ClassVar = {"date_from": "date__gte", "date_until": "date__lte"}
    method_id: Id | None = None
    batch: Text | None = None
    date_from: Day | None = None
    date_until: Day | None = None


class ResultQuery(InUse):
    LOOKUPS: ClassVar = {
        "measurand_id": "series__measurand",
        "method_id": "run__method",
        "date_from": "run__date__gte",
        "date_until": "run__date__lte",
    }
    series_id: Id | None = None
    measurand_id: Id | None = None
    method_id: Id | None = None
    run_id: Id | None = None
    status: Status | None = None
    date_from: Day | None = None
    date_until: Day | None = None


def _result(record: QCResult) -> QCResultOut:
    measurand = record.series.measurand
    return QCResultOut.of(
        record,
        date=record.run.date,
        series=record.series.name,
        measurand_id=measurand.pk,
        analyte=measurand.analyte,
        unit=measurand.unit,
        lot=record.lot and record.lot.code,
        matrix=record.matrix and record.matrix.name,
        exclusion=record.exclusion or None,
        status=record.status or None,
        broken_rules=record.broken_rules.split(),
    )


def _contents(run: Run) -> dict[str, Any]:
    events = run.events.filter(retired=False).prefetch_related("measurands").order_by("pk")
    return {
        "results": [_result(each) for each in RESULTS.filter(run=run, retired=False).order_by("pk")],
        "events": [EventOut.of(each, measurand_ids=sorted(m.pk for m in each.measurands.all())) for each in events],
    }


def _entered(
    actor: Actor, method: Method, name: RunName, entries: dict[QCSeries, list[qc.Entry]], repeats: bool
) -> Run:
    """Duplicates that go through separate runs also reach into another one, so they go in by their series."""
    apart = {series: own for series, own in entries.items() if any(entry.run != name for entry in own)}
    for series, own in apart.items():
        run = qc.enter_results(actor, series, own, repeats)[0].run
    if rest := {series: own for series, own in entries.items() if series not in apart}:
        run = enter_run(actor, method, name, rest, repeats)
    return run


@ROUTES.reads("/runs", Page[RunEntry])
def list_runs(request: Call, query: Query[RunQuery]) -> Any:
    return page_of(request, query, Run.objects.select_related("method"), RunEntry.of)


@ROUTES.creates("/runs", SavedRun, by_content=True)
def push_run(request: Call, body: NewRun) -> SavedRun:
    """Saves all its results or none, judges them against their limits, and recalculates their budgets.

    A value that looks like a slip is saved, with a warning: it may be a control that really failed.
    """
    method, today = body.its_method(), request.laboratory.today()
    name = body.its_name(today)
    entries = entries_of(body.results, method, name, today)
    slips = [
        SeriesWarning(code="possible_slip", message=str(each.slip), series_id=series.pk)
        for series, foreseen in preview(method, name, entries).items()
        for each in foreseen
        if each.slip
    ]
    try:
        run = _entered(request.actor, method, name, entries, body.allow_repeats)
    except qc.AlreadyEntered as repeat:
        message = Phrase(
            "some of these results ({count}) are in the run already, so nothing was saved. "
            "Leave them out, or set allow_repeats if they are new",
            count=repeat.cause.values["count"],
        )
        raise Failure(409, "already_entered", message, "results") from None
    return SavedRun.of(run, **_contents(run), warnings=slips)


@ROUTES.reads("/runs/{int:id}", RunOut)
def get_run(request: Call, id: int) -> RunOut:
    run = get_object_or_404(Run, pk=id)
    return RunOut.of(run, **_contents(run))


@ROUTES.reads("/qc-results", Page[QCResultOut])
def list_qc_results(request: Call, query: Query[ResultQuery]) -> Any:
    return page_of(request, query, RESULTS, _result)


@ROUTES.reads("/qc-results/{int:id}", QCResultOut)
def get_qc_result(request: Call, id: int) -> QCResultOut:
    return _result(get_object_or_404(RESULTS, pk=id))


def _amended(request: Call, pk: int, body: Reasoned, action: Callable[[Actor, QCResult, str], QCResult]) -> QCResultOut:
    record = get_object_or_404(RESULTS, pk=pk)
    record.edition = body.edition
    return _result(action(request.actor, record, body.reason))


@ROUTES.changes("POST", "/qc-results/{int:id}/correct", QCResultOut)
def correct_qc_result(request: Call, id: int, body: Correction) -> QCResultOut:
    """Replaces its value. The old one stays in the history."""

    def correct(actor: Actor, record: QCResult, reason: str) -> QCResult:
        run = RunName(*(getattr(record.run, name) for name in RunName._fields))
        reading = body.read(body.unit, record.series.measurand.unit)
        entry = qc.Entry(run, *reading, record.spike_level, str(record.lot or ""), str(record.matrix or ""))
        return qc.correct_result(actor, record, entry, reason)

    return _amended(request, id, body, correct)


@ROUTES.changes("POST", "/qc-results/{int:id}/exclude", QCResultOut)
def exclude_qc_result(request: Call, id: int, body: Reasoned) -> QCResultOut:
    """It stays visible, and leaves the budget."""
    return _amended(request, id, body, qc.exclude_result)


@ROUTES.changes("POST", "/qc-results/{int:id}/include", QCResultOut)
def include_qc_result(request: Call, id: int, body: Reasoned) -> QCResultOut:
    return _amended(request, id, body, qc.include_result)
