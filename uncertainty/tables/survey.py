"""What calamine does not tell about a workbook: how far its sheets reach, and which cells are per cents or errors.

It must be known first: calamine takes memory for the whole rectangle between a sheet's farthest cells.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from xml.parsers import expat

from uncertainty.phrases import Refusal
from uncertainty.tables import strangers
from uncertainty.tables.cells import require_extent

LARGEST_UNPACKED = 250 * 2**20
MOST_SHEET_CELLS = 10_000_000
ERROR = "#ERROR"
Attributes = dict[str, str]


@dataclass
class Survey:
    """Of one sheet. Rows and columns count from 0."""

    filled: int = 0
    height: int = 0
    width: int = 0
    per_cents: dict[int, list[int]] = field(default_factory=dict)
    """By row, the columns."""
    errors: dict[int, list[int]] = field(default_factory=dict)

    def add(self, row: int, column: int, is_per_cent: bool, is_error: bool) -> None:
        self.filled += 1
        if row >= self.height or column >= self.width:
            self.reach(row + 1, column + 1)
        if is_error or is_per_cent:
            (self.errors if is_error else self.per_cents).setdefault(row, []).append(column)

    def reach(self, height: int, width: int) -> None:
        self.height, self.width = max(self.height, height), max(self.width, width)
        require_extent(self.height, self.width, MOST_SHEET_CELLS)


def survey(content: bytes) -> dict[str, Survey]:
    """By the sheet's name."""
    if not content.startswith(b"PK"):
        return _of_xls(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        is_ods = "mimetype" in names and b"spreadsheet" in archive.open("mimetype").read(100)
        if not is_ods and "xl/workbook.xml" not in names:
            if "xl/workbook.bin" in names:
                raise Refusal("binary workbooks (xlsb) are not read; save it as xlsx")
            is_text = "word/document.xml" in names or "content.xml" in names
            is_slides = "ppt/presentation.xml" in names
            raise strangers.no_table(
                strangers.DOCUMENT if is_text else strangers.PRESENTATION if is_slides else strangers.ARCHIVE
            )
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
            raise Refusal("the workbook unpacks to more than 250 MB; save the sheet as CSV")
        if archive.testzip():  # a part that is longer than it says fails its checksum
            raise zipfile.BadZipFile
        return _of_ods(archive) if is_ods else _of_xlsx(archive)


def _walk(archive: zipfile.ZipFile, name: str, opened: Callable[[str, Attributes], None]) -> None:
    def refuse_entities(*declaration: object) -> None:
        raise expat.ExpatError

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EntityDeclHandler = opened, refuse_entities
    with archive.open(name) as part:
        while piece := part.read(2**16):
            parser.Parse(piece)


@cache
def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _elements(archive: zipfile.ZipFile, name: str, *wanted: str) -> list[tuple[str, Attributes]]:
    found = []

    def opened(tag: str, attributes: Attributes) -> None:
        if _local(tag) in wanted:
            found.append((_local(tag), {_local(key): value for key, value in attributes.items()}))

    if name in archive.namelist():
        _walk(archive, name, opened)
    return found


def _shows_per_cent(number_format: str) -> bool:
    """A sign in quotation marks, or escaped, is only printed, and does not multiply by 100."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^]]*]', "", number_format)


def _of_xlsx(archive: zipfile.ZipFile) -> dict[str, Survey]:
    formats, styles, listing = {"9": "0%", "10": "0.00%"}, [], ""
    lists = ("numFmts", "cellStyleXfs", "cellXfs", "dxfs")
    for tag, attributes in _elements(archive, "xl/styles.xml", "numFmt", "xf", *lists):
        if tag in lists:
            listing = tag
        elif listing == "numFmts":
            formats[attributes["numFmtId"]] = attributes["formatCode"]
        elif listing == "cellXfs":
            styles.append(attributes.get("numFmtId", "0"))
    per_cents = {str(number) for number, style in enumerate(styles) if _shows_per_cent(formats.get(style, ""))}
    parts = {each["Id"]: each["Target"] for _, each in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")}
    return {
        sheet["name"]: _of_xlsx_sheet(archive, posixpath.join("/xl", parts[sheet["id"]]).lstrip("/"), per_cents)
        for _, sheet in _elements(archive, "xl/workbook.xml", "sheet")
        if sheet.get("id")
    }


@cache
def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()))) - 1


def _of_xlsx_sheet(archive: zipfile.ZipFile, part: str, per_cent_styles: set[str]) -> Survey:
    found, row, column = Survey(), -1, -1
    cell: Attributes = {}

    def opened(tag: str, attributes: Attributes) -> None:
        nonlocal row, column, cell
        tag = _local(tag)
        if tag == "c":
            cell, column = attributes, column + 1
            if place := attributes.get("r"):
                letters = place.rstrip("0123456789")
                row, column = int(place[len(letters) :]) - 1, _column_number(letters[:5])
        elif tag in ("v", "is"):
            found.add(row, column, cell.get("s", "0") in per_cent_styles, cell.get("t") == "e")
        elif tag == "row":
            row, column = int(attributes.get("r", row + 2)) - 1, -1

    _walk(archive, part, opened)
    return found


def _of_ods(archive: zipfile.ZipFile) -> dict[str, Survey]:
    sheets: dict[str, Survey] = {}
    found, rows, column = Survey(), range(0), 0

    def opened(tag: str, attributes: Attributes) -> None:
        nonlocal found, rows, column
        if tag == "table:table":
            found, rows = sheets.setdefault(attributes["table:name"], Survey()), range(0)
        elif tag == "table:table-row":
            rows, column = range(rows.stop, rows.stop + int(attributes.get("table:number-rows-repeated", 1))), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            first, column = column, column + int(attributes.get("table:number-columns-repeated", 1))
            if kind := attributes.get("office:value-type"):
                found.reach(rows.stop, column)
                for row in rows:
                    for each in range(first, column):
                        found.add(row, each, kind == "percentage", attributes.get("calcext:value-type") == "error")

    _walk(archive, "content.xml", opened)
    return sheets


def _of_xls(content: bytes) -> dict[str, Survey]:
    import xlrd  # few files are still xls, and every command would wait for this

    if "WordDocument".encode("utf-16-le") in content and "Workbook".encode("utf-16-le") not in content:
        raise strangers.no_table(strangers.DOCUMENT)
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    formats = {key: _shows_per_cent(each.format_str or "") for key, each in book.format_map.items()}
    sheets = {}
    for sheet in book.sheets():
        found = sheets[sheet.name] = Survey()
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    style = book.xf_list[sheet.cell_xf_index(row, column)]
                    found.add(row, column, formats.get(style.format_key, False), kind == xlrd.XL_CELL_ERROR)
    return sheets
