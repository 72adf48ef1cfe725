"""Tables of pairs, and of independent series side by side."""

from dataclasses import dataclass, replace
from itertools import pairwise, zip_longest
from typing import Any

from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables.columns import Column, Table, find_table
from uncertainty.tables.grid import Grid, texts_under
from uncertainty.tables.labels import GROUP, Labels, labels_beside
from uncertainty.tables.layouts import Groups, Layout, Records, Rows, Source, grid_from
from uncertainty.tables.numbers import parse_number
from uncertainty.tables.pooling import check_one_material
from uncertainty.tables.replicates import look_unlike
from uncertainty.tables.sheets import Sheet
from uncertainty.tables.values import note_empty_cells, one_series, value_headings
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
            labels = Labels(heading, texts_under(table, heading))
            if all(any(column.answers_to(key) for column in self.series) for key in set(labels.keys)):
                return self._from_long(table, labels)
        return self._in_order(table)

    def _in_order(self, table: Table) -> Grid:
        values = value_headings(table, RESULT_WORDS)
        # Two names in another column may be the series, and the columns only their replicates.
        rivals = [each for each in labels_beside(table, values) if each.subject is None and each.count == 2]
        if len(values) != len(self.series) or (len(table.rows) > 3 and rivals and not look_unlike(values)):
            names = ", ".join(f"“{column.label}”" for column in self.series)
            raise Refusal("no known column was found; head them {names}", names=names)
        note_empty_cells(table, values)
        self._note_unused(table, values)
        labels = [column.label for column in self.series]
        table.notes.append(Phrase("The columns were taken from left to right as {names}.", names=labels))
        return grid_from(self.columns(), [[(row, heading) for heading in values] for row in table.rows], table)

    def _from_long(self, table: Table, labels: Labels) -> Grid:
        table = replace(table, headings=[each for each in table.headings if each != labels.heading])
        values = one_series(table, RESULT_WORDS)
        check_one_material(table, values)
        note_empty_cells(table, values)
        self._note_unused(table, values)
        cells = [(key, row, each) for key, row in zip(labels.keys, table.rows, strict=True) for each in values]
        series: list[list[Source]] = [
            [(row, each) for key, row, each in cells if column.answers_to(key) and row.cells[each.position] != ""]
            for column in self.series
        ]
        return grid_from(self.columns(), [list(line) for line in zip_longest(*series)], table)

    def inputs(self, rows: Rows) -> dict[str, Any]:
        return {column.key: [row[column.key] for row in rows if row[column.key] is not None] for column in self.series}
