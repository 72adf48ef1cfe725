"""From an export's bytes to one table: a text file, a workbook's sheet, or its sheets one below the other."""

from dataclasses import dataclass, field, replace

import numpy as np

from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables import qc
from uncertainty.tables.cells import Cell, Cells, Coded, require_extent, require_file_size
from uncertainty.tables.columns import Frame, Heading, find_frame
from uncertainty.tables.contents import holds_data, is_date, is_value, listed
from uncertainty.tables.export_columns import BATCH, REFERENCE, REFERENCE_U
from uncertainty.tables.grid import usual_mark
from uncertainty.tables.sheets import read_cells
from uncertainty.tables.words import simplified
from uncertainty.tables.workbooks import SIGNATURES, Workbook

ALL_SHEETS = "*"
"""In place of a sheet's name, which cannot hold it."""
SHEET = "Sheet"
"""The header of the column that is added to joined sheets. Answers are stored under it, so it is not translated."""
_SHARED_HEADERS, _LAST_ROW_NUMBER = 0.6, 2**31 - 1


@dataclass(frozen=True)
class Source:
    """A file that has been read."""

    frame: Frame
    sheets: list[str]
    usual_mark: str | None
    alike: list[str] = field(default_factory=list)
    """Where no sheet was named, and several have the header of the one that was read: those."""


def read_source(content: bytes, sheet: str = "", encoding: str = "") -> Source:
    if not content.startswith(SIGNATURES):
        cells = read_cells(content, encoding=encoding)
        return Source(find_frame(cells), [], usual_mark(cells))
    require_file_size(len(content))
    book = Workbook(content)
    cells = book.one_sheet("" if sheet == ALL_SHEETS else sheet)
    frame = _frame(cells)
    alike = _headed_alike(book, cells.sheets[0], frame) if sheet in ("", ALL_SHEETS) else []
    if alike and sheet == ALL_SHEETS:
        return _joined(book, alike)
    return Source(frame, book.names, usual_mark(cells), alike)


def _frame(cells: Cells) -> Frame:
    """A merged date or label holds for all its rows. A merged result would be counted again, so it does not."""
    frame = find_frame(cells)
    shared = {h.position for h in frame.headings if h.is_one_of(BATCH, qc.LOT, qc.LEVEL, REFERENCE, REFERENCE_U)}
    for position, first, last in cells.merged:
        start, end = np.searchsorted(frame.numbers, [first, last + 1]).tolist()
        if position in frame.columns and start < end and frame.numbers[start] == first:
            column = frame.columns[position]
            if position in shared or is_date(column[start]) or not is_value(column[start]):
                column.codes[start:end] = column.codes[start]
    if cells.merged:
        frame.columns = {
            place: column.take(np.ones(len(frame.numbers), bool)) for place, column in frame.columns.items()
        }
    return frame


def _words(row: list[Cell]) -> set[str]:
    return {simplified(cell) for cell in row if isinstance(cell, str) and cell and not holds_data(cell)}


def _headed_alike(book: Workbook, name: str, frame: Frame) -> list[str]:
    """With this sheet, or none. An empty form holds no rows, so it is not among them."""
    own, found = _words([each.text for each in (*frame.headings, *frame.empty)]), []
    for title, top in book.tops.items():
        for index, words in enumerate(map(_words, top)):
            if own and len(own & words) >= _SHARED_HEADERS * len(own | words):
                found += [title] * any(holds_data(cell) for row in top[index + 1 :] for cell in row)
                break
    return found if name in found and len(found) > 1 else []


def _joined(book: Workbook, names: list[str]) -> Source:
    sheets = [book.cells(name) for name in names]
    step = 10 ** len(str(max(int(cells.numbers[-1]) for cells in sheets)))
    if step * (len(names) + 1) > _LAST_ROW_NUMBER:
        raise Refusal("the sheets are too many and too long to be read as one table; import one at a time")
    frames = []
    for place, cells in enumerate(sheets, 1):
        cells.numbers = cells.numbers + place * step
        cells.merged = [(column, first + place * step, last + place * step) for column, first, last in cells.merged]
        frames.append(_frame(cells))
    frame = _one_below_the_other(frames, names)
    notes = [
        Phrase(
            "These sheets were read as one table: {names}. Its row {row} is row 5 of “{second}”, and so on.",
            names=names,
            row=2 * step + 5,
            second=names[1],
        )
    ]
    notes += _repeat_notes(frame)
    if others := [name for name in book.names if name not in names]:
        notes.append(Phrase("These sheets have other headers, and were not read: {names}.", names=others))
    marks = {usual_mark(cells) for cells in sheets}
    return Source(replace(frame, notes=notes + frame.notes), book.names, marks.pop() if len(marks) == 1 else None)


def _repeat_notes(frame: Frame) -> list[Phrase]:
    """A copy of a sheet, or a running total of the others, would pass for replicates."""
    *columns, sheet = frame.columns.values()
    rows = Coded.together(*columns).codes
    first_sheet = sheet.codes[np.unique(rows, return_index=True)[1]]
    repeats = first_sheet[rows] != sheet.codes
    for name, count, height in zip(sheet.values, np.bincount(sheet.codes, repeats), sheet.counts(), strict=True):
        if 2 * count > height:
            raise Refusal("the sheet “{name}” mostly repeats an earlier one; import one sheet at a time", name=name)
    if not repeats.any():
        return []
    rows_named = listed(frame.numbers[repeats].tolist())
    return [Phrase("These rows repeat those of an earlier sheet, and count as replicates: {rows}.", rows=rows_named)]


def _one_below_the_other(frames: list[Frame], names: list[str]) -> Frame:
    """Columns are matched by their headers, so each sheet may have its own order, or one more."""
    texts: dict[tuple[str, int], str] = {}
    keyed: list[dict[tuple[str, int], Coded]] = []
    for frame in frames:
        keyed.append(columns := {})
        for heading in frame.headings:
            text = heading.text.casefold()
            key = next((text, turn) for turn in range(len(frame.headings)) if (text, turn) not in columns)
            columns[key] = frame.columns[heading.position]
            texts.setdefault(key, heading.text)
    heights = [len(frame.numbers) for frame in frames]
    require_extent(sum(heights), len(texts) + 1)
    stacked = [
        Coded.chained([own.get(key) or Coded.constant("", height) for own, height in zip(keyed, heights, strict=True)])
        for key in texts
    ]
    stacked.append(Coded(list(names), np.repeat(np.arange(len(names), dtype=np.int32), heights)))
    return replace(
        frames[0],
        headings=[Heading(position, text) for position, text in enumerate([*texts.values(), SHEET])],
        columns={position: column.mapped(lambda cell: cell) for position, column in enumerate(stacked)},
        numbers=np.concatenate([frame.numbers for frame in frames]),
        notes=[note for frame in frames for note in frame.notes],
        empty=[],
    )
