"""The raw data that a budget holds, as tables of typed cells."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from uncertainty.phrases import Phrase, as_typed
from uncertainty.reports.spreadsheet import Worksheet

Entry = dict[str, Any]
"""An item of a content's `data`."""


def within(content: dict[str, Any]) -> Iterator[Entry]:
    """Its data, and that of the budgets which it draws on."""
    for entry in content["data"]:
        yield entry
        if entry["type"] == "budget":
            yield from within(entry["content"])


def anchor_of(content: dict[str, Any], index: int) -> str:
    """Of the heading over an entry. One series can be there twice, and a budget that is drawn on has its own data."""
    return f"data-{content.get('budget_id', 0)}-{index + 1}"


def link_to_data(content: dict[str, Any], component: dict[str, Any]) -> str:
    return f"#{anchor_of(content, component['data'])}" if "data" in component else ""


def _origin(entry: Entry, row: Entry) -> tuple[Entry, int | None]:
    """The import that a result or a round came from, and its row in that file. Empty for one that was typed."""
    if not row.get("import"):
        return {}, None
    return next(each for each in entry["imports"] if each["id"] == row["import"]), row["import_row"]


def origin_link(entry: Entry, row: Entry) -> tuple[str, str]:
    """Its words and its address."""
    file, place = _origin(entry, row)
    if not file:
        return "", ""
    address = reverse("import", args=[file["id"]])
    if place is None:
        return file["name"], address
    return _("%(file)s, row %(row)s") % {"file": file["name"], "row": place}, f"{address}?row={place}"


def _origin_header() -> list[str]:
    return [_("File"), _("Row in the file"), _("SHA-256 of the file")]


def _origin_cells(entry: Entry, row: Entry) -> list[Any]:
    file, place = _origin(entry, row)
    return [file.get("name"), place, file.get("sha256")]


def row_origins(study: Entry) -> list[Entry]:
    """For each row of its table, what `origin_link` takes."""
    imported = {each["row"]: each for each in study.get("origins", ())}
    return [imported.get(index, {}) for index in range(len(study["table"]))]


def cell_text(value: float | str | None) -> str:
    """As it was entered."""
    return value or "" if value is None or isinstance(value, str) else as_typed(value)


def series_worksheet(series: Entry) -> Worksheet:
    header = [
        *(_("Result number"), _("Date"), _("Run number"), _("Batch"), _("Matrix"), _("Lot"), _("Sample"), _("Pair")),
        *(_("As entered"), _("Value"), _("Expected"), _("Unit"), _("Censored"), _("Used"), _("Excluded because")),
        *_origin_header(),
    ]
    rows = [
        [
            *(row["id"], date.fromisoformat(row["date"])),
            *(row[key] for key in ("run", "batch", "matrix", "lot", "sample", "pair", "text", "value", "expected")),
            *(series["unit"], yes_or_no(row["censored"]), yes_or_no(row["used"]), row["exclusion"]),
            *_origin_cells(series, row),
        ]
        for row in series["rows"]
    ]
    return Worksheet(series["name"], header, rows)


def yes_or_no(holds: bool) -> str:
    return _("yes") if holds else _("no")


def study_worksheet(study: Entry) -> Worksheet:
    """Its table. A study with none gives its inputs."""
    if not study["table"]:
        return Worksheet(study["name"], [_("Input"), _("Value")], _flattened(study["inputs"]))
    header = [str(Phrase.from_json(column)) for column in study["columns"]]
    for index in study.get("columns_in_unit", ()):
        header[index] += f" ({study['unit']})"
    reasons = {each["row"]: each["reason"] for each in study.get("left_out", ())}
    rows = [[*row, *[None] * (len(header) - len(row)), reasons.get(index)] for index, row in enumerate(study["table"])]
    header.append(_("Left out because"))
    if study.get("origins"):
        header += _origin_header()
        rows = [[*row, *_origin_cells(study, each)] for row, each in zip(rows, row_origins(study), strict=True)]
    return Worksheet(study["name"], header, rows)


def _flattened(value: Any, name: str = "") -> list[list[Any]]:
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value, 1)
        return [row for key, item in items for row in _flattened(item, f"{name} {key}".strip())]
    return [] if value is None else [[name, value]]
