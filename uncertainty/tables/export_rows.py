"""A table with a column for each run: the dates in its header, and the rows that describe the runs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from uncertainty.phrases import Refusal
from uncertainty.tables import qc
from uncertainty.tables.cells import Cell
from uncertainty.tables.columns import Column, Frame, Heading
from uncertainty.tables.export_columns import BATCH, REFERENCE, Roles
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
    found = [Across(qc.DATE, Heading(-1, str(qc.DATE.label)), frame.header_row, [each.text for each in results])]
    is_analyte = np.ones(len(frame.numbers), bool)
    for names in [frame.columns[each.position] for each in roles if roles[each] is qc.ANALYTE]:
        for code, name in enumerate(names.values):
            heading = Heading(-1 - len(found), text_of(name))
            role = next((each for each in _OF_A_RUN if heading.is_one_of(each)), None)
            for index in np.flatnonzero(names.codes == code).tolist() if role else ():
                assert role is not None
                cells = [frame.columns[each.position][index] for each in results]
                found.append(Across(role, heading, int(frame.numbers[index]), cells))
                is_analyte[index] = False
    taken = set(roles.values())
    for each in found:
        if each.role in taken:
            raise Refusal(
                "row {row} gives “{role}”, and so does another row or column; keep one of them",
                place="columns",
                row=each.row,
                role=each.role.label,
            )
        taken.add(each.role)
    if not is_analyte.any():
        raise Refusal("the table has no rows of results")
    columns = {position: column.take(is_analyte) for position, column in frame.columns.items()}
    return replace(frame, columns=columns, numbers=frame.numbers[is_analyte]), found
