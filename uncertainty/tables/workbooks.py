"""The cells of xlsx, xls and ods workbooks."""

import io
from collections.abc import Iterator
from itertools import islice
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables.cells import Cells, gather, require_extent
from uncertainty.tables.numbers import looks_numeric, unmistakable
from uncertainty.tables.survey import ERROR, Survey, survey

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CELLS_AT_ONCE = 20_000


def read_workbook(content: bytes, name: str, most_cells: int) -> Cells:
    """The sheet of this name, or else the first that holds a table."""
    try:
        surveys = {title: found for title, found in survey(content).items() if found.filled}
        if not surveys:
            raise Refusal("the table is empty")
        if name and name not in surveys:
            raise Refusal("the workbook has no sheet “{name}”; it has {names}", name=name, names=list(surveys))
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        name = name or _first_table(workbook, surveys)
        require_extent(surveys[name].height, surveys[name].width, most_cells)
        cells = gather(_blocks(workbook.get_sheet_by_name(name), surveys[name]), most_cells)
    except (Refusal, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # four libraries, each with its own errors; a panic in calamine is not even an Exception
        raise Refusal("the workbook cannot be opened; it may be damaged or protected by a password") from None
    others = [title for title in surveys if title != name]
    cells.sheets = [name, *others]
    if others:
        cells.notes = [Phrase("The sheet “{name}” was read. These were not: {others}.", name=name, others=others)]
    return cells


def _first_table(workbook: CalamineWorkbook, surveys: dict[str, Survey]) -> str:
    """A cover or a page of notes has few numbers beside the data."""
    hidden = {each.name for each in workbook.sheets_metadata if each.visible != SheetVisibleEnum.Visible}
    names = [name for name in surveys if name not in hidden] or list(surveys)
    if len(names) == 1:
        return names[0]
    sizes = {}
    for name in names:
        top = [cell for row in workbook.get_sheet_by_name(name).to_python(nrows=100) for cell in row if cell != ""]
        numbers = sum(not isinstance(cell, str) or looks_numeric(cell) for cell in top)
        sizes[name] = surveys[name].filled * numbers / max(1, len(top))
    return next(name for name in names if sizes[name] * 3 >= max(sizes.values()))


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
