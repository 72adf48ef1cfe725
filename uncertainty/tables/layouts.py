"""The shapes in which a table holds a procedure's main input."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import Any

from uncertainty.metrology.units import same_unit
from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables.bands import without_bands
from uncertainty.tables.columns import Column, Heading, Table, doubt_notes, find_table
from uncertainty.tables.contents import is_unit
from uncertainty.tables.grid import Grid, texts_under
from uncertainty.tables.group_finder import GroupFinder
from uncertainty.tables.groupings import ANY_GROUPS, Grouping
from uncertainty.tables.labels import GROUP
from uncertainty.tables.means import unlike_replicate_notes
from uncertainty.tables.pooling import check_one_material, only_text, require_one_result_per_laboratory
from uncertainty.tables.qc import ANALYTE, LEVEL, UNIT
from uncertainty.tables.replicates import look_unlike, require_one_quantity, unclear_results, without_counters
from uncertainty.tables.sheets import MOST_CELLS_IN_ROWS, Row, Sheet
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


def grid_from(columns: list[Column], sources: list[list[Source]], table: Table) -> Grid:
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
    only_text(table, ANALYTE)
    if unit := only_text(table, UNIT):
        grid.units.update({each.key: unit for each in grid.columns if each.in_unit})
    return grid


@dataclass(frozen=True)
class Groups(Layout):
    """A row or a column per group, or a row per value with its group's label."""

    key: str
    grouping: Grouping = field(default=ANY_GROUPS, kw_only=True)
    widens = True

    def columns(self, width: int = 0) -> list[Column]:
        return [GROUP] + [
            Column(f"value{number}", Phrase("Result {number}", number=number), in_unit=True)
            for number in range(1, max(3, width))
        ]

    def arrange(self, sheet: Sheet) -> Grid:
        table = find_table(sheet)
        values = value_headings(table, RESULT_WORDS)
        require_one_quantity(values)
        note_empty_cells(table, values)
        table, values = without_bands(table, values)
        finder = GroupFinder(table, values, self.grouping)
        groups = finder.groups()
        self._note_unused(table, finder.used)
        width = 1 + max(len(group.results) for group in groups)
        if len(groups) * width > MOST_CELLS_IN_ROWS:
            raise Refusal("the groups are too many and too unequal in size to be laid side by side")
        grid = grid_from(self.columns(width), [[None, *group.results] for group in groups], table)
        for index, group in enumerate(groups):
            grid.rows[index][0] = group.label
            if group.label_origin:
                grid.origins[index, 0] = group.label_origin
        grid.notes += unlike_replicate_notes([row[1:] for row in grid.rows])
        return grid

    def inputs(self, rows: Rows) -> dict[str, Any]:
        return {self.key: [[v for key, v in row.items() if key != GROUP.key and v is not None] for row in rows]}


def _holds_amounts(table: Table, values: list[Heading]) -> bool:
    units = [only_text(table, UNIT), *(each.unit or "" for each in values)]
    return any(is_unit(unit) and "%" not in unit for unit in units) or bool(table.find(LEVEL))


@dataclass(frozen=True)
class Series(Layout):
    """One column of values."""

    key: str
    label: Phrase
    aliases: tuple[str, ...] = ()
    in_unit: bool = True
    of_laboratories: bool = False
    """Whether each value stands for one laboratory."""

    def columns(self, width: int = 0) -> list[Column]:
        return [Column(self.key, self.label, in_unit=self.in_unit)]

    def arrange(self, sheet: Sheet) -> Grid:
        table = find_table(sheet)
        named = [h for h in table.headings if h.is_one_of(Column(self.key, self.label, aliases=self.aliases))]
        values = named or one_series(table, (*self.aliases, *RESULT_WORDS))
        if look_unlike(named):
            raise unclear_results(named)
        if not named and not self.in_unit and _holds_amounts(table, values):
            raise Refusal("this table holds amounts, not “{label}”; enter it as a QC series", label=self.label)
        require_one_quantity(named)
        if self.in_unit:
            check_one_material(table, values)
        if self.of_laboratories:
            require_one_result_per_laboratory(table, values)
        self._note_unused(table, values)
        note_empty_cells(table, values)
        cells: list[list[Source]] = [[(row, h)] for row in table.rows for h in values if row.cells[h.position] != ""]
        return grid_from(self.columns(), cells, table)

    def inputs(self, rows: Rows) -> dict[str, Any]:
        return {self.key: [row[self.key] for row in rows]}


def _require_no_rival(table: Table, column: Column, found: dict[str, Heading]) -> None:
    """A round's report has the laboratory's own U beside that of the assigned value."""
    own, free = found[column.key], [each for each in without_counters(table) if each not in found.values()]
    rivals = [each for each in free if each.is_one_of(column) and column.takes(each.unit) and table.holds_numbers(each)]
    if column.kind != "text" and any(texts_under(table, each) != texts_under(table, own) for each in rivals):
        names = [str(each) for each in (own, *rivals[:9])]
        raise Refusal("only one column can be “{role}”, but these are: {names}", role=column.label, names=names)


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
        for column in (each for each in self.fields if each.key in found):
            _require_no_rival(table, column, found)
            table.notes += doubt_notes(column, found[column.key])
        self._note_unused(table, list(found.values()))
        cells: list[list[Source]] = [
            [(row, found[column.key]) if column.key in found else None for column in self.fields] for row in table.rows
        ]
        return grid_from(self.columns(), cells, table)

    def inputs(self, rows: Rows) -> dict[str, Any]:
        keys = [column.key for column in self.fields[0 if self.label_is_input else 1 :]]
        return {self.key: [{key: row[key] for key in keys if row[key] is not None} for row in rows]}
