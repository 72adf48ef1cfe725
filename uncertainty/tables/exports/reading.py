"""From an export's columns to its entries: one for each result, with what its row and its column say of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from uncertainty.metrology.units import same_unit
from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables import qc
from uncertainty.tables.cells import Coded, Codes
from uncertainty.tables.columns import Column, Frame, Heading, doubt_notes, empty_notes, unused_notes
from uncertainty.tables.dates import AmbiguousDate
from uncertainty.tables.exports.cells import qualified, split_units, without_placeholders
from uncertainty.tables.exports.columns import CHECK, DATED, LEVEL_UNIT, QUALIFIER, RECOVERY, UNUSED, WIDE, Roles
from uncertainty.tables.exports.entries import LONGEST_ANALYTE, LONGEST_UNIT, Export
from uncertainty.tables.exports.results import recovered_analyte
from uncertainty.tables.exports.rows import rows_across
from uncertainty.tables.grid import Conventions, read_columns, text_of
from uncertainty.tables.numbers import LONE_SIGNS, AmbiguousNumber, lone_sign
from uncertainty.tables.replicates import analyte_of
from uncertainty.tables.words import summaries_under, summary_word

MOST_ENTRIES = 2_000_000
_LONGEST = {qc.ANALYTE.key: LONGEST_ANALYTE, qc.UNIT.key: LONGEST_UNIT, LEVEL_UNIT.key: LONGEST_UNIT}
_RESULT = qc.RESULT.key


@dataclass
class _Line:
    """A column of the file, or a row that describes its columns."""

    heading: Heading
    role: Column
    cells: Coded
    rows: Codes
    """Each cell's row in the file."""
    units: Coded | None = None
    """Those that its cells have."""
    values: list[Any] = field(default_factory=list)
    """What its distinct cells say."""

    def __post_init__(self) -> None:
        if self.role.in_unit:
            self.cells, self.units = split_units(
                self.cells if self.role.key in (_RESULT, WIDE.key, DATED.key) else without_placeholders(self.cells)
            )

    def stated_units(self) -> Coded:
        if self.units is None:
            return Coded.constant(self.heading.unit, len(self.rows))
        # “n.d.” has none beside “0.05 mg/kg”.
        own = set(filter(None, self.units.values))
        usual = self.heading.unit or (own.pop() if len(own) == 1 else None)
        return self.units.mapped(lambda unit: unit or usual)


def read_export(
    frame: Frame, roles: Roles, results: Sequence[Heading], conventions: Conventions, are_recoveries: bool = False
) -> Export:
    """A row gives an entry for each column of `results`, or else one. Raises a doubt that only the user can settle."""
    layout = roles[results[0]] if results else None
    # A merged date or label holds for all its rows. A merged result would be counted again, so it does not.
    labels = {
        h.position: frame.unmerged[h.position] for h in roles if h.position in frame.unmerged and h not in results
    }
    frame = replace(frame, columns=frame.columns | labels)
    frame, across = rows_across(frame, roles, results) if layout is DATED else (frame, [])
    height, times = len(frame.numbers), max(len(results), 1)
    if height * times > MOST_ENTRIES:
        raise Refusal("the table has more than two million results; export a shorter period")
    used = {heading: role for heading, role in roles.items() if role is not UNUSED}
    export = Export(np.tile(frame.numbers, times), np.ones(height * times, bool))
    export.notes = [*frame.notes, *empty_notes(frame.empty), *unused_notes([h for h in roles if h not in used])]
    export.notes += [note for heading, role in used.items() for note in doubt_notes(role, heading)]

    used |= dict.fromkeys(results if are_recoveries else (), RECOVERY)
    columns = {h: _Line(h, role, frame.columns[h.position], frame.numbers) for h, role in used.items()}
    rows = [_Line(each.heading, each.role, Coded.of(each.cells), np.full(times, each.row)) for each in across]
    _read([*columns.values(), *rows], conventions, export)
    of_results = [columns.pop(heading) for heading in results]
    column_of_entry, row_of_entry = np.divmod(np.arange(height * times, dtype=np.int32), height)
    for line in (*columns.values(), *_lone_signs(frame, roles)):
        _spread(export, line, row_of_entry)
    for line in rows:
        _spread(export, line, column_of_entry)
    if LEVEL_UNIT.key in export.values:
        units = Coded.together(export[LEVEL_UNIT.key], export.unit_of(qc.LEVEL.key))
        export.units[qc.LEVEL.key] = units.mapped(lambda both: both[0] if isinstance(both[0], str) else both[1])
    if results:
        if qc.DATE.key in export.cells and layout is not DATED:
            _skip_summaries(export, frame, row_of_entry)
        _stack(export, of_results, column_of_entry)
        if layout is WIDE:
            names = [(are_recoveries and recovered_analyte(each)) or analyte_of(each) or None for each in results]
            export.values[qc.ANALYTE.key] = Coded(names, column_of_entry)
    return export


