"""A QC series: its chart, its lots, and entering its results."""

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from uncertainty.actions.qc import enter_results, save_lot, save_series
from uncertainty.budgeting.qc_data import load_results
from uncertainty.budgeting.series_data import describe_series
from uncertainty.charts.control import control_chart, quantity_label
from uncertainty.forms.qc import EntryForm, LotForm, SeriesForm
from uncertainty.models import ControlLot, QCSeries
from uncertainty.views.access import Request, for_editors, for_readers
from uncertainty.views.listing import PAGE_SIZE
from uncertainty.views.measurands import measurand_or_404
from uncertainty.views.saving import form_page, posted


def series_or_404(pk: int) -> QCSeries:
    return get_object_or_404(QCSeries.objects.select_related("measurand__method", "measurand__matrix"), pk=pk)


@for_readers
def series(request: Request, pk: int) -> HttpResponse:
    record = series_or_404(pk)
    results = load_results([record])[pk]
    described = describe_series(results, record.measurand.unit)
    address = reverse("result", args=[0]).removesuffix("0/")  # reversing for each of 10,000 points is slow
    context = {
        "record": record,
        "described": described,
        "summary": results.summary(),
        "quantity": quantity_label(described),
        "control_chart": control_chart(described, lambda result_id: f"{address}{result_id}/"),
        "page": Paginator(described["rows"][::-1], PAGE_SIZE).get_page(request.GET.get("page")),
        "lots": list(results.lots.values()),
        "budgets": record.measurand.budgets.filter(retired=False).order_by("pk"),
    }
    return render(request, "qc/series.html", context)


@for_editors
def series_new(request: Request, pk: int) -> HttpResponse:
    measurand = measurand_or_404(pk)
    form = SeriesForm(posted(request), instance=QCSeries(measurand=measurand))

    def act() -> str:
        record = save_series(request.actor, form.record())
        return reverse("lot_new" if record.kind == QCSeries.Kind.REFERENCE else "series_enter", args=[record.pk])

    intro = _("A QC series is one control material, analysed in run after run.")
    return form_page(request, form, act, _("New QC series"), record=measurand, intro=intro)


@for_editors
def series_edit(request: Request, pk: int) -> HttpResponse:
    form = SeriesForm(posted(request), instance=series_or_404(pk))
    return form_page(
        request, form, lambda: save_series(request.actor, form.record()), _("Edit the QC series"), record=form.instance
    )


@for_editors
def series_enter(request: Request, pk: int) -> HttpResponse:
    record = series_or_404(pk)
    form = EntryForm(posted(request), request.FILES, series=record)

    def act() -> QCSeries:
        enter_results(request.actor, record, form.entries, form.cleaned_data["allow_repeats"])
        return record

    done = _("The results are saved, and the budget is recalculated.")
    return form_page(request, form, act, _("Enter results"), template="qc/enter.html", record=record, done=done)


def _lot_page(request: Request, lot: ControlLot, title: str) -> HttpResponse:
    form = LotForm(posted(request), instance=lot)
    intro = _("The reference value and its U are in %(unit)s. Leave them empty if the lot has none.")
    intro %= {"unit": lot.series.measurand.unit}
    return form_page(
        request, form, lambda: save_lot(request.actor, form.record()), title, record=lot.series, intro=intro
    )


@for_editors
def lot_new(request: Request, pk: int) -> HttpResponse:
    return _lot_page(request, ControlLot(series=series_or_404(pk)), _("New lot"))


@for_editors
def lot_edit(request: Request, pk: int) -> HttpResponse:
    return _lot_page(request, get_object_or_404(ControlLot, pk=pk), _("Edit the lot"))


urlpatterns = [
    path("measurands/<int:pk>/series/new/", series_new, name="series_new"),
    path("series/<int:pk>/", series, name="series"),
    path("series/<int:pk>/edit/", series_edit, name="series_edit"),
    path("series/<int:pk>/enter/", series_enter, name="series_enter"),
    path("series/<int:pk>/lots/new/", lot_new, name="lot_new"),
    path("lots/<int:pk>/edit/", lot_edit, name="lot_edit"),
]
