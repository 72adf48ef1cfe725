"""What every kind of record has: a history, and being retired and restored."""

from collections.abc import Callable, Sequence
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty import models
from uncertainty.actions import records
from uncertainty.actions.change import Actor, R
from uncertainty.forms.base import Form, ReasonForm
from uncertainty.models import AuditEvent, Record
from uncertainty.reports.history import differences
from uncertainty.views.access import Request, for_editors, for_readers
from uncertainty.views.listing import listing
from uncertainty.views.saving import form_page, posted

RETIRABLE = (
    models.Method,
    models.Measurand,
    models.QCSeries,
    models.Study,
    models.Component,
    models.Attachment,
    models.ChartNote,
    models.Specification,
    models.SamplingPlan,
    models.SamplingRecord,
)


def _record_or_404(kind: str, pk: int, among: Sequence[type[Record]]) -> Record:
    for model in among:
        if model._meta.model_name == kind:
            return get_object_or_404(model, pk=pk)
    raise Http404


def listed_events(request: Request, events: QuerySet[AuditEvent]) -> dict[str, Any]:
    page = listing(request, events.prefetch_related("measurand__matrix", "measurand__method")).page
    return {"page": page, "rows": [(event, differences(event)) for event in page]}


def events_about(request: Request, record: Record) -> dict[str, Any]:
    return listed_events(request, AuditEvent.objects.about(record))


def as_seen(record: R, form: Form) -> R:
    """The record, marked with the edition that the form's user saw."""
    record.edition = form.cleaned_data["edition"]
    return record


def reason_page(
    request: Request, record: R, action: Callable[[Actor, R, str], R], title: str, intro: str = ""
) -> HttpResponse:
    """Asks why, and then calls the action."""
    form = ReasonForm(posted(request), initial={"edition": record.edition})

    def act() -> R:
        return action(request.actor, as_seen(record, form), form.cleaned_data["reason"])

    return form_page(request, form, act, title, record=record, intro=intro, button=title)


@for_readers
def history(request: Request, kind: str, pk: int) -> HttpResponse:
    record = _record_or_404(kind, pk, Record.__subclasses__())
    context = {"title": _("History"), "record": record, "events": events_about(request, record)}
    return render(request, "history.html", context)


@for_editors
def retire(request: Request, kind: str, pk: int) -> HttpResponse:
    record = _record_or_404(kind, pk, RETIRABLE)
    title = _("Remove the component") if isinstance(record, models.Component) else _("Retire")
    return reason_page(request, record, records.retire, title, _what_retiring_does(record))


def _what_retiring_does(record: Record) -> str:
    if isinstance(record, models.Component):
        return _("It leaves the live budget, and can be restored.")
    if isinstance(record, models.ChartNote):
        return _("The note leaves the chart, and stays in the history.")
    if isinstance(record, models.Specification):
        return _(
            "Drafts and later amendments lose its decision. If it only ceased to apply, give its last day instead."
        )
    return _(
        "It takes no more data and leaves live budgets. Nothing is deleted, and approved versions stay as they are."
    )


@for_editors
def restore(request: Request, kind: str, pk: int) -> HttpResponse:
    return reason_page(request, _record_or_404(kind, pk, RETIRABLE), records.restore, _("Restore"))


urlpatterns = [
    path("records/<str:kind>/<int:pk>/history/", history, name="history"),
    path("records/<str:kind>/<int:pk>/retire/", retire, name="retire"),
    path("records/<str:kind>/<int:pk>/restore/", restore, name="restore"),
]
