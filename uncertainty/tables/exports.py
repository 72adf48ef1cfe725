"""An export of any size as one entry for each result, and the problems of its rows.

Whatever is decided about entries is decided once for each distinct combination of cells.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables import qc
from uncertainty.tables.cells import Coded, Codes, Mask
from uncertainty.tables.columns import Column, Frame, Heading, doubt_notes, empty_notes, unused_notes
from uncertainty.tables.dates import AmbiguousDate
from uncertainty.tables.grid import Conventions, read_columns, text_of
from uncertainty.tables.numbers import LONE_SIGNS, AmbiguousNumber, lone_sign
from uncertainty.tables.replicates import analyte_of
from uncertainty.tables.roles import UNUSED, WIDE, Roles

LONGEST_ANALYTE, LONGEST_UNIT, MOST_ENTRIES = 200, 30, 2_000_000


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
    notes: list[Phrase] = field(default_factory=list)
    conventions: dict[Heading, str | None] = field(default_factory=dict)
    """The decimal mark or the order of dates that each column was read with."""
    skipped: int = 0
    _refused: list[tuple[Codes, Coded, str]] = field(default_factory=list)

    def __getitem__(self, key: str) -> Coded:
        """None in each entry whose cell is empty, or if the table has no such column."""
        return self.values.get(key) or Coded.constant(None, len(self.rows))

    def unit_of(self, key: str) -> Coded:
        """As the column's header states it."""
        return self.headings[key].mapped(lambda heading: heading.unit) if key in self.headings else self[""]

    def decide(self, key: str, decision: Callable[..., Any], *columns: Coded) -> Coded:
        """The decision for each open entry, from its values in these columns.

        A `Refusal` becomes a problem of the entry: in the column that is its place, or else in `key`.
        """
        together = Coded.together(Coded([False, True], self.is_open.astype(np.int32)), *columns)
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


def read_export(frame: Frame, roles: Roles, results: Sequence[Heading], conventions: Conventions) -> Export:
    """A row gives an entry for each column of `results`, or else one. Raises a doubt that only the user can settle."""
    height, times = len(frame.numbers), max(len(results), 1)
    if height * times > MOST_ENTRIES:
        raise Refusal("the table has more than two million results; export a shorter period")
    used = {heading: role for heading, role in roles.items() if role is not UNUSED}
    export = Export(np.tile(frame.numbers, times), np.ones(height * times, bool))
    export.notes = [*frame.notes, *empty_notes(frame.empty), *unused_notes([h for h in roles if h not in used])]
    export.notes += [note for heading, role in used.items() if role.doubtful for note in doubt_notes(role, heading)]
    read = _read(frame, used, conventions, export)
    keys = {heading: role.key for heading, role in used.items() if heading not in results}
    for heading in (each for each in roles if each not in used):
        if not LONE_SIGNS.isdisjoint(cells := frame.columns[heading.position].values):
            keys[heading] = f"#{heading.position}"
            read[heading] = [lone_sign(cell) if cell in LONE_SIGNS else None for cell in cells]
    for heading, key in keys.items():
        codes = np.tile(frame.columns[heading.position].codes, times)
        export.cells[key] = Coded(frame.columns[heading.position].values, codes)
        export.values[key] = Coded(read[heading], codes)
        export.headings[key] = Coded.constant(heading, len(codes))
    if results:
        _stack(export, frame, results, read, is_wide=roles[results[0]] is WIDE)
        export.skip(
            export.cells[qc.RESULT.key].where(lambda cell: cell == ""),
            lambda count, rows: Phrase(
                "Empty results were skipped ({count}), in these rows: {rows}.", count=count, rows=rows
            ),
        )
    return export


def report_unreadable(export: Export) -> None:
    """Once the entries that are not wanted have been skipped, since their cells do not matter."""
    wanted = export.is_open
    for key, outcomes in export.values.items():
        export.values[key] = export.without_refusals(key, outcomes, wanted)


def _stack(
    export: Export, frame: Frame, results: Sequence[Heading], read: dict[Heading, list[Any]], is_wide: bool
) -> None:
    columns = [frame.columns[heading.position] for heading in results]
    starts = np.cumsum([0, *(len(column.values) for column in columns)])
    codes = np.concatenate([column.codes + int(start) for column, start in zip(columns, starts, strict=False)])
    which = np.repeat(np.arange(len(results), dtype=np.int32), len(frame.numbers))
    export.cells[qc.RESULT.key] = Coded([cell for column in columns for cell in column.values], codes)
    export.values[qc.RESULT.key] = Coded([value for heading in results for value in read[heading]], codes)
    export.headings[qc.RESULT.key] = Coded(list(results), which)
    if is_wide:
        export.values[qc.ANALYTE.key] = Coded([analyte_of(heading) or None for heading in results], which)


def _read(frame: Frame, used: Roles, conventions: Conventions, export: Export) -> dict[Heading, list[Any]]:
    """For each column, what its distinct cells say."""
    longest = {qc.ANALYTE: LONGEST_ANALYTE, qc.UNIT: LONGEST_UNIT}
    found = {
        heading: [_name(text_of(cell), longest[role]) for cell in frame.columns[heading.position].values]
        for heading, role in used.items()
        if role in longest
    }
    own: dict[Heading, Column] = {h: replace(role, key=str(h.position)) for h, role in used.items() if h not in found}
    outcomes = read_columns({own[heading]: frame.columns[heading.position].values for heading in own}, conventions)
    for heading, column in own.items():
        found[heading] = outcomes[column].values
        if column.kind != "text":
            export.conventions[heading] = outcomes[column].convention
        for code, value in enumerate(found[heading]):
            if isinstance(value, AmbiguousDate | AmbiguousNumber):
                row = int(frame.numbers[np.argmax(frame.columns[heading.position].codes == code)])
                raise type(value)(
                    "row {row}, column “{column}”: {cause}",
                    place="date_order" if isinstance(value, AmbiguousDate) else "decimal_mark",
                    row=row,
                    column=str(heading),
                    cause=value.cause,
                )
    return found


def _name(text: str, longest: int) -> str | Refusal | None:
    if len(text) > longest:
        return Refusal("at most {count} characters are allowed", count=longest)
    return " ".join(text.split()) or None
