"""Studies. One set of pages serves every procedure in the catalogue."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path

from uncertainty.actions.studies import save_study
from uncertainty.budgeting.frozen import describe_study
from uncertainty.charts.studies import study_charts
from uncertainty.forms.studies import StudyForm
from uncertainty.models import Permission, Study
from uncertainty.procedures import CATALOGUE
from uncertainty.reports.data import study_facts, study_table
from uncertainty.views.access import Request, allow, for_editors, for_readers
from uncertainty.views.measurands import measurand_or_404
from uncertainty.views.saving import form_page, posted


def _study_or_404(pk: int) -> Study:
    return get_object_or_404(Study.objects.select_related("measurand__method", "measurand__matrix", "matrix"), pk=pk)


@allow(get=Permission.EDIT)
def study_choose(request: Request, pk: int) -> HttpResponse:
    offered = [procedure for procedure in CATALOGUE.values() if procedure.purpose]
    return render(request, "studies/choose.html", {"record": measurand_or_404(pk), "procedures": offered})


def _form_page(request: Request, record: Study) -> HttpResponse:
    form = StudyForm(posted(request), request.FILES, instance=record)

    def act() -> Study:
        given = form.cleaned_data
        return save_study(request.actor, form.record(), given["matrix_name"], given.get("reason", ""))

    title = str(form.procedure.title)
    return form_page(
        request, form, act, title, template="studies/form.html", record=record if record.pk else record.measurand
    )


@for_editors
def study_new(request: Request, pk: int, procedure: str) -> HttpResponse:
    if procedure not in CATALOGUE or not CATALOGUE[procedure].purpose:
        raise Http404
    record = Study(measurand=measurand_or_404(pk), procedure=procedure, title=str(CATALOGUE[procedure].title))
    record.date, record.author = request.laboratory.today(), str(request.user)
    return _form_page(request, record)


@for_editors
def study_edit(request: Request, pk: int) -> HttpResponse:
    return _form_page(request, _study_or_404(pk))


@for_readers
def study(request: Request, pk: int) -> HttpResponse:
    record = _study_or_404(pk)
    described, unit = describe_study(record), record.measurand.unit
    context = {
        "record": record,
        "result": record.result,
        "unit": unit,
        "result_template": f"studies/results/{record.procedure}.html",
        "charts": study_charts(described, unit),
        "blocks": [study_facts(described, unit), study_table(described)],
        "budgets": record.measurand.budgets.filter(retired=False).order_by("pk"),
    }
    return render(request, "studies/study.html", context)


urlpatterns = [
    path("measurands/<int:pk>/studies/new/", study_choose, name="study_choose"),
    path("measurands/<int:pk>/studies/new/<slug:procedure>/", study_new, name="study_new"),
    path("studies/<int:pk>/", study, name="study"),
    path("studies/<int:pk>/edit/", study_edit, name="study_edit"),
]
