"""Reading quality control: its start page, the list of runs, and one run."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from django.db.models import Case, Count, Exists, Min, OuterRef, QuerySet, Subquery, When
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.control.standing import of_results
from uncertainty.control.wording import STATUSES, TONES
from uncertainty.forms.runs import NAMES
from uncertainty.metrology.control_rules import INVESTIGATE, OK, OUT, WARNING
from uncertainty.models import Method, QCEvent, QCResult, QCSeries, Run
from uncertainty.views.access import Request, for_readers
from uncertainty.views.addresses import named_in_address
from uncertainty.views.listing import PAGE_SIZE, listing

WORST_FIRST = (OUT, INVESTIGATE, WARNING, OK, "")
SHOWN_AT_START = 10


def run_or_404(pk: int) -> Run:
    return get_object_or_404(Run.objects.select_related("method"), pk=pk)


def _runs() -> QuerySet[Run]:
    """The newest first. Corrections can leave a run with no results."""
    has_results = Exists(QCResult.objects.filter(run=OuterRef("pk"), retired=False))
    return Run.objects.filter(has_results, retired=False).select_related("method").order_by("-date", "-order", "-pk")


def _with_tallies(runs: Iterable[Run]) -> list[dict[str, Any]]:
    runs = list(runs)
    counts: dict[int, Counter[str]] = defaultdict(Counter)
    results = QCResult.objects.filter(run__in=runs, retired=False)
    results = results.exclude(status="", pair__isnull=False, limits__isnull=False)  # a pair counts once
    for run_id, status, count in results.values_list("run", "status").annotate(count=Count("pk")):
        counts[run_id][status] = count
    latest = {event.run_id: event for event in QCEvent.objects.filter(run__in=runs, retired=False).order_by("pk")}
    return [
        {
            "run": each,
            "event": latest.get(each.pk),
            "tally": [(TONES[key], STATUSES[key], counts[each.pk][key]) for key in WORST_FIRST if counts[each.pk][key]],
        }
        for each in runs
    ]


def listed_qc_events() -> QuerySet[QCEvent]:
    events = QCEvent.objects.filter(retired=False).select_related("run__method")
    return events.prefetch_related("measurands").order_by("-run__date", "-pk")


def _first_halves(results: list[QCResult]) -> dict[QCResult, QCResult]:
    """By the second half of each duplicate, which carries the pair's verdict."""
    paired: dict[tuple[int, int | None], QCResult]
    paired = {(each.series_id, each.pair): each for each in results if each.pair is not None}
    halves = QCResult.objects.filter(run__in={each.run_id for each in paired.values()}, pair__isnull=False)
    return {
        second: first
        for first in halves.filter(retired=False, status="")
        if (second := paired.get((first.series_id, first.pair))) and first != second
    }


def judged_results(request: Request, results: QuerySet[QCResult], size: int = PAGE_SIZE) -> dict[str, Any]:
    """For `runs/results.html`: a page of results, the worst first. A duplicate's halves share a line."""
    results = results.filter(retired=False)
    pairs = results.filter(pair__isnull=False).values("series", "pair").annotate(count=Count("pk"), first=Min("pk"))
    results = results.exclude(status="", pk__in=pairs.filter(count=2).values("first"))
    gravity = Case(*(When(status=status, then=rank) for rank, status in enumerate(WORST_FIRST)))
    ordered = results.order_by(gravity, "series__measurand__key", "series", "pk")
    related, searched = ("run", "lot", "series__measurand__matrix"), ["series__measurand__key", "series__name"]
    found = listing(request, ordered.select_related(*related), searched, size=size)
    firsts = _first_halves(list(found.page))
    judged = [([*filter(None, [firsts.get(each)]), each], standing) for each, standing in of_results(list(found.page))]
    return {"list": found, "judged": judged}


@for_readers
def control(request: Request) -> HttpResponse:
    in_use = QCSeries.objects.filter(measurand__method=OuterRef("pk"), retired=False, measurand__retired=False)
    last_run = _runs().filter(method=OuterRef("pk")).values("date")[:1]
    methods = Method.objects.filter(Exists(in_use), retired=False).annotate(last_run=Subquery(last_run))
    open_events = listed_qc_events().filter(status=QCEvent.Status.OPEN)
    context = {
        "title": _("Quality control"),
        "list": listing(request, methods, ["key", "title"], size=20),
        "runs": _with_tallies(_runs()[:SHOWN_AT_START]),
        "qc_events": open_events[:SHOWN_AT_START],
        "open_count": open_events.count(),
    }
    return render(request, "runs/control.html", context)


@for_readers
def runs(request: Request) -> HttpResponse:
    method = named_in_address(request, "method", Method)
    found = listing(
        request,
        _runs().filter(method=method) if method else _runs(),
        ["method__key", *NAMES],
        {"date": "date order", "method": "method__key date"} | {name: f"{name} date" for name in NAMES},
        "-date",
    )
    context = {"title": _("Runs"), "record": method, "list": found, "runs": _with_tallies(found.page)}
    return render(request, "runs/list.html", context)


@for_readers
def run(request: Request, pk: int) -> HttpResponse:
    record = run_or_404(pk)
    context = {
        "record": record,
        "tally": _with_tallies([record])[0]["tally"],
        "qc_events": listed_qc_events().filter(run=record),
        "has_unanswered": record.results.filter(status=OUT, exclusion="", events=None, retired=False).exists(),
        "lacks_limits": record.results.filter(limits=None, retired=False).exists(),
    }
    return render(request, "runs/run.html", context | judged_results(request, record.results.all()))


urlpatterns = [
    path("control/", control, name="control"),
    path("runs/", runs, name="runs"),
    path("runs/<int:pk>/", run, name="run"),
]
