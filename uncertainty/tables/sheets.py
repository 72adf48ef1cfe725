"""From a file's bytes, or pasted text, to cells."""

from dataclasses import dataclass, field

from uncertainty.phrases import Phrase
from uncertainty.tables.cells import LARGEST_FILE, MOST_CELLS, Cell, Cells, require_file_size
from uncertainty.tables.text import read_delimited
from uncertainty.tables.workbooks import SIGNATURES, Workbook

__all__ = ["LARGEST_FILE", "Cell", "Row", "Sheet", "read_cells", "read_file", "read_text"]

MOST_CELLS_IN_ROWS = 4_000_000


@dataclass
class Row:
    number: int
    """As a spreadsheet shows it, so that messages can point at it."""
    cells: list[Cell]


@dataclass
class Sheet:
    """A table small enough to be handled row by row."""

    rows: list[Row]
    """Without the empty ones, and all of one width."""
    delimiter: str | None = None
    notes: list[Phrase] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    """A workbook's sheets, this one first."""


def read_cells(content: bytes, sheet: str = "", encoding: str = "", most_cells: int = MOST_CELLS) -> Cells:
    """The kind of file is told from its bytes, never from its name."""
    require_file_size(len(content))
    if content.startswith(SIGNATURES):
        return Workbook(content).one_sheet(sheet, most_cells)
    return read_delimited(content, encoding, most_cells)


def read_file(content: bytes, sheet: str = "", encoding: str = "") -> Sheet:
    cells = read_cells(content, sheet, encoding, MOST_CELLS_IN_ROWS)
    lines = zip(*(column.tolist() for column in cells.columns), strict=True)
    rows = [Row(number, list(line)) for number, line in zip(cells.numbers.tolist(), lines, strict=True)]
    return Sheet(rows, cells.delimiter, cells.notes, cells.sheets)


def read_text(text: str) -> Sheet:
    return read_file(text.encode("utf-8-sig", "replace"))
