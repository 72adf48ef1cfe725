"""What a cell seems to hold, before any column is read."""

import re
from datetime import date

from uncertainty.metrology.units import kind_and_power
from uncertainty.tables.cells import Cell
from uncertainty.tables.dates import looks_like_date
from uncertainty.tables.numbers import looks_numeric

MOST_NAMED = 10
_NAME = re.compile(r"(?i)(?!.*(?:mol|gram|equiv))[^\W\d]{5,}")
SPOILT = re.compile(
    r"(?i)#\S+[!?]|#n/?[ad]|#error|nan|[+-]?inf(inity)?|n/a|(?!level|nivel|spike|\d,\d-[a-z]).{0,8}\d[.,]\d+.{0,3}|\w?[.,]\d+\w?"
)
"""A value that cannot be read. Its row is data, to be refused, and must not pass for a header."""


def is_value(cell: Cell) -> bool:
    return not isinstance(cell, str) or looks_numeric(cell)


def is_date(cell: Cell) -> bool:
    return isinstance(cell, date) or (isinstance(cell, str) and looks_like_date(cell))


def is_unit(text: str) -> bool:
    """“mg N/L” is one, and “Lead mg/kg” is a name with one."""
    if kind_and_power(text):
        return True
    first, *rest = re.split(r"[ _]", text, maxsplit=1)
    if rest and "/" in rest[0][1:] and "/" not in first and (kind_and_power(rest[0]) or _NAME.fullmatch(first)):
        return False
    return bool(re.fullmatch(r"[^\W\d][\w ·]{0,11}/[\w ·]{1,12}", text))


def listed(numbers: list[int]) -> str:
    return ", ".join(map(str, numbers[:MOST_NAMED])) + ("…" if len(numbers) > MOST_NAMED else "")


def holds_data(cell: Cell) -> bool:
    return cell != "" and (is_value(cell) or is_date(cell))


def filled_count(row: list[Cell]) -> int:
    return len(row) - row.count("")
