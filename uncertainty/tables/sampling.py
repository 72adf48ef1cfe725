"""Tables of the duplicate method: RANOVA's row per target, or a row per result; for one analyte or for many."""

from dataclasses import dataclass
from typing import Any

from uncertainty.phrases import Refusal, verbatim
from uncertainty.tables.columns import Column, Heading
from uncertainty.tables.grid import Grid
from uncertainty.tables.layouts import Layout, Rows
from uncertainty.tables.sheets import Row, Sheet
from uncertainty.tables.targets import TARGET, TargetReader, X, Y

CONTINUED = " +"
"""Ends the name of a row that holds a target's third and fourth samples, and so on."""
MOST_ANALYSES = 20


def _result_column(sample: int, analysis: int) -> Column:
    return Column(f"s{sample}a{analysis}", verbatim(f"S{sample}A{analysis}"), in_unit=True)


@dataclass(frozen=True)
class Duplicates(Layout):
    """A row holds two samples. Further analyses go in further columns, and further samples in further rows."""

    key: str = "targets"
    widens = True

    def columns(self, width: int = 0) -> list[Column]:
        usual = [TARGET, *(_result_column(sample, analysis) for sample in (1, 2) for analysis in (1, 2)), X, Y]
        further = min(MOST_ANALYSES - 2, (width - len(usual) + 1) // 2)
        return usual + [_result_column(sample, 3 + extra) for extra in range(further) for sample in (1, 2)]

    def arrange(self, sheet: Sheet) -> Grid:
        reader = TargetReader(sheet)
        analytes = reader.analytes()
        if len(analytes) > 1:
            raise Refusal(
                "the table holds several analytes ({names}); load it under Sampling, “Many analytes from one file”",
                names=list(analytes)[:5],
            )
        return self._grid(reader, *next(iter(analytes.values())))

    def by_analyte(self, sheet: Sheet, most: int) -> dict[str, Grid]:
        """Analytes are named in a column, or in the headers. A table that names none has the one name ""."""
        reader = TargetReader(sheet)
        analytes = reader.analytes()
        if len(analytes) > most:
            raise Refusal("the table has more than {most} analytes", most=most)
        return {name: self._grid(reader, *cells) for name, cells in analytes.items()}

    def _grid(self, reader: TargetReader, rows: list[Row], headings: list[Heading]) -> Grid:
        targets = reader.targets(rows, headings)
        analyses = max(len(cells) for target in targets for cells in target.samples.values())
        if analyses > MOST_ANALYSES:
            raise Refusal("a sample has more than {most} results", most=MOST_ANALYSES)
        grid = Grid(self.columns(3 + 2 * analyses), [], notes=list(reader.table.notes))
        positions, unit = {column.key: index for index, column in enumerate(grid.columns)}, reader.unit(rows)

        def put(key: str, row: Row, heading: Heading) -> None:
            grid.rows[-1][positions[key]] = row.cells[heading.position]
            grid.origins[len(grid.rows) - 1, positions[key]] = (row.number, str(heading))
            named = grid.columns[positions[key]].in_unit and (unit or heading.unit)
            if named and grid.units.setdefault(key, named) != named:
                raise Refusal("one analyte's results are in several units: {units}", units=[grid.units[key], named])

        for number, target in enumerate(targets, 1):
            for index, cells in enumerate(target.samples.values()):
                if index % 2 == 0:
                    name = (target.name or str(number)) + (CONTINUED if index else "")
                    grid.rows.append([name, *[""] * (len(grid.columns) - 1)])
                for key in (X.key, Y.key):
                    if index == 0 and key in reader.found:
                        put(key, target.first, reader.found[key])
                for analysis, cell in enumerate(cells, 1):
                    put(f"s{index % 2 + 1}a{analysis}", *cell)
        return grid

    def inputs(self, rows: Rows) -> dict[str, Any]:
        """An empty cell is a lost result. A sample or a target with none left drops out."""
        targets: list[list[list[float]]] = []
        sites: list[dict[str, Any]] = []
        by_name: dict[str, list[list[float]]] = {}
        for number, row in enumerate(rows, 1):
            name = row[TARGET.key] or str(number)
            samples = [[v for key, v in row.items() if key.startswith(f"s{n}a") and v is not None] for n in (1, 2)]
            samples = [sample for sample in samples if sample]
            if name.endswith("+") and (earlier := by_name.get(name[:-1].strip().casefold())):
                earlier.extend(samples)
            elif samples:
                targets.append(samples)
                by_name[name.removesuffix(CONTINUED).casefold()] = samples
                sites.append({"name": name} | {key: row[key] for key in (X.key, Y.key) if row.get(key) is not None})
        return {self.key: targets, "sites": sites}
