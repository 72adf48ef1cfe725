"""A method's page: all its budgets in one table, and that table as a file."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path, reverse

from uncertainty.charts.overview import recovery_against_rsd
from uncertainty.models import Budget, Method
from uncertainty.overview.filters import STATES, Filter, state_counts
from uncertainty.overview.outliers import ENOUGH_PEERS
from uncertainty.overview.rows import Row, budgets_of, rows_of
from uncertainty.phrases import Phrase
from uncertainty.reports import spreadsheet
from uncertainty.reports.overview import for_people
from uncertainty.views.access import Request, for_readers
from uncertainty.views.downloads import download
from uncertainty.views.listing import PAGE_SIZE, Listing


def _lists_retired(request: HttpRequest) -> bool:
    return "retired" in request.GET


def _lines(rows: list[Row]) -> list[dict[str, Any]]:
    """Only the rows on the page need their calculation's own words."""
    stored = Budget.objects.filter(pk__in=[row.pk for row in rows]).values_list(
        "pk", "live__result", "live__warnings", "approved__digest__result"
    )
    details = {pk: rest for pk, *rest in stored}
    lines = []
    for row in rows:
        (result, warnings, approved), measurand = details[row.pk], {"unit": row.unit}
        lines.append(
            {
                "row": row,
                "live": {"result": result, "measurand": measurand},
                "approved": {"result": approved, "measurand": measurand},
                "warnings": warnings if result else [],
            }
        )
    return lines


@for_readers
def method(request: Request, pk: int) -> HttpResponse:
    record, chosen = get_object_or_404(Method, pk=pk), Filter.of(request.GET)
    rows = rows_of(record, request.laboratory, _lists_retired(request))
    matching, counts = chosen.applied_to(rows), state_counts(rows)
    page = Paginator(matching, PAGE_SIZE).get_page(request.GET.get("page"))
    budget_address = reverse("budget", args=[0]).removesuffix("0/")
    context = {
        "record": record,
        "filter": chosen,
        "budgets": Listing(page, chosen.query, chosen.sort),
        "lines": _lines(list(page)),
        "total": len(rows),
        "counts": counts,
        "states": [(key, STATES[key][0], count) for key, count in counts.items() if count or key == chosen.state],
        "matrices": [each[1:] for each in sorted({(row.matrix_key, str(row.matrix_id), row.matrix) for row in rows})],
        # With fewer, the table says it all, and no outlier can be told.
        "plot": len(rows) >= ENOUGH_PEERS and recovery_against_rsd(matching, budget_address),
        "may_select": request.user.may_edit and not record.retired and not _lists_retired(request),
    }
    return render(request, "methods/method.html", context)


@for_readers
def method_export(request: Request, pk: int, extension: str) -> HttpResponse:
    """All that match the page's filter, in its order."""
    record, retired = get_object_or_404(Method, pk=pk), _lists_retired(request)
    rows = Filter.of(request.GET).applied_to(rows_of(record, request.laboratory, retired))
    warnings = {
        budget: [Phrase.from_json(each) for each in stored or ()]
        for budget, stored in budgets_of(record, retired).values_list("pk", "live__warnings")
    }
    worksheet = for_people(record, rows, warnings)
    if extension == "xlsx":
        return download(spreadsheet.xlsx(worksheet), spreadsheet.XLSX, record.code, extension)
    return download(spreadsheet.local_csv(worksheet), spreadsheet.CSV, record.code, extension)


urlpatterns = [
    path("methods/<int:pk>/", method, name="method"),
    path("methods/<int:pk>/xlsx/", method_export, {"extension": "xlsx"}, name="method_xlsx"),
    path("methods/<int:pk>/csv/", method_export, {"extension": "csv"}, name="method_csv"),
]
