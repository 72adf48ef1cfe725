"""Tables as xlsx and CSV files, in which users' text never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime

import xlsxwriter
from django.utils import timezone

from uncertainty.phrases import LANGUAGE

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
CSV = "text/csv; charset=utf-8"
_FORMULA_START = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_WIDEST_COLUMN = 60


class Title(str):
    """Text that is set like a header."""


@dataclass(frozen=True)
class Formula:
    """Only ever made of our own text and of numbers."""

    text: str
    value: float | str
    """What is shown until the workbook is recalculated."""


@dataclass(frozen=True)
class Worksheet:
    """Numbers and dates keep their type and all their digits, None is empty, and anything else is written as text."""

    name: object
    header: Sequence[object]
    rows: Iterable[Sequence[object]]
    widths: Sequence[int] = ()
    """In characters. With none, the columns fit their content."""


def xlsx(*worksheets: Worksheet) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "remove_timezone": True}) as workbook:
        heading = workbook.add_format({"bold": True, "bg_color": "#E8F1F4", "bottom": 1})
        wrapped = workbook.add_format({"bold": True, "bg_color": "#E8F1F4", "bottom": 1, "text_wrap": True})
        calculated = workbook.add_format({"font_color": "#14617A"})
        day, moment = (workbook.add_format({"num_format": each}) for each in ("yyyy-mm-dd", "yyyy-mm-dd hh:mm"))
        for worksheet in worksheets:
            sheet = workbook.add_worksheet(_free_name(str(worksheet.name), workbook.sheetnames))
            widths: dict[int, int] = {}
            r = 0
            for r, row in enumerate([worksheet.header, *worksheet.rows]):
                for c, cell in enumerate(row):
                    width = 11
                    if isinstance(cell, Formula):
                        sheet.write_formula(r, c, cell.text, calculated, cell.value)
                    elif isinstance(cell, Title):
                        sheet.write_string(r, c, _inert_in_xlsx(cell), wrapped if len(row) > 1 else heading)
                    elif isinstance(cell, datetime):
                        sheet.write_datetime(r, c, _local(cell), moment)
                        width = 16
                    elif isinstance(cell, date):
                        sheet.write_datetime(r, c, cell, day)
                    elif isinstance(cell, bool):
                        sheet.write_boolean(r, c, cell)
                    elif isinstance(cell, int | float):
                        sheet.write_number(r, c, cell)
                    elif cell is not None and (text := str(cell)):
                        sheet.write_string(r, c, _inert_in_xlsx(text), None if r else heading)
                        width = len(text) + 3
                    widths[c] = max(widths.get(c, 0), width)
            for c, width in widths.items():
                sheet.set_column(c, c, worksheet.widths[c] if worksheet.widths else min(width, _WIDEST_COLUMN))
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)  # one page wide, and as long as it takes
            if worksheet.header:
                sheet.freeze_panes(1, 0)
                sheet.repeat_rows(0)
                sheet.autofilter(0, 0, r, len(worksheet.header) - 1)
    return output.getvalue()


def _inert_in_xlsx(text: str) -> str:
    """XlsxWriter takes text between <r> and </r> for its own markup, and would write it unescaped."""
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text


def _local(moment: datetime) -> datetime:
    return timezone.localtime(moment) if timezone.is_aware(moment) else moment


def _free_name(name: str, taken: Iterable[str]) -> str:
    """Excel allows 31 characters, not all of them, and no name twice. An emoji would count as two."""
    stem = re.sub(r"[\[\]:*?/\\\x00-\x1f\U00010000-\U0010ffff]", " ", name)[:31].strip(" '") or "Sheet"
    used, name, number = {each.lower() for each in taken}, stem, 1
    while name.lower() in used:
        number += 1
        name = f"{stem[:26]} {number}"
    return name


def plain_csv(worksheet: Worksheet, decimal_mark: str = ".") -> str:
    """For programs: commas and decimal points. Text that would start a formula gets an apostrophe before it."""
    output = io.StringIO()
    writer = csv.writer(output, delimiter="," if decimal_mark == "." else ";", lineterminator="\n")
    for row in [worksheet.header, *worksheet.rows]:
        writer.writerow([_csv_cell(cell, decimal_mark) for cell in row])
    return output.getvalue()


def local_csv(worksheet: Worksheet) -> bytes:
    """For the reader's spreadsheet: their decimal mark, and the mark by which Excel knows UTF-8."""
    return plain_csv(worksheet, LANGUAGE.decimal_mark()).encode("utf-8-sig")


def _csv_cell(cell: object, decimal_mark: str) -> str:
    if cell is None:
        return ""
    if isinstance(cell, datetime):
        return _local(cell).isoformat(" ", "seconds")
    if isinstance(cell, int | float | date):
        return str(cell).replace(".", decimal_mark)
    text = str(cell).replace("\r\n", "\n").replace("\r", "\n")
    if _FORMULA_START.match(text):
        text = f"'{text}"
    # A spreadsheet set to another separator would start a cell after it.
    return re.sub(r"(?<=[;,\t\n])(?=[=@]|[+-]\S*[(|!])", "'", text)
