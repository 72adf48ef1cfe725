"""A table's cells, column by column.

An export repeats a few dates, names and units a great many times. Each distinct cell is kept, cleaned and read once.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import count, zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uncertainty.phrases import Phrase, Refusal

Cell = str | float | date
"""Text as it was written, or what a workbook stores as a number or a date."""
Codes = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]

LARGEST_FILE = 100 * 2**20
MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 2_000_000, 5_000, 40_000_000
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u2060\ufeff\ud800-\udfff]")


def require_file_size(size: int) -> None:
    if size > LARGEST_FILE:
        raise Refusal("the file is larger than 100 MB; export a shorter period")


def require_extent(rows: int, columns: int, most_cells: int = MOST_CELLS) -> None:
    if rows > MOST_ROWS:
        raise Refusal("the table has more than two million rows; export a shorter period")
    if columns > MOST_COLUMNS:
        raise Refusal("the table has more than 5,000 columns")
    if rows * columns > most_cells:
        raise Refusal("the table spans more than {count} cells, which is the most that is read here", count=most_cells)


@dataclass
class Coded:
    """One column: its distinct cells, and for each row the position of its own among them."""

    values: list[Any]
    codes: Codes

    @classmethod
    def of(cls, values: Iterable[Any]) -> "Coded":
        index: dict[Any, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(index.__getitem__, values), np.int32)
        return cls(list(index), codes)

    @classmethod
    def constant(cls, value: Any, length: int) -> "Coded":
        return cls([value], np.zeros(length, np.int32))

    @classmethod
    def of_mask(cls, mask: Mask) -> "Coded":
        return cls([False, True], mask.astype(np.int8))

    @classmethod
    def together(cls, *columns: "Coded") -> "Coded":
        """A tuple for each row, with the distinct tuples in the order of their first rows."""
        codes = np.zeros(len(columns[0].codes), np.int64)
        bound = 1
        for column in columns:
            if bound * len(column.values) > 2**62:
                codes, bound = np.unique(codes, return_inverse=True)[1], len(codes)
            codes, bound = codes * len(column.values) + column.codes, bound * len(column.values)
        _, first, codes = np.unique(codes, return_index=True, return_inverse=True)
        order = np.argsort(first)
        parts = [[column.values[code] for code in column.codes[first[order]].tolist()] for column in columns]
        return cls(list(zip(*parts, strict=True)), np.argsort(order).astype(np.int32)[codes])

    @classmethod
    def chained(cls, columns: Sequence["Coded"]) -> "Coded":
        """One below the other. A cell that several have stays among the values once for each."""
        starts = np.cumsum([0, *(len(column.values) for column in columns[:-1])]).tolist()
        codes = np.concatenate([column.codes + start for column, start in zip(columns, starts, strict=True)])
        return cls([value for column in columns for value in column.values], codes)

    def __getitem__(self, row: int) -> Any:
        return self.values[self.codes[row]]

    def mapped(self, change: Callable[[Any], Any]) -> "Coded":
        merged = Coded.of(map(change, self.values))
        return Coded(merged.values, merged.codes[self.codes])

    def merged(self) -> "Coded":
        """With each value once, however many codes led to it."""
        return self.mapped(lambda value: value)

    def array(self, change: Callable[[Any], Any], dtype: Any) -> NDArray[Any]:
        return np.array([change(value) for value in self.values], dtype)[self.codes]

    def where(self, test: Callable[[Any], Any]) -> Mask:
        return self.array(lambda value: bool(test(value)), bool)

    def take(self, rows: Mask | Codes) -> "Coded":
        """These rows, and only their cells."""
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.values)) > 0
        if used.all():
            return Coded(self.values, codes)
        kept = [self.values[code] for code in np.flatnonzero(used).tolist()]
        return Coded(kept, (np.cumsum(used, dtype=np.int32) - 1)[codes])

    def counts(self) -> list[int]:
        return np.bincount(self.codes, minlength=len(self.values)).tolist()

    def tolist(self) -> list[Any]:
        return list(map(self.values.__getitem__, self.codes.tolist()))


@dataclass
class Cells:
    """Without the empty rows."""

    numbers: Codes
    """Each row's number as a spreadsheet shows it, so that messages can point at it."""
    columns: list[Coded]
    delimiter: str | None = None
    notes: list[Phrase] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    """A workbook's sheets that hold anything, the one that was read first."""
    merged: list[tuple[range, range]] = field(default_factory=list)
    """The numbers of each merged cell's rows, and the positions of its columns."""

    def __len__(self) -> int:
        return len(self.numbers)

    def row(self, index: int) -> list[Cell]:
        return [column[index] for column in self.columns]


def cleaned(value: object) -> Cell:
    if isinstance(value, str):
        if not (value.isascii() and value.isprintable()):
            return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", value)).split())
        return value.strip()
    if isinstance(value, datetime):
        return value.date()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return value if isinstance(value, date) else str(value)


def gather(blocks: Iterable[Sequence[Sequence[Any]]], most_cells: int = MOST_CELLS) -> Cells:
    """From rows of any lengths. They come a block at a time, so that they are never all in memory."""
    indexes: list[dict[Any, int]] = []
    parts: list[list[Codes]] = []
    height = 0
    for block in blocks:
        width = max(len(indexes), max(map(len, block), default=0))
        require_extent(height + len(block), width, most_cells)
        while len(indexes) < width:
            indexes.append(defaultdict(count(1).__next__, {"": 0}))
            parts.append([np.zeros(height, np.int32)])
        for index, part, cells in zip_longest(indexes, parts, zip_longest(*block, fillvalue="")):
            part.append(np.fromiter(map(index.__getitem__, cells or [""] * len(block)), np.int32, len(block)))
        height += len(block)
    columns = [
        Coded(list(index), np.concatenate(part)).mapped(cleaned) for index, part in zip(indexes, parts, strict=True)
    ]
    filled = np.zeros(height, bool)
    for column in columns:
        filled |= column.codes != 0
    if not filled.any():
        raise Refusal("the table is empty")
    return Cells(np.flatnonzero(filled) + 1, [column.take(filled) for column in columns])
