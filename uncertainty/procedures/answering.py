"""Answering a JSON request for a procedure."""

from collections.abc import Sequence
from typing import Any

from uncertainty import procedures
from uncertainty.metrology.units import conversion_power, convert
from uncertainty.phrases import Phrase, Refusal
from uncertainty.procedures.entry import Procedure
from uncertainty.procedures.refusals import describe
from uncertainty.tables import grid, sheets
from uncertainty.tables.layouts import Layout
from uncertainty.tables.said import Said, settling_option


def refused(refusal: Refusal) -> dict[str, Any]:
    return {"error": {"message": describe(refusal)}}


def answer(request: Any, table: bytes | None = None, **said: str) -> dict[str, Any]:
    """`said` holds what the user has said about the table: the fields of `Said`."""
    try:
        if not isinstance(request, dict) or not isinstance(request.get("input", {}), dict):
            raise Refusal('a request is an object with a "procedure" and an "input" object')
        if unknown := sorted(set(request) - {"procedure", "input"}):
            raise Refusal("there is no input of this name", place=unknown[0])
        procedure, given = procedures.find(request.get("procedure")), request.get("input", {})
        notes: list[str] = []
        if table is not None:
            from_table, notes = _table_input(procedure.layout, table, Said(**said))
            if twice := sorted(set(from_table) & set(given)):
                raise Refusal("it is given both in the request and by --data", place=twice[0])
            given = given | from_table
        return answer_of(procedure, given, notes)
    except Refusal as refusal:
        return refused(refusal)


def answer_of(procedure: Procedure, given: object, notes: Sequence[str] = ()) -> dict[str, Any]:
    """Raises `Refusal`."""
    outcome = procedure.run(given)
    warnings = [{"code": warning.code, "message": str(warning)} for warning in outcome.warnings]
    warnings += [{"code": "table_note", "message": note} for note in notes]
    return {"procedure": procedure.name, "result": outcome.result, "warnings": warnings}


def _table_input(layout: Layout | None, table: bytes, said: Said) -> tuple[dict[str, Any], list[str]]:
    if layout is None:
        raise Refusal("this procedure takes no table", place="--data")
    sheet = sheets.read_file(table, said.sheet, said.encoding)
    arranged = layout.arrange(sheet)
    conventions = grid.Conventions(said.decimal_mark or None, said.date_order or None, grid.usual_mark(sheet))
    reading = grid.read(arranged, conventions)
    for problem in reading.problems:
        refusal = grid.located(arranged, problem)
        if option := settling_option(problem.cause):
            raise Refusal("{cause}; settle it with {option}", cause=refusal.cause, option=option)
        raise refusal
    _to_one_unit(arranged, reading)
    return layout.inputs(reading.rows), [str(note) for note in arranged.notes]


def _to_one_unit(arranged: grid.Grid, reading: grid.Reading) -> None:
    """Columns headed with other units are converted to that of the first."""
    target = next(iter(arranged.units.values()), "")
    for key, unit in arranged.units.items():
        if conversion_power(unit, target):
            arranged.notes.append(Phrase("Values in {source} were converted to {target}.", source=unit, target=target))
            for row in reading.rows:
                row[key] = row[key] and convert(row[key], unit, target)
