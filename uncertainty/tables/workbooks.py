"""The cells of xlsx, xls and ods workbooks."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables.cells import MOST_CELLS, Cells, gather, require_extent
from uncertainty.tables.numbers import looks_numeric, unmistakable
from uncertainty.tables.survey import ERROR, Survey, survey

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CELLS_AT_ONCE, _TOP_ROWS = 20_000, 100


@contextmanager
def _opening() -> Iterator[None]:
    try:
        yield
    except (Refusal, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # four libraries, each with its own errors; a panic in calamine is not even an Exception
        raise Refusal("the workbook cannot be opened; it may be damaged or protected by a password") from None


class Workbook:
    @_opening()
    def __init__(self, content: bytes) -> None:
        self._surveys = {title: found for title, found in survey(content).items() if found.filled}
        if not self._surveys:
            raise Refusal("the table is empty")
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.names = list(self._surveys)
        """Of the sheets that hold anything."""

    @cached_property
    @_opening()
    def tops(self) -> dict[str, list[list[Any]]]:
        """The first rows of each visible sheet. Empty where there is only one, which spares reading it twice."""
        hidden = {each.name for each in self._book.sheets_metadata if each.visible != SheetVisibleEnum.Visible}
        names = [name for name in self.names if name not in hidden] or self.names
        if len(names) == 1:
            return {names[0]: []}
        return {name: self._book.get_sheet_by_name(name).to_python(nrows=_TOP_ROWS) for name in names}

    def first_table(self) -> str:
        """A cover or a page of notes has few numbers beside the data."""
        sizes = {}
        for name, rows in self.tops.items():
            top = [cell for row in rows for cell in row if cell != ""]
            numbers = sum(not isinstance(cell, str) or looks_numeric(cell) for cell in top)
            sizes[name] = self._surveys[name].filled * numbers / max(1, len(top))
        return next(name for name in sizes if sizes[name] * 3 >= max(sizes.values()))

    @_opening()
    def cells(self, name: str, most_cells: int = MOST_CELLS) -> Cells:
        if (found := self._surveys.get(name)) is None:
            raise Refusal("the workbook has no sheet “{name}”; it has {names}", name=name, names=self.names)
        require_extent(found.height, found.width, most_cells)
        sheet = self._book.get_sheet_by_name(name)
        cells = gather(_blocks(sheet, found), most_cells)
        ranges = sheet.merged_cell_ranges or []
        cells.merged = [(range(top + 1, bottom + 2), range(left, right + 1)) for (top, left), (bottom, right) in ranges]
        return cells

    def one_sheet(self, name: str, most_cells: int = MOST_CELLS) -> Cells:
        """The sheet of this name, or else the first that holds a table. A note names the others."""
        cells = self.cells(name := name or self.first_table(), most_cells)
        others = [title for title in self.names if title != name]
        cells.sheets = [name, *others]
        if others:
            cells.notes = [Phrase("The sheet “{name}” was read. These were not: {others}.", name=name, others=others)]
        return cells


def _blocks(sheet: CalamineSheet, found: Survey) -> Iterator[list[list[Any]]]:
    rows = _rows(sheet, found)
    while block := list(islice(rows, max(50, _CELLS_AT_ONCE // found.width))):
        yield block


def _rows(sheet: CalamineSheet, found: Survey) -> Iterator[list[Any]]:
    if sheet.start is None:
        return
    margin = [""] * sheet.start[1]  # calamine gives the empty rows above a table, but not the columns to its left
    for number, cells in enumerate(sheet.iter_rows()):
        row: list[Any] = margin + [str(cell) if isinstance(cell, bool) else cell for cell in cells]
        row += [""] * (found.width - len(row))
        for column in found.per_cents.get(number, ()):
            if isinstance(row[column], int | float):
                row[column] = unmistakable(f"{row[column] * 100:.15g}") + "%"
        for column in found.errors.get(number, ()):
            row[column] = ERROR
        yield row
