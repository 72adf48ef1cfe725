"""Writing a budget's equation, simulating it, and stating a sample's result from it."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.actions import equations
from uncertainty.budgeting.bases import bases_of
from uncertainty.budgeting.engines import EQUATION
from uncertainty.budgeting.equations.definition import Definition
from uncertainty.budgeting.equations.starters import starters
from uncertainty.budgeting.reporting import coverage_of_budget, report
from uncertainty.forms.base import Form
from uncertainty.forms.equations import EquationForm, SampleForm
from uncertainty.models import Budget, Measurand, Permission
from uncertainty.phrases import Refusal
from uncertainty.progress import Progress
from uncertainty.reports.equation import UNITS_ARE_LABELS, shown
from uncertainty.reports.typesetting import mathml, typeset
from uncertainty.views.access import Request, allow, for_editors, for_readers
from uncertainty.views.budgets import budget_or_404
from uncertainty.views.measurands import measurand_or_404
from uncertainty.views.progress import with_progress
from uncertainty.views.saving import posted


def _panel(request: Request, budget: Budget) -> tuple[str, dict[str, Any]]:
    return "equations/panel.html", shown(budget.live)


@for_editors
def equation_edit(request: Request, pk: int) -> HttpResponseBase:
    budget, ready = budget_or_404(pk), starters()
    starter = ready.get(request.GET.get("start", ""))
    form = EquationForm(
        posted(request), budget, starter.definition if starter else Definition.from_json(budget.equation)
    )

    def work(progress: Progress) -> tuple[Budget, str]:
        reason = form.cleaned_data["reason"]
        return equations.save_equation(request.actor, form.record(), form.definition(), reason, progress), _("Saved.")

    # What is quickly found to be wrong is shown at its place, which a stream of progress could not do.
    if form.is_valid():
        try:
            equations.require_current(request.actor, form.record(), form.definition())
            equations.tried(budget, form.definition())
        except Refusal as refusal:
            form.refuse(refusal)
    if response := with_progress(request, form, work):
        return response
    measurands = Measurand.objects.filter(retired=False, method__retired=False).select_related("method", "matrix")
    context = {
        "record": budget,
        "form": form,
        "starters": ready,
        "starter": starter,
        "replaces": budget.route != EQUATION and bool(budget.live["components"]),
        "measurands": measurands.order_by("method__code", "analyte", "pk"),
        "units_note": UNITS_ARE_LABELS,
    }
    return render(request, "equations/edit.html", context)


@allow(post=Permission.EDIT)
def equation_preview(request: Request, pk: int) -> HttpResponse:
    """The results of what is being typed, and the rows that the equation now needs. Nothing is saved."""
    budget = budget_or_404(pk)
    form = EquationForm(request.POST, budget, Definition())
    context: dict[str, Any] = {"record": budget, "form": form, "unit": budget.measurand.unit}
    if form.is_valid():
        try:
            live = equations.previewed(budget, form.definition())
        except Refusal as refusal:
            form.refuse(refusal)
        else:
            context |= shown(live) | {"live": live}
            context["coverage"] = live["result"] and coverage_of_budget(live)
    return render(request, "equations/preview.html", context)


@allow(post=Permission.EDIT)
def equation_simulate(request: Request, pk: int) -> HttpResponseBase:
    budget, form = budget_or_404(pk), Form({})

    def work(progress: Progress) -> tuple[Budget, str]:
        return equations.simulate(request.actor, budget, progress), _("Monte Carlo has been run.")

    if response := with_progress(request, form, work):
        return response
    for error in form.non_field_errors():
        messages.error(request, str(error))
    return redirect(budget)


@for_readers
def equation_statement(request: Request, pk: int) -> HttpResponse:
    """Each budget has inputs of its own, so with several the user says which is meant."""
    measurand = measurand_or_404(pk)
    everything = bases_of(measurand)
    bases = [basis for basis in everything if basis.content.get("per_sample")]
    if not bases:
        return redirect("statement", pk)
    basis = next((each for each in bases if str(each.budget.pk) == request.GET.get("budget")), bases[0])
    asked = basis.content["per_sample"]
    form = SampleForm(request.GET if any(name.startswith("input-") for name in request.GET) else None, asked)
    context: dict[str, Any] = {
        "record": measurand,
        "form": form,
        "bases": bases,
        "basis": basis,
        "has_others": everything != bases,
    }
    context["typeset"] = mathml(typeset(basis.content["equation"]["text"]))
    if form.is_valid():
        try:
            context["reported"] = report(basis.content, form.measured(measurand.unit), request.laboratory)
        except Refusal as refusal:
            form.refuse(refusal)
    return render(request, "equations/statement.html", context)


BUDGET_PANELS = {EQUATION: _panel}
urlpatterns = [
    path("budgets/<int:pk>/equation/", equation_edit, name="equation_edit"),
    path("budgets/<int:pk>/equation/preview/", equation_preview, name="equation_preview"),
    path("budgets/<int:pk>/equation/simulate/", equation_simulate, name="equation_simulate"),
    path("measurands/<int:pk>/statement/equation/", equation_statement, name="equation_statement"),
]
