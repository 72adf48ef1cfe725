"""The home pages, the examples, and the health check."""

from typing import Any

from django.db import DatabaseError
from django.db.models import Exists, F, OuterRef, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from uncertainty import manual
from uncertainty.actions.examples import examples_in_use, put_away_examples
from uncertainty.attention.agenda import agenda
from uncertainty.attention.findings import Code
from uncertainty.attention.topics import EVENTS, topics
from uncertainty.examples import add_examples
from uncertainty.forms.base import Form
from uncertainty.models import Laboratory, Method, QCSeries, Role, Run
from uncertainty.views.access import Request, for_approvers, for_readers
from uncertainty.views.saving import form_page, posted

MOST_METHODS = 12
TUTORIAL = "first-steps.md"


def _methods() -> dict[int, Method]:
    return Method.objects.filter(retired=False).only("code", "key", "title", "is_example").in_bulk()


def _tutorial() -> str:
    translated = f"{get_language()}/{TUTORIAL}"
    return translated if translated in manual.files() else TUTORIAL


def _about_methods(methods: dict[int, Method]) -> dict[str, Any]:
    listed = sorted(methods.values(), key=lambda method: (method.is_example, method.key))
    return {
        "tutorial": _tutorial(),
        "methods": listed[:MOST_METHODS],
        "has_examples": any(method.is_example for method in listed),
        "is_new": all(method.is_example for method in listed),
    }


@for_readers
def home(request: Request) -> HttpResponse:
    return _analysts_home(request) if request.user.role == Role.ANALYST else _dashboard(request)


@for_readers
def dashboard(request: Request) -> HttpResponse:
    return _dashboard(request)


def _dashboard(request: Request) -> HttpResponse:
    methods = _methods()
    shown = [topic for topic in topics(request.laboratory).values() if topic.key != Code.RETURNED]
    sections = agenda(shown, methods, request.laboratory.today())
    return render(request, "attention/dashboard.html", {"sections": sections} | _about_methods(methods))


def _analysts_home(request: Request) -> HttpResponse:
    methods, every, today = _methods(), topics(request.laboratory), request.laboratory.today()
    runs = Run.objects.filter(method=OuterRef("pk"), retired=False).order_by("-date")
    routine = (
        Method.objects.filter(Exists(QCSeries.objects.filter(measurand__method=OuterRef("pk"), retired=False)))
        .filter(retired=False)
        .annotate(last_run=Subquery(runs.values("date")[:1]))
        .order_by("is_example", F("last_run").desc(nulls_last=True), "key")
        .values("pk", "code", "title", "is_example", "last_run")
    )
    context = {
        "sections": agenda([every[EVENTS], every[Code.RETURNED]], methods, today, request.user),
        "routine": routine[:MOST_METHODS],
        "today": today,
        "mine": True,
    }
    return render(request, "attention/analyst.html", context | _about_methods(methods))


@for_approvers
def examples_add(request: Request) -> HttpResponse:
    def act() -> str:
        add_examples(request.actor)
        return "home"

    intro = _("The worked examples of the Codex documents, and simulated QC. They are marked as examples everywhere.")
    return form_page(request, Form(posted(request)), act, _("Add example methods"), intro=intro, button=_("Add them"))


@for_approvers
def examples_put_away(request: Request) -> HttpResponse:
    def act() -> str:
        put_away_examples(request.actor)
        return "home"

    intro = _("They are retired, and leave every list. You can bring them back from the list of methods.")
    context: dict[str, Any] = {"intro": intro, "button": _("Put them away"), "in_use": examples_in_use()}
    title = _("Put the examples away")
    return form_page(request, Form(posted(request)), act, title, template="methods/put_away.html", **context)


def healthz(request: HttpRequest) -> HttpResponse:
    try:
        Laboratory.objects.exists()
    except DatabaseError:
        return HttpResponse("database unavailable\n", status=503, content_type="text/plain")
    return HttpResponse("ok\n", content_type="text/plain")


urlpatterns = [
    path("", home, name="home"),
    path("attention/", dashboard, name="attention"),
    path("examples/add/", examples_add, name="examples_add"),
    path("examples/put-away/", examples_put_away, name="examples_put_away"),
    path("healthz", healthz, name="healthz"),
]