def _lone_signs(frame: Frame, roles: Roles) -> list[_Line]:
    """In unused columns. The number beside one is a limit and no result."""
    found = []
    for heading in (each for each in roles if roles[each] is UNUSED):
        if not LONE_SIGNS.isdisjoint((cells := frame.columns[heading.position]).values):
            values = [lone_sign(cell) if cell in LONE_SIGNS else None for cell in cells.values]
            found.append(
                _Line(heading, replace(UNUSED, key=f"#{heading.position}"), cells, frame.numbers, None, values)
            )
    return found


def _skip_summaries(export: Export, frame: Frame, row_of_entry: Codes) -> None:
    """Under each analyte's results, “Mean” may stand in any column. Such a row has no date."""
    undated = export.cells[qc.DATE.key].where(lambda cell: cell == "")[: len(frame.numbers)]
    if not undated.any():
        return
    is_summary = np.zeros(len(undated), bool)
    for heading in frame.headings:
        words = summaries_under(heading.text)
        is_summary[undated] |= (
            frame.columns[heading.position].take(undated).mapped(summary_word).where(words.__contains__)
        )
    export.skip(
        is_summary[row_of_entry],
        lambda _count, rows: Phrase("These rows were skipped as summaries: {rows}.", rows=rows),
    )


def _spread(export: Export, line: _Line, places: Codes) -> None:
    """`places` says which of the line's cells each entry has."""
    key, codes = line.role.key, line.cells.codes[places]
    export.cells[key], export.values[key] = Coded(line.cells.values, codes), Coded(line.values, codes)
    export.headings[key] = Coded.constant(line.heading, len(codes))
    if line.units or line.heading.unit:
        export.units[key] = line.stated_units().take(places)


def _stack(export: Export, lines: list[_Line], column_of_entry: Codes) -> None:
    cells = Coded.chained([line.cells for line in lines])
    values = Coded([value for line in lines for value in line.values], cells.codes)
    if QUALIFIER.key in export.values:
        both = Coded.together(export[QUALIFIER.key], cells, values).mapped(lambda parts: qualified(*parts))
        cells, values = (Coded([pair[side] for pair in both.values], both.codes) for side in (0, 1))
    export.cells[_RESULT], export.values[_RESULT] = cells, values
    export.headings[_RESULT] = Coded([line.heading for line in lines], column_of_entry)
    export.units[_RESULT] = Coded.chained([line.stated_units() for line in lines]).merged()
    export.skip(
        cells.where(lambda cell: cell == ""),
        lambda count, rows: Phrase(
            "Empty results were skipped ({count}), in these rows: {rows}.", count=count, rows=rows
        ),
    )
    if any(line.units for line in lines):
        own = Coded.chained([line.units or Coded.constant(None, len(line.rows)) for line in lines])
        export.decide(_RESULT, _require_one_unit, own, export[qc.UNIT.key])


def _require_one_unit(own: str | None, of_row: Any) -> None:
    if own and isinstance(of_row, str) and not same_unit(own, of_row):
        raise Refusal("the result is in {own}, but its row's unit is {unit}", own=own, unit=of_row)


def _read(lines: list[_Line], conventions: Conventions, export: Export) -> None:
    columns = {}
    for line in lines:
        if line.role.key in _LONGEST:
            line.values = [_name(text_of(cell), _LONGEST[line.role.key]) for cell in line.cells.values]
        else:
            columns[replace(line.role, key=str(line.heading.position))] = line
    outcomes = read_columns({column: line.cells.values for column, line in columns.items()}, conventions)
    for column, line in columns.items():
        line.values = outcomes[column].values
        if column.kind != "text":
            export.conventions[line.heading] = outcomes[column].convention
        if line.role is CHECK:  # nothing rests on it, so what cannot be read is only not checked
            line.values = [value if isinstance(value, float) else None for value in line.values]
        for code, value in enumerate(line.values):
            if isinstance(value, AmbiguousDate | AmbiguousNumber):
                raise type(value)(
                    "row {row}, column “{column}”: {cause}",
                    place="date_order" if isinstance(value, AmbiguousDate) else "decimal_mark",
                    row=int(line.rows[np.argmax(line.cells.codes == code)]),
                    column=str(line.heading),
                    cause=value.cause,
                )


def _name(text: str, longest: int) -> str | Refusal | None:
    if len(text) > longest:
        return Refusal("at most {count} characters are allowed", count=longest)
    return " ".join(text.split()) or None
