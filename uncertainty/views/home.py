"""The home page, the examples, and the health check."""

from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.actions.methods import put_away_examples
from uncertainty.examples import add_examples
from uncertainty.forms.base import Form
from uncertainty.models import Budget, BudgetVersion, Laboratory, Method
from uncertainty.views.access import Request, for_approvers, for_readers
from uncertainty.views.listing import listing
from uncertainty.views.saving import form_page, posted


@for_readers
def home(request: Request) -> HttpResponse:
    budgets = Budget.objects.filter(retired=False, measurand__retired=False, measurand__method__retired=False)
    waiting = BudgetVersion.objects.filter(status=BudgetVersion.Status.SUBMITTED, budget__in=budgets)
    context = {
        "waiting": waiting.select_related("budget__measurand__matrix", "budget__measurand__method")
        .defer("canonical")
        .order_by("pk")[:20],
        "budgets": listing(
            request,
            budgets.select_related("measurand__matrix", "measurand__method", "approved").defer("approved__canonical"),
            ["measurand__key", "measurand__method__key", "measurand__matrix__key"],
            {"method": "measurand__method__key", "measurand": "measurand__key", "U": "U_pct"},
            "method",
        ),
        "has_examples": Method.objects.filter(is_example=True, retired=False).exists(),
    }
    return render(request, "home.html", context)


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
    return form_page(
        request, Form(posted(request)), act, _("Put the examples away"), intro=intro, button=_("Put them away")
    )


def healthz(request: HttpRequest) -> HttpResponse:
    try:
        Laboratory.objects.exists()
    except DatabaseError:
        return HttpResponse("database unavailable\n", status=503, content_type="text/plain")
    return HttpResponse("ok\n", content_type="text/plain")


urlpatterns = [
    path("", home, name="home"),
    path("examples/add/", examples_add, name="examples_add"),
    path("examples/put-away/", examples_put_away, name="examples_put_away"),
    path("healthz", healthz, name="healthz"),
]
