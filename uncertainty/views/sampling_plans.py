"""Sampling plans, and what is printed or downloaded from them."""

from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.actions.sampling import save_plan
from uncertainty.forms.sampling import PlanForm
from uncertainty.models import SamplingPlan
from uncertainty.reports import sampling as printed
from uncertainty.reports.spreadsheet import XLSX, xlsx
from uncertainty.views.access import Request, for_editors, for_readers
from uncertainty.views.downloads import download, pdf_response, print_page
from uncertainty.views.listing import listing
from uncertainty.views.saving import form_page, posted


def _plan_or_404(pk: int) -> SamplingPlan:
    return get_object_or_404(SamplingPlan, pk=pk)


@for_readers
def sampling_plans(request: Request) -> HttpResponse:
    found = SamplingPlan.objects.filter(retired="retired" in request.GET)
    found = found.annotate(record_count=Count("records", filter=Q(records__retired=False)))
    orders = {"code": "key", "title": "title", "records": "record_count"}
    context = {
        "title": _("Retired sampling plans") if "retired" in request.GET else _("Sampling plans"),
        "plans": listing(request, found, ["key", "title", "customer", "target"], orders, "code"),
    }
    return render(request, "sampling/plans.html", context)


@for_readers
def sampling_plan(request: Request, pk: int) -> HttpResponse:
    plan = _plan_or_404(pk)
    studies = plan.studies.filter(retired=False).select_related("measurand__matrix").defer("table", "inputs", "result")
    context = {
        "record": plan,
        "is_editable": request.user.may_edit and not plan.retired,
        "sections": [(title, [facts]) for title, facts in printed.plan_sections(plan)],
        "design": printed.design_sentence(plan),
        "duplicates": printed.duplicates_table(plan),
        "records": listing(request, plan.records.defer("samples").order_by("-started_at", "-pk")),
        "studies": studies.order_by("-pk")[:20],
        "pictures": printed.pictures_of(plan),
    }
    return render(request, "sampling/plan.html", context)


@for_editors
def sampling_plan_edit(request: Request, pk: int | None = None) -> HttpResponse:
    plan = _plan_or_404(pk) if pk is not None else SamplingPlan(organisation=request.laboratory.name)
    form = PlanForm(posted(request), instance=plan)
    title = _("Edit the sampling plan") if pk else _("New sampling plan")
    intro = _("Only the code and the title are required. The rest is what a sampler needs in order to work alone.")
    return form_page(
        request,
        form,
        lambda: save_plan(request.actor, form.record(), form.why),
        title,
        intro=intro,
        record=plan if pk else None,
    )


@for_readers
def sampling_plan_print(request: Request, pk: int) -> HttpResponse:
    return print_page(request, printed.plan_document(_plan_or_404(pk)))


@for_readers
def sampling_plan_pdf(request: Request, pk: int) -> HttpResponse:
    return pdf_response(printed.plan_document(_plan_or_404(pk)))


@for_readers
def field_sheet(request: Request, pk: int) -> HttpResponse:
    return pdf_response(printed.field_sheet(_plan_or_404(pk)))


@for_readers
def sampling_plan_table(request: Request, pk: int) -> HttpResponse:
    plan = _plan_or_404(pk)
    sheet = printed.targets_worksheet(plan) if "all" in request.GET else printed.duplicates_worksheet(plan)
    return download(xlsx(sheet), XLSX, f"{plan.code} {sheet.name}", "xlsx")


urlpatterns = [
    path("sampling/", sampling_plans, name="sampling_plans"),
    path("sampling/plans/new/", sampling_plan_edit, name="sampling_plan_new"),
    path("sampling/plans/<int:pk>/", sampling_plan, name="sampling_plan"),
    path("sampling/plans/<int:pk>/edit/", sampling_plan_edit, name="sampling_plan_edit"),
    path("sampling/plans/<int:pk>/print/", sampling_plan_print, name="sampling_plan_print"),
    path("sampling/plans/<int:pk>/pdf/", sampling_plan_pdf, name="sampling_plan_pdf"),
    path("sampling/plans/<int:pk>/field-sheet/", field_sheet, name="field_sheet"),
    path("sampling/plans/<int:pk>/results-table/", sampling_plan_table, name="sampling_plan_table"),
]
