"""What the commands that read a table share."""

import os
import sys
from argparse import ArgumentParser
from dataclasses import fields
from typing import Any

from uncertainty.phrases import Refusal
from uncertainty.tables.cells import LARGEST_FILE, require_file_size
from uncertainty.tables.dates import DAY_FIRST, MONTH_FIRST
from uncertainty.tables.said import Said


def add_table_options(parser: ArgumentParser) -> None:
    parser.add_argument("--decimal-mark", choices=[".", ","], metavar="MARK", help=". or , settles numbers like 1,234")
    parser.add_argument("--date-order", choices=[DAY_FIRST, MONTH_FIRST], help="settles dates like 03/04/2026")
    parser.add_argument("--sheet", default="", help="the workbook's sheet (default: the first that holds a table)")
    parser.add_argument("--encoding", default="", help="for text that is not Unicode or Western European, as cp1251")


def table_options(options: dict[str, Any]) -> dict[str, str]:
    return {each.name: options[each.name] for each in fields(Said) if options[each.name]}


def read_path(path: str) -> bytes:
    """A file, or standard input for "-". One that is too large is refused before it is read."""
    try:
        if path == "-":
            content = sys.stdin.buffer.read(LARGEST_FILE + 1)
        else:
            require_file_size(os.stat(path).st_size)
            with open(path, "rb") as file:
                content = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise Refusal("cannot read {path}: {cause}", path=path, cause=error.strerror) from None
    require_file_size(len(content))
    return content
