"""Telling a table's header and data from what surrounds them: titles, rows of units, summaries and notes."""

import re
from dataclasses import dataclass

import numpy as np

from uncertainty.phrases import Phrase, Refusal, as_typed
from uncertainty.tables import strangers
from uncertainty.tables.cells import Cell, Cells, Mask
from uncertainty.tables.contents import MOST_NAMED, SPOILT, filled_count, holds_data, is_date, is_unit, is_value, listed
from uncertainty.tables.numbers import counts_from_one
from uncertainty.tables.summaries import skip_summaries
from uncertainty.tables.words import (
    HEADERS,
    RESULT_NAMES,
    bare_word,
    without_unit,
)

_TOP_ROWS, _ROWS_BELOW = 100, 12
_ANALYTES = frozenset(["analyte", "analito", "compound", "compuesto"])
_DAYS = frozenset(["date", "fecha", "day", "dia"])
_OF_A_RUN = frozenset(
    ["batch", "lote", "matrix", "matriz", "analyst", "analista", "instrument", "equipo", "unit", "unidad"]
)
_REPLICATE = re.compile(r"(?:r|rep|replicate|replica|result|resultado)\d")
_DETAILS = _ANALYTES.union(
    ["date", "method", "analyst", "operator", "instrument", "matrix", "unit", "units", "laboratory", "study"],
    ["fecha", "metodo", "analista", "operador", "equipo", "matriz", "unidad", "unidades", "laboratorio", "estudio"],
)


@dataclass
class Title:
    texts: list[str]
    note: Phrase
    """Which says that it was skipped."""


@dataclass
class Structure:
    header: list[str] | None
    is_data: Mask
    notes: list[Phrase]
    above: Title | None
    """The row above the header, which may turn out to be its upper half."""
    header_row: int
    """Its number, or 0."""


def find_structure(cells: Cells) -> Structure:
    top = [cells.row(index) for index in range(min(len(cells), _TOP_ROWS))]
    details = _detail_rows(top, cells.numbers[: len(top)].tolist())
    start = _first_data_row(top[details:])
    at = _header_row(top[details:], start)
    start, at = start + details, None if at is None else at + details
    is_data = np.ones(len(cells), bool)
    titles = range(start if at is None else at)
    is_data[: start if at is None else at + 1] = False
    notes = [Phrase("Row {row} was skipped as a title.", row=int(cells.numbers[index])) for index in titles]
    header, above = None, Title(_texts(top[at - 1]), notes[-1]) if at else None
    if at is not None:
        header = _texts(top[at])
        if cells.delimiter == " ":
            header = _rejoined(header, max(map(filled_count, top[start:]), default=0))
        if at + 1 < start and (numbered := _numbered(header, top[at + 1])):
            header, is_data[at + 1] = numbered, False
        elif at + 1 < start and _is_unit_row(top[at + 1]):
            is_data[at + 1] = False
            units = [str(cell).strip("()[]- ") for cell in top[at + 1]]
            header = [
                f"{name} ({unit})" if unit and unit not in name else name
                for name, unit in zip(header, units, strict=True)
            ]
        header = _under_its_corner(header, top[start:])
        notes += _skip_repeated_header(cells, at, is_data)
    notes += skip_summaries(cells, header, is_data)
    if not is_data.any():
        raise Refusal("the table has no rows of results")
    return Structure(header, is_data, notes, above, 0 if at is None else int(cells.numbers[at]))


def _texts(row: list[Cell]) -> list[str]:
    return [as_typed(cell) if isinstance(cell, float) else str(cell) for cell in row]


def known_words(row: list[Cell]) -> int:
    """Labels such as "Day 1" and "Date:" are no headers, but "Result 1" is."""
    words = [bare_word(without_unit(cell)) for cell in row if not str(cell).endswith(":")]
    numbered = [word.rstrip("0123456789") for word in words if word.startswith(("res", "val", "rep", "conc"))]
    return sum(word in HEADERS for word in words) + sum(word in HEADERS and word not in words for word in numbered)


def require_table(top: list[list[Cell]]) -> None:
    """In prose, a comma now and then sets a number apart. In a table most rows have one, or a header says so."""
    with_data = sum(any(map(holds_data, row)) for row in top)
    if with_data * 10 < len(top) and not any(map(known_words, top[:_TOP_ROWS])):
        raise strangers.no_table(strangers.PROSE)


def _detail_rows(top: list[list[Cell]], numbers: list[int]) -> int:
    """How many rows at the top are titles such as "Analyst, AB", which look like a header and its data.

    They end with one that gives the date, or with an empty row after two of them.
    """
    found, keys = 0, set()
    for index, row in enumerate(top[:-1]):
        label, *rest = [cell for cell in row if cell != ""]
        if len(rest) > 1 or holds_data(label):
            break
        if rest and bare_word(label) in _DETAILS and not known_words(rest):
            keys.add(bare_word(label))
            if is_date(rest[0]) and bare_word(label) in ("date", "fecha"):
                found = index + 1
        if len(keys) > 1 and numbers[index + 1] > numbers[index] + 1:
            return index + 1
    return found


def _first_data_row(top: list[list[Cell]]) -> int:
    """The first that has values where the rows below have them."""
    marks = np.array([[holds_data(cell) for cell in row] for row in top])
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
        words = sum(row[c] != "" and not marks[index, c] and not SPOILT.fullmatch(str(row[c])) for c in usual)
        return sum(row[c] != "" for c in usual) > 2 * words or (
            bool(marks[index, usual].any()) and not known_words(row) and filled_count(row) > 2
        )

    start = next((index for index in range(len(top)) if fits(index)), int(with_data[0]))
    # Details of the export, such as "Printed, 2026-03-31", can look like data. A header further down gives them away.
    best = max((known_words(row) for row in top[:start]), default=0)
    for index in range(start + 1, min(len(top) - 1, start + 30)):
        is_wide = filled_count(top[index]) >= max(map(filled_count, top[:index]))
        if not marks[index].any() and is_wide and known_words(top[index]) > best:
            return next((later for later in range(index + 1, len(top)) if fits(later)), index + 1)
    return start


