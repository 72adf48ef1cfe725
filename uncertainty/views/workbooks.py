"""A budget or a version as a workbook."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.budgeting import frozen
from uncertainty.models import BudgetVersion
from uncertainty.reports.spreadsheet import XLSX
from uncertainty.reports.workbook.book import budget_workbook
from uncertainty.views.access import Request, for_readers
from uncertainty.views.budgets import budget_or_404, evidence_or_404
from uncertainty.views.downloads import download


def _workbook(content: frozen.Content, version: BudgetVersion | None = None) -> HttpResponse:
    method, measurand, which = content["method"], content["measurand"], f"v{version.number}" if version else _("Draft")
    name = f"{method['code']} {measurand['analyte']} {measurand['matrix']} {which}"
    return download(budget_workbook(content, version), XLSX, name, "xlsx")


@for_readers
def budget_xlsx(request: Request, pk: int) -> HttpResponse:
    record = budget_or_404(pk)
    return _workbook(frozen.with_data(record, evidence_or_404(record)))


@for_readers
def version_xlsx(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(BudgetVersion, pk=pk)
    return _workbook(record.content, record)


urlpatterns = [
    path("budgets/<int:pk>/xlsx/", budget_xlsx, name="budget_xlsx"),
    path("versions/<int:pk>/xlsx/", version_xlsx, name="version_xlsx"),
]
