"""A series' control chart on paper, with its limits, notes and flagged results."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty.charts.series import series_chart
from uncertainty.control.points import Quantity, load_tracks
from uncertainty.control.shown import Dot, Selection
from uncertainty.control.view import VALUES, SeriesView
from uncertainty.control.wording import day_writer, quantity_label, unit_of
from uncertainty.metrology.control_rules import OK, OUT
from uncertainty.models import ChartNote, Laboratory, QCSeries
from uncertainty.phrases import Phrase, figure
from uncertainty.reports.document import Block, Document, Facts, Figure, Heading, Notes, Paragraph, Table
from uncertainty.reports.letterhead import letterhead


def series_views(
    all_series: Collection[QCSeries], first: date | None = None, last: date | None = None
) -> dict[int, SeriesView]:
    """By series id, in five queries. Select the series with their measurands."""
    notes = defaultdict(list)
    for note in ChartNote.objects.filter(series__in=[each.pk for each in all_series]):
        notes[note.series_id].append(note)
    return {pk: SeriesView(track, notes[pk], Selection(first, last)) for pk, track in load_tracks(all_series).items()}


def remarks(view: SeriesView) -> list[Phrase]:
    """What a reader has to know to read the chart."""
    summary, unit = view.summary, unit_of(view.track.quantity, view.track.series.measurand.unit)
    found = [
        Phrase("Points in use: {n}. Out of control: {out}. Excluded: {excluded}. Censored: {censored}.", **summary)
    ]
    if count := sum(dot.status == OUT and not dot.is_provisional for dot in view.dots if dot.point.exclusion):
        found.append(Phrase("Out of control among the excluded: {count}.", count=count))
    if summary["mean"] is not None and view.track.is_duplicates:
        found.append(Phrase("Mean range {mean} {unit}.", mean=summary["mean"], unit=unit))
    elif summary["mean"] is not None and summary["lot"]:
        found.append(Phrase("Lot {lot}: mean {mean:4} {unit}, s = {s} {unit}.", unit=unit, **summary))
    elif summary["mean"] is not None:
        found.append(Phrase("Mean {mean:4} {unit}, s = {s} {unit}.", mean=summary["mean"], s=summary["s"], unit=unit))
    if summary["provisional"]:
        found.append(
            Phrase(
                "Points with no limits ({count}) have provisional lines, which come from those points "
                "and hold nothing back.",
                count=summary["provisional"],
            )
        )
    if summary["other_scale"]:
        count = summary["other_scale"]
        found.append(Phrase("Results judged on another scale ({count}) have no lines here.", count=count))
    if view.kind == "ewma":
        found.append(Phrase("Each point is 0.2 times the result plus 0.8 times the point before it."))
    elif view.kind == "cusum":
        found.append(Phrase("Deviations of more than half an s are summed, against a limit of 5s."))
    if view.kind != VALUES:
        count = summary["signals"]
        found.append(Phrase("Signals of slow drift: {count}. They advise, and hold nothing back.", count=count))
    return found


def chart_blocks(view: SeriesView, with_flagged: bool = True) -> list[Block]:
    """The chart of the series' page, with all that is needed to read it on paper."""
    chart, write = series_chart(view), day_writer()
    if chart is None:
        return [Paragraph(_("There are no results to draw in this period."))]
    blocks: list[Block] = [Figure.of(chart), Paragraph(" ".join(map(str, remarks(view))))]
    if view.notes:
        blocks.append(Notes([(f"[{n}]", f"{write(note.date)}: {note.text}") for n, note in enumerate(view.notes, 1)]))
    if rows := view.limits_rows(used_only=True):
        headers = [_("Valid from"), _("Lot"), _("Limits"), _("Basis"), _("Set by"), _("Reason")]
        lots = {pk: lot.code for pk, lot in view.track.lots.items()}
        cells = [
            [write(each.valid_from), lots.get(each.lot_id or 0, ""), *texts, each.set_by_name, each.reason]
            for each, *texts in rows
        ]
        table = Table(headers, cells, widths=[2.2, 1.5, 4, 3.5, 2.5, 4]).without_empty_columns()
        blocks += [Heading(_("Control limits"), 2), table]
    return blocks + (_flagged(view) if with_flagged else [])


def _flagged(view: SeriesView) -> list[Block]:
    write, label = day_writer(), quantity_label(view.track.quantity, view.track.series.measurand.unit)

    def plotted(dot: Dot) -> str:
        if view.track.quantity == Quantity.VALUE:
            return ""
        return f"< {figure(dot.value, 4)}" if dot.point.censored and dot.value else figure(dot.value, 4)

    rows = [
        [write(point.run.date), point.run.batch, point.text, plotted(dot), dot.verdict, point.exclusion]
        for dot in view.dots
        if (point := dot.point).exclusion or dot.status not in ("", OK)
    ]
    headers = [_("Date"), _("Batch"), _("As entered"), label, _("Status"), _("Excluded because")]
    table = Table(headers, rows, (2, 3), [2.2, 2, 2, 2.4, 6, 4]).without_empty_columns()
    return [Heading(_("Flagged and excluded results"), 2), table] if rows else []


def chart_document(view: SeriesView) -> Document:
    series, selection, write = view.track.series, view.selection, day_writer()
    laboratory, method = Laboratory.current(), series.measurand.method
    facts = [
        (_("Method"), f"{method.code} · {method.title}"),
        (_("Control"), f"{series.name} · {series.get_kind_display()}"),
        (_("From"), write(selection.first) if selection.first else ""),
        (_("Up to"), write(selection.last) if selection.last else ""),
        (_("Analyst"), selection.analyst),
        (_("Instrument"), selection.instrument),
    ]
    marks = [_("RETIRED") if series.is_closed else "", _("EXAMPLE DATA") if method.is_example else ""]
    return Document(
        title=_("Control chart"),
        subtitle=f"{series.measurand} · {series.name}",
        letterhead=letterhead(vars(laboratory)),
        footer=f"{method.code} · {series.measurand} · {write(laboratory.today())}",
        dated=timezone.now(),
        paper=laboratory.paper,
        mark=" · ".join(filter(None, marks)),
        blocks=[Facts(facts), *chart_blocks(view)],
    )
