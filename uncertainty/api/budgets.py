"""Live budgets and their frozen versions. Approving is a signature with a password, and stays on the page."""

from datetime import datetime
from typing import Any, ClassVar, Literal

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from ninja import Query
from pydantic import Field

from uncertainty.actions import versions
from uncertainty.api.access import Call
from uncertainty.api.errors import Failure
from uncertainty.api.paging import InUse, Page, Paging, page_of
from uncertainty.api.routing import Routes
from uncertainty.api.shapes import Answer, Fingerprint, Id, Number, Remark, Stored, example
from uncertainty.budgeting import frozen
from uncertainty.budgeting.checks import SIGNIFICANT_BIAS
from uncertainty.budgeting.content import Content
from uncertainty.budgeting.routes import IN_HOUSE
from uncertainty.models import Budget, BudgetVersion
from uncertainty.phrases import Phrase, Refusal
from uncertainty.procedures.inputs import Inputs
from uncertainty.reports.budget import budget_document
from uncertainty.views.budgets import evidence_or_404
from uncertainty.views.downloads import pdf_response

ROUTES = Routes("Budgets and versions")
BUDGETS = Budget.objects.select_related("measurand__method", "approved").defer("simulation", "approved__canonical")
VERSIONS = BudgetVersion.objects.select_related("budget__measurand__method").defer("budget__live", "budget__simulation")
Status = Literal["submitted", "approved", "returned", "replaced", "superseded"]


class Total(Answer):
    """Not rounded. For a sample's U, ask for a statement: that applies the range, replicates and correction."""

    form: str = Field(description="`relative` (see U_pct), `absolute` (see U) or `mixed` (both hold only at `level`).")
    level: float | None
    u: float | None
    u_pct: float | None
    U: float | None
    U_pct: float | None
    k: float
    dof: float | None = Field(description="Null if infinite.")
    coverage_pct: float
    factor: float | None = Field(description="The expanded uncertainty factor, where that is stated in place of ± U.")
    correction_factor: float | None
    includes_sampling: bool


class ComponentOut(Answer):
    name: str
    category: str
    u: float | None = Field(description="Its contribution, in the measurand's unit.")
    u_pct: float | None
    dof: float | None
    share_pct: float | None
    evidence_only: bool = Field(description="It supports the budget, and adds nothing to U.")
    problem: str | None = Field(description="Why it is missing from U.")


class BudgetWarning(Remark):
    blocks: bool = Field(description="The budget cannot be submitted while it stands.")


class Figures(Answer):
    route: str
    unit: str
    range_low: float | None
    range_high: float | None
    result: Total | None
    components: list[ComponentOut]
    warnings: list[BudgetWarning]
    sample_inputs: list[str] = Field(description="The inputs that its equation takes from each sample.")


class BudgetOut(Stored):
    measurand_id: int
    version_in_force_id: int | None = Field(description="The approved version that statements use.")
    fingerprint: str = Field(description="Of the live figures. A version has the same one until something moves.")
    live: Figures = Field(description="Recalculated on every change, and not approved.")


class VersionEntry(Answer):
    id: int
    page: str
    budget_id: int
    measurand_id: int
    number: int
    status: Status
    in_force: bool = Field(description="Approved, for the method's present revision.")
    method_revision: str
    sha256: str
    fingerprint: str
    submitted_by: str
    submitted_at: datetime
    decided_by: str
    decided_at: datetime | None
    comment: str


class VersionOut(VersionEntry):
    figures: Figures


class Submission(Inputs):
    model_config = example(fingerprint="the budget's fingerprint")

    fingerprint: Fingerprint
    range_low: Number | None = Field(None, description="By default, the budget's own.")
    range_high: Number | None = None
    correct_for_bias: bool | None = Field(None, description="Needed when, and only when, the bias is significant.")


class BudgetQuery(InUse):
    LOOKUPS: ClassVar = {"method_id": "measurand__method"}
    measurand_id: Id | None = None
    method_id: Id | None = None


class VersionQuery(Paging):
    LOOKUPS: ClassVar = {"measurand_id": "budget__measurand", "method_id": "budget__measurand__method"}
    budget_id: Id | None = None
    measurand_id: Id | None = None
    method_id: Id | None = None
    status: Status | None = None


def _component(stored: Content) -> ComponentOut:
    words = {name: stored.get(name) and str(Phrase.from_json(stored[name])) for name in ("name", "problem")}
    return ComponentOut.of(stored, **words, evidence_only=bool(stored.get("evidence_only")))


