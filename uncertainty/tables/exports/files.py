"""From an export's bytes to one table: a text file, a workbook's sheet, or its sheets one below the other."""

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables.cells import Cell, Cells, Coded, require_extent, require_file_size
from uncertainty.tables.columns import Frame, Heading, find_frame
from uncertainty.tables.contents import holds_data, is_date, listed
from uncertainty.tables.exports.rows import describes_runs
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
    frame = find_frame(cells)
    if any(is_date(each.text) for each in frame.headings):
        _unmerge_across(frame, cells.merged)
    for rows, columns in cells.merged:
        start, end = np.searchsorted(frame.numbers, [rows.start, rows.stop]).tolist()
        if end - start > 1 and frame.numbers[start] == rows.start and (column := frame.columns.get(columns.start)):
            if columns.start not in frame.unmerged:
                frame.unmerged[columns.start] = Coded(column.values, column.codes.copy())
            frame.unmerged[columns.start].codes[start:end] = column.codes[start]
    frame.unmerged = {position: _compact(column) for position, column in frame.unmerged.items()}
    return frame


def _compact(column: Coded) -> Coded:
    return column.take(np.ones(len(column.codes), bool))


def _unmerge_across(frame: Frame, merged: list[tuple[range, range]]) -> None:
    """With a column for each run, a date or a level may be merged over several."""
    headings = {each.position: each for each in frame.headings}
    describing = set(frame.numbers[frame.columns[min(headings)].where(describes_runs)].tolist())
    for rows, (first, *covered) in merged:
        index = int(np.searchsorted(frame.numbers, rows.start))
        for position in (each for each in covered if each in headings and first in headings):
            if rows.start == frame.header_row:
                headings[position] = Heading(position, headings[first].text)
            elif rows.start in describing:
                cells = frame.columns[position].tolist()
                cells[index] = frame.columns[first][index]
                frame.columns[position] = Coded.of(cells)
    frame.headings = list(headings.values())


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
        cells.merged = [(range(r.start + place * step, r.stop + place * step), columns) for r, columns in cells.merged]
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


def _keyed(frame: Frame) -> dict[tuple[str, int], Heading]:
    """By the header and its turn among those with the same."""
    turns: Counter[str] = Counter()
    found = {}
    for heading in frame.headings:
        turns[text := heading.text.casefold()] += 1
        found[text, turns[text]] = heading
    return found


def _one_below_the_other(frames: list[Frame], names: list[str]) -> Frame:
    """Columns are matched by their headers, so each sheet may have its own order, or one more."""
    keyed, heights = list(map(_keyed, frames)), [len(frame.numbers) for frame in frames]
    texts = {key: heading.text for own in reversed(keyed) for key, heading in own.items()}
    keys = list(dict.fromkeys(key for own in keyed for key in own))
    require_extent(sum(heights), len(keys) + 1)

    def stacked(key: tuple[str, int], columns: list[dict[int, Coded]]) -> Coded:
        parts = [
            of_sheet[own[key].position] if key in own else Coded.constant("", height)
            for own, of_sheet, height in zip(keyed, columns, heights, strict=True)
        ]
        return Coded.chained(parts).merged()

    plain, unmerged = [frame.columns for frame in frames], [frame.columns | frame.unmerged for frame in frames]
    sheet = Coded(list(names), np.repeat(np.arange(len(names), dtype=np.int32), heights))
    notes = [note for frame in frames for note in frame.notes]
    if rare := [texts[key] for key in keys if not (is_date(texts[key]) or all(key in own for own in keyed))]:
        notes.append(Phrase("These columns are not on every sheet: {names}.", names=rare[:10]))
    return replace(
        frames[0],
        headings=[Heading(position, text) for position, text in enumerate([*map(texts.__getitem__, keys), SHEET])],
        columns=dict(enumerate([*(stacked(key, plain) for key in keys), sheet])),
        unmerged=dict(enumerate(stacked(key, unmerged) for key in keys if any(each.unmerged for each in frames))),
        numbers=np.concatenate([frame.numbers for frame in frames]),
        notes=notes,
        empty=[],
    )
