"""A method's controls by analyte and run."""

from datetime import date

from django.core.paginator import Paginator
from django.db.models import Exists, OuterRef
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path, reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from uncertainty.control.heat_map import EXCLUDED, Cell, heat_map
from uncertainty.control.wording import STATUSES
from uncertainty.forms.control_charts import HeatMapForm
from uncertainty.metrology.control_rules import INVESTIGATE, OK, OUT, WARNING
from uncertainty.models import Method, QCResult
from uncertainty.search import containing
from uncertainty.views.access import Request, for_readers
from uncertainty.views.control_limits import series_of

ROWS_ON_A_PAGE, USUAL_RUNS = 100, 25
SIGNS = {OK: "·", WARNING: "▲", INVESTIGATE: "■", OUT: "◆", EXCLUDED: "×", "": "○"}
"""The shapes of the chart's markers."""


def _cells(cells: list[Cell | None], names: dict[str, str], address: str) -> SafeString:
    """Written here, because a template takes too long over thousands of cells."""
    plain = {
        status: format_html('<td class="heat-{}" title="{}">{}</td>', status or "none", names[status], sign)
        for status, sign in SIGNS.items()
    }
    written = []
    for cell in cells:
        if cell and cell.is_flagged:
            link = '<td class="heat-{0}"><a href="{1}{2}/" title="{3}" aria-label="{3}">{4}</a></td>'
            label = f"{cell.text}: {cell.verdict}"
            written.append(format_html(link, cell.status, address, str(cell.result_id), label, SIGNS[cell.status]))
        else:
            written.append(plain[cell.status] if cell else mark_safe("<td></td>"))
    return mark_safe("".join(written))


@for_readers
def heat_map_page(request: Request, pk: int) -> HttpResponse:
    method, form = get_object_or_404(Method, pk=pk), HeatMapForm(request.GET)
    form.is_valid()
    asked, all_series = form.cleaned_data, series_of(method)
    if asked.get("q"):
        all_series = all_series.filter(containing(asked["q"], "measurand__key", "name"))
    if asked.get("kind"):
        all_series = all_series.filter(kind=asked["kind"])
    results = QCResult.objects.filter(run=OuterRef("pk"), retired=False)
    runs = method.runs.filter(Exists(results), retired=False, date__lte=asked.get("last") or date.max)
    found = heat_map(all_series, list(runs.order_by("-date", "-order")[: asked.get("runs") or USUAL_RUNS]))
    rows = found.rows if asked.get("order") else sorted(found.rows, key=lambda row: (-row.failures, -row.flags))
    page = Paginator(rows, ROWS_ON_A_PAGE).get_page(request.GET.get("page"))
    names = {status: str(name) for status, name in STATUSES.items()} | {EXCLUDED: _("Excluded")}
    address = reverse("result", args=[0]).removesuffix("0/")
    context = {
        "record": method,
        "title": _("Heat map"),
        "form": form,
        "map": found,
        "page": page,
        "rows": [(row, _cells(row.cells, names, address)) for row in page],
        "legend": [(status or "none", sign, names[status]) for status, sign in SIGNS.items()],
    }
    return render(request, "charts/heat_map.html", context)


urlpatterns = [path("methods/<int:pk>/heat-map/", heat_map_page, name="heat_map")]
