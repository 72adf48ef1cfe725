"""Run procedures on a JSON request, with no database."""

import json
import sys
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from uncertainty.management.table_options import add_table_options, read_path, table_options
from uncertainty.phrases import Refusal
from uncertainty.procedures.answering import answer, refused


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
            table = read_path(options["data"]) if options["data"] else None
        except Refusal as refusal:
            answers: Any = refused(refusal)
        else:
            said, is_list = table_options(options), isinstance(requests, list)
            answers = [answer(each, table, **said) for each in requests] if is_list else answer(requests, table, **said)
        if reconfigure := getattr(self.stdout, "reconfigure", None):
            reconfigure(encoding="utf-8", errors="backslashreplace")
        self.stdout.write(json.dumps(answers, ensure_ascii=False, allow_nan=False))
        if any("error" in each for each in (answers if isinstance(answers, list) else [answers])):
            sys.exit(1)


def _load(path: str) -> Any:
    content = read_path(path)
    try:
        return json.loads(content)
    except (ValueError, RecursionError) as error:
        raise Refusal("{path} is not valid JSON: {cause}", path=path, cause=str(error)) from None
