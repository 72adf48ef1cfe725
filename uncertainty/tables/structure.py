"""Telling a table's header and data from what surrounds them: titles, rows of units, summaries and notes."""

import re
from dataclasses import dataclass
from datetime import date
from itertools import repeat

import numpy as np

from uncertainty.metrology.units import kind_and_power
from uncertainty.phrases import Phrase, Refusal, as_typed
from uncertainty.tables import strangers
from uncertainty.tables.cells import Cell, Cells, Coded, Mask
from uncertainty.tables.dates import looks_like_date
from uncertainty.tables.numbers import counts_from_one, looks_numeric
from uncertainty.tables.words import (
    DOUBTFUL_SUMMARIES,
    HEADERS,
    HIGH_OR_LOW,
    INITIALS,
    PEOPLE,
    STD,
    SUMMARIES,
    bare_word,
)

_TOP_ROWS, _LAST_ROWS, _MOST_NAMED = 100, 12, 10
_SPOILT = re.compile(
    r"(?i)#\S+[!?]|#n/?[ad]|#error|nan|[+-]?inf(inity)?|n/a|(?!level|nivel|spike).{0,8}\d[.,]\d+.{0,3}|\w?[.,]\d+\w?"
)
"""A value that cannot be read. Its row is data, to be refused, and must not pass for a header."""


@dataclass
class Structure:
    header: list[str] | None
    is_data: Mask
    notes: list[Phrase]


def is_value(cell: Cell) -> bool:
    return not isinstance(cell, str) or looks_numeric(cell)


def is_date(cell: Cell) -> bool:
    return isinstance(cell, date) or (isinstance(cell, str) and looks_like_date(cell))


def is_unit(text: str) -> bool:
    return bool(kind_and_power(text) or re.fullmatch(r"[^\W\d][\w ·]{0,11}/[\w ·]{1,12}", text))


def listed(numbers: list[int]) -> str:
    return ", ".join(map(str, numbers[:_MOST_NAMED])) + ("…" if len(numbers) > _MOST_NAMED else "")


def find_structure(cells: Cells) -> Structure:
    top = [cells.row(index) for index in range(min(len(cells), _TOP_ROWS))]
    start = _first_data_row(top)
    at = _header_row(top, start)
    is_data = np.ones(len(cells), bool)
    titles = range(start if at is None else at)
    is_data[: start if at is None else at + 1] = False
    notes = [Phrase("Row {row} was skipped as a title.", row=int(cells.numbers[index])) for index in titles]
    header = None
    if at is not None:
        header = [as_typed(cell) if isinstance(cell, float) else str(cell) for cell in top[at]]
        if cells.delimiter == " ":
            header = _rejoined(header, max(map(_filled, top[start:]), default=0))
        if at + 1 < start and (numbered := _numbered(header, top[at + 1])):
            header, is_data[at + 1] = numbered, False
        elif at + 1 < start and _is_unit_row(top[at + 1]):
            is_data[at + 1] = False
            units = [str(cell).strip("()[]- ") for cell in top[at + 1]]
            header = [
                f"{name} ({unit})" if unit and unit not in name else name
                for name, unit in zip(header, units, strict=True)
            ]
        notes += _skip_repeated_header(cells, at, is_data)
    notes += _skip_summaries(cells, header, is_data)
    if not is_data.any():
        raise Refusal("the table has no rows of results")
    return Structure(header, is_data, notes)


def _holds_data(cell: Cell) -> bool:
    return cell != "" and (is_value(cell) or is_date(cell))


def _filled(row: list[Cell]) -> int:
    return len(row) - row.count("")


def known_words(row: list[Cell]) -> int:
    """Labels such as "Day 1" and "Date:" are no headers, but "Result 1" is."""
    words = [bare_word(cell) for cell in row if not str(cell).endswith(":")]
    numbered = [word.rstrip("0123456789") for word in words if word.startswith(("res", "val", "rep", "conc"))]
    return sum(word in HEADERS for word in words) + sum(word in HEADERS and word not in words for word in numbered)


def require_table(top: list[list[Cell]]) -> None:
    """In prose, a comma now and then sets a number apart. In a table most rows have one, or a header says so."""
    with_data = sum(any(map(_holds_data, row)) for row in top)
    if with_data * 10 < len(top) and not any(map(known_words, top[:_TOP_ROWS])):
        raise strangers.no_table(strangers.PROSE)


