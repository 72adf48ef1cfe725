"""Test reports. Releasing a held result is a QA manager's judgement, and stays on the page."""

from datetime import date, datetime
from typing import Annotated, Any, ClassVar, Literal

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from ninja import Query
from pydantic import Field

from uncertainty.actions import issuing, reports
from uncertainty.api.access import Call
from uncertainty.api.errors import Failure
from uncertainty.api.paging import InUse, Page, page_of
from uncertainty.api.results import StatedResult, placed_in, stated, unsaved
from uncertainty.api.retrying import KEY
from uncertainty.api.routing import Routes
from uncertainty.api.shapes import Day, Edition, Fingerprint, Name, Reasoned, Stored, Text, at_most, example
from uncertainty.api.statements import SAMPLE, Sample
from uncertainty.budgeting.frozen import fingerprint
from uncertainty.models import Report
from uncertainty.phrases import Phrase, Refusal
from uncertainty.procedures.inputs import Inputs
from uncertainty.reports.sample_report import as_written, report_document
from uncertainty.views.downloads import pdf_response
from uncertainty.views.reports import content_now, report_or_404

ROUTES = Routes("Test reports")
Status = Literal["draft", "issued", "replaced"]


class Draft(Sample):
    sample_code: Annotated[Name, at_most(100)]
    sample_description: Annotated[Text, at_most(1_000)] = ""
    customer: Annotated[Text, at_most(200)] = Field("", description="Needed before the report is issued.")
    customer_address: Annotated[Text, at_most(500)] = ""
    analysed_until: Day | None = None
    sampling: Annotated[Text, at_most(1_000)] = Field("", description="Empty says that it was tested as received.")
    notes: Annotated[Text, at_most(5_000)] = Field("", description="Remarks and deviations.")

    def onto(self, report: Report) -> reports.Sample:
        for name in Draft.model_fields.keys() - {"matrix", "results"}:
            setattr(report, name, getattr(self, name))
        return reports.Sample(report, self.matrix, unsaved(self.results, self.matrix))


_DRAFT = SAMPLE | {"sample_code": "S-2041", "customer": "Growers' cooperative", "analysed_from": "2025-09-01"}


class NewReport(Draft):
    model_config = example(**_DRAFT)

    allow_repeats: bool = Field(False, description=f"Even if the sample has a report. It needs an `{KEY}`.")


class ReplacedDraft(Draft):
    model_config = example(edition=1, **_DRAFT)

    edition: Edition


class Issue(Inputs):
    fingerprint: Fingerprint


class Amendment(Inputs):
    reason: Annotated[Name, at_most(2_000)] = Field(description="It is printed on the new report.")
    with_current_budgets: bool = Field(False, description="Otherwise each result keeps its budget version.")


class ReportEntry(Stored):
    status: Status
    number: str | None
    sha256: str | None
    is_example: bool
    sample_code: str
    sample_description: str
    matrix: str
    customer: str
    customer_address: str
    sampled_on: date | None
    received_on: date | None
    analysed_from: date | None
    analysed_until: date | None
    sampling: str
    notes: str
    language: str
    states_conformity: bool
    prepared_by: str
    authorised_by: str
    issued_at: datetime | None
    replaces_id: int | None
    amendment_reason: str


class ReportOut(ReportEntry):
    fingerprint: str | None = Field(description="Of what a draft would say if it were issued now.")
    obstacles: list[str] = Field(description="Why a draft cannot be issued yet.")
    results: list[StatedResult]


class ReportQuery(InUse):
    LOOKUPS: ClassVar = {"issued_from": "issued_at__date__gte"}
    status: Status | None = None
    sample_code: Text | None = None
    number: Text | None = None
    issued_from: Day | None = Field(None, description="In the laboratory's time zone.")


