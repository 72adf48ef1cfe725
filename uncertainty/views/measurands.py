"""A measurand: its data, and the way to its budget."""

from django.db.models import Count, F, Max
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.actions.methods import save_measurand
from uncertainty.forms.methods import MeasurandForm
from uncertainty.models import Measurand, Method
from uncertainty.procedures import CATALOGUE
from uncertainty.views.access import Request, for_editors, for_readers
from uncertainty.views.saving import form_page, posted

LOWEST_RANGE_FIRST = F("range_low").asc(nulls_first=True)


def measurand_or_404(pk: int) -> Measurand:
    return get_object_or_404(Measurand.objects.select_related("method", "matrix"), pk=pk)


@for_readers
def measurand(request: Request, pk: int) -> HttpResponse:
    record = measurand_or_404(pk)
    series = record.series.annotate(result_count=Count("results"), newest=Max("results__run__date"))
    studies = record.studies.defer("table", "inputs", "result").order_by("retired", "-date", "-pk")
    context = {
        "record": record,
        "may_edit": request.user.may_edit and not record.is_closed,
        "working_range": (record.range_low, record.range_high),
        "budgets": record.budgets.filter(retired=False)
        .select_related("approved")
        .defer("approved__canonical")
        .order_by(LOWEST_RANGE_FIRST, "pk"),
        "all_series": series.order_by("retired", "pk"),
        "studies": [(study, CATALOGUE[study.procedure].design(study.choices).title) for study in studies],
    }
    return render(request, "methods/measurand.html", context)


def _form_page(request: Request, record: Measurand, title: str) -> HttpResponse:
    form = MeasurandForm(posted(request), instance=record)

    def act() -> Measurand:
        return save_measurand(request.actor, form.record(), form.cleaned_data["matrix_name"])

    intro = _("A measurand is one analyte in one matrix, or group of matrices. Levels and limits are in its unit.")
    if record.pk:
        return form_page(request, form, act, title, record=record, intro=intro)
    return form_page(
        request, form, act, title, record=record.method, intro=intro, template="methods/new_measurand.html"
    )


@for_editors
def measurand_new(request: Request, pk: int) -> HttpResponse:
    return _form_page(request, Measurand(method=get_object_or_404(Method, pk=pk)), _("New measurand"))


@for_editors
def measurand_edit(request: Request, pk: int) -> HttpResponse:
    return _form_page(request, measurand_or_404(pk), _("Edit the measurand"))


urlpatterns = [
    path("methods/<int:pk>/measurands/new/", measurand_new, name="measurand_new"),
    path("measurands/<int:pk>/", measurand, name="measurand"),
    path("measurands/<int:pk>/edit/", measurand_edit, name="measurand_edit"),
]
