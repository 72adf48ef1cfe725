"""One topic of the dashboard in full, and the list of all uncertainties."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import Exists, OuterRef, Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.attention import items
from uncertainty.attention.findings import Code
from uncertainty.attention.topics import EVENTS, topics
from uncertainty.models import Budget, Flag, Method
from uncertainty.search import LONGEST_QUERY, containing
from uncertainty.views.access import Request, for_readers
from uncertainty.views.listing import PAGE_SIZE, listing

COMPARISONS_ON_A_PAGE = 20


@for_readers
def topic(request: Request, key: str, pk: int | None = None) -> HttpResponse:
    shown = topics(request.laboratory).get(key)
    if shown is None:
        raise Http404
    method = None if pk is None else get_object_or_404(Method, pk=pk)
    methods = (
        {method.pk: method}
        if method
        else Method.objects.filter(retired=False).only("code", "title", "is_example").in_bulk()
    )
    query = request.GET.get("q", "").strip()[:LONGEST_QUERY]
    page: Page[Any]
    if shown.condition:
        flags = Flag.objects.filter(shown.condition, method__in=methods)
        flags = flags.filter(containing(query, "measurand__key", "measurand__matrix__key")) if query else flags
        order = [*([] if method else ["method__key"]), *filter(None, [shown.order]), "measurand__key", "pk"]
        size = COMPARISONS_ON_A_PAGE if key == Code.AWAITING else PAGE_SIZE
        page = Paginator(flags.order_by(*order).values_list("pk", flat=True), size).get_page(request.GET.get("page"))
        rows = items.flag_rows(Flag.objects.filter(pk__in=list(page)).order_by(*order))
        listed = items.flag_items(rows, request.laboratory.today())
    else:
        if key == EVENTS:
            events = items.open_events(request.user if "mine" in request.GET else None).filter(run__method__in=methods)
            rows = items.event_rows(events.filter(containing(query, "run__batch")) if query else events)
        else:
            results = items.reported_results(key).filter(measurand__method__in=methods)
            rows = items.report_rows(results.filter(containing(query, "report__sample_code")) if query else results)
        page = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
        listed = items.event_items(page) if key == EVENTS else items.report_items(page, key)
    groups = [
        {"method": methods[each], "items": [item for item in listed if item.method_id == each]}
        for each in dict.fromkeys(item.method_id for item in listed)
    ]
    context = {"topic": shown, "method": method, "groups": groups, "page": page, "list": {"query": query}}
    return render(request, "attention/topic.html", context | {"title": shown.title})


@for_readers
def uncertainties(request: Request) -> HttpResponse:
    budgets = Budget.objects.filter(retired=False, measurand__retired=False, measurand__method__retired=False)
    every = topics(request.laboratory)
    doubts = Q(*(every[key].condition for key in (Code.ALTERED, Code.DRIFT, Code.RECENT)), _connector=Q.OR)
    flags = Flag.objects.filter(budget=OuterRef("pk"))
    budgets = budgets.annotate(
        has_moved=Exists(flags.filter(doubts)), is_waiting=Exists(flags.filter(code=Code.AWAITING))
    )
    budgets = budgets.select_related("measurand__matrix", "measurand__method", "approved")
    by_method = "measurand__method__is_example measurand__method__key measurand__key"
    listed = listing(
        request,
        budgets.defer("approved__canonical", "simulation", "measurand__method__import_settings"),
        ["measurand__key", "measurand__method__key", "measurand__matrix__key"],
        {"method": by_method, "measurand": "measurand__key", "U": "U_pct"},
        "method",
    )
    return render(request, "attention/uncertainties.html", {"title": _("Uncertainties"), "budgets": listed})


urlpatterns = [
    path("attention/<slug:key>/", topic, name="attention_topic"),
    path("attention/<slug:key>/<int:pk>/", topic, name="attention_method"),
    path("uncertainties/", uncertainties, name="uncertainties"),
]
