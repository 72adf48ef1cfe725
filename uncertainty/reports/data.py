"""The raw data behind a budget, as blocks of a document."""

from typing import Any

from django.utils.translation import gettext as _

from uncertainty.charts.control import control_chart, quantity_label
from uncertainty.charts.studies import study_charts
from uncertainty.phrases import Phrase, as_typed, figure
from uncertainty.reports.document import Block, Facts, Figure, Heading, Table


def _typed(value: float | str | None) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return as_typed(value)


def _remark(row: dict[str, Any]) -> str:
    if row["exclusion"]:
        return _("Excluded: %(reason)s") % {"reason": row["exclusion"]}
    if row["censored"]:
        return _("Counted at its limit") if row["used"] else _("Censored, and left out")
    return ""


def series_blocks(series: dict[str, Any]) -> list[Block]:
    unit = series["unit"]
    blocks: list[Block] = [Heading(_("QC series: %(name)s") % {"name": series["name"]}, 2)]
    facts = [(str(Phrase("Spike's standard uncertainty (%)")), _typed(series["spike_u_pct"]))]
    for lot in series["lots"]:
        if lot["reference_value"] is not None:
            reference = f"{_typed(lot['reference_value'])} ± {as_typed(lot['reference_U'])} {unit}"
            facts.append(
                (str(Phrase("Lot {code}", code=lot["code"])), f"{reference} (k = {_typed(lot['reference_k'])})")
            )
    blocks.append(Facts(facts))
    if chart := control_chart(series):
        blocks.append(Figure.of(chart, _("Control chart, with provisional lines from these results.")))
    headers = [_("Date"), _("Batch"), _("Matrix"), _("Lot"), _("Sample"), _("As entered")]
    headers += [str(Phrase("Result ({unit})", unit=unit)), str(Phrase("Expected ({unit})", unit=unit))]
    headers += [quantity_label(series), _("Remark")]
    rows = [
        [
            *(row[name] for name in ("date", "batch", "matrix", "lot", "sample", "text")),
            ("< " if row["censored"] and row["value"] is not None else "") + _typed(row["value"]),
            _typed(row["expected"]),
            "" if series["quantity"] == "value" or row["plotted"] is None else figure(row["plotted"], 4),
            _remark(row),
        ]
        for row in series["rows"]
    ]
    return [*blocks, Table(headers, rows, (5, 6, 7, 8)).without_empty_columns()]


def study_table(study: dict[str, Any]) -> Table:
    headers = [str(Phrase.from_json(column)) for column in study["columns"]]
    rows = [[*map(_typed, row), *[""] * (len(headers) - len(row))] for row in study["table"]]
    numeric = {index for row in study["table"] for index, cell in enumerate(row) if isinstance(cell, int | float)}
    return Table(headers, rows, sorted(numeric)).without_empty_columns()


def study_facts(study: dict[str, Any], unit: str) -> Facts:
    facts = [
        (_("Date"), study["date"]),
        (_("Author"), study["author"]),
        (_("Matrix"), study["matrix"]),
        (_("Level"), "" if study["level"] is None else f"{as_typed(study['level'])} {unit}"),
        *((str(Phrase.from_json(each["label"])), str(Phrase.from_json(each["value"]))) for each in study["options"]),
        (_("Notes"), study["notes"]),
        (_("Procedure from"), study["reference"]),
    ]
    return Facts(facts)


def study_blocks(study: dict[str, Any], unit: str) -> list[Block]:
    blocks: list[Block] = [Heading(_("Study: %(name)s") % {"name": study["name"]}, 2), study_facts(study, unit)]
    blocks += map(Figure.of, study_charts(study, unit))
    return [*blocks, study_table(study)] if study["table"] else blocks
