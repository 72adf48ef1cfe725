"""What sampling studies have beyond other studies: their list, the choice of method, maps, and loading many."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from uncertainty.actions.methods import save_measurand
from uncertainty.actions.sampling_batch import load_batch
from uncertainty.actions.sampling_studies import choose_method, draw_map
from uncertainty.budgeting import sampling_map as maps
from uncertainty.forms.base import ReasonForm
from uncertainty.forms.sampling_studies import BatchForm, MapForm, MethodChoiceForm
from uncertainty.models import BudgetVersion, Component, Measurand, Permission, SamplingPlan, Study
from uncertainty.phrases import Phrase
from uncertainty.procedures.sampling import MAP, SAMPLING
from uncertainty.reports.sampling import duplicates_worksheet
from uncertainty.views.access import Request, allow, for_editors, for_readers
from uncertainty.views.listing import listing
from uncertainty.views.measurands import measurand_or_404
from uncertainty.views.records import as_seen
from uncertainty.views.saving import form_page, posted
from uncertainty.views.studies import study_form_page
from uncertainty.views.study_trials import blank_study


def _study_or_404(pk: int) -> Study:
    return get_object_or_404(Study.objects.select_related("measurand__method"), pk=pk, procedure=SAMPLING)


@for_readers
def sampling_studies(request: Request) -> HttpResponse:
    found = Study.objects.filter(
        procedure=SAMPLING, retired=False, measurand__retired=False, measurand__method__retired=False
    )
    found = found.select_related("measurand__method", "measurand__matrix").defer("table", "inputs")
    orders = {"date": "date", "measurand": "measurand__key", "method": "measurand__method__key"}
    search = ["title", "measurand__key", "measurand__matrix__key", "measurand__method__key"]
    context = {"title": _("Sampling studies"), "studies": listing(request, found, search, orders, "-date")}
    return render(request, "sampling/studies.html", context)


@allow(get=Permission.EDIT)
def sampling_start(request: Request, pk: int | None = None) -> HttpResponse:
    found = Measurand.objects.filter(retired=False, method__retired=False).select_related("method", "matrix")
    lots_first = found.order_by("method__is_example", "refers_to", "method__key", "key", "pk")
    context = {
        "title": _("New sampling study"),
        "record": get_object_or_404(SamplingPlan, pk=pk, retired=False) if pk is not None else None,
        "measurands": listing(request, lots_first, ["key", "matrix__key", "method__key"]),
    }
    return render(request, "sampling/start.html", context)


@for_editors
def sampling_enter(request: Request, pk: int, measurand: int) -> HttpResponse:
    """A new study that names the plan, and has a row for each of its duplicated targets."""
    study = blank_study(request, SAMPLING)
    study.measurand = measurand_or_404(measurand)
    study.sampling_plan = get_object_or_404(SamplingPlan, pk=pk, retired=False)
    study.table = duplicates_worksheet(study.sampling_plan).rows
    return study_form_page(request, study)


@for_editors
def sampling_count(request: Request, pk: int) -> HttpResponse:
    study = _study_or_404(pk)
    measurand = study.measurand
    form = ReasonForm(posted(request), initial={"edition": measurand.edition})

    def act() -> Study:
        measurand.refers_to = Measurand.RefersTo.LOT
        save_measurand(request.actor, as_seen(measurand, form), measurand.matrix.name, form.cleaned_data["reason"])
        return study

    intro = _(
        "The measurand's results will refer to a lot or site, and its newest sampling study joins the live budget. "
        "Statements include sampling once that budget is approved."
    )
    title = _("Count sampling in the budget")
    return form_page(request, form, act, title, record=study, intro=intro, button=title)


@for_editors
def sampling_batch(request: Request) -> HttpResponse:
    form = BatchForm(
        posted(request),
        request.FILES or None,
        initial={
            "date": request.laboratory.today(),
            "author": str(request.user),
            "sampling_plan": request.GET.get("plan"),
        },
    )

    def act() -> str:
        loaded = load_batch(request.actor, form.batch(), form.sheet())
        told = [Phrase("Studies made: {count}.", count=len(loaded.studies)), *loaded.notes]
        if loaded.skipped:
            told.append(Phrase("Skipped: {names}.", names=loaded.skipped[:20] + ["…"] * (len(loaded.skipped) > 20)))
        messages.info(request, " ".join(map(str, told)))
        return reverse("sampling_studies")

    return form_page(request, form, act, _("Many analytes from one file"), template="sampling/batch.html")


@for_editors
def sampling_method(request: Request, pk: int) -> HttpResponse:
    study = _study_or_404(pk)
    form = MethodChoiceForm(posted(request), study)

    def act() -> Study:
        given = form.cleaned_data
        return choose_method(request.actor, as_seen(study, form), given["method"], given["reason"])

    intro = _(
        "Classical ANOVA suits data with no outliers, and robust ANOVA data with a few. Logarithms suit skewed data, "
        "and give results a factor in place of ± U. The range method is for comparing with hand calculations. "
        "Live budgets follow the choice at once."
    )
    return form_page(request, form, act, _("Choose the method"), record=study, intro=intro)


@for_editors
def sampling_map(request: Request, pk: int) -> HttpResponse:
    study = _study_or_404(pk)
    form = MapForm(posted(request), study)

    def act() -> Study:
        given = dict(form.cleaned_data)
        basis = maps.of_budget(study, given["threshold"]) if given.pop("basis") == "budget" else maps.of_study(study)
        return draw_map(request.actor, study, basis, **given)

    intro = _("The map starts with this study's targets. Edit it afterwards to add those that were sampled only once.")
    return form_page(request, form, act, _("Draw a map"), record=study, intro=intro, button=_("Draw the map"))


def _of_study(request: Request, study: Study) -> dict[str, Any]:
    is_used = Component.objects.filter(study=study, retired=False).exists()
    return {
        "maps": study.maps.filter(retired=False).order_by("pk"),
        "is_left_out_of_budget": study.measurand.refers_to != Measurand.RefersTo.LOT and not is_used,
    }


def _of_map(request: Request, drawn: Study) -> dict[str, Any]:
    version = drawn.choices.get("drawn_at", {}).get("version")
    return {
        "outdated": maps.outdated(drawn),
        "version": version and BudgetVersion.objects.defer("canonical").get(pk=version),
    }


STUDY_CONTEXT = {SAMPLING: _of_study, MAP: _of_map}

urlpatterns = [
    path("sampling/studies/", sampling_studies, name="sampling_studies"),
    path("sampling/studies/new/", sampling_start, name="sampling_start"),
    path("sampling/plans/<int:pk>/studies/new/", sampling_start, name="sampling_start_from_plan"),
    path("sampling/plans/<int:pk>/studies/new/<int:measurand>/", sampling_enter, name="sampling_enter"),
    path("studies/<int:pk>/count-sampling/", sampling_count, name="sampling_count"),
    path("sampling/studies/load/", sampling_batch, name="sampling_batch"),
    path("studies/<int:pk>/sampling-method/", sampling_method, name="sampling_method"),
    path("studies/<int:pk>/map/", sampling_map, name="sampling_map"),
]
