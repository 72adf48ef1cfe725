"""What calamine does not tell about a workbook: how far its sheets reach, and which cells are per cents or errors.

It must be known first: calamine takes memory for the whole rectangle between a sheet's farthest cells, and
copies a shared or repeated text into every cell that shows it.
"""

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from functools import cache

from uncertainty.phrases import Refusal
from uncertainty.tables import strangers
from uncertainty.tables.archives import Attributes, opened_archive, require_sound, require_unpacked_size, walk
from uncertainty.tables.cells import require_extent

MOST_WORKBOOK_CELLS = 10_000_000
ERROR = "#ERROR"
_MOST_STYLES = 200_000
_ODS_VALUES = frozenset(
    f"office:{name}" for name in ("value-type", "value", "string-value", "date-value", "time-value", "boolean-value")
) | {"table:formula"}


@dataclass
class Load:
    """What all of a workbook's sheets would take together."""

    cells: int = 0
    letters: int = 0

    def add_text(self, letters: int) -> None:
        self.letters += letters
        require_unpacked_size(self.letters)


@dataclass
class Survey:
    """Of one sheet. Rows and columns count from 0."""

    load: Load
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
        self.load.cells -= self.height * self.width
        self.height, self.width = max(self.height, height), max(self.width, width)
        self.load.cells += self.height * self.width
        require_extent(self.height, self.width, MOST_WORKBOOK_CELLS)
        if self.load.cells > MOST_WORKBOOK_CELLS:
            raise Refusal(
                "the sheets together span more than {count} cells, which is the most that is read; save one as CSV",
                count=MOST_WORKBOOK_CELLS,
            )


def survey(content: bytes) -> dict[str, Survey]:
    """By the sheet's name."""
    if not content.startswith(b"PK"):
        return _of_xls(content)
    with opened_archive(content) as archive:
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
        require_sound(archive, len(content))
        return _of_ods(archive) if is_ods else _of_xlsx(archive)


@cache
def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _elements(archive: zipfile.ZipFile, name: str, *wanted: str) -> list[tuple[str, Attributes]]:
    found = []

    def opened(tag: str, attributes: Attributes) -> None:
        if _local(tag) in wanted:
            found.append((_local(tag), {_local(key): value for key, value in attributes.items()}))
            if len(found) > _MOST_STYLES:
                raise zipfile.BadZipFile

    if name in archive.namelist():
        walk(archive, name, opened)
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
    load, lengths = Load(), _string_lengths(archive)
    return {
        sheet["name"]: _of_xlsx_sheet(
            archive, posixpath.join("/xl", parts[sheet["id"]]).lstrip("/"), per_cents, lengths, Survey(load)
        )
        for _, sheet in _elements(archive, "xl/workbook.xml", "sheet")
        if sheet.get("id")
    }


def _string_lengths(archive: zipfile.ZipFile) -> list[int]:
    lengths: list[int] = []
    texts: list[str] = []

    def opened(tag: str, attributes: Attributes) -> None:
        if texts and lengths:
            lengths[-1] += sum(map(len, texts))
        texts.clear()
        if _local(tag) == "si":
            lengths.append(0)

    for name in archive.namelist():
        if name.casefold() == "xl/sharedstrings.xml":
            walk(archive, name, opened, texts)
    return lengths


@cache
def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()))) - 1


def _of_xlsx_sheet(
    archive: zipfile.ZipFile, part: str, per_cent_styles: set[str], lengths: list[int], found: Survey
) -> Survey:
    row, column, is_shared = -1, -1, False
    cell: Attributes = {}
    texts: list[str] = []

    def opened(tag: str, attributes: Attributes) -> None:
        nonlocal row, column, cell, is_shared
        if is_shared and (index := "".join(texts).strip()):
            found.load.add_text(lengths[int(index)])
        is_shared = False
        texts.clear()
        tag = _local(tag)
        if tag == "c":
            cell, column = attributes, column + 1
            if place := attributes.get("r"):
                letters = place.rstrip("0123456789")
                row, column = int(place[len(letters) :]) - 1, _column_number(letters[:5])
        elif tag in ("v", "is"):
            found.add(row, column, cell.get("s", "0") in per_cent_styles, cell.get("t") == "e")
            is_shared = tag == "v" and cell.get("t") == "s"
        elif tag == "row":
            row, column = int(attributes.get("r", row + 2)) - 1, -1

    walk(archive, part, opened, texts)
    return found


def _of_ods(archive: zipfile.ZipFile) -> dict[str, Survey]:
    sheets: dict[str, Survey] = {}
    load, texts = Load(), list[str]()
    found, rows, column, copies = Survey(load), range(0), 0, 0

    def opened(tag: str, attributes: Attributes) -> None:
        nonlocal found, rows, column, copies
        if texts:
            load.add_text(copies * len("".join(texts).strip()))
            texts.clear()
        if tag == "table:table":
            found, rows = Survey(load), range(0)
            sheets[attributes["table:name"]] = found
        elif tag == "table:table-row":
            rows, column = range(rows.stop, rows.stop + _times(attributes, "table:number-rows-repeated")), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            columns = range(column, column + _times(attributes, "table:number-columns-repeated"))
            column, copies = columns.stop, 0
            if not _ODS_VALUES.isdisjoint(attributes):
                found.reach(rows.stop, column)
                copies = len(rows) * len(columns)
                found.filled += copies
                load.add_text(
                    copies * len(attributes.get("office:string-value", "") + attributes.get("table:formula", ""))
                )
                is_error = attributes.get("calcext:value-type") == "error"
                if is_error or attributes.get("office:value-type") == "percentage":
                    for row in rows:
                        (found.errors if is_error else found.per_cents).setdefault(row, []).extend(columns)
        elif tag == "text:s":
            load.add_text(copies * _times(attributes, "text:c"))

    walk(archive, "content.xml", opened, texts)
    return sheets


def _times(attributes: Attributes, name: str) -> int:
    return max(1, int(attributes.get(name, 1)))


def _of_xls(content: bytes) -> dict[str, Survey]:
    import xlrd  # few files are still xls, and every command would wait for this

    if "WordDocument".encode("utf-16-le") in content and "Workbook".encode("utf-16-le") not in content:
        raise strangers.no_table(strangers.DOCUMENT)
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    formats = {key: _shows_per_cent(each.format_str or "") for key, each in book.format_map.items()}
    sheets, load = {}, Load()
    for sheet in book.sheets():
        found = sheets[sheet.name] = Survey(load)
        for row in range(sheet.nrows):
            load.add_text(sum(len(cell) for cell in sheet.row_values(row) if isinstance(cell, str)))
            for column, kind in enumerate(sheet.row_types(row)):
                if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    style = book.xf_list[sheet.cell_xf_index(row, column)]
                    found.add(row, column, formats.get(style.format_key, False), kind == xlrd.XL_CELL_ERROR)
    return sheets
