"""A study's blank worksheet: to print for the bench, or to fill in and upload."""

import io
import textwrap
from collections.abc import Mapping
from typing import Any

import xlsxwriter
from django.utils.translation import gettext as _

from uncertainty.procedures.entry import Procedure

BOX_PIXELS, LINE_CHARACTERS, LINE_POINTS = 660, 100, 14
_PAPER = {"a4": 9, "letter": 1}


def _with_unit(label: object, in_unit: bool, unit: str) -> str:
    return f"{label} ({unit})" if in_unit and unit else str(label)


def blank_worksheet(procedure: Procedure, choices: Mapping[str, Any], subject: str, unit: str, paper: str) -> bytes:
    """The instructions float in a text box, so that the cells hold the table alone and upload as they are."""
    design, layout = procedure.design(choices), procedure.layout_for(choices)
    options = [_with_unit(each.label, each.in_unit, unit) for each in procedure.options.values() if not each.folded]
    lines = [str(design.title), subject, "", str(design.purpose), str(design.experiment or ""), ""]
    if layout:
        header = [_with_unit(column.label, column.in_unit, unit) for column in layout.columns()]
        rows = [[""] * len(header)] * procedure.worksheet_rows
        widths = [max(16, min(len(name) + 2, 26)) for name in header]
        lines += [f"{label}: {'_' * 16}" for label in options]
    else:
        header, rows, widths = [_("Quantity"), _("Value")], [[label, ""] for label in options], [66, 24]
    lines.append(f"{_('Date')}: {'_' * 16}    {_('Analyst')}: {'_' * 28}")
    height = LINE_POINTS * (1 + sum(len(textwrap.wrap(line, LINE_CHARACTERS)) or 1 for line in lines))

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet(_("Results"))
        ruled = {"border": 1, "border_color": "#9AA8B0", "valign": "vcenter"}
        heading = workbook.add_format(ruled | {"bold": True, "bg_color": "#E8F1F4", "text_wrap": True})
        cell = workbook.add_format(ruled)
        sheet.set_row(0, height + LINE_POINTS)
        sheet.set_row(1, 32)
        for place, name in enumerate(header):
            sheet.set_column(place, place, widths[place])
            sheet.write_string(1, place, name, heading)
        for number, row in enumerate(rows, 2):
            sheet.set_row(number, 20)
            for place, text in enumerate(row):
                sheet.write(number, place, text, cell)
        box = {"width": BOX_PIXELS, "height": height * 4 // 3, "font": {"size": 10}, "line": {"none": True}}
        sheet.insert_textbox(0, 0, "\n".join(map(_printable, lines)), box)
        sheet.set_paper(_PAPER[paper])
        sheet.fit_to_pages(1, 0)
        sheet.set_selection(2, 0, 2, 0)
    return output.getvalue()


def _printable(text: str) -> str:
    """A control character in a text box would make the workbook unreadable."""
    return "".join(char if char.isprintable() else " " for char in text)
