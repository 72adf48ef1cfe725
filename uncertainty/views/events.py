"""When a control fails: the list of QC events, and answering and closing one."""

from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.actions.events import close_event, record_action
from uncertainty.forms.confirming import confirm_password
from uncertainty.forms.events import AnswerForm, ClosingForm
from uncertainty.models import AuditEvent, Method, QCEvent, Report, ReportedResult
from uncertainty.reports.history import differences
from uncertainty.views.access import Request, for_approvers, for_editors, for_readers
from uncertainty.views.addresses import named_in_address
from uncertainty.views.listing import PAGE_SIZE, listing
from uncertainty.views.records import as_seen
from uncertainty.views.runs import judged_results, listed_qc_events
from uncertainty.views.saving import posted, saved

FAILURES_ON_A_PAGE = 10
"""So that the forms below them stay within reach."""


def _event_or_404(pk: int) -> QCEvent:
    return get_object_or_404(QCEvent.objects.select_related("run__method"), pk=pk)


@for_readers
def events(request: Request) -> HttpResponse:
    method, status = named_in_address(request, "method", Method), request.GET.get("status", "")
    records = listed_qc_events().filter(run__method=method) if method else listed_qc_events()
    if status in QCEvent.Status.values:
        records = records.filter(status=status)
    orders = {"date": "run__date", "method": "run__method__key", "status": "status"}
    found = listing(request, records, ["run__method__key", "run__batch", "cause", "action"], orders, "-date")
    context = {"title": _("QC events"), "record": method, "list": found, "qc_events": found.page, "status": status}
    return render(request, "events/list.html", context | {"statuses": [("", _("All")), *QCEvent.Status.choices]})


def _answer_form(record: QCEvent, data: object = None) -> AnswerForm:
    initial = {"edition": record.edition, "cause": record.cause, "action": record.action}
    return AnswerForm(data, initial=initial, auto_id="answer-%s")  # type: ignore[arg-type]


def _page(request: Request, pk: int, **sent: AnswerForm | ClosingForm) -> HttpResponse:
    """Loads the event afresh, since a refused action leaves its copy edited."""
    record = _event_or_404(pk)
    measurands = record.measurands.select_related("matrix").order_by("key", "pk")
    resting = ReportedResult.objects.filter(
        run=record.run, measurand__in=measurands, retired=False, report__retired=False
    )
    history = AuditEvent.objects.about(record)[:PAGE_SIZE]
    context = {
        "record": record,
        "measurands": measurands,
        "resting": resting.aggregate(
            drafts=Count("report", distinct=True, filter=Q(report__status=Report.Status.DRAFT)),
            issued=Count("report", distinct=True, filter=Q(report__status=Report.Status.ISSUED)),
        ),
        "answer": _answer_form(record),
        "closing": ClosingForm(initial={"edition": record.edition}),
        "events": {"rows": [(each, differences(each)) for each in history]},
        "has_more_history": len(history) == PAGE_SIZE,
    }
    failures = judged_results(request, record.results.all(), FAILURES_ON_A_PAGE)
    return render(request, "events/event.html", context | failures | sent)


@for_readers
def event(request: Request, pk: int) -> HttpResponse:
    return _page(request, pk)


@for_editors
def event_answer(request: Request, pk: int) -> HttpResponse:
    record = _event_or_404(pk)
    form = _answer_form(record, posted(request))

    def act() -> QCEvent:
        given = form.cleaned_data
        return record_action(request.actor, as_seen(record, form), given["cause"], given["action"])

    return saved(request, form, act) or _page(request, pk, answer=form)


@for_approvers
def event_close(request: Request, pk: int) -> HttpResponse:
    record = _event_or_404(pk)
    form = ClosingForm(posted(request), initial={"edition": record.edition})
    confirm_password(request, form)

    def act() -> QCEvent:
        stand = form.cleaned_data["outcome"] == QCEvent.Status.STAND
        return close_event(request.actor, as_seen(record, form), stand, form.cleaned_data["comment"])

    return saved(request, form, act, _("The event is closed.")) or _page(request, pk, closing=form)


urlpatterns = [
    path("events/", events, name="events"),
    path("events/<int:pk>/", event, name="event"),
    path("events/<int:pk>/answer/", event_answer, name="event_answer"),
    path("events/<int:pk>/close/", event_close, name="event_close"),
]
