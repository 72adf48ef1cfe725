"""A sampling study for each analyte of one table: all of them, or none."""

from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

from uncertainty.actions.change import Actor, Change, change
from uncertainty.actions.methods import matrix_named
from uncertainty.actions.studies import calculate_study, fill_study
from uncertainty.metrology.units import convert
from uncertainty.models import Budget, Matrix, Measurand, Method, SamplingPlan, Study
from uncertainty.models.base import name_key
from uncertainty.phrases import Refusal
from uncertainty.procedures.sampling import SAMPLING
from uncertainty.tables import grid
from uncertainty.tables.exports.entries import LONGEST_ANALYTE, LONGEST_UNIT
from uncertainty.tables.sampling import Duplicates
from uncertainty.tables.sheets import Sheet

MOST_ANALYTES, MOST_ROWS = 500, 50_000


@dataclass(frozen=True, kw_only=True)
class Batch:
    """What the user said about the table."""

    method: Method
    matrix_name: str
    title: str
    date: date
    author: str = ""
    sampling_plan: SamplingPlan | None = None
    unit: str = ""
    """For results whose unit the table does not name. With none, they are in their measurand's."""
    unknown: Literal["refuse", "add", "skip"] = "refuse"
    runs: str = "same"
    decimal_mark: str = ""


@dataclass(frozen=True)
class Loaded:
    studies: list[Study]
    skipped: list[str]
    notes: list[str]


def load_batch(actor: Actor, batch: Batch, sheet: Sheet) -> Loaded:
    if len(sheet.rows) > MOST_ROWS:
        raise Refusal("the table has more than {most} rows", place="file", most=MOST_ROWS)
    grids = Duplicates().by_analyte(sheet, MOST_ANALYTES)
    if "" in grids:
        raise Refusal(
            "not every result names its analyte; add a column “Analyte”, or give each analyte its own column",
            place="file",
        )
    conventions = grid.Conventions(batch.decimal_mark or None, usual_mark=grid.usual_mark(sheet))
    with change(actor) as current:
        matrix = matrix_named(current, batch.matrix_name)
        known = _measurands(batch.method, matrix)
        unknown = [name for name in grids if name_key(name) not in known]
        if unknown and (batch.unknown == "refuse" or (batch.unknown == "skip" and len(unknown) == len(grids))):
            raise Refusal(
                "the method has no measurand in this matrix for {names} ({count} in all)",
                place="unknown",
                names=unknown[:8],
                count=len(unknown),
            )
        earlier = Study.objects.filter(measurand__method=batch.method, procedure=SAMPLING, retired=False)
        stored = list(earlier.values_list("measurand_id", "table"))
        studies, skipped = [], unknown if batch.unknown == "skip" else []
        for name, cells in grids.items():
            if name in skipped:
                continue
            try:
                measurand = known.get(name_key(name)) or _new_measurand(current, batch, matrix, name, cells)
                study = _study(batch, measurand, _rows(cells, conventions, batch.unit, measurand.unit))
                if (measurand.pk, study.table) in stored:
                    raise Refusal("a sampling study already holds these very results")
                study.matrix = None if matrix.pk == measurand.matrix_id else matrix
                studies.append(current.create(study))
            except Refusal as refusal:
                raise Refusal("{analyte}: {cause}", place="file", analyte=name[:80], cause=refusal.cause) from None
    return Loaded(studies, skipped, [str(note) for note in next(iter(grids.values())).notes])


def _measurands(method: Method, matrix: Matrix) -> dict[str, Measurand]:
    """By analyte: the measurand in this matrix, or else the one for its group."""
    found = method.measurands.filter(matrix__in=[matrix.pk, matrix.group_id or matrix.pk]).select_related("matrix")
    return {each.key: each for each in sorted(found, key=lambda each: (not each.retired, each.matrix_id == matrix.pk))}


def _new_measurand(current: Change, batch: Batch, matrix: Matrix, name: str, cells: grid.Grid) -> Measurand:
    unit = next(iter(cells.units.values()), batch.unit)
    if not unit:
        raise Refusal("a new measurand needs a unit; name it in the table or in the form")
    if len(name) > LONGEST_ANALYTE or len(unit) > LONGEST_UNIT:
        raise Refusal("the analyte's name or its unit is too long")
    new = Measurand(method=batch.method, analyte=name, matrix=matrix, unit=unit, refers_to=Measurand.RefersTo.LOT)
    Budget.objects.create(measurand=current.create(new))
    return new


def _rows(cells: grid.Grid, conventions: grid.Conventions, usual_unit: str, unit: str) -> list[list[Any]]:
    reading = grid.read(cells, conventions)
    if reading.problems:
        raise grid.located(cells, reading.problems[0])
    # A unit in one column's header holds for that analyte's other columns too.
    given = next(iter(cells.units.values()), usual_unit or unit)
    return [
        [
            convert(row[column.key], cells.units.get(column.key, given), unit)
            if column.in_unit and row[column.key] is not None
            else row[column.key]
            for column in cells.columns
        ]
        for row in reading.rows
    ]


def _study(batch: Batch, measurand: Measurand, table: list[list[Any]]) -> Study:
    study = Study(
        measurand=measurand,
        procedure=SAMPLING,
        title=batch.title,
        date=batch.date,
        author=batch.author,
        sampling_plan=batch.sampling_plan,
        choices={"runs": batch.runs},
    )
    fill_study(study, table, {}, measurand.unit)
    return calculate_study(study)
