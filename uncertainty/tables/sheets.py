"""From a file's bytes, or pasted text, to numbered rows of cells."""

import codecs
import csv
import io
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime

from python_calamine import CalamineError, CalamineWorkbook

from uncertainty.phrases import Phrase, Refusal

Cell = str | float | date
"""Text as it was written, or what a workbook stores as a number or a date."""

LARGEST_FILE = 100 * 2**20
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass
class Row:
    number: int
    """As a spreadsheet shows it, so that messages can point at it."""
    cells: list[Cell]


@dataclass
class Sheet:
    rows: list[Row]
    """Without the empty ones, and all of one width."""
    delimiter: str | None = None
    notes: list[Phrase] = field(default_factory=list)


def read_file(content: bytes) -> Sheet:
    if len(content) > LARGEST_FILE:
        raise Refusal("the file is larger than 100 MB")
    return _read_workbook(content) if content.startswith(_WORKBOOK_SIGNATURES) else read_text(_decode(content))


def read_text(text: str) -> Sheet:
    if "\0" in text:
        raise Refusal("this is not a table; save it from the spreadsheet as CSV or xlsx")
    delimiter = _delimiter(text)
    try:
        lines = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
    except csv.Error:
        raise Refusal("the text cannot be read as a table; look for a quotation mark that is never closed") from None
    return Sheet(_numbered([[cell.strip() for cell in line] for line in lines]), delimiter)


def _decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def _delimiter(text: str) -> str:
    lines = [line for line in text[:100_000].splitlines() if line.strip()]
    for candidate in "\t;":
        if sum(candidate in line for line in lines) * 2 >= len(lines):
            return candidate
    # One column of decimal commas has no header with a comma, and only digits around each comma.
    widths = Counter(line.count(",") for line in lines)
    pairs = [line.strip().lstrip("<-− ").replace(",", "") for line in lines if "," in line]
    return ";" if max(widths, default=0) <= 1 and all(pair.isdigit() for pair in pairs) else ","


def _read_workbook(content: bytes) -> Sheet:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {n: workbook.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in workbook.sheet_names}
    except CalamineError:
        raise Refusal("the workbook cannot be opened; it may be damaged or protected by a password") from None
    filled = [name for name, lines in sheets.items() if lines]
    rows = _numbered([[_cell(value) for value in line] for line in sheets[filled[0]]] if filled else [])
    notes = [Phrase("The sheet “{name}” was not read.", name=name) for name in filled[1:]]
    return Sheet(rows, notes=notes)


def _cell(value: object) -> Cell:
    if isinstance(value, datetime):
        return value.date()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return value if isinstance(value, date) else str(value).strip()


def _numbered(lines: list[list[Cell]]) -> list[Row]:
    rows = [Row(number, cells) for number, cells in enumerate(lines, 1) if any(cell != "" for cell in cells)]
    if not rows:
        raise Refusal("the table is empty")
    width = max(len(row.cells) for row in rows)
    for row in rows:
        row.cells.extend([""] * (width - len(row.cells)))
    return rows
