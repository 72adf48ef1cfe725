"""What an export writes beside a number: its unit in the same cell, or a qualifier in the next."""

import re
from typing import Any

from uncertainty.metrology.units import kind_and_power
from uncertainty.phrases import Refusal
from uncertainty.tables.cells import Cell, Coded
from uncertainty.tables.grid import text_of
from uncertainty.tables.numbers import LONE_SIGNS, Censored, above_range, names_no_limit

_NOTHING = frozenset(["-", "--", "–", "—", "n/a", "na", "n.a."])
_WITH_UNIT = re.compile(r"(.*?\d) ?([^\W\d_].*)")
_OF_THE_LOQ = re.compile(r"(?i)q|cuant|l\.?\s?c|tra[cz]|rl|lor|report")
_UNDETECTED = frozenset(["U", "UJ"])
"""The qualifiers of environmental laboratories."""


def without_placeholders(column: Coded) -> Coded:
    """For levels and reference values, which blanks and samples lack. Among results, a dash may mean “not found”."""
    return column.mapped(lambda cell: "" if isinstance(cell, str) and cell.casefold() in _NOTHING else cell)


def _number_and_unit(cell: Cell) -> tuple[Cell, str | None]:
    if isinstance(cell, str) and len(cell) < 100:
        for at in reversed([match.start() for match in re.finditer(r"(?<=\d) ?[^\W\d_]", cell)]):
            if kind_and_power(cell[at:]):
                return cell[:at], cell[at:].strip()
    return cell, None


def split_units(column: Coded) -> tuple[Coded, Coded | None]:
    """The numbers, and the units of those cells that have one, as “<0.01 mg/kg” does."""
    if not any(isinstance(cell, str) and _WITH_UNIT.match(cell) for cell in column.values):
        return column, None
    numbers, units = zip(*map(_number_and_unit, column.values), strict=True)
    return Coded(list(numbers), column.codes), Coded(list(units), column.codes) if any(units) else None


def censors(qualifier: Cell) -> bool:
    return isinstance(qualifier, str) and (
        qualifier in LONE_SIGNS or qualifier in _UNDETECTED or names_no_limit(qualifier)
    )


def is_unquantified(qualifier: Cell) -> bool:
    """Under the LOQ, where an instrument still gives a number."""
    return isinstance(qualifier, str) and names_no_limit(qualifier) and bool(_OF_THE_LOQ.search(qualifier))


def qualified(qualifier: Any, cell: Cell, value: Any) -> tuple[Cell, Any]:
    """A result's text and value. The number beside “<” is its limit; beside “ND” it may as well be a raw reading."""
    if not censors(qualifier) or isinstance(value, Censored):
        return cell, value
    if qualifier not in LONE_SIGNS:
        return qualifier, Censored(None)
    text = qualifier + text_of(cell)
    if qualifier.startswith((">", "≥")):
        return text, above_range(text)
    return text, value if isinstance(value, Refusal) else Censored(value)
