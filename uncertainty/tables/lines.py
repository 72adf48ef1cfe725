"""The tables of a calibration line and of a standard addition."""

import re
from dataclasses import dataclass
from typing import Any

from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables.columns import Column, Heading, Table, find_table, is_summary_column
from uncertainty.tables.grid import Grid, text_of
from uncertainty.tables.layouts import Layout, Rows
from uncertainty.tables.numbers import counts_from_one
from uncertainty.tables.replicates import without_counters
from uncertainty.tables.sheets import Sheet
from uncertainty.tables.structure import is_value
from uncertainty.tables.words import simplified

_RESPONSE = Column(
    "y",
    Phrase("Response"),
    aliases=(
        *("signal", "reading", "absorbance", "abs", "area", "peak area", "intensity", "counts"),
        *("respuesta", "señal", "lectura", "absorbancia", "intensidad"),
    ),
)
_LEVELS = ("concentration", "conc", "standard", "level", "amount", "concentracion", "patron", "nivel")
_NUMBERING = ("standard", "level", "addition", "patron", "nivel", "adicion")
_FOUND = re.compile(
    r"(?i)\b(?:calc|back|found|measured|observed|predicted|result|resid|hallad|encontrad|medid|obtenid)"
)
"""Amounts read back from the line: taken as the standards, they would fit it perfectly."""
_STANDARD = Column("x", Phrase("Standard"), aliases=_LEVELS)
_SAMPLE = Column("sample", Phrase("Sample"), "text", ("muestra", "unknown"))
_ADDED = Column("x", Phrase("Added"), aliases=("addition", "spike", "añadido", "adicion", *_LEVELS), in_unit=True)
_U_ADDED = Column("u_x", Phrase("u of the addition"), aliases=("u(x)", "u", "uncertainty"), in_unit=True)


def _numbers_the_standards(table: Table, heading: Heading) -> bool:
    """As “Level” does where it holds 1, 2, 3…, or names such as S1."""
    if heading.unit or simplified(heading.name) not in _NUMBERING:
        return False
    cells = [cell for row in table.rows if (cell := row.cells[heading.position]) != "" and is_value(cell)]
    labels = {text_of(cell) for cell in cells} - {"0"}
    return counts_from_one(labels)


@dataclass(frozen=True)
class Points(Layout):
    """A row per response. In a file, a level's replicate responses may also stand side by side."""

    fields: tuple[Column, Column, Column]
    key: str = "x"

    def columns(self, width: int = 0) -> list[Column]:
        return list(self.fields)

    def arrange(self, sheet: Sheet) -> Grid:
        table = find_table(sheet)
        level, _, third = self.fields
        found: dict[str, Heading] = table.find(level, third)
        numeric = [
            heading
            for heading in without_counters(table)
            if heading not in found.values()
            and not is_summary_column(heading)
            and any(is_value(row.cells[heading.position]) for row in table.rows)
        ]
        responses = [heading for heading in numeric if _RESPONSE.answers_to(heading.stem)]
        unnamed = [heading for heading in numeric if heading not in responses]
        if responses and "x" in found and _numbers_the_standards(table, found["x"]):
            amounts = [
                each for each in unnamed if (each.unit or each.is_one_of(level)) and not _FOUND.search(each.text)
            ]
            if len(amounts) == 1:
                found["x"] = amounts[0]
        # Columns are taken by their order only where that leaves no choice.
        if len(unnamed) == ("x" not in found) + (not responses):
            if "x" not in found:
                found["x"] = unnamed.pop(0)
            responses = responses or unnamed
        if "x" not in found or not responses:
            raise Refusal("head the columns “{x}” and “{y}”", x=level.label, y=_RESPONSE.label)
        table.note_unused([*found.values(), *responses])
        grid = Grid(self.columns(), [], notes=table.notes)
        for row in table.rows:
            for response in [each for each in responses if row.cells[each.position] != ""] or responses[:1]:
                headings = (found["x"], response, found.get(third.key))
                for column, heading in enumerate(headings):
                    if heading:
                        grid.origins[len(grid.rows), column] = (row.number, str(heading))
                        if heading.unit and self.fields[column].in_unit:
                            grid.units[self.fields[column].key] = heading.unit
                grid.rows.append([row.cells[heading.position] if heading else "" for heading in headings])
        return grid

    def inputs(self, rows: Rows) -> dict[str, Any]:
        """A row with no level, and a sample's name, is a reading of that sample."""
        points, samples = [], dict[str, list[float]]()
        for number, row in enumerate(rows):
            if row["y"] is None:
                raise Refusal("this row has no response", place=(self.key, number, "y"))
            if row["x"] is not None:
                points.append(row)
            elif row.get("sample"):
                samples.setdefault(row["sample"], []).append(row["y"])
            else:
                raise Refusal("this row has a response, but not what it belongs to", place=(self.key, number, "x"))
        found: dict[str, Any] = {key: [row[key] for row in points] for key in ("x", "y")}
        if samples:
            found |= {"samples": list(samples.values()), "sample_names": list(samples)}
        if any(row.get("u_x") for row in points):
            found["u_x"] = [row["u_x"] or 0.0 for row in points]
        return found


STANDARDS = Points((_STANDARD, _RESPONSE, _SAMPLE))
ADDITIONS = Points((_ADDED, _RESPONSE, _U_ADDED))
