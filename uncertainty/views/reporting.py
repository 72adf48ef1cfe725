"""From a sample's results to an issued report, and to its amendment."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from uncertainty.actions import issuing, reports
from uncertainty.budgeting.frozen import fingerprint
from uncertainty.forms.reports import AmendForm, IssueForm, IssueManyForm, ReleaseForm, ReportForm
from uncertainty.forms.sample_upload import MOST_RESULTS, MOST_SAMPLES, UploadForm
from uncertainty.models import Measurand, Method, Report, ReportedResult, Run
from uncertainty.phrases import Phrase, Refusal
from uncertainty.reports.sample_report import report_document
from uncertainty.reports.wording import sentence
from uncertainty.results.assessing import run_label
from uncertainty.views.access import Request, for_approvers, for_editors
from uncertainty.views.addresses import named_in_address
from uncertainty.views.records import reason_page
from uncertainty.views.reports import content_now, report_or_404, summary_of
from uncertainty.views.saving import form_page, posted

ISSUED_AT_ONCE = 50


def _entry_page(request: Request, record: Report, title: str, **options: Any) -> HttpResponse:
    form = ReportForm(posted(request), request.FILES or None, instance=record, **options)
    methods = Method.objects.filter(retired=False)[:100] if not record.pk else []

    def act() -> Report:
        return reports.save_draft(request.actor, form.sample())

    context = {"record": record if record.pk else None, "methods": methods, "button": _("Save the draft")}
    return form_page(request, form, act, title, template="reports/enter.html", done=_("The draft is saved."), **context)


@for_editors
def report_new(request: Request) -> HttpResponse:
    """The address may name a measurand, a method or a run, whose analytes then fill the grid."""
    measurand, run = named_in_address(request, "measurand", Measurand), named_in_address(request, "run", Run)
    method = measurand.method if measurand else run.method if run else named_in_address(request, "method", Method)
    listed = [measurand] if measurand else []
    if method and not measurand:
        listed = list(method.measurands.filter(retired=False).select_related("matrix").order_by("key", "pk"))
    matrices = {each.matrix for each in listed}
    # A group is not offered: limits are set for its members, and would not apply to a sample of "the group".
    only = matrices.pop() if len(matrices) == 1 else None
    initial = {
        "method": method,
        "run": run and run_label(run),
        "matrix_name": only.name if only and not only.members.exists() else "",
    }
    distinct = list({each.key: each for each in listed}.values())[: reports.MOST_RESULTS]
    return _entry_page(
        request,
        Report(language=get_language() or settings.LANGUAGE_CODE),
        _("Report a sample"),
        initial=initial,
        listed=distinct,
    )


def _turned_away(request: Request, record: Report) -> HttpResponse | None:
    """A form that is sent gets its refusal from the action, and keeps its typing."""
    try:
        if request.method != "POST":
            reports.require_draft(record)
    except Refusal as refusal:
        messages.error(request, sentence(refusal))
        return redirect(record)
    return None


@for_editors
def report_edit(request: Request, pk: int) -> HttpResponse:
    record = report_or_404(pk)
    return _turned_away(request, record) or _entry_page(request, record, _("Edit the draft"))


@for_editors
def reports_upload(request: Request) -> HttpResponse:
    form = UploadForm(posted(request), request.FILES or None)

    def act() -> str:
        drafts = reports.save_drafts(request.actor, form.samples, form.cleaned_data["allow_repeats"])
        said = [Phrase("Drafts made: {count}.", count=len(drafts)), *form.notes]
        messages.info(request, " ".join(map(str, said))[:1_500])
        return f"{reverse('reports')}?status=draft"

    limits: dict[str, Any] = {"most_samples": MOST_SAMPLES, "most_results": MOST_RESULTS}
    title, button = _("Upload many samples"), _("Make the drafts")
    return form_page(request, form, act, title, template="reports/upload.html", button=button, **limits)


@for_approvers
def report_release(request: Request, pk: int) -> HttpResponse:
    record = report_or_404(pk)
    form = ReleaseForm(posted(request), content_now(record)["results"])

    def act() -> Report:
        return reports.release(request.actor, record, form.holds(), form.cleaned_data["reason"])

    intro = _(
        "A result with no approved budget, or outside its range, is printed with no U, and says so. "
        "A release ends if the result is changed, and does not cover a hold that arises later."
    )
    context: dict[str, Any] = {
        "record": record,
        "intro": intro,
        "button": _("Release"),
        "template": "reports/release.html",
    }
    title = _("Release held results")
    return _turned_away(request, record) or form_page(request, form, act, title, done=_("Released."), **context)


@for_editors
def report_issue(request: Request, pk: int) -> HttpResponse:
    record = report_or_404(pk)
    content = content_now(record)
    form = IssueForm(posted(request))

    def act() -> Report:
        return issuing.issue(request.actor, record, form.cleaned_data["seen"])

    context = {
        "record": record,
        "document": report_document(content, record.sha256),
        "seen": fingerprint(content),
        "obstacles": issuing.obstacles_to_issue(content),
    }
    title, done = _("Issue the report"), _("The report is issued.")
    return _turned_away(request, record) or form_page(
        request, form, act, title, template="reports/issue.html", done=done, **context
    )


@for_editors
def reports_issue(request: Request) -> HttpResponse:
    form = IssueManyForm(posted(request))
    held = ReportedResult.objects.filter(is_held=True, retired=False).values("report")
    drafts = Report.objects.filter(status=Report.Status.DRAFT, retired=False).exclude(pk__in=held)

    def act() -> str:
        issuing.issue_all(request.actor, form.seen)
        return f"{reverse('reports')}?status=issued"

    def rows() -> list[tuple[Any, ...]]:
        """Called by the template, so not at all when the form succeeds."""
        previews = [(each, issuing.preview(each)) for each in drafts.order_by("pk")[:ISSUED_AT_ONCE]]
        return [
            (each, fingerprint(said), summary_of(said), issuing.obstacles_to_issue(said)) for each, said in previews
        ]

    title, done = _("Issue several reports"), _("The reports are issued.")
    return form_page(request, form, act, title, template="reports/issue_many.html", done=done, rows=rows)


@for_editors
def report_amend(request: Request, pk: int) -> HttpResponse:
    record, form = report_or_404(pk), AmendForm(posted(request))

    def act() -> str:
        return reverse("report_edit", args=[issuing.amend(request.actor, record, **form.cleaned_data).pk])

    intro = _(
        "This report stays as it is. The amendment starts as a copy of it, gets its own number when it is issued, "
        "and names this report and what changed."
    )
    context: dict[str, Any] = {"record": record, "intro": intro, "button": _("Start the amendment")}
    return form_page(request, form, act, _("Amend the report"), done=_("Make your changes in this copy."), **context)


@for_editors
def report_discard(request: Request, pk: int) -> HttpResponse:
    record = report_or_404(pk)
    intro = _("It leaves the lists, and stays in the history. A draft has no number, so it leaves no gap.")
    return _turned_away(request, record) or reason_page(request, record, reports.discard, _("Discard the draft"), intro)


urlpatterns = [
    path("reports/new/", report_new, name="report_new"),
    path("reports/upload/", reports_upload, name="reports_upload"),
    path("reports/issue/", reports_issue, name="reports_issue"),
    path("reports/<int:pk>/edit/", report_edit, name="report_edit"),
    path("reports/<int:pk>/release/", report_release, name="report_release"),
    path("reports/<int:pk>/issue/", report_issue, name="report_issue"),
    path("reports/<int:pk>/amend/", report_amend, name="report_amend"),
    path("reports/<int:pk>/discard/", report_discard, name="report_discard"),
]
