"""Reading test reports: the list, one report, one result, and their files."""

from collections import Counter
from typing import Any

from django.db.models import Count, Exists, OuterRef, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from uncertainty.actions.issuing import obstacles_to_issue, preview
from uncertainty.charts.conformity import conformity_chart
from uncertainty.metrology.control_rules import OUT
from uncertainty.models import BudgetVersion, Measurand, Method, QCEvent, QCResult, Record, Report, ReportedResult, Run
from uncertainty.reports.sample_report import as_written, report_document, report_workbook, rest_text
from uncertainty.reports.spreadsheet import XLSX
from uncertainty.results.assessing import UNUSABLE, assess
from uncertainty.results.frozen import SAMPLE_LABELS, Content, findings_and_rest, sample_as_read
from uncertainty.results.wording import DECISIONS, TONES
from uncertainty.views.access import Request, for_readers
from uncertainty.views.addresses import named_in_address
from uncertainty.views.downloads import download, pdf_response, print_page
from uncertainty.views.listing import listing

STATUSES = {
    "": pgettext_lazy("reports", "All"),
    "draft": _("Drafts"),
    "held": pgettext_lazy("reports", "Held"),
    "issued": pgettext_lazy("reports", "Issued"),
    "replaced": pgettext_lazy("reports", "Replaced"),
}
_RESTING_ON: dict[str, tuple[type[Record], str]] = {
    "version": (BudgetVersion, "version"),
    "run": (Run, "run"),
    "event": (QCEvent, ""),
    "measurand": (Measurand, "measurand"),
    "method": (Method, "measurand__method"),
}
_ORDERS = {"newest": "pk", "number": "sequence", "sample": "sample_code", "customer": "customer", "issued": "issued_at"}


def report_or_404(pk: int) -> Report:
    return get_object_or_404(Report.objects.select_related("matrix", "replaces"), pk=pk)


def content_now(report: Report) -> Content:
    return report.content if report.canonical else preview(report)


def summary_of(content: Content) -> list[tuple[str, str, int]]:
    """Each decision that occurs, the worst first: its tone, its name and how often."""
    taken = [decided["decision"] for each in content["results"] for decided in each["decisions"]]
    return [
        (TONES.get(key, "warning"), str(DECISIONS[key]), taken.count(key))
        for key in reversed(DECISIONS)
        if key in taken
    ]


def _resting_on(request: Request) -> tuple[Record | None, QuerySet[ReportedResult]]:
    results = ReportedResult.objects.filter(retired=False)
    for name, (model, field) in _RESTING_ON.items():
        if record := named_in_address(request, name, model):
            if isinstance(record, QCEvent):
                return record, results.filter(run=record.run_id, measurand__in=record.measurands.all())
            return record, results.filter(**{field: record})
    return None, results


@for_readers
def reports(request: Request) -> HttpResponse:
    subject, results = _resting_on(request)
    records = Report.objects.filter(retired=False).select_related("matrix").defer("canonical")
    if subject:
        records = records.filter(pk__in=results.values("report"))
    status = request.GET.get("status", "")
    if status == "held":
        records = records.filter(pk__in=results.filter(is_held=True).values("report"))
    elif status in Report.Status.values:
        records = records.filter(status=status)
    found = listing(request, records, ["number", "sample_code", "customer"], _ORDERS, "-newest")
    shown = list(found.page)
    counted = ReportedResult.objects.filter(report__in=shown, retired=False).values("report")
    counted = counted.annotate(
        count=Count("pk"),
        held=Count("pk", filter=Q(is_held=True)),
        **{key: Count("pk", filter=Q(decision=key)) for key in DECISIONS},
    )
    counts: dict[int, Any] = {each["report"]: each for each in counted}
    rows = []
    for each in shown:
        own = counts.get(each.pk, {})
        worst = next((key for key in reversed(DECISIONS) if own.get(key)), "")
        rows.append((each, own, DECISIONS.get(worst), TONES.get(worst, "warning")))
    context = {"title": _("Test reports"), "record": subject, "list": found, "rows": rows}
    return render(request, "reports/list.html", context | {"statuses": STATUSES.items(), "status": status})


