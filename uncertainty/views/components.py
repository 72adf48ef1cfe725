"""Adding and editing a budget's components."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.actions.budgets import save_component
from uncertainty.budgeting import routes
from uncertainty.budgeting.kinds import KINDS, STATED
from uncertainty.budgeting.other_budget import OTHER_BUDGET
from uncertainty.budgeting.proposal import candidates, identity
from uncertainty.budgeting.stated import CATEGORIES, COVERS
from uncertainty.forms.budgets import ComponentForm
from uncertainty.models import Budget, Category, Component, Permission, Study
from uncertainty.views.access import Request, allow, for_editors
from uncertainty.views.budgets import budget_or_404, evidence_or_404
from uncertainty.views.saving import form_page, posted

MOST_BORROWED = 30
_OF_PRECISION = ("qc_precision", "qc_duplicates", "study_precision", "study_duplicates", "study_repeatability")
_WORTH_BORROWING = ("precision", "replicates", "homogeneity", "fundamental_variability")


def _borrowable(budget: Budget) -> list[Component]:
    """On the newest studies of the method's other measurands. One homogeneity study often serves many analytes."""
    measurand = budget.measurand
    studies = Study.objects.filter(
        measurand__method=measurand.method_id,
        measurand__unit=measurand.unit,
        retired=False,
        procedure__in=_WORTH_BORROWING,
    ).exclude(measurand=measurand)
    newest = studies.select_related("measurand__matrix").defer("table", "inputs").order_by("-pk")[:MOST_BORROWED]
    return [
        kind.component(study)
        for study in newest
        for kind in KINDS.values()
        if kind.suits(budget) and kind.accepts(study)
    ]


@allow(get=Permission.EDIT)
def component_choose(request: Request, pk: int) -> HttpResponse:
    record = budget_or_404(pk)
    evidence = evidence_or_404(record)
    used = {identity(each) for each in evidence.components[pk] if not each.retired}
    own, borrowed = (
        [(KINDS[each.kind], each.series or each.study, identity(each) in used) for each in components]
        for components in (candidates(evidence, record), _borrowable(record))
    )
    return render(request, "budgets/choose.html", {"record": record, "choices": own, "borrowed": borrowed})


def _component_page(request: Request, component: Component, title: str, intro: str = "") -> HttpResponse:
    form = ComponentForm(posted(request), instance=component)
    if source := component.series or component.study:
        intro = f"{KINDS[component.kind].title}: {source}"
    return form_page(
        request, form, lambda: save_component(request.actor, form.record()), title, record=component.budget, intro=intro
    )


@for_editors
def component_state(request: Request, pk: int) -> HttpResponse:
    component = Component(budget=budget_or_404(pk), kind=STATED)
    if (covers := request.GET.get("covers", "")) in COVERS:
        component.options, component.name = {"covers": covers}, str(COVERS[covers][0])
        component.category = CATEGORIES.get(covers, Category.PROCEDURE)
    elif request.GET.get("category") in Category.values:
        component.category = request.GET["category"]
    return _component_page(request, component, _("State a component by hand"))


@for_editors
def component_link(request: Request, pk: int) -> HttpResponse:
    component = Component(budget=budget_or_404(pk), kind=OTHER_BUDGET)
    intro = _("The result of an equation, or of another measurand's budget. It follows that budget.")
    return _component_page(request, component, _("Take a component from another budget"), intro)


@for_editors
def component_new(request: Request, pk: int, kind: str, source: int) -> HttpResponse:
    record = budget_or_404(pk)
    for each in [*candidates(evidence_or_404(record), record), *_borrowable(record)]:
        if each.kind == kind and source in (each.series_id, each.study_id):
            each.budget = record
            if routes.scale_of(record) == routes.ABSOLUTE and kind in _OF_PRECISION and KINDS[kind].has_scale:
                each.scale = Component.Scale.ABSOLUTE
            return _component_page(request, each, _("Add a component"))
    raise Http404


@for_editors
def component_edit(request: Request, pk: int) -> HttpResponse:
    return _component_page(request, get_object_or_404(Component, pk=pk), _("Edit the component"))


urlpatterns = [
    path("budgets/<int:pk>/components/new/", component_choose, name="component_choose"),
    path("budgets/<int:pk>/components/new/stated/", component_state, name="component_state"),
    path("budgets/<int:pk>/components/new/linked/", component_link, name="component_link"),
    path("budgets/<int:pk>/components/new/<slug:kind>/<int:source>/", component_new, name="component_new"),
    path("components/<int:pk>/edit/", component_edit, name="component_edit"),
]
