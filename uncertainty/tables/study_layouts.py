"""Tables of pairs, and of independent series side by side."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables.columns import Column, Heading, find_table
from uncertainty.tables.grid import Grid, text_of, texts_under
from uncertainty.tables.grouping import GROUP, MATERIALS, are_occasions
from uncertainty.tables.layouts import Groups, Layout, Records, Rows, Series
from uncertainty.tables.numbers import parse_number
from uncertainty.tables.qc import LEVEL
from uncertainty.tables.sheets import Row, Sheet


@dataclass(frozen=True)
class LabelledGroups(Groups):
    """Groups whose first column has its own name, and whose grid starts with so many replicates."""

    label: Phrase = GROUP.label
    replicates: int = 2
    has_numeric_labels: bool = False
    """Whether the labels are expected to look like results, as levels do."""
    of_materials: bool = False
    """Whether each group is a material, so that days or runs side by side are its replicates."""

    def columns(self, width: int = 0) -> list[Column]:
        columns = super().columns(width or self.replicates + 1)
        return [Column(GROUP.key, self.label, "text", GROUP.aliases), *columns[1:]]

    def _own_labels(self) -> tuple[Column, ...]:
        own = Column(GROUP.key, self.label, "text")
        if self.has_numeric_labels:
            return (own, LEVEL, *MATERIALS)
        return (*MATERIALS, own) if self.of_materials else (own,)

    def _may_stand_in_columns(self, values: list[Heading]) -> bool:
        return not (self.of_materials and are_occasions(values))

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


class _AnyPairs(Groups):
    def _may_stand_in_columns(self, values: list[Heading]) -> bool:
        """Two columns are the halves of the pairs, whatever their names."""
        return len(values) > 2


@dataclass(frozen=True)
class Pairs(LabelledGroups):
    """A row per sample, with its two results."""

    widens = False

    def columns(self, width: int = 0) -> list[Column]:
        return super().columns(3)

    def arrange(self, sheet: Sheet) -> Grid:
        arranged = _AnyPairs(self.key).arrange(sheet)
        for index, row in enumerate(arranged.rows):
            if extra := [place for place in range(3, len(row)) if row[place] != ""]:
                number = arranged.origins.get((index, extra[0]), (index + 1, ""))[0]
                raise Refusal("row {row}: a pair has two results, and this is a third", row=number)
        arranged.columns, arranged.rows = self.columns(), [row[:3] for row in arranged.rows]
        arranged.units = {key: unit for key, unit in arranged.units.items() if key in ("value1", "value2")}
        return arranged


class _AnyColumns(Groups):
    holds_replicates = False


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
        return self._in_order(sheet)

    def _in_order(self, sheet: Sheet) -> Grid:
        wide = _AnyColumns(self.key).arrange(sheet)
        if len(wide.columns) != len(self.series) + 1 or not all(
            any(row[place] != "" for row in wide.rows) for place in range(1, len(wide.columns))
        ):
            names = ", ".join(f"“{column.label}”" for column in self.series)
            raise Refusal("no known column was found; head them {names}", names=names)
        keys = {old.key: new.key for old, new in zip(wide.columns[1:], self.series, strict=True)}
        order = Phrase("The columns were taken from left to right as {names}.", names=[c.label for c in self.series])
        return Grid(
            self.columns(),
            [row[1:] for row in wide.rows],
            {(row, place - 1): origin for (row, place), origin in wide.origins.items() if place},
            [*wide.notes, order],
            {keys[key]: unit for key, unit in wide.units.items()},
        )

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