def _figures(content: Content) -> Figures:
    low, high = content["range"]
    return Figures(
        route=content.get("route", IN_HOUSE),
        unit=content["measurand"]["unit"],
        range_low=low,
        range_high=high,
        result=content["result"] and Total.of(content["result"]),
        components=[_component(each) for each in content["components"]],
        warnings=[BudgetWarning.from_stored(each, blocks=each["blocks"]) for each in content["warnings"]],
        sample_inputs=[each["name"] for each in content.get("per_sample") or []],
    )


def _budget(record: Budget) -> BudgetOut:
    return BudgetOut.of(
        record,
        version_in_force_id=record.in_force and record.approved_id,
        fingerprint=frozen.fingerprint(record.live),
        live=_figures(record.live),
    )


def _about(record: BudgetVersion) -> dict[str, Any]:
    budget = record.budget
    is_current = record.method_revision == budget.measurand.method.revision and not budget.is_closed
    return {
        "measurand_id": budget.measurand_id,
        "in_force": record.status == BudgetVersion.Status.APPROVED and is_current,
        "submitted_by": record.submitted_by_name,
        "decided_by": record.decided_by_name,
    }


def _version(record: BudgetVersion) -> VersionOut:
    return VersionOut.of(record, **_about(record), figures=_figures(record.content))


@ROUTES.reads("/budgets", Page[BudgetOut])
def list_budgets(request: Call, query: Query[BudgetQuery]) -> Any:
    return page_of(request, query, BUDGETS, _budget)


@ROUTES.reads("/budgets/{int:id}", BudgetOut)
def get_budget(request: Call, id: int) -> BudgetOut:
    return _budget(get_object_or_404(BUDGETS, pk=id))


@ROUTES.gives_file("/budgets/{int:id}/pdf", "application/pdf")
def get_budget_pdf(request: Call, id: int) -> HttpResponse:
    """The live budget, marked as a draft."""
    record = get_object_or_404(BUDGETS, pk=id)
    return pdf_response(budget_document(frozen.with_data(record, evidence_or_404(record))))


@ROUTES.creates("/budgets/{int:id}/versions", VersionOut)
def submit_budget(request: Call, id: int, body: Submission) -> VersionOut:
    """Freezes the live budget. A QA manager then approves or returns the version on its `page`."""
    budget = get_object_or_404(BUDGETS, pk=id)
    if body.fingerprint != frozen.fingerprint(budget.live):
        raise Failure(409, "stale", Phrase("the figures have moved; read them again"), "fingerprint")
    low, high = (
        own if given is None else given
        for own, given in zip(budget.levels, (body.range_low, body.range_high), strict=True)
    )
    if low is None or high is None or low >= high:
        raise Refusal("state the range of levels that the budget holds for", place="range_low")
    is_biased = any(each["code"] == SIGNIFICANT_BIAS for each in budget.live["warnings"])
    if is_biased and body.correct_for_bias is None:
        raise Refusal("the bias is significant; say whether results are corrected for it", place="correct_for_bias")
    if not is_biased and body.correct_for_bias is not None:
        raise Refusal("there is no significant bias to decide on", place="correct_for_bias")
    return _version(versions.submit(request.actor, budget, body.fingerprint, (low, high), body.correct_for_bias))


@ROUTES.reads("/versions", Page[VersionEntry])
def list_versions(request: Call, query: Query[VersionQuery]) -> Any:
    return page_of(request, query, VERSIONS.defer("canonical"), lambda each: VersionEntry.of(each, **_about(each)))


@ROUTES.reads("/versions/{int:id}", VersionOut)
def get_version(request: Call, id: int) -> VersionOut:
    return _version(get_object_or_404(VERSIONS, pk=id))


@ROUTES.gives_file("/versions/{int:id}/content", "application/json")
def get_version_content(request: Call, id: int) -> HttpResponse:
    """The bytes that its SHA-256 is of, with all the raw data. Their layout follows their `format` number."""
    return HttpResponse(get_object_or_404(VERSIONS, pk=id).canonical, "application/json")


@ROUTES.gives_file("/versions/{int:id}/pdf", "application/pdf")
def get_version_pdf(request: Call, id: int) -> HttpResponse:
    record = get_object_or_404(VERSIONS, pk=id)
    return pdf_response(budget_document(record.content, record))
