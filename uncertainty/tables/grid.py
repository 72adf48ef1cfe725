"""Cells arranged in the expected columns, and their reading as numbers, dates and text."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from uncertainty.phrases import Phrase, Refusal, as_typed
from uncertainty.tables import dates, numbers
from uncertainty.tables.columns import Column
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


@dataclass(frozen=True)
class Conventions:
    """What the user has said about a table, and what may be assumed where neither they nor the table say."""

    decimal_mark: str | None = None
    date_order: str | None = None
    usual_mark: str | None = None
    one_writer: bool = True
    """False where cells may come from several places, so that "0,5" does not prove "1.234" to be over a thousand."""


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


def usual_mark(sheet: Sheet) -> str | None:
    """Programs that separate cells with commas write decimal points. A semicolon makes 1.234 suspect."""
    return None if sheet.delimiter == ";" else "."


def text_of(cell: Cell) -> str:
    if isinstance(cell, date):
        return cell.isoformat()
    return cell if isinstance(cell, str) else as_typed(cell)


def read(grid: Grid, conventions: Conventions) -> Reading:
    texts = [[row[i] for row in grid.rows if isinstance(row[i], str)] for i in range(len(grid.columns))]
    shown = {
        column.key: numbers.marks_shown(map(str, texts[i]))
        for i, column in enumerate(grid.columns)
        if column.kind in ("number", "result")
    }
    reading = Reading([{} for _ in grid.rows], [])
    for i, column in enumerate(grid.columns):
        if column.kind == "date":
            proven, stated = dates.orders_shown(map(str, texts[i])), conventions.date_order
        else:
            proven, stated = shown.get(column.key) or set().union(*shown.values()), conventions.decimal_mark
        convention = stated or (next(iter(proven)) if len(proven) == 1 else None)
        usual = None if proven else conventions.usual_mark
        if not (conventions.one_writer or stated or column.kind == "date"):
            convention, usual = None, convention or usual
        for index, row in enumerate(grid.rows):
            try:
                reading.rows[index][column.key] = _value(row[i], column, convention, usual)
            except Refusal as refusal:
                reading.rows[index][column.key] = None
                reading.problems.append(Problem(index, column.key, refusal))
    reading.problems.sort(key=lambda problem: problem.row)
    return reading


def _value(cell: Cell, column: Column, convention: str | None, usual: str | None) -> Any:
    if cell == "":
        return None
    text = text_of(cell)
    if len(text) > LONGEST_TEXT:
        raise Refusal("at most {count} characters are allowed", count=LONGEST_TEXT)
    if column.kind == "text":
        return text
    if column.kind == "date":
        return dates.parse_date(text, convention)
    if isinstance(cell, float):
        return cell
    mark = convention or (usual if usual and usual in text else None)
    if "%" in column.label.text:
        text = text.removesuffix("%")
    return numbers.parse_result(text, mark) if column.kind == "result" else numbers.parse_number(text, mark)


def located(grid: Grid, problem: Problem) -> Refusal:
    """The problem, with its place as the user's file has it."""
    index = next(i for i, column in enumerate(grid.columns) if column.key == problem.column)
    row, column = grid.origins.get((problem.row, index), (problem.row + 1, str(grid.columns[index].label)))
    return Refusal("row {row}, column “{column}”: {cause}", row=row, column=column, cause=problem.cause.cause)
