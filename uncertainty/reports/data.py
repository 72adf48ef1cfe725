"""The raw data behind a budget, as blocks of a document."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from uncertainty.charts.control import control_chart, quantity_label
from uncertainty.phrases import Phrase, as_typed, figure
from uncertainty.reports.dates import day_text
from uncertainty.reports.document import Block, Facts, Figure, Heading, Table
from uncertainty.reports.raw_data import cell_text, origin_link
from uncertainty.reports.study import data_blocks, result_blocks, study_facts


def _remark(row: dict[str, Any]) -> str:
    if row["exclusion"]:
        return _("Excluded: %(reason)s") % {"reason": row["exclusion"]}
    if row["censored"]:
        return _("Counted at its limit") if row["used"] else _("Censored, and left out")
    return ""


def series_blocks(series: dict[str, Any], anchor: str = "", brief: bool = False) -> list[Block]:
    """`brief` leaves out the chart, and the results that have no remark."""
    unit = series["unit"]
    blocks: list[Block] = [Heading(_("QC series: %(name)s") % {"name": series["name"]}, 2, anchor)]
    facts = [(str(Phrase("Spike's standard uncertainty (%)")), cell_text(series["spike_u_pct"]))]
    for lot in series["lots"]:
        if lot["reference_value"] is not None:
            reference = f"{cell_text(lot['reference_value'])} ± {as_typed(lot['reference_U'])} {unit}"
            facts.append(
                (str(Phrase("Lot {code}", code=lot["code"])), f"{reference} (k = {cell_text(lot['reference_k'])})")
            )
    listed = [row for row in series["rows"] if not brief or _remark(row)]
    if brief:
        said = _("%(count)s, each listed in the budget's workbook and CSV file") % {"count": len(series["rows"])}
        facts.append((_("Results"), said))
    blocks.append(Facts(facts))
    if not brief and (chart := control_chart(series)):
        blocks.append(Figure.of(chart, _("Control chart, with provisional lines from these results.")))
    headers = [_("Date"), _("Batch"), _("Matrix"), _("Lot"), _("Sample"), _("As entered")]
    headers += [str(Phrase("Result ({unit})", unit=unit)), str(Phrase("Expected ({unit})", unit=unit))]
    headers += [quantity_label(series), _("Remark"), _("Imported from")]
    origins = [origin_link(series, row) for row in listed]
    rows = [
        [
            day_text(row["date"]),
            *(row[name] for name in ("batch", "matrix", "lot", "sample", "text")),
            ("< " if row["censored"] and row["value"] is not None else "") + cell_text(row["value"]),
            cell_text(row["expected"]),
            ""
            if series["quantity"] == "value" or row["plotted"] is None
            else ("< " if row["censored"] else "") + figure(row["plotted"], 4),
            _remark(row),
            file,
        ]
        for row, (file, _address) in zip(listed, origins, strict=True)
    ]
    links = [
        [*[""] * 5, reverse("result", args=[row["id"]]), *[""] * 4, address]
        for row, (_file, address) in zip(listed, origins, strict=True)
    ]
    return [*blocks, Table(headers, rows, (5, 6, 7, 8), links=links).without_empty_columns()] if rows else blocks


def study_blocks(study: dict[str, Any], anchor: str = "") -> list[Block]:
    """A study inside another document."""
    unit = study["unit"]
    heading = Heading(_("Study: %(name)s") % {"name": study["name"]}, 2, anchor)
    return [heading, study_facts(study, unit), *result_blocks(study, unit, level=3), *data_blocks(study, level=3)]
