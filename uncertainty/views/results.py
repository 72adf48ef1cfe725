"""One QC result: correcting it, excluding it, or counting it at its limit."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.actions import qc
from uncertainty.control.standing import of_results
from uncertainty.forms.qc import CorrectionForm, CountForm
from uncertainty.models import QCResult
from uncertainty.views.access import Request, for_editors, for_readers
from uncertainty.views.records import as_seen, events_about, reason_page
from uncertainty.views.saving import form_page, posted


def _result_or_404(pk: int) -> QCResult:
    related = ("run", "lot", "matrix", "series__measurand__method", "series__measurand__matrix")
    return get_object_or_404(QCResult.objects.select_related(*related), pk=pk)


@for_readers
def result(request: Request, pk: int) -> HttpResponse:
    record = _result_or_404(pk)
    context = {
        "record": record,
        "standing": next((standing for _result, standing in of_results([record])), None),
        "qc_events": record.events.filter(retired=False).order_by("pk"),
        "events": events_about(request, record),
    }
    return render(request, "qc/result.html", context)


@for_editors
def result_correct(request: Request, pk: int) -> HttpResponse:
    record = _result_or_404(pk)
    form = CorrectionForm(posted(request), result=record)

    def act() -> QCResult:
        return qc.correct_result(request.actor, as_seen(record, form), form.entry(), form.cleaned_data["reason"])

    return form_page(request, form, act, _("Correct the result"), record=record)


@for_editors
def result_exclude(request: Request, pk: int) -> HttpResponse:
    intro = _(
        "Exclude a result only for a cause that you have found. Lying far out is no cause: "
        "leaving it out would make U too small."
    )
    return reason_page(request, _result_or_404(pk), qc.exclude_result, _("Exclude the result"), intro)


@for_editors
def result_include(request: Request, pk: int) -> HttpResponse:
    return reason_page(request, _result_or_404(pk), qc.include_result, _("Include the result again"))


@for_editors
def result_count(request: Request, pk: int) -> HttpResponse:
    record = _result_or_404(pk)
    form = CountForm(posted(request), initial={"edition": record.edition, "limit": record.value})

    def act() -> QCResult:
        return qc.count_at_limit(
            request.actor, as_seen(record, form), form.cleaned_data["limit"], form.cleaned_data["reason"]
        )

    intro = _("The budget will use this limit, in %(unit)s, as the result.") % {"unit": record.series.measurand.unit}
    return form_page(request, form, act, _("Count the result at its limit"), record=record, intro=intro)


urlpatterns = [
    path("results/<int:pk>/", result, name="result"),
    path("results/<int:pk>/correct/", result_correct, name="result_correct"),
    path("results/<int:pk>/exclude/", result_exclude, name="result_exclude"),
    path("results/<int:pk>/include/", result_include, name="result_include"),
    path("results/<int:pk>/count/", result_count, name="result_count"),
]
