"""The shapes in which a table holds a procedure's main input."""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any

from uncertainty.metrology.units import same_unit
from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables.columns import Column, Heading, Table, find_table
from uncertainty.tables.grid import Grid, text_of
from uncertainty.tables.grouping import GROUP, columns_are_groups, group_label
from uncertainty.tables.qc import ANALYTE, LEVEL, UNIT
from uncertainty.tables.replicates import look_unlike, require_one_quantity, without_counters
from uncertainty.tables.sheets import MOST_CELLS_IN_ROWS, Row, Sheet
from uncertainty.tables.structure import listed
from uncertainty.tables.values import note_empty_cells, one_series, value_headings
from uncertainty.tables.words import RESULT_WORDS

Rows = list[dict[str, Any]]
Source = tuple[Row, Heading] | None


class Layout(ABC):
    key: str
    """The input that the table fills."""
    widens = False
    """Whether the user may add columns."""

    @abstractmethod
    def columns(self, width: int = 0) -> list[Column]:
        """The columns of the entry grid; at least `width` of them if it widens."""

    @abstractmethod
    def arrange(self, sheet: Sheet) -> Grid:
        """A file's cells, moved into those columns."""

    @abstractmethod
    def inputs(self, rows: Rows) -> dict[str, Any]:
        """The procedure's input from the grid's values."""

    def _note_unused(self, table: Table, used: list[Heading]) -> None:
        takes_unit = any(column.in_unit for column in self.columns())
        table.note_unused([*used, *(table.find(UNIT).values() if takes_unit else [])])


def _grid(columns: list[Column], sources: list[list[Source]], table: Table) -> Grid:
    grid = Grid(columns, [[""] * len(columns) for _ in sources], notes=table.notes)
    for r, line in enumerate(sources):
        for c, source in enumerate(line):
            if source:
                row, heading = source
                grid.rows[r][c] = row.cells[heading.position]
                grid.origins[r, c] = (row.number, str(heading))
                unit = heading.unit if columns[c].in_unit else None
                if unit and not same_unit(grid.units.setdefault(columns[c].key, unit), unit):
                    raise Refusal("the columns of results must all be in one unit")
    _note_unit_column(grid, table)
    return grid


def _note_unit_column(grid: Grid, table: Table) -> None:
    """One table is one analyte in one unit. A mixture would give a spread that means nothing."""
    for column in (ANALYTE, UNIT):
        if heading := table.find(column).get(column.key):
            named = {text_of(row.cells[heading.position]).casefold(): row for row in table.rows}
            named.pop("", None)
            if len(named) > 1 and not (column is UNIT and all(same_unit(min(named), each) for each in named)):
                raise Refusal("the column “{column}” must hold the same value in every row", column=str(heading))
            if named and column is UNIT:
                unit = text_of(next(iter(named.values())).cells[heading.position])
                grid.units.update({each.key: unit for each in grid.columns if each.in_unit})


def _note_other_case(table: Table, column: Column, heading: Heading) -> None:
    """Headers match in any case, but u and U differ by the coverage factor."""
    ours, theirs = (re.match(r"[uU](?![^\W_])", text) for text in (column.key, heading.text))
    if ours and theirs and ours[0] != theirs[0]:
        table.notes.append(
            Phrase(
                "The column “{column}” was read as “{label}”. Check it: u is a standard uncertainty, "
                "and U an expanded one.",
                column=str(heading),
                label=column.label,
            )
        )


