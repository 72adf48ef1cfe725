"""Run procedures on a JSON request, with no database."""

import json
import sys
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from uncertainty import procedures
from uncertainty.management.table_options import add_table_options, read_path, settling_option
from uncertainty.metrology.units import conversion_power, convert
from uncertainty.phrases import Phrase, Refusal
from uncertainty.procedures.refusals import describe
from uncertainty.tables import grid, sheets
from uncertainty.tables.layouts import Layout


class Command(BaseCommand):
    help = "Calculate a JSON request, or a list of them, and print the answer as JSON. Exits 1 if any was refused."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("request", metavar="REQUEST.json", help="the request, or - for standard input")
        parser.add_argument("--data", metavar="TABLE", help="a table that holds the procedure's main input")
        add_table_options(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            requests = _load(options["request"])
        except Refusal as refusal:
            answers: Any = _error(refusal)
        else:
            many = isinstance(requests, list)
            answers = [_answer(each, options) for each in requests] if many else _answer(requests, options)
        if reconfigure := getattr(self.stdout, "reconfigure", None):
            reconfigure(encoding="utf-8", errors="backslashreplace")
        self.stdout.write(json.dumps(answers, ensure_ascii=False, allow_nan=False))
        if any("error" in answer for answer in (answers if isinstance(answers, list) else [answers])):
            sys.exit(1)


def _load(path: str) -> Any:
    content = read_path(path)
    try:
        return json.loads(content)
    except (ValueError, RecursionError) as error:
        raise Refusal("{path} is not valid JSON: {cause}", path=path, cause=str(error)) from None


def _error(refusal: Refusal) -> dict[str, Any]:
    return {"error": {"message": describe(refusal)}}


def _answer(request: Any, options: dict[str, Any]) -> dict[str, Any]:
    try:
        if not isinstance(request, dict) or not isinstance(request.get("input", {}), dict):
            raise Refusal('a request is an object with a "procedure" and an "input" object')
        if unknown := sorted(set(request) - {"procedure", "input"}):
            raise Refusal("there is no input of this name", place=unknown[0])
        procedure, given = procedures.find(request.get("procedure")), request.get("input", {})
        notes: list[str] = []
        if options["data"]:
            from_table, notes = _table_input(procedure.layout, options)
            if twice := sorted(set(from_table) & set(given)):
                raise Refusal("it is given both in the request and by --data", place=twice[0])
            given = given | from_table
        outcome = procedure.run(given)
    except Refusal as refusal:
        return _error(refusal)
    warnings = [{"code": warning.code, "message": str(warning)} for warning in outcome.warnings]
    warnings += [{"code": "table_note", "message": note} for note in notes]
    return {"procedure": procedure.name, "result": outcome.result, "warnings": warnings}


def _table_input(layout: Layout | None, options: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    if layout is None:
        raise Refusal("this procedure takes no table", place="--data")
    sheet = sheets.read_file(read_path(options["data"]), options["sheet"], options["encoding"])
    arranged = layout.arrange(sheet)
    conventions = grid.Conventions(options["decimal_mark"], options["date_order"], grid.usual_mark(sheet))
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
