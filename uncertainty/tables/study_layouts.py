"""Tables of pairs, and of independent series side by side."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables.columns import Column, Table, find_table
from uncertainty.tables.grid import Grid, text_of, texts_under
from uncertainty.tables.labels import GROUP
from uncertainty.tables.layouts import Groups, Layout, Records, Rows, Series, grid_from
from uncertainty.tables.numbers import parse_number
from uncertainty.tables.sheets import Row, Sheet
from uncertainty.tables.values import note_empty_cells, value_headings
from uncertainty.tables.words import RESULT_WORDS


@dataclass(frozen=True)
class LabelledGroups(Groups):
    """Groups whose first column has its own name, and whose grid starts with so many replicates."""

    label: Phrase = GROUP.label
    replicates: int = 2
    has_numeric_labels: bool = False
    """Whether the labels are expected to look like results, as levels do."""

    def columns(self, width: int = 0) -> list[Column]:
        columns = super().columns(width or self.replicates + 1)
        return [Column(GROUP.key, self.label, "text", GROUP.aliases), *columns[1:]]

    def labels_look_like_results(self, table: list[list[Any]]) -> bool:
        """As they do when a block of results alone is pasted into the first cell."""
        values = [cell for row in table for cell in row[1:] if cell is not None]
        try:
            labels = [parse_number(row[0] or "", "," if "," in (row[0] or "") else ".") for row in table]
        except Refusal:
            return False
        is_counting = all(later - earlier == 1 for earlier, later in pairwise(labels))
        if self.has_numeric_labels or is_counting or not values:
            return False
        reach = max(values) - min(values)
        return all(min(values) - reach <= label <= max(values) + reach for label in labels)


@dataclass(frozen=True)
class Pairs(LabelledGroups):
    """A row per sample, with its two results."""

    widens = False

    def columns(self, width: int = 0) -> list[Column]:
        return super().columns(3)


@dataclass(frozen=True)
class SideBySide(Layout):
    """A column per input. The series are independent: they may differ in length, and a row means nothing."""

    key: str
    """The first of the inputs."""
    series: tuple[Column, ...]

    def columns(self, width: int = 0) -> list[Column]:
        return list(self.series)

    def arrange(self, sheet: Sheet) -> Grid:
        """By the columns' names; or by those names as labels in a long table; or else from left to right."""
        table = find_table(sheet)
        if table.find(*self.series):
            return Records(self.key, self.series).arrange(sheet)
        for heading in table.headings:
            labels = texts_under(table, heading)
            if all(any(column.answers_to(label) for column in self.series) for label in set(labels)):
                return self._from_long(sheet, heading.position)
        return self._in_order(table)

    def _in_order(self, table: Table) -> Grid:
        values = value_headings(table, RESULT_WORDS)
        if len(values) != len(self.series):
            names = ", ".join(f"“{column.label}”" for column in self.series)
            raise Refusal("no known column was found; head them {names}", names=names)
        note_empty_cells(table, values)
        self._note_unused(table, values)
        labels = [column.label for column in self.series]
        table.notes.append(Phrase("The columns were taken from left to right as {names}.", names=labels))
        return grid_from(self.columns(), [[(row, heading) for heading in values] for row in table.rows], table)

    def _from_long(self, sheet: Sheet, position: int) -> Grid:
        """Each series is read as the only one in the table, which keeps the rows' numbers and the unit."""
        data = find_table(sheet).rows
        above = [row for row in sheet.rows if row.number < data[0].number]
        parts = {}
        for place, column in enumerate(self.series):
            own = [row for row in data if column.answers_to(text_of(row.cells[position]))]
            if own:
                rows = [Row(row.number, [c for i, c in enumerate(row.cells) if i != position]) for row in above + own]
                parts[place] = Series(column.key, column.label).arrange(Sheet(rows, sheet.delimiter))
        height = max(len(part.rows) for part in parts.values())
        joined = Grid(self.columns(), [[""] * len(self.series) for _row in range(height)], notes=list(sheet.notes))
        for place, part in parts.items():
            joined.units |= part.units
            for index, cells in enumerate(part.rows):
                joined.rows[index][place] = cells[0]
                joined.origins[index, place] = part.origins[index, 0]
        return joined

    def inputs(self, rows: Rows) -> dict[str, Any]:
        return {column.key: [row[column.key] for row in rows if row[column.key] is not None] for column in self.series}