def _numbers_the_columns(top: list[list[Cell]], index: int) -> bool:
    """As in the header "Day, 1, 2, 3", or one with a date over each column."""
    if _dates_the_columns(top, index):
        return True
    first, *rest = [cell for cell in top[index] if cell != ""]
    if not holds_data(first) and bare_word(first) not in HEADERS:
        return False
    named = not holds_data(first)
    if not named and top[index][0] != "":
        return len(rest) > 1 and all(map(is_date, [first, *rest]))
    labels = rest if named else [first, *rest]
    counted = counts_from_one([str(cell).removesuffix(".0") for cell in labels])
    return len(labels) > 1 and (counted or all(map(is_date, labels)))


def _dates_the_columns(top: list[list[Cell]], index: int) -> bool:
    """As in "Analyte, Unit, 2026-03-02, 2026-03-09, Mean": words and dates, with no dates but numbers below those."""
    row, below = top[index], top[index + 1 : index + _ROWS_BELOW]
    dated = [place for place, cell in enumerate(row) if is_date(cell)]
    if not (dated and below) or sum(map(holds_data, row)) > len(dated):
        return False
    if len(dated) == 1:  # one run, unless it is a title's date
        is_run = filled_count(row) == filled_count(below[0]) and holds_data(below[0][dated[0]])
        if not (is_run and bare_word(row[0]) in _ANALYTES):
            return False
    under = [each[place] for each in below for place in dated[:_ROWS_BELOW]]
    labels = [*(below[0][place] for place in dated), *(each[0] for each in below)]
    return any(map(holds_data, under)) and not any(map(is_date, labels))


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
        holds_data(text) or SPOILT.fullmatch(text) or (text.endswith(")") and text[0] != "(") for text in texts
    )


def _header_row(top: list[list[Cell]], start: int) -> int | None:
    """Of the rows above the data: the one with most known words, or else the last that is about as wide."""
    for index in reversed([index for index in range(start) if _dates_the_columns(top, index)]):
        # Rows below it, such as "Batch", may describe the runs. "Period" beside two dates is a title.
        is_full = start < len(top) and filled_count(top[index]) >= filled_count(top[start])
        is_named = top[index][0] == "" or known_words(top[index][:1]) or (index == start - 1 and is_full)
        if is_named and all(bare_word(row[0]) in _OF_A_RUN for row in top[index + 1 : start]):
            return index
    width = max(map(filled_count, top[start : start + 5]), default=1)
    above = [
        index for index in range(start) if not (index and _is_unit_row(top[index]) and not known_words(top[index]))
    ]
    wide = [
        index for index in above if filled_count(top[index]) * 2 >= width and not _is_title(top[index], top[start:])
    ]
    return max(wide, key=lambda index: (known_words(top[index]), filled_count(top[index]), index), default=None)


def _is_title(row: list[Cell], data: list[list[Cell]]) -> bool:
    """One cell over a column of labels, which would leave the values beside those without a name."""
    if filled_count(row) > 1 or not data:
        return False
    place = next(place for place, cell in enumerate(row) if cell != "")
    under = [each[place] for each in data[:_ROWS_BELOW] if is_value(each[place]) and not is_date(each[place])]
    labels = [text for cell in under if (text := str(cell).removesuffix(".0")).isdecimal()]
    are_labels = len(labels) == len(under) and labels == sorted(labels, key=int)
    if known_words(row) and not counts_from_one(set(labels)):
        return False
    return are_labels and any(holds_data(cell) for each in data[:_ROWS_BELOW] for cell in each[place + 1 :])


def _under_its_corner(header: list[str], data: list[list[Cell]]) -> list[str]:
    """“Day” before 1, 2, 3 names those if the rows are replicates; “Date” before dates always does."""
    corner, *rest = header
    labels = [text for text in rest if text]
    if len(labels) < 2:
        return header
    if bare_word(corner) in _DAYS and all(map(is_date, labels)) and not any(is_date(row[0]) for row in data):
        return ["", *rest]
    are_replicates = all(_REPLICATE.fullmatch(bare_word(row[0])) for row in data[:2])
    if data and are_replicates and counts_from_one(labels) and bare_word(corner) in HEADERS - RESULT_NAMES - {"rep"}:
        return ["", *(text and f"{corner} {text}" for text in rest)]
    return header


def _skip_repeated_header(cells: Cells, at: int, is_data: Mask) -> list[Phrase]:
    repeats = is_data.copy()
    for column in cells.columns:
        repeats &= column.codes == column.codes[at]
    is_data &= ~repeats
    if not repeats.any():
        return []
    rows = listed(cells.numbers[repeats].tolist())
    notes = [Phrase("The header is repeated, and was skipped, in these rows: {rows}.", rows=rows)]
    above = [cells.row(index - 1) for index in np.flatnonzero(repeats)[:MOST_NAMED].tolist()]
    titles = [cell for row in above if filled_count(row) == 1 for cell in row if cell != "" and not holds_data(cell)]
    if titles := [str(each)[:40] for each in dict.fromkeys(titles) if not (at and each in cells.row(at - 1))]:
        notes.append(
            Phrase("The blocks under these titles were read as one table with the first: {names}.", names=titles)
        )
    return notes
