"""An export of any size as one entry for each result, and the problems of its rows.

Whatever is decided about entries is decided once for each distinct combination of cells.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables import qc
from uncertainty.tables.cells import Coded, Codes, Mask
from uncertainty.tables.columns import Heading
from uncertainty.tables.grid import text_of

LONGEST_ANALYTE, LONGEST_UNIT = 200, 30


class Problem(NamedTuple):
    row: int
    column: str
    value: str
    cause: Phrase


@dataclass
class Export:
    """The columns are by their roles' keys. Whatever holds the results is under "result"."""

    rows: Codes
    """Each entry's row in the file."""
    is_open: Mask
    """False once an entry has a problem, or is skipped."""
    cells: dict[str, Coded] = field(default_factory=dict)
    values: dict[str, Coded] = field(default_factory=dict)
    headings: dict[str, Coded] = field(default_factory=dict)
    units: dict[str, Coded] = field(default_factory=dict)
    """Of the columns that state one: in the cell, in a column of its own, or in the header."""
    notes: list[Phrase] = field(default_factory=list)
    conventions: dict[Heading, str | None] = field(default_factory=dict)
    """The decimal mark or the order of dates that each column was read with."""
    skipped: int = 0
    _refused: list[tuple[Codes, Coded, str]] = field(default_factory=list)

    def __getitem__(self, key: str) -> Coded:
        """None in each entry whose cell is empty, or if the table has no such column."""
        return self.values.get(key) or Coded.constant(None, len(self.rows))

    def unit_of(self, key: str) -> Coded:
        return self.units.get(key) or self[""]

    def decide(self, key: str, decision: Callable[..., Any], *columns: Coded) -> Coded:
        """The decision for each open entry, from its values in these columns.

        A `Refusal` becomes a problem of the entry: in the column that is its place, or else in `key`.
        """
        together = Coded.together(Coded.of_mask(self.is_open), *columns)
        outcomes = []
        for is_open, *values in together.values:
            try:
                outcomes.append(decision(*values) if is_open else None)
            except Refusal as refusal:
                outcomes.append(refusal.with_traceback(None))
        return self.without_refusals(key, Coded(outcomes, together.codes), self.is_open)

    def without_refusals(self, key: str, outcomes: Coded, among: Mask) -> Coded:
        if not any(isinstance(each, Refusal) for each in outcomes.values):
            return outcomes
        refused = outcomes.where(lambda each: isinstance(each, Refusal)) & among
        self._refused.append((np.flatnonzero(refused), outcomes, key))
        self.is_open = self.is_open & ~refused
        return Coded([None if isinstance(each, Refusal) else each for each in outcomes.values], outcomes.codes)

    def skip(self, entries: Mask, note: Callable[[int, str], Phrase]) -> None:
        """`note` takes their count and their first rows."""
        if count := int((entries := entries & self.is_open).sum()):
            self.notes.append(note(count, self.first_rows(entries)))
            self.is_open, self.skipped = self.is_open & ~entries, self.skipped + count

    def first_rows(self, entries: Mask, most: int = 10) -> str:
        rows = np.unique(self.rows[entries])
        return ", ".join(map(str, rows[:most].tolist())) + ("…" if len(rows) > most else "")

    @property
    def left_out(self) -> int:
        """How many entries have a problem."""
        return int((~self.is_open).sum()) - self.skipped

    def problems(self) -> Iterator[Problem]:
        """In the order of the rows. A cell that several results share is named once."""
        if not self._refused:
            return
        entries = np.concatenate([each[0] for each in self._refused])
        stages = np.repeat(np.arange(len(self._refused)), [len(each[0]) for each in self._refused])
        row, said = 0, set[tuple[str, str]]()
        for index in np.argsort(self.rows[entries], kind="stable"):
            entry, (_entries, outcomes, key) = entries[index], self._refused[stages[index]]
            refusal = outcomes[entry]
            key = next((each for each in (*refusal.place, key, qc.RESULT.key) if each in self.headings), "")
            column, value = (str(self.headings[key][entry]), text_of(self.cells[key][entry])) if key else ("", "")
            if row != self.rows[entry]:
                row, said = int(self.rows[entry]), set()
            if (column, refusal.cause.text) not in said:
                said.add((column, refusal.cause.text))
                yield Problem(row, column, value[:100], refusal.cause)


def report_unreadable(export: Export) -> None:
    """Once the entries that are not wanted have been skipped, since their cells do not matter."""
    wanted = export.is_open
    for key, outcomes in export.values.items():
        export.values[key] = export.without_refusals(key, outcomes, wanted)
