"""The columns that a table is expected to have, and finding them under a file's own headers."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Literal

import numpy as np

from uncertainty.metrology.units import kind_and_power
from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables.cells import Cells, Coded, Codes
from uncertainty.tables.contents import is_date, is_unit, is_value
from uncertainty.tables.means import mean_row_notes
from uncertainty.tables.numbers import LONE_SIGNS, lone_sign
from uncertainty.tables.sheets import Row, Sheet
from uncertainty.tables.structure import Title, find_structure
from uncertainty.tables.words import (
    DOUBTFUL_LIMITS,
    DOUBTFUL_SUMMARIES,
    ELEMENTS,
    LIMITS,
    RESULT_WORDS,
    SUMMARIES,
    bare_word,
    simplified,
)

Kind = Literal["number", "result", "date", "text"]
"""A result is a number that may be censored."""
_UNIT_PLACES = (r"(.*?)\s*[(\[](.+)[)\]]", r"(.*)[(\[](.+)[)\]]", r"(.+?)(?:,| in | en | / )\s*(.+)", r"(.+)[ _](\S+)")
_LIMIT = re.compile(
    r"(?i).*\b(?:limits?|l[ií]mites?|[ul][cw]l)\b.*|(?:upper|lower) (?:action|warning|control)"
    r"|(?:(?:mean|media|x)? ?[-+−±] ?)[123] ?(?:s|sd|σ|sigma)"
)


@dataclass(frozen=True)
class Column:
    key: str
    label: Phrase
    kind: Kind = "number"
    aliases: tuple[str, ...] = ()
    in_unit: bool = False
    """Whether its numbers are in the measurand's unit."""
    doubtful: tuple[str, ...] = ()
    """Those of its headers that may as well mean something else."""
    lesser: tuple[str, ...] = ()
    """Headers that give way to the others: beside “Spike level”, “Spiked conc” is a result or the stock."""

    @property
    def is_per_cent(self) -> bool:
        return "%" in self.label.text

    def answers_to(self, name: str) -> bool:
        return simplified(name) in self._names or simplified(name) in self._lesser_names

    def is_plainly(self, name: str) -> bool:
        return simplified(name) in self._names

    def takes(self, unit: str | None) -> bool:
        """“Bias (mg/kg)” is no bias in per cent."""
        return not (unit and self.is_per_cent and "%" not in unit and kind_and_power(unit))

    @cached_property
    def _names(self) -> frozenset[str]:
        """A file means the same whatever the language of whoever uploads it."""
        return frozenset(map(simplified, (self.key, *self.label.in_every_language(), *self.aliases)))

    @cached_property
    def _lesser_names(self) -> frozenset[str]:
        return frozenset(map(simplified, self.lesser))


@dataclass(frozen=True)
class Heading:
    position: int
    text: str

    @cached_property
    def name_and_unit(self) -> tuple[str, str | None]:
        """As in "Result (mg/kg)" or "Chromium (VI), µg/L". Other brackets stay in the name."""
        text = self.text[:200].replace("（", "(").replace("）", ")")
        for place in _UNIT_PLACES:
            if (match := re.fullmatch(place, text)) and is_unit(match[2].strip()):
                return match[1].strip(), match[2].strip()
        return text, None

    @property
    def unit(self) -> str | None:
        return self.name_and_unit[1]

    @property
    def name(self) -> str:
        return re.sub(r"[(\[].*[)\]]\s*$", "", self.name_and_unit[0]).strip()

    @property
    def stem(self) -> str:
        """The name without a replicate's number."""
        return self.name.rstrip("0123456789 _#")

    def is_one_of(self, *columns: Column) -> bool:
        return any(column.answers_to(text) for column in columns for text in (self.text, self.name))

    def __str__(self) -> str:
        return self.text or str(self.position + 1)


@dataclass
class Table:
    headings: list[Heading]
    rows: list[Row]
    notes: list[Phrase]
    has_header: bool
    empty: list[Heading] = field(default_factory=list)
    above: Title | None = None

    def find(self, *columns: Column) -> dict[str, Heading]:
        """Each column's heading. A whole header is a better match than one without its unit, or its brackets."""
        found: dict[str, Heading] = {}
        for matches, shortened in product((Column.is_plainly, Column.answers_to), range(3)):
            for heading in self.headings:
                for column in columns:
                    free = column.key not in found and heading not in found.values() and column.takes(heading.unit)
                    if free and matches(column, (heading.text, heading.name_and_unit[0], heading.name)[shortened]):
                        found[column.key] = heading
        return found

    def holds_numbers(self, heading: Heading) -> bool:
        """Whether most of the column's filled cells do."""
        cells = [cell for row in self.rows if (cell := row.cells[heading.position]) != ""]
        return 2 * sum(is_value(cell) and not is_date(cell) for cell in cells) > len(cells)

    def note_unused(self, used: list[Heading]) -> None:
        self.notes += unused_notes([heading for heading in self.headings if heading not in used])


