"""Studies before anything is saved: choosing one, its blank worksheet, and trying it."""

from typing import Any

from django.http import Http404, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from uncertainty.actions.studies import calculate_study
from uncertainty.budgeting.study_data import describe_study
from uncertainty.forms.studies import CalculationForm, KeepForm, TrialForm
from uncertainty.models import Measurand, Study
from uncertainty.phrases import Phrase, Refusal
from uncertainty.procedures import CATALOGUE
from uncertainty.procedures.entry import Design, Topic
from uncertainty.reports.spreadsheet import XLSX
from uncertainty.reports.study import Described, shown_result, trial_document
from uncertainty.reports.worksheet import blank_worksheet
from uncertainty.views.access import Request, for_every_role, for_readers
from uncertainty.views.addresses import named_in_address
from uncertainty.views.downloads import download, pdf_response
from uncertainty.views.saving import posted


def offered_studies(route: str, *args: Any) -> list[tuple[Phrase, list[tuple[Design, str]]]]:
    """Under each topic, the designs with the addresses of their forms."""
    offered = [
        (procedure.design(choices), reverse(route, args=[*args, procedure.name], query=choices))
        for procedure in sorted(CATALOGUE.values(), key=lambda each: not each.designs)
        if procedure.purpose
        for choices in [{procedure.design_key: name} for name in procedure.designs] or [{}]
    ]
    topics = [(topic.value, [each for each in offered if each[0].topic is topic]) for topic in Topic]
    return [(title, designs) for title, designs in topics if designs]


def blank_study(request: Request, name: str) -> Study:
    """Of the design that the address names."""
    procedure = CATALOGUE.get(name)
    if procedure is None or not procedure.purpose:
        raise Http404
    named = request.GET.get(procedure.design_key)
    if procedure.designs and named is not None and named not in procedure.designs:
        raise Http404
    choices = {procedure.design_key: procedure.design_name(request.GET)} if procedure.designs else {}
    title = str(procedure.design(choices).title)
    return Study(
        procedure=name, choices=choices, title=title, date=request.laboratory.today(), author=str(request.user)
    )


def address_of(study: Study, route: str, *args: Any, **query: Any) -> str:
    """For the routes that end in a procedure's name, and take its design."""
    procedure = CATALOGUE[study.procedure]
    design = {procedure.design_key: procedure.design_name(study.choices)} if procedure.designs else {}
    return reverse(route, args=[*args, study.procedure], query=design | query)


def tried(form: CalculationForm) -> Described | None:
    """The calculated study, or None if the form has something to show first."""
    if not form.is_valid():
        return None
    try:
        return describe_study(calculate_study(form.filled()), form.unit)
    except Refusal as refusal:
        form.refuse(refusal)
        return None


@for_readers
def study_trials(request: Request) -> HttpResponse:
    return render(request, "studies/choose.html", {"title": _("Try a study"), "topics": offered_studies("study_try")})


@for_every_role
def study_try(request: Request, procedure: str) -> HttpResponse:
    """It changes nothing, so an auditor may check a figure with it."""
    study = blank_study(request, procedure)
    form = TrialForm(posted(request), request.FILES, study=study, presets=request.GET.dict())
    described = tried(form) if request.method == "POST" else None
    if described and "pdf" in request.POST:
        return pdf_response(trial_document(described), study.title)
    keep = None
    if described and request.user.may_edit:
        keep = KeepForm(request.POST if "keep" in request.POST else None, form.unit)
        if keep.is_valid():
            # 307 has the browser send the same cells there, and that page saves nothing yet.
            address = address_of(study, "study_new", keep.cleaned_data["measurand"].pk)
            return HttpResponseRedirect(address, preserve_request=True)
    context = {
        "form": form,
        "keep": keep,
        "design": form.procedure.design(study.choices),
        "title": study.title,
        "worksheet": address_of(study, "study_worksheet"),
        "shown": described and shown_result(described, form.unit),
    }
    return render(request, "studies/try.html", context)


@for_readers
def study_worksheet(request: Request, procedure: str) -> HttpResponse:
    study = blank_study(request, procedure)
    subject = unit = ""
    if measurand := named_in_address(request, "measurand", Measurand):
        subject, unit = f"{measurand} · {measurand.method.code}", measurand.unit
    content = blank_worksheet(CATALOGUE[procedure], study.choices, subject, unit, request.laboratory.paper)
    return download(content, XLSX, _("%(study)s worksheet") % {"study": study.title}, "xlsx")


urlpatterns = [
    path("studies/try/", study_trials, name="study_trials"),
    path("studies/try/<slug:procedure>/", study_try, name="study_try"),
    path("studies/worksheets/<slug:procedure>/", study_worksheet, name="study_worksheet"),
]
