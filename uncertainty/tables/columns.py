"""The columns that a table is expected to have, and finding them under a file's own headers."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from typing import Literal

from uncertainty.metrology.units import kind_and_power
from uncertainty.phrases import Phrase
from uncertainty.tables.dates import looks_like_date
from uncertainty.tables.numbers import looks_numeric
from uncertainty.tables.sheets import Cell, Row, Sheet

Kind = Literal["number", "result", "date", "text"]
"""A result is a number that may be censored."""

RESULT_WORDS = ("result", "resultado", "value", "valor", "concentration", "concentracion", "replicate", "replica")
_SUMMARY_WORDS = {"mean", "average", "avg", "media", "promedio", "sd", "stdev", "rsd", "cv", "desviacionestandar"}


def simplified(text: str) -> str:
    """For comparing headers: no case, accents, spaces or punctuation."""
    letters = unicodedata.normalize("NFKD", text.replace("_pct", "%")).casefold()
    return "".join(char for char in letters if char.isalnum() or char == "%")


@dataclass(frozen=True)
class Column:
    key: str
    label: Phrase
    kind: Kind = "number"
    aliases: tuple[str, ...] = ()
    in_unit: bool = False
    """Whether its numbers are in the measurand's unit."""

    def answers_to(self, name: str) -> bool:
        known = (self.key, self.label.text, str(self.label), *self.aliases)
        return simplified(name) in {simplified(each) for each in known}


@dataclass(frozen=True)
class Heading:
    position: int
    text: str

    @property
    def unit(self) -> str | None:
        """As in "Result (mg/kg)"."""
        match = re.search(r"[(\[]([^()\[\]]+)[)\]]\s*$", self.text)
        return match[1].strip() if match and (kind_and_power(match[1]) or "/" in match[1]) else None

    @property
    def name(self) -> str:
        return re.sub(r"[(\[].*[)\]]\s*$", "", self.text).strip()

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

    def find(self, *columns: Column) -> dict[str, Heading]:
        """Each column's heading. A whole header is a better match than one without its brackets."""
        found: dict[str, Heading] = {}
        for whole in (True, False):
            for heading in self.headings:
                for column in columns:
                    free = column.key not in found and heading not in found.values()
                    if free and column.answers_to(heading.text if whole else heading.name):
                        found[column.key] = heading
        return found

    def note_unused(self, used: list[Heading]) -> None:
        unused = [str(heading) for heading in self.headings if heading not in used]
        if unused:
            self.notes.append(Phrase("These columns were not used: {names}.", names=", ".join(unused)))


def is_value(cell: Cell) -> bool:
    return not isinstance(cell, str) or looks_numeric(cell)


def _is_data(row: Row) -> bool:
    return any(isinstance(cell, date) or is_value(cell) or looks_like_date(str(cell)) for cell in row.cells)


def _is_summary(cell: Cell) -> bool:
    return isinstance(cell, str) and simplified(cell).rstrip("%") in _SUMMARY_WORDS


def find_table(sheet: Sheet) -> Table:
    """The header is the last row of words above the data. Titles and rows of means are skipped, and reported."""
    start = next((i for i, row in enumerate(sheet.rows) if _is_data(row)), 1)
    notes = list(sheet.notes)
    notes += [Phrase("Row {row} was skipped as a title.", row=row.number) for row in sheet.rows[: max(0, start - 1)]]
    rows = []
    for row in sheet.rows[start:]:
        if _is_summary(first := next(cell for cell in row.cells if cell != "")):
            notes.append(Phrase("Row {row} (“{label}”) was skipped as a summary.", row=row.number, label=first))
        else:
            rows.append(row)
    header = sheet.rows[start - 1].cells if start else [""] * len(sheet.rows[0].cells)
    headings = [Heading(i, str(text)) for i, text in enumerate(header) if any(row.cells[i] != "" for row in rows)]
    return Table(headings, rows, notes, has_header=start > 0)


def is_summary_column(heading: Heading) -> bool:
    return _is_summary(heading.name)
