"""What only the numbers give away: means that no known word labels, and replicates that are none.

Either may be chance, so it is only pointed out.
"""

from collections.abc import Sequence
from decimal import Decimal

from uncertainty.phrases import Phrase, Refusal, as_typed
from uncertainty.tables.cells import Cell
from uncertainty.tables.numbers import parse_number
from uncertainty.tables.sheets import Row

_FEWEST, _MOST = 3, 2_000
"""Rows. Among more, one that lies at the mean changes nothing."""
_LAST_ROWS = 4
"""The means may be followed by deviations and the like."""
_FEWEST_GROUPS, _FIRST_REPLICATES = 5, 12
Numbers = Sequence[Decimal | None]


def mean_row_notes(rows: list[Row]) -> list[Phrase]:
    """A row at the mean is suspect if it has more digits than those above, or no label and stands apart from them."""
    numbers = [[_number(cell) for cell in row.cells] for row in rows] if len(rows) <= _MOST else []
    for index in range(max(_FEWEST, len(numbers) - _LAST_ROWS), len(numbers)):
        row, before = rows[index], rows[index - 1]
        pairs = [
            (own, [line[at] for line in numbers[:index]]) for at, own in enumerate(numbers[index]) if own is not None
        ]
        varying = [(own, above) for own, above in pairs if len(set(above) - {None}) > 1]
        if not (varying and all(_is_mean(own, above) for own, above in pairs)):
            continue
        is_bare = len(pairs) == len(row.cells) - row.cells.count("")
        stands_apart = (
            len(varying) > 1 or row.number > before.number + 1 or row.cells.count("") > before.cells.count("")
        )
        if (is_bare and stands_apart) or all(_step([own]) < _step(above) for own, above in varying):
            text = Phrase(
                "Row {row} equals the mean of the rows above it, and was read as data. "
                "If it is a summary, label it “Mean” or remove it, with any below it.",
                row=row.number,
            )
            return [text]
    return []


def mean_column_notes(rows: list[Row], positions: list[int]) -> list[Phrase]:
    """Among the columns that were taken as results."""
    if len(positions) < 3 or not _FEWEST <= len(rows) <= _MOST:
        return []
    lines = [[_number(row.cells[position]) for position in positions] for row in rows]
    for index in range(2, len(positions)):
        pairs = [(own, line[:index]) for line in lines if (own := line[index]) is not None]
        if len(pairs) >= _FEWEST and all(_is_mean(own, before) for own, before in pairs):
            text = Phrase(
                "Column {column} equals the mean of the columns before it, and was read as data. "
                "If it is a summary, head it “Mean” or remove it, with any after it.",
                column=positions[index] + 1,
            )
            return [text]
    return []


def unlike_replicate_notes(groups: list[list[Cell]]) -> list[Phrase]:
    """Where one place in the groups always holds at least half as much again as the first, or the reverse."""
    lines = [[_number(cell) for cell in group[:_FIRST_REPLICATES]] for group in groups[:_MOST]]
    for place in range(1, len(lines[0])):
        pairs = [
            (first, other) for line in lines if (first := line[0]) is not None and (other := line[place]) is not None
        ]
        for sign, (high, low) in ((1, (place + 1, 1)), (-1, (1, place + 1))):
            if len(pairs) >= _FEWEST_GROUPS and all(sign * (b - a) > min(abs(a), abs(b)) / 2 for a, b in pairs):
                text = Phrase(
                    "In every group, result {high} is far above result {low}. "
                    "They may be different materials or levels rather than replicates.",
                    high=high,
                    low=low,
                )
                return [text]
    return []


def _number(cell: Cell) -> Decimal | None:
    text = as_typed(cell) if isinstance(cell, float) else str(cell).rstrip("% ")
    try:
        return Decimal(repr(parse_number(text, "," if "," in text else "."))).normalize()
    except Refusal:
        return None


def _step(numbers: Numbers) -> Decimal:
    """One in the last place of the finest of them."""
    return Decimal(1).scaleb(min(0, *(int(each.as_tuple().exponent) for each in numbers if each is not None)))


def _is_mean(own: Decimal, others: Numbers) -> bool:
    known = [each for each in others if each is not None]
    return (
        len(known) > 1 and abs(own - sum(known) / Decimal(len(known))) <= _step([own, *known]) / 2 + abs(own) / 10**12
    )