@dataclass
class Frame:
    """A table of any size, column by column."""

    headings: list[Heading]
    columns: dict[int, Coded]
    """By their headings' positions."""
    numbers: Codes
    notes: list[Phrase]
    has_header: bool
    empty: list[Heading]
    """Of the columns that have a header and nothing else."""
    above: Title | None = None
    header_row: int = 0
    unmerged: dict[int, Coded] = field(default_factory=dict)
    """The columns that have merged cells, with each of those repeated in all its rows."""


def empty_notes(empty: list[Heading]) -> list[Phrase]:
    return [Phrase("These columns are empty: {names}.", names=", ".join(map(str, empty)))] if empty else []


def doubt_notes(column: Column, heading: Heading) -> list[Phrase]:
    ours, theirs = (re.match(r"[uU](?![^\W_])", text) for text in (column.key, heading.text))
    if ours and theirs and ours[0] != theirs[0]:  # headers match in any case
        return [
            Phrase(
                "The column “{column}” was read as “{label}”. Check it: u is a standard uncertainty, "
                "and U an expanded one.",
                column=str(heading),
                label=column.label,
            )
        ]
    if simplified(heading.name_and_unit[0]) in column.doubtful and not (column.is_per_cent and heading.unit):
        note = Phrase("The column “{column}” was read as “{label}”. Check it.", column=str(heading), label=column.label)
        return [note]
    return []


def unused_notes(unused: list[Heading]) -> list[Phrase]:
    notes = []
    if summaries := [str(heading) for heading in unused if is_summary_column(heading)]:
        notes.append(Phrase("These columns were skipped as summaries: {names}.", names=", ".join(summaries)))
    if others := [str(heading) for heading in unused if not is_summary_column(heading)]:
        notes.append(Phrase("These columns were not used: {names}.", names=", ".join(others)))
    return notes


def find_frame(cells: Cells) -> Frame:
    """Titles, rows of means and empty columns are skipped, and reported."""
    found = find_structure(cells)
    headings, columns, empty = [], {}, []
    for position, text in enumerate(found.header or [""] * len(cells.columns)):
        column = cells.columns[position].take(found.is_data)
        if column.values != [""]:
            headings.append(Heading(position, text))
            columns[position] = column
        elif text:
            empty.append(Heading(position, text))
    notes = [*cells.notes, *found.notes]
    numbers = cells.numbers[found.is_data]
    return Frame(headings, columns, numbers, notes, found.header is not None, empty, found.above, found.header_row)


def find_table(sheet: Sheet) -> Table:
    columns = [Coded.of(cells) for cells in zip(*(row.cells for row in sheet.rows), strict=True)]
    frame = find_frame(Cells(np.array([row.number for row in sheet.rows]), columns, sheet.delimiter, sheet.notes))
    _require_no_lone_signs(frame)
    frame.notes += empty_notes([heading for heading in frame.empty if simplified(heading.stem) in RESULT_WORDS])
    kept = set(frame.numbers.tolist())
    rows = [row for row in sheet.rows if row.number in kept]
    return Table(frame.headings, rows, frame.notes + mean_row_notes(rows), frame.has_header, frame.empty, frame.above)


def _require_no_lone_signs(frame: Frame) -> None:
    for heading in frame.headings:
        column = frame.columns[heading.position]
        if not LONE_SIGNS.isdisjoint(column.values):
            index = int(np.argmax(column.where(LONE_SIGNS.__contains__)))
            row, cause = int(frame.numbers[index]), lone_sign(column[index]).cause
            raise Refusal("row {row}, column “{column}”: {cause}", row=row, column=str(heading), cause=cause)


def is_element(heading: Heading, others: list[Heading]) -> bool:
    """Among analytes, N and S are nitrogen and sulfur: with a unit, or in capitals and beside no mean."""
    if bare_word(heading.name) not in ELEMENTS:
        return False
    is_beside_summary = any(bare_word(each.name) in SUMMARIES for each in others)
    return heading.name.isupper() and (bool(heading.unit) or not is_beside_summary)


def limit_columns(headings: list[Heading]) -> set[Heading]:
    """Those that hold a control chart's lines, or other limits, in every row."""
    found = {h for h in headings if simplified(h.name) in LIMITS or _LIMIT.fullmatch(h.name.replace("_", " "))}
    return found and found | {each for each in headings if each.name in DOUBTFUL_LIMITS}


def is_summary_column(heading: Heading) -> bool:
    return bare_word(heading.name) in SUMMARIES or bare_word(heading.name) in DOUBTFUL_SUMMARIES