def _events_against(report: Report) -> QuerySet[QCEvent]:
    """Open or void QC events that concern its results."""
    results = ReportedResult.objects.filter(
        report=report, retired=False, run=OuterRef("run"), measurand__qc_events=OuterRef("pk")
    )
    return QCEvent.objects.filter(Exists(results), status__in=QCEvent.HOLDING, retired=False).select_related("run")


def _failed_since(report: Report) -> list[Run]:
    """Runs whose control now fails and opened no event, as after a reference value was corrected."""
    failed = QCResult.objects.filter(
        run=OuterRef("run"),
        series__measurand=OuterRef("measurand"),
        status=OUT,
        exclusion="",
        events=None,
        retired=False,
    )
    results = report.results.filter(Exists(failed), retired=False).select_related("run").defer("outcome")
    return list(dict.fromkeys(each.run for each in results if each.run and "failed_control" not in each.released))


@for_readers
def report(request: Request, pk: int) -> HttpResponse:
    record = report_or_404(pk)
    content = content_now(record)
    released = {code for each in content["results"] for code in each.get("released", [])}
    holds = [hold["code"] for each in content["results"] for hold in each["holds"]]
    events = _events_against(record).order_by("pk")
    sample, (findings, rest) = sample_as_read(content), findings_and_rest(content["results"])
    context = {
        "record": record,
        "content": content,
        "findings": findings,
        "rest": rest,
        "rest_title": rest_text(findings, rest),
        "unchecked": Counter(filter(None, (each.get("lack_of_qc") for each in content["results"]))).most_common(),
        "is_open": record.status == Report.Status.DRAFT and not record.retired,
        "summary": summary_of(content),
        "facts": [(label, sample[key]) for key, label in SAMPLE_LABELS.items()],
        "obstacles": [] if record.canonical else obstacles_to_issue(content),
        "is_releasable": any(code != UNUSABLE for code in holds),
        "events": [
            each for each in events if f"{'void' if each.status == 'void' else 'open_event'}:{each.pk}" not in released
        ],
        "failed_runs": _failed_since(record) if record.status == Report.Status.ISSUED else [],
        "amendment": record.amendments.filter(retired=False).defer("canonical").first(),
    }
    return render(request, "reports/report.html", context)


@for_readers
def reported_result(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(ReportedResult.objects.select_related("report", "measurand__method", "run"), pk=pk)
    if record.retired:
        outcome = record.outcome
    elif record.report.canonical:
        outcome = next(each for each in record.report.content["results"] if each["id"] == pk)
    else:
        assess([record])
        outcome = record.outcome
    decisions = [(decided, conformity_chart(outcome, decided)) for decided in outcome["decisions"]]
    return render(request, "reports/result.html", {"record": record, "outcome": outcome, "decisions": decisions})


def _name(record: Report) -> str:
    draft = _("draft")
    return f"{record.number or draft} {record.sample_code}"


@for_readers
def report_print(request: Request, pk: int) -> HttpResponse:
    content = content_now(record := report_or_404(pk))
    with as_written(content):
        return print_page(request, report_document(content, record.sha256))


@for_readers
def report_pdf(request: Request, pk: int) -> HttpResponse:
    content = content_now(record := report_or_404(pk))
    with as_written(content):
        return pdf_response(report_document(content, record.sha256), _name(record))


@for_readers
def report_xlsx(request: Request, pk: int) -> HttpResponse:
    record = report_or_404(pk)
    return download(report_workbook(content_now(record), record.sha256), XLSX, _name(record), "xlsx")


@for_readers
def report_json(request: Request, pk: int) -> HttpResponse:
    """The very bytes that were hashed."""
    record = get_object_or_404(Report.objects.exclude(status=Report.Status.DRAFT), pk=pk)
    return download(record.canonical, "application/json", _name(record), "json")


urlpatterns = [
    path("reports/", reports, name="reports"),
    path("reports/<int:pk>/", report, name="report"),
    path("reports/<int:pk>/print/", report_print, name="report_print"),
    path("reports/<int:pk>/pdf/", report_pdf, name="report_pdf"),
    path("reports/<int:pk>/xlsx/", report_xlsx, name="report_xlsx"),
    path("reports/<int:pk>/json/", report_json, name="report_json"),
    path("reported/<int:pk>/", reported_result, name="reported_result"),
]
