"""Rows of means, deviations and totals, and remarks below the data."""

import re
from itertools import pairwise, repeat

import numpy as np

from uncertainty.phrases import Phrase
from uncertainty.tables.cells import Cell, Cells, Coded, Mask
from uncertainty.tables.contents import MOST_NAMED, SPOILT, filled_count, holds_data, is_date, is_value, listed
from uncertainty.tables.words import (
    DOUBTFUL_SUMMARIES,
    HIGH_OR_LOW,
    MEANS,
    STD,
    SUMMARIES,
    bare_word,
    summaries_under,
    summary_word,
)

_LAST_ROWS, _LABEL_COLUMNS, _MOST_GROUPS = 12, 3, 5_000
_REPLICATE = re.compile(r"[^\W\d]{0,12}\W{0,2}\d{1,3}|[A-Za-z]")
_SUBTOTAL = re.compile(r"(.+) Average|Promedio (.+)")


def _summary_labels(labels: Coded, heading: str) -> Mask:
    """Except words that are the column's own: an analyst's initials, or "Media" beside "Alta"."""
    words = labels.mapped(summary_word)
    known = summaries_under(heading)
    if not HIGH_OR_LOW.isdisjoint(words.values):
        known -= {"media"}
    found = words.where(known.__contains__)
    of_levels = labels.where(lambda label: bare_word(label).startswith("concentracion"))
    has_grades = any(word.endswith(tuple(HIGH_OR_LOW)) for word in words.values)
    if has_grades or (of_levels & ~found).any():  # “Concentración media” is then the middle one
        found &= ~of_levels
    # "Std" names standards too. As a deviation it follows another summary, or is the only one and ends the table.
    is_std = words.where(lambda word: word == STD)
    found[1:] |= is_std[1:] & found[:-1]
    found[-1:] |= is_std[-1:] & (is_std.sum() == 1)
    return found


def skip_summaries(cells: Cells, header: list[str] | None, is_data: Mask) -> list[Phrase]:
    """A row with no date is a summary if its first cell says so, or its only words do, at the table's end."""
    skipped: dict[int, Cell] = {}
    beside = _clear_block_beside(cells, header, is_data)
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
        if not MEANS.isdisjoint(column.values):
            skipped |= _means_among_replicates(column, heading, is_data)
    for column in cells.columns[:_LABEL_COLUMNS]:
        skipped |= _subtotals(column, is_data)
    if len(cells.columns) == 1:
        skipped |= _values_under_labels(skipped, len(cells))
    remarks = _tail(cells, is_data, skipped)
    is_data[[*skipped, *remarks]] = False
    notes = beside + [
        Phrase("Row {row} (“{label}”) was skipped as a summary.", row=int(cells.numbers[index]), label=skipped[index])
        for index in sorted(skipped)[:MOST_NAMED]
    ]
    if len(skipped) > MOST_NAMED:
        notes.append(Phrase("More rows of summaries were skipped: {count}.", count=len(skipped) - MOST_NAMED))
    if skipped and len(after := cells.numbers[max(skipped) :][is_data[max(skipped) :]]) in range(1, _LAST_ROWS):
        notes.append(
            Phrase("These rows follow the last summary, and were read as data: {rows}.", rows=listed(after.tolist()))
        )
    return notes + [
        Phrase("Row {row} (“{text}”) holds no values, and was skipped.", row=int(cells.numbers[index]), text=text)
        for index, text in sorted(remarks.items())
    ]


def _clear_block_beside(cells: Cells, header: list[str] | None, is_data: Mask) -> list[Phrase]:
    """“Mean” and its value may be jotted to the right of the results, under no header. Their row is data."""
    notes = []
    for place, (labels, values) in enumerate(pairwise(cells.columns)):
        is_free = place and not (header and (header[place] or header[place + 1]))
        if not (is_free and len(labels.values) < _LAST_ROWS and "" in labels.values):
            continue
        rows = is_data & labels.where(lambda cell: summary_word(cell) in SUMMARIES) & values.where(holds_data)
        has_no_others = not (values.where(holds_data) & is_data & labels.where(lambda cell: cell == "")).any()
        if rows.any() and has_no_others and any(map(holds_data, cells.row(int(np.argmax(rows)))[:place])):
            names = [str(each) for each in labels.take(is_data).values if each != ""]
            notes.append(Phrase("Summaries beside the table were skipped: {names}.", names=names))
            cells.columns[place] = cells.columns[place + 1] = Coded.constant("", len(cells))
    return notes


def _values_under_labels(labels: dict[int, Cell], height: int) -> dict[int, Cell]:
    """In a single column, “Mean” has its value below it."""
    return {
        index + 1: label
        for index, label in labels.items()
        if index + 1 not in labels and (index + 2 == height or index + 2 in labels)
    }


def _means_among_replicates(column: Coded, heading: str, is_data: Mask) -> dict[int, Cell]:
    """A group's mean and deviation carry its date and labels. Among other words, “Media” is a grade or a name."""
    rows, labels = np.flatnonzero(is_data), column.take(is_data)
    are_summaries, are_means = _summary_labels(labels, heading), labels.where(MEANS.__contains__)
    others = [text for cell in labels.take(~are_summaries).values if (text := str(cell).removesuffix(".0"))]
    if not (are_means.any() and others and all(map(_REPLICATE.fullmatch, others))):
        return {}
    return {index: column[index] for index in rows[are_summaries].tolist()}


def _subtotals(column: Coded, is_data: Mask) -> dict[int, Cell]:
    """A spreadsheet heads them with the label of the rows above, as in “Monday Average”."""
    if len(column.values) > _MOST_GROUPS:
        return {}
    named = {cell: match[1] or match[2] for cell in column.values if (match := _SUBTOTAL.fullmatch(str(cell)[:200]))}
    rows = np.flatnonzero(is_data & column.where(named.__contains__)).tolist() if named else []
    return {
        index: column[index]
        for index in rows
        if index and str(column[index - 1]).removesuffix(".0") in (named[column[index]], "")
    }


def _stands_alone(row: list[Cell], column: Coded, index: int) -> bool:
    words = sum(cell != "" and not is_value(cell) for cell in row)
    return words == 1 and np.count_nonzero(column.codes == column.codes[index]) == 1


def _tail(cells: Cells, is_data: Mask, summaries: dict[int, Cell]) -> dict[int, str]:
    """Below the data, "Total" and "n" are summaries too, and are added. Returns the remarks that stand there."""
    remarks = {}
    rows = np.flatnonzero(is_data)
    last = rows[1:][-_LAST_ROWS:].tolist()
    has_columns = filled_count(cells.row(int(rows[0]))) > 1 if len(rows) else False
    beside_others = any(index in summaries for index in last)
    for index in reversed(last):
        row = cells.row(index)
        label = next(cell for cell in row if cell != "")
        word, column = bare_word(label), cells.columns[row.index(label)]
        is_alone = np.count_nonzero(column.codes == column.codes[index]) == 1
        if word in DOUBTFUL_SUMMARIES and is_alone and (len(word) > 2 or beside_others) and not any(map(is_date, row)):
            summaries[index] = label
        elif has_columns and filled_count(row) == 1 and not holds_data(label) and not SPOILT.fullmatch(str(label)):
            if index not in summaries:
                remarks[index] = str(label)[:40]
        elif index not in summaries:
            break
    return remarks
