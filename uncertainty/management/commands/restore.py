"""Restore a backup."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from uncertainty.keeping.restore import restore
from uncertainty.management.base import PlainCommand


class Command(PlainCommand):
    help = "Set up an empty installation from a backup, on either database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE.zip")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        manifest = restore(file)
        rows = sum(table["rows"] for table in manifest["tables"].values())
        self.stdout.write(f"Restored {rows} rows, as they were at {manifest['created']}.")
