"""An equation and its exact derivatives as live formulas: the chain rule, with a step to a row."""

import math
from collections import defaultdict
from collections.abc import Callable

from django.utils.translation import gettext as _

from uncertainty.metrology.equations.parser import Equation, Step
from uncertainty.reports.workbook.formulas import Live, Sheet, call, joined, live

_SLOPES: dict[str, Callable[[Live, Live], Live | float]] = {
    "copy": lambda x, y: 1,
    "negate": lambda x, y: -1,
    "abs": lambda x, y: x / y,
    "sqrt": lambda x, y: 0.5 / y,
    "exp": lambda x, y: y,
    "ln": lambda x, y: 1 / x,
    "log10": lambda x, y: 1 / (x * call("ln", live(10))),
    "sin": lambda x, y: call("cos", x),
    "cos": lambda x, y: -call("sin", x),
    "tan": lambda x, y: 1 + y**2,
    "asin": lambda x, y: 1 / call("sqrt", 1 - x**2),
    "acos": lambda x, y: -1 / call("sqrt", 1 - x**2),
    "atan": lambda x, y: 1 / (1 + x**2),
}
_PARTIALS: dict[str, Callable[[Live, Live, Live], tuple[Live | float, Live | float]]] = {
    "+": lambda a, b, y: (1, 1),
    "-": lambda a, b, y: (1, -1),
    "*": lambda a, b, y: (b, a),
    "/": lambda a, b, y: (1 / b, -y / b),
    "^": lambda a, b, y: (b * a ** (b - 1), y * call("ln", a)),
}


def _value(step: Step, operands: list[Live], inputs: dict[str, Live]) -> Live | float:
    if step.operation == "number":
        return step.number
    if step.operation == "input":
        return inputs.get(step.token.text, Live("PI()", math.pi))
    if step.operation in _PARTIALS:
        return joined(operands[0], step.operation, operands[1])
    if step.operation in ("copy", "negate"):
        return operands[0] if step.operation == "copy" else -operands[0]
    return call(step.operation, operands[0])


def _step_name(index: int, equation: Equation) -> str:
    step = equation.steps[index]
    operands = [f"[{each + 1}]" for each in step.operands]
    if step.operation in _PARTIALS:
        said = f" {step.operation} ".join(operands)
    elif step.operation in ("number", "input", "copy"):
        said = step.token.text
    else:
        said = f"−{operands[0]}" if step.operation == "negate" else f"{step.operation}({operands[0]})"
    named = [f"{line.name} = " for line in equation.lines if line.name and line.step == index]
    return f"[{index + 1}]  {''.join(named)}{said}"


def equation_steps(sheet: Sheet, equation: Equation, inputs: dict[str, Live]) -> tuple[Live, dict[str, Live]]:
    """The result, and its derivative by each input."""
    sheet.titles(
        _("The equation, step by step"), _("Value"), "∂y/∂", _("Passed to its first operand"), _("And to its second")
    )
    values: list[Live] = []
    rest = []
    for index, step in enumerate(equation.steps):
        sheet.row(_step_name(index, equation))
        values.append(sheet.put(_value(step, [values[each] for each in step.operands], inputs)))
        rest.append([sheet.put() for _column in range(3)])
    passed, derivatives = defaultdict[int, list[Live]](list), {}
    for index, step in reversed(list(enumerate(equation.steps))):
        received: Live | float = float(index == len(values) - 1)
        if passed[index]:
            received = _sum(passed[index])
        own = derivatives[index] = sheet.fill(rest[index][0], received)
        if not step.operands:
            continue
        slopes: Callable = _PARTIALS.get(step.operation) or (lambda x, y, name=step.operation: [_SLOPES[name](x, y)])
        found = slopes(*(values[each] for each in step.operands), values[index])
        for operand, slope, cell in zip(step.operands, found, rest[index][1:], strict=False):
            if equation.steps[operand].operation != "number":
                passed[operand].append(sheet.fill(cell, _or_zero(own if slope == 1 else own * slope)))
    return values[-1], {name: derivatives[index] for name, index in equation.names.items()}


def _sum(cells: list[Live]) -> Live:
    return Live("+".join(each.text for each in cells), sum(each.value for each in cells), 0)


def _or_zero(derivative: Live) -> Live:
    """Where it does not exist, only exact inputs lie behind it: Incerta refuses any other such equation."""
    return derivative if math.isfinite(derivative.value) else Live(f"IFERROR({derivative.text},0)", 0.0)
