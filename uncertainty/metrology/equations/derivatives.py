"""An equation's value and its exact first derivatives, by the chain rule run backwards through its steps."""

import math
import operator
from collections.abc import Callable, Collection, Mapping

from uncertainty.metrology.equations.parser import PI, Equation, Step
from uncertainty.metrology.equations.tokens import Mistake
from uncertainty.phrases import Phrase

LN_10 = math.log(10)
_OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "copy": operator.pos,
    "negate": operator.neg,
    "abs": abs,
    "ln": math.log,
    **{name: getattr(math, name) for name in ("sqrt", "exp", "log10", "sin", "cos", "tan", "asin", "acos", "atan")},
}

SLOPES: dict[str, Callable[[float, float], float]] = {
    "copy": lambda x, y: 1.0,
    "negate": lambda x, y: -1.0,
    "abs": lambda x, y: x / y,
    "sqrt": lambda x, y: 0.5 / y,
    "exp": lambda x, y: y,
    "ln": lambda x, y: 1 / x,
    "log10": lambda x, y: 1 / (x * LN_10),
    "sin": lambda x, y: math.cos(x),
    "cos": lambda x, y: -math.sin(x),
    "tan": lambda x, y: 1 + y * y,
    "asin": lambda x, y: 1 / math.sqrt((1 - x) * (1 + x)),
    "acos": lambda x, y: -1 / math.sqrt((1 - x) * (1 + x)),
    "atan": lambda x, y: 1 / (1 + x * x),
}
"""dy/dx of each y = f(x)."""


def evaluate(equation: Equation, estimates: Mapping[str, float]) -> list[float]:
    """The value of every step. The last is the result."""
    values: list[float] = []
    for step in equation.steps:
        if step.operation == "number":
            value = step.number
        elif step.operation == "input":
            if step.token.text not in estimates and step.token.text != PI:
                raise Mistake(step.token, Phrase("there is no input named “{name}”", name=step.token.text))
            value = estimates.get(step.token.text, math.pi)
        else:
            operands = [values[index] for index in step.operands]
            try:
                value = _OPERATIONS[step.operation](*operands)
            except OverflowError:
                value = math.inf
            except (ValueError, ZeroDivisionError):
                raise Mistake(step.token, _why_undefined(step, operands)) from None
            if not math.isfinite(value):
                raise Mistake(step.token, Phrase("the result of this step is too large"))
        values.append(value)
    return values


def _why_undefined(step: Step, operands: list[float]) -> Phrase:
    if step.operation == "/":
        return Phrase("this divides by zero")
    operands = [float(f"{each:.6g}") for each in operands]
    if step.operation == "^":
        return Phrase("{base:typed} to the power {power:typed} has no real value", base=operands[0], power=operands[1])
    return Phrase("{function}({argument:typed}) has no real value", function=step.operation, argument=operands[0])


def varying_steps(equation: Equation, values: list[float], uncertain: Collection[str]) -> set[int]:
    """The steps that move with the uncertain inputs. A product with an exact zero does not."""
    varying: set[int] = set()
    for index, (operation, operands, token, _) in enumerate(equation.steps):
        if operation == "input":
            if token.text in uncertain:
                varying.add(index)
        elif not varying.isdisjoint(operands):
            factors = operands if operation == "*" else operands[:1] if operation == "/" else ()
            if values[index] or all(values[each] or each in varying for each in factors):
                varying.add(index)
    return varying & equation.needed


def power_slope(x: float, power: float, order: int = 1) -> float:
    """The derivative of this order of x^power, by x."""
    factor = math.prod(power - each for each in range(order))
    return factor and factor * math.pow(x, power - order)


def _slope(step: Step, position: int, values: list[float], y: float) -> float:
    """By one operand; NaN where there is none."""
    x, other = values[step.operands[0]], values[step.operands[-1]]
    try:
        match step.operation:
            case "+":
                return 1.0
            case "-":
                return -1.0 if position else 1.0
            case "*":
                return x if position else other
            case "/":
                return -y / other if position else 1 / other
            case "^" if position:
                return 0.0 if x == 0 < other else y * math.log(x)
            case "^":
                return power_slope(x, other)
        return SLOPES[step.operation](x, y)
    except (ArithmeticError, ValueError):
        return math.nan


def _gradient(equation: Equation, values: list[float], through: Collection[int]) -> tuple[list[float], dict[int, Step]]:
    """The result's derivative by each step, and for those that have none, the step that is to blame."""
    gradient, blamed = [0.0] * len(values), dict[int, Step]()
    gradient[-1] = 1.0
    for index in sorted(through, reverse=True):
        step = equation.steps[index]
        for position, operand in enumerate(step.operands):
            gradient[operand] += gradient[index] * _slope(step, position, values, values[index])
            if not math.isfinite(gradient[operand]):
                blamed.setdefault(operand, blamed.get(index, step))
    return gradient, blamed


def sensitivities(equation: Equation, values: list[float], uncertain: Collection[str]) -> dict[str, float | None]:
    """By name. An exact input may have none; an uncertain one that has none is refused."""
    gradient, blamed = _gradient(equation, values, equation.needed)
    found = {name: None if index in blamed else gradient[index] for name, index in equation.names.items()}
    if doubtful := [name for name, slope in found.items() if slope is None and name in uncertain]:
        # sqrt(a*b) with an exact a = 0 does not depend on b at all, although the root has no slope there.
        gradient, blamed = _gradient(equation, values, varying_steps(equation, values, uncertain))
        for name in doubtful:
            if step := blamed.get(equation.names[name]):
                cause = Phrase("there is no finite derivative here for “{name}”, which has an uncertainty", name=name)
                raise Mistake(step.token, cause)
            found[name] = gradient[equation.names[name]]
    return found
