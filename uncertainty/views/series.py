"""A QC series: its chart, its lots, and entering its results."""

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from uncertainty.actions.qc import enter_results, save_lot, save_series
from uncertainty.actions.records import save
from uncertainty.charts.series import series_chart
from uncertainty.control.points import load_track
from uncertainty.control.view import DRIFT_KINDS, VALUES, SeriesView
from uncertainty.control.wording import TONES, limits_text, quantity_label
from uncertainty.forms.control_charts import ChartFilterForm, NoteForm
from uncertainty.forms.qc import EntryForm, LotForm, SeriesForm
from uncertainty.models import ChartNote, ControlLot, QCSeries
from uncertainty.reports.control import chart_document, remarks
from uncertainty.views.access import Request, for_editors, for_readers
from uncertainty.views.downloads import pdf_response, print_page
from uncertainty.views.listing import PAGE_SIZE
from uncertainty.views.measurands import LOWEST_RANGE_FIRST, measurand_or_404
from uncertainty.views.saving import form_page, posted


def series_or_404(pk: int) -> QCSeries:
    return get_object_or_404(QCSeries.objects.select_related("measurand__method", "measurand__matrix"), pk=pk)


def _view(request: Request, record: QCSeries) -> tuple[SeriesView, ChartFilterForm]:
    track, kind = load_track(record), request.GET.get("chart", "")
    form = ChartFilterForm(request.GET, track)
    track.in_unit = form.in_unit()
    kind = kind if kind in DRIFT_KINDS and not track.is_duplicates else VALUES
    return SeriesView(track, list(record.notes.all()), form.selection(), kind), form


@for_readers
def series(request: Request, pk: int) -> HttpResponse:
    record = series_or_404(pk)
    view, form = _view(request, record)
    track, unit = view.track, record.measurand.unit
    page = Paginator(view.dots[::-1], PAGE_SIZE).get_page(request.GET.get("page"))
    details = record.results.select_related("matrix", "lot").in_bulk([dot.point.id for dot in page])
    present = track.limits_on(request.laboratory.today(), track.current_lot_id)
    context = {
        "record": record,
        "view": view,
        "form": form,
        "unit": unit,
        "quantity": quantity_label(track.quantity, unit),
        "control_chart": series_chart(view),
        "remarks": remarks(view),
        "present": present,
        "present_text": present and limits_text(present, unit),
        "newest_tone": view.newest and TONES[view.newest.status],
        "page": page,
        "rows": [(dot, details[dot.point.id], track.expected(dot.point), TONES[dot.status]) for dot in page],
        "lots": list(track.lots.values()),
        "budgets": record.measurand.budgets.filter(retired=False).order_by(LOWEST_RANGE_FIRST, "pk"),
    }
    return render(request, "qc/series.html", context)


@for_readers
def series_print(request: Request, pk: int) -> HttpResponse:
    return print_page(request, chart_document(_view(request, series_or_404(pk))[0]))


@for_readers
def series_pdf(request: Request, pk: int) -> HttpResponse:
    return pdf_response(chart_document(_view(request, series_or_404(pk))[0]))


@for_editors
def series_note(request: Request, pk: int) -> HttpResponse:
    record = series_or_404(pk)
    initial = {"date": request.laboratory.today(), "text": request.GET.get("text", "")}
    form = NoteForm(posted(request), instance=ChartNote(series=record), initial=initial)
    intro = _("A note marks the chart on the day that something changed, such as a new column or standard.")
    return form_page(
        request, form, lambda: save(request.actor, form.record()), _("New note"), record=record, intro=intro
    )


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
        enter_results(
            request.actor, record, form.entries, form.cleaned_data["allow_repeats"], form.is_history(), form.reason
        )
        return record

    done = _("The results are saved, and the budget is recalculated.")
    return form_page(request, form, act, _("Enter results"), template="qc/enter.html", record=record, done=done)


def _lot_page(request: Request, lot: ControlLot, title: str) -> HttpResponse:
    form = LotForm(posted(request), instance=lot)
    intro = _("The reference value and its U are in %(unit)s. Leave them empty if the lot has none.")
    intro %= {"unit": lot.series.measurand.unit}

    def act() -> ControlLot | str:
        is_first = lot.pk is None and not lot.series.results.exists()
        saved = save_lot(request.actor, form.record())
        return reverse("series_enter", args=[lot.series_id]) if is_first else saved

    return form_page(request, form, act, title, record=lot.series, intro=intro)


@for_editors
def lot_new(request: Request, pk: int) -> HttpResponse:
    return _lot_page(request, ControlLot(series=series_or_404(pk)), _("New lot"))


@for_editors
def lot_edit(request: Request, pk: int) -> HttpResponse:
    return _lot_page(request, get_object_or_404(ControlLot, pk=pk), _("Edit the lot"))


urlpatterns = [
    path("measurands/<int:pk>/series/new/", series_new, name="series_new"),
    path("series/<int:pk>/", series, name="series"),
    path("series/<int:pk>/print/", series_print, name="series_print"),
    path("series/<int:pk>/pdf/", series_pdf, name="series_pdf"),
    path("series/<int:pk>/notes/new/", series_note, name="series_note"),
    path("series/<int:pk>/edit/", series_edit, name="series_edit"),
    path("series/<int:pk>/enter/", series_enter, name="series_enter"),
    path("series/<int:pk>/lots/new/", lot_new, name="lot_new"),
    path("lots/<int:pk>/edit/", lot_edit, name="lot_edit"),
]
