"""Placing a pasted or uploaded table on the sheet of a run, by the names of its analytes and controls."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from uncertainty.control.sheet import MOST_REPLICATES, Control, Line
from uncertainty.metrology.units import same_unit
from uncertainty.models import QCSeries
from uncertainty.models.base import name_key
from uncertainty.phrases import Phrase, Refusal, as_typed
from uncertainty.tables import qc
from uncertainty.tables.columns import Column, Heading, is_value, unused_notes
from uncertainty.tables.grid import text_of
from uncertainty.tables.numbers import looks_numeric, marks_shown, parse_number, unmistakable
from uncertainty.tables.replicates import counts_replicates, require_one_quantity
from uncertainty.tables.sheets import Cell, Sheet

MOST_CELLS = 200_000
CONTROL = Column(
    "control", Phrase("Control"), "text", ("qc", "series", "serie", "qc type", "sample", "sample name", "muestra")
)
RECOVERY = Column("recovery", Phrase("Recovery"), aliases=("recovery %", "recuperacion", "recuperacion %"))
Rows = list[list[Cell]]


@dataclass
class Placed:
    """By series id."""

    results: dict[int, list[str]] = field(default_factory=lambda: defaultdict(list))
    levels: dict[int, str] = field(default_factory=dict)
    notes: list[Phrase] = field(default_factory=list)


def place_table(sheet: Sheet, controls: Sequence[Control], chosen: Control | None) -> Placed:
    """Analytes may run down a column or along a row. Results that name no control are for the `chosen` one."""
    rows = [row.cells for row in sheet.rows]
    if sum(map(len, rows)) > MOST_CELLS:
        raise Refusal("the table has more than {count} cells, which is more than one run", count=MOST_CELLS)
    reader = _Reader(controls, chosen or (controls[0] if len(controls) == 1 else None))
    turned = [list(column) for column in zip(*rows, strict=True)]
    down, along = (max(map(reader.count_analytes, lines), default=0) for lines in (turned, rows))
    if not down and not along:
        raise Refusal(
            "the table names none of this method's analytes. Copy their names too, or paste numbers alone into the "
            "cell where they begin"
        )
    is_across = along > down or (along == down and reader.count_analytes(rows[0]) and not any(map(is_value, rows[0])))
    reader.read(turned if is_across else rows)
    reader.placed.notes += sheet.notes
    return reader.placed


class _Reader:
    def __init__(self, controls: Sequence[Control], chosen: Control | None) -> None:
        self.chosen, self.placed = chosen, Placed()
        self.controls = {name_key(control.name): control for control in controls}
        self.lines: dict[str, list[tuple[Control, Line]]] = defaultdict(list)
        for control in controls:
            for line in control.lines:
                for name in {line.series.measurand.key, name_key(str(line.series.measurand))}:
                    self.lines[name].append((control, line))
        self.skipped: dict[str, None] = {}
        self.mark: str | None = None

    def analyte_in(self, cell: Cell) -> tuple[str, str] | None:
        """Its key, and the unit that stands beside its name."""
        if not isinstance(cell, str) or not cell or looks_numeric(cell):
            return None
        if name_key(cell) in self.lines:
            return name_key(cell), ""
        name, unit = Heading(0, cell).name_and_unit
        return (name_key(name), unit) if unit and name_key(name) in self.lines else None

    def count_analytes(self, cells: Sequence[Cell]) -> int:
        return sum(self.analyte_in(cell) is not None for cell in cells)

    def control_in(self, heading: Heading) -> Control | None:
        names = (heading.text, heading.name_and_unit[0], heading.stem)
        return next((self.controls[key] for key in map(name_key, names) if key in self.controls), None)

    def read(self, rows: Rows) -> None:
        at = max(range(len(rows[0])), key=lambda position: self.count_analytes([row[position] for row in rows]))
        start = next(
            i for i, row in enumerate(rows) if self.analyte_in(row[at]) or (row[at] and any(map(is_value, row)))
        )
        header, rows = rows[start - 1] if start else [""] * len(rows[0]), rows[start:]
        headings = [
            Heading(i, text_of(cell)) for i, cell in enumerate(header) if i != at and any(r[i] != "" for r in rows)
        ]
        others = {
            c.key: h
            for h in headings
            for c in (qc.UNIT, qc.LEVEL, CONTROL)
            if h.is_one_of(c) and not self.control_in(h)
        }
        results = self._result_columns([h for h in headings if h not in others.values()], rows)
        if self.chosen and CONTROL.key in others:
            names = {name_key(text_of(row[others[CONTROL.key].position])) for row in rows} - {""}
            if len(names) == 1 and not names & set(self.controls):  # one injection, under the instrument's name for it
                del others[CONTROL.key]
        marks = marks_shown(cell for row in rows for h in results if isinstance(cell := row[h.position], str))
        self.mark = marks.pop() if len(marks) == 1 else None
        for row in rows:
            if analyte := self.analyte_in(row[at]):
                self._read_row(row, *analyte, results, others)
            elif any(row[heading.position] != "" for heading in results):
                self.skipped[text_of(row[at])[:40] or "–"] = None
        self._sum_up([h for h in headings if h not in (*results, *others.values())])

    def _result_columns(self, headings: list[Heading], rows: Rows) -> list[Heading]:
        headings = [h for h in headings if not counts_replicates(h, headings, (row[h.position] for row in rows))]
        numeric = [h for h in headings if any(is_value(row[h.position]) for row in rows)]
        found = (
            [h for h in headings if self.control_in(h)]
            or [h for h in headings if qc.RESULT.answers_to(h.stem)]
            or [h for h in numeric if h.is_one_of(RECOVERY)]
            or (numeric if len(numeric) == 1 or not any(h.text for h in numeric) else [])
        )
        if not found:
            raise Refusal("no column of results was found; head it “Result”, or with the name of its control")
        require_one_quantity([h for h in found if not self.control_in(h)])
        return found

    def _read_row(
        self, row: list[Cell], analyte: str, unit: str, results: list[Heading], others: dict[str, Heading]
    ) -> None:
        said = {key: text_of(row[heading.position]) for key, heading in others.items()}
        for heading in results:
            if (cell := row[heading.position]) == "":
                continue
            for series in self._series(analyte, self.control_in(heading), said.get(CONTROL.key, "")):
                is_recovery = heading.is_one_of(RECOVERY)
                # The row's unit comes first, except under a control's name, whose column may be in per cent.
                in_row = None if self.control_in(heading) else said.get(qc.UNIT.key)
                own = "%" if is_recovery else in_row or heading.unit or said.get(qc.UNIT.key) or unit
                self.placed.results[series.pk].append(self._written(cell, own, series))
                if said.get(qc.LEVEL.key) and series.kind == QCSeries.Kind.SPIKE:
                    level = others[qc.LEVEL.key]
                    level_unit = level.unit or said.get(qc.UNIT.key) or unit or ("" if own == "%" else own)
                    self.placed.levels[series.pk] = self._written(row[level.position], level_unit, series)

    def _series(self, analyte: str, control: Control | None, named: str) -> Iterator[QCSeries]:
        """One, or none."""
        if control is None and named:
            control = self.controls.get(name_key(named))
            if control is None:
                self.skipped[named[:40]] = None
                return
        if (control := control or self.chosen) is None:
            raise Refusal(
                "the table does not say which control its results are for. Head the column with the control's name, "
                "or paste it into that control's cells"
            )
        found = [line.series for own, line in self.lines[analyte] if own is control]
        if len(found) > 1:
            raise Refusal(
                "“{control}” has {analyte} more than once; write it as “{example}”",
                control=control.name,
                analyte=found[0].measurand.analyte,
                example=str(found[0].measurand),
            )
        if not found:
            self.skipped[f"{self.lines[analyte][0][1].series.measurand.analyte} ({control.name})"] = None
        yield from found

    def _written(self, cell: Cell, unit: str, series: QCSeries) -> str:
        """So that the cell means the same on its own as it did in its table."""
        text = text_of(cell)
        if isinstance(cell, str) and self.mark and re.fullmatch(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}", text):
            text = unmistakable(text) if self.mark in text else as_typed(parse_number(text, self.mark))
        is_plain = looks_numeric(text) and text[-1].isdigit()
        return f"{text} {unit}" if unit and is_plain and not same_unit(unit, series.measurand.unit) else text

    def _sum_up(self, unused: list[Heading]) -> None:
        results = self.placed.results
        if (most := max(map(len, results.values()), default=0)) > MOST_REPLICATES:
            raise Refusal(
                "one control has {count} results in the table, which looks like more than one run", count=most
            )
        self.placed.notes.append(Phrase("Results placed by name: {count}.", count=sum(map(len, results.values()))))
        if names := list(self.skipped):
            skipped = Phrase(
                "These are not on the sheet, and were skipped ({count}): {names}.",
                count=len(names),
                names=[*names[:10], *["…"] * (len(names) > 10)],
            )
            self.placed.notes.append(skipped)
        self.placed.notes += unused_notes(unused)
