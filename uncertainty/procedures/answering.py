"""Answering a JSON request for a procedure."""

from typing import Any

from uncertainty import procedures
from uncertainty.phrases import Refusal
from uncertainty.procedures.refusals import describe
from uncertainty.tables import grid, sheets
from uncertainty.tables.layouts import Layout
from uncertainty.tables.numbers import AmbiguousNumber


def refused(refusal: Refusal) -> dict[str, Any]:
    return {"error": {"message": describe(refusal)}}


def answer(request: Any, table: bytes | None = None, decimal_mark: str | None = None) -> dict[str, Any]:
    try:
        if not isinstance(request, dict) or not isinstance(request.get("input", {}), dict):
            raise Refusal('a request is an object with a "procedure" and an "input" object')
        if unknown := sorted(set(request) - {"procedure", "input"}):
            raise Refusal("there is no input of this name", place=unknown[0])
        procedure, given = procedures.find(request.get("procedure")), request.get("input", {})
        notes: list[str] = []
        if table is not None:
            from_table, notes = _table_input(procedure.layout, table, decimal_mark)
            if twice := sorted(set(from_table) & set(given)):
                raise Refusal("it is given both in the request and by --data", place=twice[0])
            given = given | from_table
        outcome = procedure.run(given)
    except Refusal as refusal:
        return refused(refusal)
    warnings = [{"code": warning.code, "message": str(warning)} for warning in outcome.warnings]
    warnings += [{"code": "table_note", "message": note} for note in notes]
    return {"procedure": procedure.name, "result": outcome.result, "warnings": warnings}


def _table_input(layout: Layout | None, table: bytes, decimal_mark: str | None) -> tuple[dict[str, Any], list[str]]:
    if layout is None:
        raise Refusal("this procedure takes no table", place="--data")
    sheet = sheets.read_file(table)
    arranged = layout.arrange(sheet)
    reading = grid.read(arranged, grid.Conventions(decimal_mark, usual_mark=grid.usual_mark(sheet)))
    for problem in reading.problems:
        refusal = grid.located(arranged, problem)
        if isinstance(problem.cause, AmbiguousNumber):
            raise Refusal("{cause}; settle it with {option}", cause=refusal.cause, option="--decimal-mark")
        raise refusal
    return layout.inputs(reading.rows), [str(note) for note in arranged.notes]