def _about(record: Report) -> dict[str, Any]:
    content = record.content if "canonical" in vars(record) and record.canonical else None
    return {
        "number": record.number or None,
        "sha256": record.sha256 or None,
        "matrix": content["sample"]["matrix"] if content else str(record.matrix or ""),
        "prepared_by": record.prepared_by_name,
        "authorised_by": record.authorised_by_name,
    }


def _report(pk: int) -> ReportOut:
    record = report_or_404(pk)
    content, is_draft = content_now(record), record.status == Report.Status.DRAFT
    return ReportOut.of(
        record,
        **_about(record),
        fingerprint=fingerprint(content) if is_draft else None,
        obstacles=[str(each) for each in issuing.obstacles_to_issue(content)] if is_draft else [],
        results=[stated(each) for each in content["results"]],
    )


@ROUTES.reads("/reports", Page[ReportEntry])
def list_reports(request: Call, query: Query[ReportQuery]) -> Any:
    records = Report.objects.select_related("matrix").defer("canonical")
    return page_of(request, query, records, lambda each: ReportEntry.of(each, **_about(each)))


@ROUTES.creates("/reports", ReportOut)
def create_report(request: Call, body: NewReport) -> ReportOut:
    """A draft."""
    if body.allow_repeats and not request.headers.get(KEY):
        raise Refusal("send a key with allow_repeats, or a retry could not be told from a repeat", place=KEY)
    if not body.allow_repeats and (twin := Report.objects.filter(sample_code=body.sample_code, retired=False).last()):
        message = Phrase("this sample has a report already, with the id {id}", id=twin.pk)
        raise Failure(409, "already_entered", message, "sample_code")
    with placed_in(body.results):
        return _report(reports.save_draft(request.actor, body.onto(Report())).pk)


@ROUTES.reads("/reports/{int:id}", ReportOut)
def get_report(request: Call, id: int) -> ReportOut:
    return _report(id)


@ROUTES.changes("PUT", "/reports/{int:id}", ReportOut)
def replace_draft(request: Call, id: int, body: ReplacedDraft) -> ReportOut:
    """Send the whole draft: a field that is left out takes its default, and a result that is left out is removed."""
    record = report_or_404(id)
    record.edition = body.edition
    with placed_in(body.results):
        return _report(reports.save_draft(request.actor, body.onto(record)).pk)


@ROUTES.changes("POST", "/reports/{int:id}/issue", ReportOut)
def issue_report(request: Call, id: int, body: Issue) -> ReportOut:
    """Numbers and freezes it, in the name of the token's account."""
    record = reports.require_draft(report_or_404(id))
    if body.fingerprint != fingerprint(issuing.preview(record)):
        raise Failure(409, "stale", Phrase("the figures have moved; read them again"), "fingerprint")
    return _report(issuing.issue(request.actor, record, body.fingerprint).pk)


@ROUTES.creates("/reports/{int:id}/amendments", ReportOut)
def amend_report(request: Call, id: int, body: Amendment) -> ReportOut:
    """A draft that starts as a copy, and replaces the report when it is issued."""
    return _report(issuing.amend(request.actor, report_or_404(id), body.reason, body.with_current_budgets).pk)


@ROUTES.changes("POST", "/reports/{int:id}/discard", ReportOut)
def discard_draft(request: Call, id: int, body: Reasoned) -> ReportOut:
    record = report_or_404(id)
    record.edition = body.edition
    return _report(reports.discard(request.actor, record, body.reason).pk)


@ROUTES.gives_file("/reports/{int:id}/content", "application/json")
def get_report_content(request: Call, id: int) -> HttpResponse:
    """The bytes that its SHA-256 is of. A draft has none."""
    record = get_object_or_404(Report.objects.exclude(status=Report.Status.DRAFT), pk=id)
    return HttpResponse(record.canonical, "application/json")


@ROUTES.gives_file("/reports/{int:id}/pdf", "application/pdf")
def get_report_pdf(request: Call, id: int) -> HttpResponse:
    content = content_now(record := report_or_404(id))
    with as_written(content):
        return pdf_response(report_document(content, record.sha256), str(record))
