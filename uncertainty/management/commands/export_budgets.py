"""Print the live budgets as plain CSV."""

from argparse import ArgumentParser
from typing import Any

from uncertainty.management.base import PlainCommand, require_current_database
from uncertainty.models import Laboratory, Method
from uncertainty.models.base import name_key
from uncertainty.overview.rows import rows_of
from uncertainty.phrases import Refusal
from uncertainty.reports.overview import for_programs
from uncertainty.reports.spreadsheet import plain_csv


class Command(PlainCommand):
    help = "Print a row of CSV for each live budget, in UTF-8, by method, analyte, matrix and range."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--method", metavar="CODE", help="only this method")

    def handle(self, *args: Any, **options: Any) -> None:
        require_current_database()
        methods = sorted(Method.objects.filter(retired=False), key=lambda method: method.key)
        if (code := options["method"]) is not None:
            methods = [method for method in methods if method.key == name_key(code)]
            if not methods:
                raise Refusal("no method in use has the code “{code}”", code=code)
        laboratory = Laboratory.current()
        rows = ((method, row) for method in methods for row in rows_of(method, laboratory))
        if reconfigure := getattr(self.stdout, "reconfigure", None):
            reconfigure(encoding="utf-8", newline="\n")
        self.stdout.write(plain_csv(for_programs(rows)), ending="")