@dataclass(frozen=True)
class Groups(Layout):
    """A row or a column per group, or a row per value with its group's label."""

    key: str
    widens = True
    holds_replicates = True
    """Whether the values of a row must be of one quantity."""

    def columns(self, width: int = 0) -> list[Column]:
        return [GROUP] + [
            Column(f"value{number}", Phrase("Result {number}", number=number), in_unit=True)
            for number in range(1, max(3, width))
        ]

    def arrange(self, sheet: Sheet) -> Grid:
        table = find_table(sheet)
        values = value_headings(table, RESULT_WORDS)
        if self.holds_replicates:
            require_one_quantity(values)
        note_empty_cells(table, values)
        if len(values) > 1 and self._may_stand_in_columns(values) and columns_are_groups(table, values):
            return self._by_column(table, values)
        if self.holds_replicates and look_unlike(values):
            names = ", ".join(map(str, values[:10]))
            table.notes.append(Phrase("These columns were all taken as replicates: {names}.", names=names))
        label = group_label(table, values, self._own_labels())
        groups: dict[object, list[Source]] = {}
        name, unlabelled = "", []
        for row in table.rows:
            # In a long table, rows that share a label are replicates. A merged cell labels only the first of them.
            if label and len(values) == 1:
                own = text_of(row.cells[label.position]).casefold()
                unlabelled += [row.number] if name and not own else []
                name = own or name
            line = groups.setdefault(name or row.number, [(row, label) if label else None])
            line.extend((row, heading) for heading in values)
        if unlabelled:
            table.notes.append(Phrase("Rows with no label joined the group above: {rows}.", rows=listed(unlabelled)))
        self._note_unused(table, [*values, *filter(None, [label])])
        return self._arranged(list(groups.values()), table)

    def _own_labels(self) -> tuple[Column, ...]:
        return ()

    def _may_stand_in_columns(self, values: list[Heading]) -> bool:
        return self.holds_replicates

    def _by_column(self, table: Table, values: list[Heading]) -> Grid:
        """Headers such as "Day 1" and "Day 2" make each column a group."""
        self._note_unused(table, values)
        table.notes.append(Phrase("Each column was read as a group."))
        grid = self._arranged([[None, *((row, heading) for row in table.rows)] for heading in values], table)
        for row, heading in zip(grid.rows, values, strict=True):
            row[0] = heading.name
        return grid

    def _arranged(self, groups: list[list[Source]], table: Table) -> Grid:
        width = max(map(len, groups))
        if len(groups) * width > MOST_CELLS_IN_ROWS:
            raise Refusal("the groups are too many and too unequal in size to be laid side by side")
        return _grid(self.columns(width), groups, table)

    def inputs(self, rows: Rows) -> dict[str, Any]:
        return {self.key: [[v for key, v in row.items() if key != GROUP.key and v is not None] for row in rows]}


@dataclass(frozen=True)
class Series(Layout):
    """One column of values."""

    key: str
    label: Phrase
    aliases: tuple[str, ...] = ()
    in_unit: bool = True

    def columns(self, width: int = 0) -> list[Column]:
        return [Column(self.key, self.label, in_unit=self.in_unit)]

    def arrange(self, sheet: Sheet) -> Grid:
        table = find_table(sheet)
        named = [h for h in table.headings if h.is_one_of(Column(self.key, self.label, aliases=self.aliases))]
        if not named and not self.in_unit and table.find(LEVEL):
            raise Refusal("this table holds amounts, not “{label}”; enter it as a QC series", label=self.label)
        values = named or one_series(table, (*self.aliases, *RESULT_WORDS))
        require_one_quantity(values)
        self._note_unused(table, values)
        note_empty_cells(table, values)
        cells: list[list[Source]] = [[(row, h)] for row in table.rows for h in values if row.cells[h.position] != ""]
        return _grid(self.columns(), cells, table)

    def inputs(self, rows: Rows) -> dict[str, Any]:
        return {self.key: [row[self.key] for row in rows]}


@dataclass(frozen=True)
class Records(Layout):
    """A row per record, a named column per field. The first column is the record's label."""

    key: str
    fields: tuple[Column, ...]
    label_is_input: bool = False

    def columns(self, width: int = 0) -> list[Column]:
        return list(self.fields)

    def arrange(self, sheet: Sheet) -> Grid:
        table = find_table(sheet)
        found = replace(table, headings=without_counters(table)).find(*self.fields)
        if not found:
            names = ", ".join(f"“{column.label}”" for column in self.fields)
            raise Refusal("no known column was found; head them {names}", names=names)
        self._note_unused(table, list(found.values()))
        for column in self.fields:
            if column.key in found:
                _note_other_case(table, column, found[column.key])
        cells: list[list[Source]] = [
            [(row, found[column.key]) if column.key in found else None for column in self.fields] for row in table.rows
        ]
        return _grid(self.columns(), cells, table)

    def inputs(self, rows: Rows) -> dict[str, Any]:
        keys = [column.key for column in self.fields[0 if self.label_is_input else 1 :]]
        return {self.key: [{key: row[key] for key in keys if row[key] is not None} for row in rows]}
