"""Drawing an equation's inputs, and evaluating it on a block of trials."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
from scipy import special

from uncertainty.metrology.equations.derivatives import varying_steps
from uncertainty.metrology.equations.parser import Equation
from uncertainty.metrology.equations.quantities import DIVISORS, LinkedSet, Quantity
from uncertainty.metrology.numbers import Floats

_UFUNCS: dict[str, np.ufunc] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "copy": np.positive,
    "negate": np.negative,
    "ln": np.log,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    **{name: getattr(np, name) for name in ("sqrt", "exp", "log10", "abs", "sin", "cos", "tan")},
}
_FARTHEST_SCORE, _TABLE_STEPS = 9.0, 2**13
_COSTS = {"input": 15, "^": 25, "exp": 8, "ln": 8, "log10": 8} | dict.fromkeys(
    ("sin", "cos", "tan", "asin", "acos", "atan"), 20
)


def trial_cost(equation: Equation, quantities: Sequence[Quantity], correlated: int) -> int:
    """Roughly what one trial takes, in additions. `correlated` counts the inputs that are."""
    slow_draws = sum(each.distribution == "t" for each in quantities) + correlated
    return 20 + sum(_COSTS.get(step.operation, 1) for step in equation.steps) + 30 * slow_draws + correlated**2 // 8


class Trials:
    """The steps that vary, each given a row of working memory. A row is used again once its step is done with."""

    def __init__(
        self, equation: Equation, values: list[float], quantities: Sequence[Quantity], sets: list[LinkedSet]
    ) -> None:
        varying = varying_steps(equation, values, {each.name for each in quantities if each.u})
        self.sets = [([quantities[member] for member in each.members], each.root) for each in sets]
        linked = [each.name for members, _ in self.sets for each in members]
        rows = {equation.names[name]: row for row, name in enumerate(linked) if equation.names.get(name) in varying}
        last_use = {operand: index for index in sorted(varying) for operand in equation.steps[index].operands}
        by_name = {each.name: each for each in quantities}
        self.rows, self.cost = len(linked), trial_cost(equation, quantities, len(linked))
        self.program: list[tuple[int, Quantity | np.ufunc, list[int | float]]] = []
        """The row to fill, how, and from which rows (whole numbers) and constants (floats)."""
        free: list[int] = []
        for index in sorted(varying - rows.keys()):
            step = equation.steps[index]
            operands = [rows[each] if each in varying else float(values[each]) for each in step.operands]
            free += [rows[each] for each in dict.fromkeys(step.operands) if each in varying and last_use[each] == index]
            if not free:
                free.append(self.rows)
                self.rows += 1
            rows[index] = free.pop()
            how = by_name[step.token.text] if step.operation == "input" else _UFUNCS[step.operation]
            self.program.append((rows[index], how, operands))
        self.result_row, self.constant = rows.get(len(values) - 1), values[-1]

    def fill(self, random: np.random.Generator, memory: Floats, results: Floats) -> None:
        if self.result_row is None:
            results[:] = self.constant
            return
        rows, start = list(memory), 0
        for members, root in self.sets:
            scores = memory[start : start + len(members)]
            np.matmul(root, random.standard_normal(scores.shape), out=scores)
            for quantity, row in zip(members, scores, strict=True):
                _from_scores(quantity, row)
            start += len(members)
        for row, how, operands in self.program:
            if isinstance(how, Quantity):
                _draw(how, random, rows[row])
            else:
                how(*(rows[each] if isinstance(each, int) else each for each in operands), out=rows[row])
        results[:] = rows[self.result_row]


def _place(quantity: Quantity, row: Floats, stretch: float = 1.0) -> None:
    """From the standard form, which for a bounded distribution spans ±1 when stretched."""
    row *= stretch * quantity.u * DIVISORS.get(quantity.distribution, 1.0)
    if quantity.value:
        row += quantity.value


def _draw(quantity: Quantity, random: np.random.Generator, row: Floats) -> None:
    stretch = 1.0
    match quantity.distribution:
        case "normal":
            random.standard_normal(out=row)
        case "t":
            row[:] = random.standard_t(quantity.dof or math.inf, len(row))
        case "rectangular":
            random.random(out=row)
            row -= 0.5
            stretch = 2.0
        case "triangular":
            random.random(out=row)
            row -= random.random(len(row))
        case "arcsine":
            # Single precision has a far quicker sine, and its steps of 1e-7 half-widths are lost in the simulation's.
            angles = random.random(len(row), dtype=np.float32)
            angles *= np.float32(2 * math.pi)
            row[:] = np.sin(angles, out=angles)
    _place(quantity, row, stretch)


def _from_scores(quantity: Quantity, row: Floats) -> None:
    """The Gaussian copula: each normal score becomes the same quantile of the input's own distribution."""
    match quantity.distribution:
        case "t":
            row[:] = _t_of_scores(quantity.dof)(row)
        case "rectangular":
            special.erf(row / math.sqrt(2), out=row)
        case "triangular":
            np.copysign(1 - np.sqrt(special.erfc(np.abs(row) / math.sqrt(2))), row, out=row)
        case "arcsine":
            np.sin(math.pi / 2 * special.erf(row / math.sqrt(2)), out=row)
    _place(quantity, row)


@lru_cache(maxsize=256)
def _t_of_scores(dof: float) -> Callable[[Floats], Floats]:
    """Inverting t for every draw would take minutes. asinh(t) is smooth enough in z for a table good to 1e-6."""
    grid = np.linspace(0, _FARTHEST_SCORE, _TABLE_STEPS + 1)
    table = np.arcsinh(np.abs(special.stdtrit(dof, special.ndtr(-grid))))
    rises = np.append(np.diff(table), 0)

    def convert(scores: Floats) -> Floats:
        positions = np.minimum(np.abs(scores), _FARTHEST_SCORE) * (_TABLE_STEPS / _FARTHEST_SCORE)
        below = positions.astype(np.intp)
        return np.copysign(np.sinh(table[below] + (positions - below) * rises[below]), scores)

    return convert
