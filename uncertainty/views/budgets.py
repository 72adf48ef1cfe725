"""The live budget and its components."""

from collections.abc import Callable
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.actions import records
from uncertainty.actions.budgets import save_component
from uncertainty.budgeting import frozen
from uncertainty.budgeting.evidence import load_evidence
from uncertainty.budgeting.kinds import KINDS, STATED
from uncertainty.budgeting.proposal import candidates, identity
from uncertainty.budgeting.registry import Registry
from uncertainty.budgeting.reporting import coverage_of_budget, factor_text
from uncertainty.charts.budget import contributions
from uncertainty.forms.budgets import BudgetForm, ComponentForm
from uncertainty.models import Budget, Component, Permission
from uncertainty.reports.budget import budget_document
from uncertainty.reports.document import Document
from uncertainty.reports.wording import combination
from uncertainty.views.access import Request, allow, for_editors, for_readers
from uncertainty.views.downloads import pdf_response, print_page
from uncertainty.views.saving import form_page, posted

Panel = Callable[[Request, Budget], tuple[str, dict[str, Any]]]
PANELS: Registry[Panel] = Registry("uncertainty.views", "BUDGET_PANELS")
"""By route: the template, with its context, that stands in place of the table of components."""


def budget_or_404(pk: int) -> Budget:
    return get_object_or_404(Budget.objects.select_related("measurand__method", "measurand__matrix", "approved"), pk=pk)


@for_readers
def budget(request: Request, pk: int) -> HttpResponse:
    record = budget_or_404(pk)
    live, versions = record.live, list(record.versions.defer("canonical").order_by("-number"))
    context = {
        "record": record,
        "live": live,
        "unit": record.measurand.unit,
        "contributions": contributions(live),
        "versions": versions,
        "latest": versions[0] if versions else None,
        "fingerprint": frozen.fingerprint(live),
        "removed": record.components.filter(retired=True).select_related("series", "study").order_by("pk"),
    }
    if result := live["result"]:
        context |= {
            "k": factor_text(result["k"]),
            "coverage": coverage_of_budget(live),
        }
    if record.route in PANELS:
        context["panel"], own = PANELS[record.route](request, record)
        context |= own
    elif result:
        context["combination"] = combination(live)
    return render(request, "budgets/budget.html", context)


@for_editors
def budget_edit(request: Request, pk: int) -> HttpResponse:
    form = BudgetForm(posted(request), instance=budget_or_404(pk))
    return form_page(
        request, form, lambda: records.save(request.actor, form.record()), _("Range and coverage"), record=form.instance
    )


def _draft(pk: int) -> Document:
    record = budget_or_404(pk)
    [evidence] = load_evidence([record.measurand_id])
    if pk not in evidence.components:
        raise Http404
    return budget_document(frozen.with_data(record, evidence))


@for_readers
def budget_print(request: Request, pk: int) -> HttpResponse:
    return print_page(request, _draft(pk))


@for_readers
def budget_pdf(request: Request, pk: int) -> HttpResponse:
    return pdf_response(_draft(pk))


@allow(get=Permission.EDIT)
def component_choose(request: Request, pk: int) -> HttpResponse:
    record = budget_or_404(pk)
    [evidence] = load_evidence([record.measurand_id])
    used = {identity(each) for each in evidence.components.get(pk, []) if not each.retired}
    choices = [(KINDS[each.kind], each.series or each.study, identity(each) in used) for each in candidates(evidence)]
    return render(request, "budgets/choose.html", {"record": record, "choices": choices})


def _component_page(request: Request, component: Component, title: str) -> HttpResponse:
    form = ComponentForm(posted(request), instance=component)
    source = component.series or component.study
    intro = f"{KINDS[component.kind].title}: {source}" if source else ""
    return form_page(
        request, form, lambda: save_component(request.actor, form.record()), title, record=component.budget, intro=intro
    )


@for_editors
def component_new(request: Request, pk: int, kind: str = STATED, source: int | None = None) -> HttpResponse:
    record = budget_or_404(pk)
    if source is None:
        return _component_page(request, Component(budget=record, kind=STATED), _("State a component by hand"))
    [evidence] = load_evidence([record.measurand_id])
    for each in candidates(evidence):
        if each.kind == kind and source in (each.series_id, each.study_id):
            each.budget = record
            return _component_page(request, each, _("Add a component"))
    raise Http404


@for_editors
def component_edit(request: Request, pk: int) -> HttpResponse:
    return _component_page(request, get_object_or_404(Component, pk=pk), _("Edit the component"))


urlpatterns = [
    path("budgets/<int:pk>/", budget, name="budget"),
    path("budgets/<int:pk>/edit/", budget_edit, name="budget_edit"),
    path("budgets/<int:pk>/print/", budget_print, name="budget_print"),
    path("budgets/<int:pk>/pdf/", budget_pdf, name="budget_pdf"),
    path("budgets/<int:pk>/components/new/", component_choose, name="component_choose"),
    path("budgets/<int:pk>/components/new/stated/", component_new, name="component_state"),
    path("budgets/<int:pk>/components/new/<slug:kind>/<int:source>/", component_new, name="component_new"),
    path("components/<int:pk>/edit/", component_edit, name="component_edit"),
]
