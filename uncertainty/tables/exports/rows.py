"""A table with a column for each run: the dates in its header, and the rows that describe the runs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables import qc
from uncertainty.tables.cells import Cell, Coded
from uncertainty.tables.columns import Column, Frame, Heading
from uncertainty.tables.contents import is_date
from uncertainty.tables.exports.columns import BATCH, REFERENCE, Roles
from uncertainty.tables.exports.results import describes_the_analysis
from uncertainty.tables.grid import text_of

_OF_A_RUN = (BATCH, qc.ANALYST, qc.INSTRUMENT, qc.MATRIX, qc.LEVEL, qc.UNIT, qc.CONTROL, qc.LOT, qc.SAMPLE, REFERENCE)


@dataclass
class Across:
    role: Column
    heading: Heading
    """Its position is no column's."""
    row: int
    cells: list[Cell]
    """One for each column of results."""


def rows_across(frame: Frame, roles: Roles, results: Sequence[Heading]) -> tuple[Frame, list[Across]]:
    """The table without those rows, and the rows."""
    columns = [frame.columns[each.position] for each in results]
    _require_one_block(frame, columns)
    found = {qc.DATE: Across(qc.DATE, Heading(-1, str(qc.DATE.label)), frame.header_row, [h.text for h in results])}
    is_analyte, notes = np.ones(len(frame.numbers), bool), []
    for index, name in _rows_of_no_analyte(frame, roles):
        heading, row = Heading(-1 - len(found), name), int(frame.numbers[index])
        is_analyte[index] = False
        if heading.is_one_of(qc.NOMINAL):
            raise Refusal("row {row} may hold spike levels or reference values; name it as one of those", row=row)
        if role := next((each for each in _OF_A_RUN if heading.is_one_of(each)), None):
            _add(found, Across(role, heading, row, [column[index] for column in columns]), roles)
            notes.append(Phrase("Row {row} was read as “{label}”.", row=row, label=role.label))
        else:
            notes.append(Phrase("Row {row} (“{label}”) is no analyte, and was skipped.", row=row, label=name))
    if not is_analyte.any():
        raise Refusal("the table has no rows of results")
    kept = {position: column.take(is_analyte) for position, column in frame.columns.items()}
    frame = replace(frame, columns=kept, numbers=frame.numbers[is_analyte], notes=frame.notes + notes)
    return frame, list(found.values())


def describes_runs(name: Cell) -> bool:
    heading = Heading(0, text_of(name))
    return heading.is_one_of(*_OF_A_RUN, qc.NOMINAL) or describes_the_analysis(heading)


def _rows_of_no_analyte(frame: Frame, roles: Roles) -> list[tuple[int, str]]:
    columns = [frame.columns[each.position] for each in roles if roles[each] is qc.ANALYTE]
    return [(i, text_of(names[i])) for names in columns for i in np.flatnonzero(names.where(describes_runs)).tolist()]


def _require_one_block(frame: Frame, columns: list[Coded]) -> None:
    has_dates = np.logical_or.reduce([column.where(is_date) for column in columns[:2]])
    if has_dates.any():
        row = int(frame.numbers[np.argmax(has_dates)])
        raise Refusal("row {row} has dates again; put each block of runs on a sheet of its own", row=row)


def _add(found: dict[Column, Across], new: Across, roles: Roles) -> None:
    """Each of several joined sheets has its own row, for its own runs."""
    first = found.setdefault(new.role, new)
    pairs = list(zip(first.cells, new.cells, strict=True))
    differ = first.heading.unit != new.heading.unit or any("" not in pair and pair[0] != pair[1] for pair in pairs)
    if differ or new.role in roles.values():
        raise Refusal(
            "row {row} gives “{role}”, and so does another row or column; keep one of them",
            row=new.row,
            role=new.role.label,
        )
    first.cells = [later if cell == "" else cell for cell, later in pairs]
