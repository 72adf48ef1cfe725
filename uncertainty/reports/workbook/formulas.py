"""Spreadsheet formulas that know their own value, which a viewer shows until it recalculates."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from xlsxwriter.utility import xl_col_to_name

from uncertainty.reports.spreadsheet import Formula, Title

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_SIGNS: dict[str, tuple[int, Callable[[float, float], float]]] = {
    "+": (_SUM, operator.add),
    "-": (_SUM, operator.sub),
    "*": (_PRODUCT, operator.mul),
    "/": (_PRODUCT, operator.truediv),
    "^": (_POWER, math.pow),
}
INFINITE = "∞"
"""Degrees of freedom, as text in a cell. Its value here is `math.inf`."""


def _tried(function: Callable[..., float], *values: float) -> float:
    try:
        return function(*values)
    except (ArithmeticError, ValueError):
        return math.nan


@dataclass(frozen=True)
class Live:
    """
    >>> Live("A1", 3.0) ** 2 / (1 + Live("B1", 1.0))
    Live(text='A1^2/(1+B1)', value=4.5, binding=1)
    """

    text: str
    value: float
    binding: int = _ATOM

    def bound(self, least: int) -> str:
        return self.text if self.binding >= least else f"({self.text})"

    def __add__(self, other: "Live | float") -> "Live":
        return joined(self, "+", other)

    def __radd__(self, other: float) -> "Live":
        return joined(other, "+", self)

    def __sub__(self, other: "Live | float") -> "Live":
        return joined(self, "-", other)

    def __rsub__(self, other: float) -> "Live":
        return joined(other, "-", self)

    def __mul__(self, other: "Live | float") -> "Live":
        return joined(self, "*", other)

    def __rmul__(self, other: float) -> "Live":
        return joined(other, "*", self)

    def __truediv__(self, other: "Live | float") -> "Live":
        return joined(self, "/", other)

    def __rtruediv__(self, other: float) -> "Live":
        return joined(other, "/", self)

    def __pow__(self, other: "Live | float") -> "Live":
        return joined(self, "^", other)

    def __neg__(self) -> "Live":
        return Live(f"-{self.bound(_ATOM)}", -self.value, _SUM)  # a spreadsheet reads -a^2 as (-a)^2


def live(operand: Live | float) -> Live:
    return (
        operand if isinstance(operand, Live) else Live(repr(operand).upper(), operand, _SUM if operand < 0 else _ATOM)
    )


def joined(first: Live | float, sign: str, second: Live | float) -> Live:
    (binding, function), left, right = _SIGNS[sign], live(first), live(second)
    text = f"{left.bound(_ATOM if sign == '^' else binding)}{sign}{right.bound(binding + 1)}"
    return Live(text, _tried(function, left.value, right.value), binding)


def call(name: str, operand: Live) -> Live:
    """A function of one argument, by the name that it has in an equation."""
    function = getattr(math, {"ln": "log", "abs": "fabs"}.get(name, name))
    return Live(f"{name.upper()}({operand.text})", _tried(function, operand.value))


def either(condition: str, holds: bool, then: Live | float, otherwise: Live | float) -> Live:
    first, second = live(then), live(otherwise)
    return Live(f"IF({condition},{first.text},{second.text})", (first if holds else second).value)


def span(cells: Sequence[Live]) -> str:
    """Of cells that lie one below the other."""
    return f"{cells[0].text}:{cells[-1].text}"


def total(cells: Sequence[Live]) -> Live:
    return Live(f"SUM({span(cells)})", sum(each.value for each in cells))


def sum_where(keys: Sequence[Live], key: Live, cells: Sequence[Live]) -> Live:
    value = sum(cell.value for each, cell in zip(keys, cells, strict=True) if each.value == key.value)
    return Live(f"SUMIF({span(keys)},{key.text},{span(cells)})", value)


def dof_value(dof: float | None) -> Live:
    return Live(f'"{INFINITE}"', math.inf) if dof is None else live(dof)


class Sheet:
    """Rows of cells. A cell can be left empty, and be filled once what it refers to has its place."""

    def __init__(self) -> None:
        self.rows: list[list[object]] = []
        self._places: dict[str, tuple[int, int]] = {}

    def row(self, *cells: object) -> None:
        self.rows.append([*cells])

    def titles(self, *names: object) -> None:
        """After an empty row."""
        self.rows += [[], [Title(str(name)) for name in names]]

    def put(self, content: Live | float | None = None) -> Live:
        """In the last row's next cell. Gives a reference to that."""
        # A worksheet's first row is its header.
        address = f"{xl_col_to_name(len(self.rows[-1]))}{len(self.rows) + 1}"
        self._places[address] = (len(self.rows) - 1, len(self.rows[-1]))
        self.rows[-1].append(None)
        return self.fill(Live(address, 0.0), content)

    def note(self, *cells: object) -> None:
        self.rows[-1] += cells

    def fill(self, cell: Live, content: Live | float | None) -> Live:
        if content is None:
            return cell
        row, column = self._places[cell.text]
        value = live(content).value
        shown = INFINITE if value == math.inf else "" if math.isnan(value) else value
        is_formula = isinstance(content, Live) and content.text != dof_value(None).text
        self.rows[row][column] = Formula(live(content).text, shown) if is_formula else shown
        return Live(cell.text, value)