def _first_data_row(top: list[list[Cell]]) -> int:
    """The first that has values where the rows below have them."""
    marks = np.array([[_holds_data(cell) for cell in row] for row in top])
    if not marks.any():
        if headers := [index for index, row in enumerate(top[:10]) if known_words(row)]:
            return headers[0] + 1
        raise strangers.no_table(strangers.PROSE)
    with_data = np.flatnonzero(marks.any(axis=1))
    shares = marks[with_data[len(with_data) // 3 :]].mean(axis=0)
    usual = np.flatnonzero(shares >= shares.max() / 2).tolist()

    def fits(index: int) -> bool:
        row = top[index]
        if str(next(cell for cell in row if cell != "")).endswith(":") or _numbers_the_columns(top, index):
            return False
        words = sum(row[c] != "" and not marks[index, c] and not _SPOILT.fullmatch(str(row[c])) for c in usual)
        return sum(row[c] != "" for c in usual) > 2 * words or (
            bool(marks[index, usual].any()) and not known_words(row) and _filled(row) > 2
        )

    start = next((index for index in range(len(top)) if fits(index)), int(with_data[0]))
    # Details of the export, such as "Printed, 2026-03-31", can look like data. A header further down gives them away.
    best = max((known_words(row) for row in top[:start]), default=0)
    for index in range(start + 1, min(len(top) - 1, start + 30)):
        is_wide = _filled(top[index]) >= max(map(_filled, top[:index]))
        if not marks[index].any() and is_wide and known_words(top[index]) > best:
            return next((later for later in range(index + 1, len(top)) if fits(later)), index + 1)
    return start


def _numbers_the_columns(top: list[list[Cell]], index: int) -> bool:
    """As in the header "Day, 1, 2, 3", or one with a date over each column."""
    first, *rest = [cell for cell in top[index] if cell != ""]
    if not _holds_data(first) and bare_word(first) not in HEADERS:
        return False
    named = not _holds_data(first)
    if not named and top[index][0] != "":
        return len(rest) > 1 and all(map(is_date, [first, *rest]))
    labels = rest if named else [first, *rest]
    counted = counts_from_one([str(cell).removesuffix(".0") for cell in labels])
    return len(labels) > 1 and (counted or all(map(is_date, labels)))


def _rejoined(header: list[str], width: int) -> list[str]:
    """The spaces that part the columns also cut up “Result 1” and “Pb (mg/kg)”."""
    words = list(filter(None, header))
    for part in (r"[(\[].*[)\]]", r"\d{1,2}"):
        for index in reversed(range(1, len(words)) if len(words) > width else ()):
            if re.fullmatch(part, words[index].partition(" ")[0]):
                words[index - 1 : index + 1] = [f"{words[index - 1]} {words[index]}"]
    return words + [""] * (len(header) - width) if len(words) == width else header


def _numbered(header: list[str], below: list[Cell]) -> list[str] | None:
    """“Result (mg/kg)” in a cell that is merged over 1, 2, 3 is “Result 1 (mg/kg)” and so on."""
    places = [place for place, cell in enumerate(below) if cell != ""]
    counted = counts_from_one([str(below[place]).removesuffix(".0") for place in places])
    if not counted or len(places) < 2 or not header[places[0]] or any(header[place] for place in places[1:]):
        return None
    name, bracket, unit = header[places[0]].partition(" (")
    return [
        f"{name} {places.index(place) + 1}{bracket}{unit}" if place in places else text
        for place, text in enumerate(header)
    ]


def _is_unit_row(row: list[Cell]) -> bool:
    texts = [str(cell) for cell in row if cell not in ("", "-")]
    if not texts:
        return True
    return any(is_unit(text.strip("()[] ")) or re.fullmatch(r"[(\[].*[)\]]", text) for text in texts) and not any(
        _holds_data(text) or _SPOILT.fullmatch(text) or (text.endswith(")") and text[0] != "(") for text in texts
    )


def _header_row(top: list[list[Cell]], start: int) -> int | None:
    """Of the rows above the data: the one with most known words, or else the last that is about as wide."""
    width = max(map(_filled, top[start : start + 5]), default=1)
    above = [
        index for index in range(start) if not (index and _is_unit_row(top[index]) and not known_words(top[index]))
    ]
    wide = [index for index in above if _filled(top[index]) * 2 >= width]
    return max(wide, key=lambda index: (known_words(top[index]), _filled(top[index]), index), default=None)


def _skip_repeated_header(cells: Cells, at: int, is_data: Mask) -> list[Phrase]:
    repeats = is_data.copy()
    for column in cells.columns:
        repeats &= column.codes == column.codes[at]
    is_data &= ~repeats
    if not repeats.any():
        return []
    rows = listed(cells.numbers[repeats].tolist())
    notes = [Phrase("The header is repeated, and was skipped, in these rows: {rows}.", rows=rows)]
    above = [cells.row(index - 1) for index in np.flatnonzero(repeats)[:_MOST_NAMED].tolist()]
    titles = [cell for row in above if _filled(row) == 1 for cell in row if cell != "" and not _holds_data(cell)]
    if titles := [str(each)[:40] for each in dict.fromkeys(titles) if not (at and each in cells.row(at - 1))]:
        notes.append(
            Phrase("The blocks under these titles were read as one table with the first: {names}.", names=titles)
        )
    return notes


def _summary_labels(labels: Coded, heading: str) -> Mask:
    """Except words that are the column's own: an analyst's initials, or "Media" beside "Alta"."""
    words = labels.mapped(bare_word)
    known = SUMMARIES - INITIALS if bare_word(heading) in PEOPLE else SUMMARIES
    if not HIGH_OR_LOW.isdisjoint(words.values):
        known -= {"media"}
    found = words.where(known.__contains__)
    # "Std" names standards too. As a deviation it follows another summary, or is the only one and ends the table.
    is_std = words.where(lambda word: word == STD)
    found[1:] |= is_std[1:] & found[:-1]
    found[-1:] |= is_std[-1:] & (is_std.sum() == 1)
    return found


def _skip_summaries(cells: Cells, header: list[str] | None, is_data: Mask) -> list[Phrase]:
    """A row is a summary if it has no date, and its first cell says so, or its only words do, at the table's end."""
    skipped: dict[int, Cell] = {}
    undecided, last = is_data.copy(), np.zeros_like(is_data)
    last[np.flatnonzero(is_data)[-_LAST_ROWS:]] = True
    for column, heading in zip(cells.columns, header or repeat(""), strict=False):
        first = undecided & column.where(lambda cell: cell != "") if undecided.any() else undecided.copy()
        undecided &= ~first
        looked_at = first | last
        for index in np.flatnonzero(looked_at)[_summary_labels(column.take(looked_at), heading)].tolist():
            row = cells.row(index)
            if not any(map(is_date, row)) and (first[index] or _stands_alone(row, column, index)):
                skipped[index] = column[index]
    remarks = _tail(cells, is_data, skipped)
    is_data[[*skipped, *remarks]] = False
    notes = [
        Phrase("Row {row} (“{label}”) was skipped as a summary.", row=int(cells.numbers[index]), label=skipped[index])
        for index in sorted(skipped)[:_MOST_NAMED]
    ]
    if len(skipped) > _MOST_NAMED:
        notes.append(Phrase("More rows of summaries were skipped: {count}.", count=len(skipped) - _MOST_NAMED))
    if skipped and len(after := cells.numbers[max(skipped) :][is_data[max(skipped) :]]) in range(1, _LAST_ROWS):
        notes.append(
            Phrase("These rows follow the last summary, and were read as data: {rows}.", rows=listed(after.tolist()))
        )
    return notes + [
        Phrase("Row {row} (“{text}”) holds no values, and was skipped.", row=int(cells.numbers[index]), text=text)
        for index, text in sorted(remarks.items())
    ]


def _stands_alone(row: list[Cell], column: Coded, index: int) -> bool:
    words = sum(cell != "" and not is_value(cell) for cell in row)
    return words == 1 and np.count_nonzero(column.codes == column.codes[index]) == 1


def _tail(cells: Cells, is_data: Mask, summaries: dict[int, Cell]) -> dict[int, str]:
    """Below the data, "Total" and "n" are summaries too, and are added. Returns the remarks that stand there."""
    remarks = {}
    rows = np.flatnonzero(is_data)
    last = rows[1:][-_LAST_ROWS:].tolist()
    has_columns = _filled(cells.row(int(rows[0]))) > 1 if len(rows) else False
    beside_others = any(index in summaries for index in last)
    for index in reversed(last):
        row = cells.row(index)
        label = next(cell for cell in row if cell != "")
        word, column = bare_word(label), cells.columns[row.index(label)]
        is_alone = np.count_nonzero(column.codes == column.codes[index]) == 1
        if word in DOUBTFUL_SUMMARIES and is_alone and (len(word) > 2 or beside_others) and not any(map(is_date, row)):
            summaries[index] = label
        elif has_columns and _filled(row) == 1 and not _holds_data(label) and not _SPOILT.fullmatch(str(label)):
            if index not in summaries:
                remarks[index] = str(label)[:40]
        elif index not in summaries:
            break
    return remarks
