"""The tables of a calibration line and of a standard addition."""

import re
from dataclasses import dataclass
from typing import Any

from uncertainty.phrases import Phrase, Refusal, verbatim
from uncertainty.tables.bands import require_no_unlike_bands
from uncertainty.tables.columns import Column, Heading, Table, find_table, is_summary_column
from uncertainty.tables.contents import is_unit, is_value
from uncertainty.tables.grid import Grid, text_of, texts_under
from uncertainty.tables.layouts import Layout, Rows
from uncertainty.tables.numbers import counts_from_one
from uncertainty.tables.pooling import only_text, unlike_names
from uncertainty.tables.qc import ANALYTE, CONTROL
from uncertainty.tables.replicates import analyte_of, unclear_results, without_counters
from uncertainty.tables.sheets import Row, Sheet
from uncertainty.tables.words import simplified

_RESPONSE = Column(
    "y",
    Phrase("Response"),
    aliases=(
        *("signal", "reading", "absorbance", "abs", "area", "peak area", "intensity", "counts"),
        *("respuesta", "señal", "lectura", "absorbancia", "intensidad"),
    ),
)
_RATIO = Column("area ratio", verbatim("response ratio"), aliases=("peak area ratio", "relacion de areas"))
"""To an internal standard. It comes before the areas that it is made of."""
_LEVELS = ("concentration", "conc", "standard", "level", "amount", "concentracion", "patron", "nivel")
_NUMBERING = ("standard", "level", "addition", "patron", "nivel", "adicion")
_FOUND = re.compile(
    r"(?i)\b(?:calc|back|found|measured|observed|predicted|result|resid|hallad|encontrad|medid|obtenid)"
)
"""Amounts read back from the line: taken as the standards, they would fit it perfectly."""
_PREPARED = re.compile(
    r"(?i)(?:(?:std|standard|exp|expected|nominal|theoretical|true|actual|target)\W*(?:conc\w*|amount|amt)\.?"
    r"|(?:(?:conc\w*|valor)\W*)?(?:nominal|te[oó]ric[oa]|esperad[oa])|expected|theoretical|(?:nominal|true) value)"
)
"""Beside these, a plain “Conc.” is what an instrument read back."""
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


def _better_amounts(table: Table, named: Heading | None, others: list[Heading], level: Column) -> Heading | None:
    """A column that has a better claim to hold the standards' amounts than the one that is named so."""
    found = [each for each in others if _PREPARED.fullmatch(each.name) and len(set(texts_under(table, each))) > 1]
    if named and not _numbers_the_standards(table, named):  # a bare “Expected” may be the fitted response
        found = [each for each in found if each.unit or re.search("(?i)conc|nominal|amount|amt", each.name)]
    if not found and named and _numbers_the_standards(table, named):
        found = [each for each in others if each.unit or is_unit(each.text) or each.is_one_of(level)]
        found = [each for each in found if not _FOUND.search(each.text)]
    return found[0] if len(found) == 1 else None


def _check(table: Table, amounts: Heading, responses: list[Heading], has_spare: bool) -> None:
    """One line is one kind of response to one analyte."""
    only_text(table, ANALYTE)
    require_no_unlike_bands(table, responses)
    kinds = {simplified(re.sub(r"\d", "", analyte_of(each))) for each in responses}
    numbers = {number for each in responses for number in re.findall(r"\d+", analyte_of(each))}
    if len(kinds) > 1 or (len(numbers) > 1 and max(map(len, numbers)) > 2):  # those are wavelengths or masses
        raise unclear_results(responses)
    for column in (each for each in table.headings if each.is_one_of(CONTROL)):
        types = {text_of(row.cells[column.position]) for row in table.rows if row.cells[amounts.position] != ""}
        if len(unlike := unlike_names(sorted(types))) > 1:
            names = [each[:40] for each in unlike[:5]]
            table.notes.append(Phrase("Rows of these types were all read as standards: {names}.", names=names))
    if has_spare and _numbers_the_standards(table, amounts):
        note = Phrase("“{column}” holds 1, 2, 3…, and was read as the amounts. Check it.", column=str(amounts))
        table.notes.append(note)


def _with_merged_levels(rows: list[Row], level: Heading) -> list[Row]:
    """Only where every level spans the same number of rows: otherwise a row with none may be a sample."""
    at = level.position
    starts = [index for index, row in enumerate(rows) if row.cells[at] != ""]
    span = len(rows) // max(len(starts), 1)
    if len(starts) < 3 or starts != list(range(0, len(rows), span)) or len(rows) % span:
        return rows
    return [_with_level(row, level, rows[index - index % span]) for index, row in enumerate(rows)]


def _with_named_levels(rows: list[Row], level: Heading, sample: Heading) -> list[Row]:
    """A row with no level is a sample's reading, unless it has the name of the standard just above it."""
    found = rows[:1]
    for row in rows[1:]:
        name = row.cells[sample.position]
        continues = row.cells[level.position] == "" and name != "" and name == found[-1].cells[sample.position]
        found.append(_with_level(row, level, found[-1]) if continues else row)
    return found


def _with_level(row: Row, level: Heading, source: Row) -> Row:
    at = level.position
    return Row(row.number, [*row.cells[:at], source.cells[at], *row.cells[at + 1 :]])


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
        responses = [heading for heading in numeric if _RATIO.answers_to(heading.stem)]
        responses = responses or [heading for heading in numeric if _RESPONSE.answers_to(heading.stem)]
        unnamed = [heading for heading in numeric if heading not in responses]
        if responses and (amounts := _better_amounts(table, found.get("x"), unnamed, level)):
            found["x"], unnamed = amounts, [each for each in unnamed if each != amounts]
        # Columns are taken by their order only where that leaves no choice.
        if len(unnamed) == ("x" not in found) + (not responses):
            if "x" not in found:
                found["x"] = unnamed.pop(0)
            responses = responses or unnamed
        if "x" not in found or not responses:
            raise Refusal("head the columns “{x}” and “{y}”", x=level.label, y=_RESPONSE.label)
        _check(table, found["x"], responses, has_spare=any(each not in responses for each in unnamed))
        table.note_unused([*found.values(), *responses])
        grid = Grid(self.columns(), [], notes=table.notes)
        sample = found.get(_SAMPLE.key)
        rows = (
            _with_named_levels(table.rows, found["x"], sample)
            if sample
            else _with_merged_levels(table.rows, found["x"])
        )
        for row in rows:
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
