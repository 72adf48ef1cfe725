"""Cells arranged in the expected columns, and their reading as numbers, dates and text."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from uncertainty.phrases import Phrase, Refusal, as_typed
from uncertainty.tables import dates, numbers
from uncertainty.tables.cells import Cells
from uncertainty.tables.columns import Column, Heading, Table
from uncertainty.tables.sheets import Cell, Sheet

LONGEST_TEXT = 100


@dataclass
class Grid:
    columns: list[Column]
    rows: list[list[Cell]]
    origins: dict[tuple[int, int], tuple[int, str]] = field(default_factory=dict)
    """For a cell that came from a file: its row and its column's name there."""
    notes: list[Phrase] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    """By column key, the units that the file's headers named."""
    offered: list[str] = field(default_factory=list)
    """Where no header says which column holds the results: those that could."""
    chosen: str = ""
    """The one of those that was read. While there is none, there are no rows."""


@dataclass(frozen=True)
class Conventions:
    """What the user has said about a table, and what may be assumed where neither they nor the table say."""

    decimal_mark: str | None = None
    date_order: str | None = None
    usual_mark: str | None = None
    one_writer: bool = True
    """False where cells may come from several places, so that "0,5" does not prove "1.234" to be over a thousand."""
    unit_is_per_cent: bool = True
    """False where results are in another unit, so that a per cent sign on one is a mistake."""


@dataclass(frozen=True)
class Problem:
    row: int
    column: str
    cause: Refusal


@dataclass
class Reading:
    rows: list[dict[str, Any]]
    """By column key. An empty or unreadable cell is None."""
    problems: list[Problem]


def usual_mark(sheet: Sheet | Cells) -> str | None:
    """Programs that part cells with commas write decimal points. Semicolons, or 987 beside it, make 1.234 suspect."""
    if sheet.delimiter == ",":
        return "."
    columns: list[Iterable[Cell]]
    if isinstance(sheet, Cells):
        columns = [column.values for column in sheet.columns]
    else:
        columns = list(zip(*(row.cells for row in sheet.rows), strict=True))
    if sheet.delimiter == ";" and len(columns) > 1:
        return None
    return None if numbers.points_may_part_thousands([_texts(each) for each in columns]) else "."


def text_of(cell: Cell) -> str:
    if isinstance(cell, date):
        return cell.isoformat()
    return cell if isinstance(cell, str) else as_typed(cell)


def texts_under(table: Table, heading: Heading) -> list[str]:
    return [text_of(row.cells[heading.position]) for row in table.rows]


def read(grid: Grid, conventions: Conventions) -> Reading:
    cells = {column: [row[i] for row in grid.rows] for i, column in enumerate(grid.columns)}
    reading = Reading([{} for _ in grid.rows], [])
    for column, outcomes in read_columns(cells, conventions).items():
        for index, outcome in enumerate(outcomes.values):
            reading.rows[index][column.key] = None if isinstance(outcome, Refusal) else outcome
            if isinstance(outcome, Refusal):
                reading.problems.append(Problem(index, column.key, outcome))
    reading.problems.sort(key=lambda problem: problem.row)
    return reading


@dataclass
class Outcomes:
    values: list[Any]
    """For each cell its value, None if it is empty, or the `Refusal` that says why it has none."""
    convention: str | None
    """The decimal mark or the order of dates that the column was read with."""


def read_columns(cells: Mapping[Column, list[Cell]], conventions: Conventions) -> dict[Column, Outcomes]:
    """Each column decides its own convention. One that shows no decimal mark follows the others."""
    shown = {
        column: numbers.marks_shown(_texts(cells[column])) for column in cells if column.kind in ("number", "result")
    }
    elsewhere = set().union(*shown.values())
    found = {}
    for column, own in cells.items():
        if column.kind == "date":
            proven, stated = dates.orders_shown(_texts(own)), conventions.date_order
        else:
            proven, stated = shown.get(column) or elsewhere, conventions.decimal_mark
        convention = stated or (next(iter(proven)) if len(proven) == 1 else None)
        usual = None if proven else conventions.usual_mark
        if not (conventions.one_writer or stated or column.kind == "date"):
            convention, usual = None, convention or usual
        takes_per_cent = conventions.unit_is_per_cent if column.in_unit else column.is_per_cent
        values = [_outcome(cell, column, convention, usual, takes_per_cent) for cell in own]
        if takes_per_cent and column in shown:
            _query_fractions(own, values)
        found[column] = Outcomes(values, convention)
    return found


def _texts(cells: Iterable[Cell]) -> list[str]:
    return [cell for cell in cells if isinstance(cell, str)]


def _outcome(cell: Cell, column: Column, convention: str | None, usual: str | None, takes_per_cent: bool) -> Any:
    if cell == "":
        return None
    if isinstance(cell, float) and column.kind in ("number", "result"):
        text, convention = repr(cell), "."
    else:
        text = text_of(cell)
    try:
        if len(text) > LONGEST_TEXT:
            raise Refusal("at most {count} characters are allowed", count=LONGEST_TEXT)
        if column.kind == "text":
            return text
        if column.kind == "date":
            return dates.parse_date(text, convention)
        if text.endswith("%"):
            if not takes_per_cent:
                raise Refusal("“{text}” is in per cent, and this column is not", text=text)
            text = text[:-1].rstrip() or text
        mark = convention or (usual if usual and usual in text else None)
        return numbers.parse_result(text, mark) if column.kind == "result" else numbers.parse_number(text, mark)
    except Refusal as refusal:
        return refusal.with_traceback(None)


def _query_fractions(cells: list[Cell], values: list[Any]) -> None:
    """Among 95 % and 102 %, a bare 0.98 has most likely lost its format."""
    signed = [isinstance(cell, str) and cell.endswith("%") for cell in cells]
    per_cents = [abs(value) for value, sign in zip(values, signed, strict=True) if sign and isinstance(value, float)]
    least = min(per_cents, default=0)
    for index, value in enumerate(values):
        if isinstance(value, float) and not signed[index] and 0 < abs(value) < least / 20:
            values[index] = Refusal(
                "“{text}” has no per cent sign, unlike its column, and could mean {large:typed} %; add the sign",
                text=text_of(cells[index]),
                large=value * 100,
            )


def located(grid: Grid, problem: Problem) -> Refusal:
    """The problem, with its place as the user's file has it."""
    index = next(i for i, column in enumerate(grid.columns) if column.key == problem.column)
    row, column = grid.origins.get((problem.row, index), (problem.row + 1, str(grid.columns[index].label)))
    return Refusal("row {row}, column “{column}”: {cause}", row=row, column=column, cause=problem.cause.cause)
