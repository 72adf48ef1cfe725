"""The second-order terms of GUM 5.1.2: Σᵢ Σⱼ (½·fᵢⱼ² + fᵢ·fᵢⱼⱼ)·uᵢ²·uⱼ².

Each value is carried as a jet: itself, with its first and second derivatives along every input j, in steps of uⱼ.
Taking the gradient fᵢ in that arithmetic gives fᵢⱼ and fᵢⱼⱼ too, exactly, and in one pass each way.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from uncertainty.metrology.equations.derivatives import LN_10, SLOPES, power_slope, varying_steps
from uncertainty.metrology.equations.parser import Equation

Jet = tuple[float, Any, Any]
"""A derivative is an array over the inputs, or None where all of it is zero."""
Local = tuple[Jet, tuple[Jet, ...]]
"""A step's value, and its slope by each operand."""
_PLUS: Jet = (1.0, None, None)
_MINUS: Jet = (-1.0, None, None)

_HIGHER: dict[str, Callable[[float, float, float], tuple[float, float]]] = {
    "sqrt": lambda x, y, slope: (-0.5 * slope / x, 0.75 * slope / x / x),
    "exp": lambda x, y, slope: (y, y),
    "ln": lambda x, y, slope: (-slope / x, 2 * slope / x / x),
    "log10": lambda x, y, slope: (-1 / LN_10 / x / x, 2 * slope / x / x),
    "sin": lambda x, y, slope: (-y, -slope),
    "cos": lambda x, y, slope: (-y, -slope),
    "tan": lambda x, y, slope: (2 * y * slope, 2 * slope * (1 + 3 * y * y)),
    "asin": lambda x, y, slope: (x * slope**3, (1 + 2 * x * x) * slope**5),
    "acos": lambda x, y, slope: (x * slope**3, (1 + 2 * x * x) * slope**5),
    "atan": lambda x, y, slope: (-2 * x * slope**2, (6 * x * x - 2) * slope**3),
}
"""The second and third derivatives of each y = f(x) that has any."""


def _plus(a: Any, b: Any) -> Any:
    return b if a is None else a if b is None else a + b


def _scaled(factor: float, a: Any) -> Any:
    return None if a is None or factor == 0 else a if factor == 1 else factor * a


def _sum(a: Jet, b: Jet) -> Jet:
    return a[0] + b[0], _plus(a[1], b[1]), _plus(a[2], b[2])


def _product(a: Jet, b: Jet) -> Jet:
    if a is _PLUS or b is _PLUS:
        return b if a is _PLUS else a
    second = _plus(_scaled(a[0], b[2]), _scaled(b[0], a[2]))
    if a[1] is not None and b[1] is not None:
        second = _plus(second, 2 * a[1] * b[1])
    return a[0] * b[0], _plus(_scaled(a[0], b[1]), _scaled(b[0], a[1])), second


def _chained(x: Jet, value: float, first: float, second: float) -> Jet:
    """f(x), from f and its two derivatives there."""
    bend = None if x[1] is None or second == 0 else second * x[1] * x[1]
    return value, _scaled(first, x[1]), _plus(_scaled(first, x[2]), bend)


def _function(name: str, x: Jet, y: float) -> tuple[Jet, Jet]:
    first = SLOPES[name](x[0], y)
    second, third = _HIGHER[name](x[0], y, first) if name in _HIGHER else (0.0, 0.0)
    return _chained(x, y, first, second), _chained(x, first, second, third)


def _power(x: Jet, power: float) -> tuple[Jet, Jet]:
    first, second, third = (power_slope(x[0], power, order) for order in (1, 2, 3))
    return _chained(x, math.pow(x[0], power), first, second), _chained(x, first, second, third)


def _local(operation: str, a: Jet, b: Jet, y: float, b_varies: bool) -> Local:
    match operation:
        case "+":
            return _sum(a, b), (_PLUS, _PLUS)
        case "-":
            return _sum(a, _product(_MINUS, b)), (_PLUS, _MINUS)
        case "*":
            return _product(a, b), (b, a)
        case "/":
            inverse, slope = _power(b, -1) if b_varies else ((1 / b[0], None, None), _PLUS)
            return _product(a, inverse), (inverse, _product(a, slope))
        case "^" if b_varies and (a[0] or a[1] is not None):
            logarithm, inverse = _function("ln", a, math.log(a[0]))
            result = _chained(_product(b, logarithm), y, y, y)
            return result, (_product(result, _product(b, inverse)), _product(result, logarithm))
        case "^" if b_varies:
            return (y, None, None), ((0.0, None, None),) * 2
        case "^":
            result, slope = _power(a, b[0])
            return result, (slope, _PLUS)
    result, slope = _function(operation, a, y)
    return result, (slope,)


def second_order_variance(equation: Equation, values: list[float], uncertainties: Mapping[str, float]) -> float | None:
    """What the terms add to u², for the inputs that have an uncertainty. None where they are not finite."""
    try:
        with np.errstate(all="ignore"):
            added = _second_order_variance(equation, values, uncertainties)
    except (ArithmeticError, ValueError):
        return None
    return added if math.isfinite(added) else None


def _second_order_variance(equation: Equation, values: list[float], uncertainties: Mapping[str, float]) -> float:
    varying = varying_steps(equation, values, uncertainties)
    inputs = {equation.names[name]: u for name, u in uncertainties.items() if name in equation.names}
    jets: list[Jet] = [(value, None, None) for value in values]
    for index, direction in zip(inputs, np.diag(list(inputs.values())), strict=True):
        jets[index] = (values[index], direction, None)
    slopes: dict[int, tuple[Jet, ...]] = {}
    for index in sorted(varying - inputs.keys()):
        operation, operands = equation.steps[index][:2]
        jet, slopes[index] = _local(
            operation, jets[operands[0]], jets[operands[-1]], values[index], operands[-1] in varying
        )
        jets[index] = (values[index], jet[1], jet[2])

    gradient = {len(values) - 1: _PLUS}
    for index in reversed(slopes):
        if outer := gradient.pop(index, None):
            for operand, slope in zip(equation.steps[index].operands, slopes[index], strict=True):
                if operand in varying:
                    part = _product(outer, slope)
                    gradient[operand] = _sum(gradient[operand], part) if operand in gradient else part

    added = 0.0
    for index, u in inputs.items():
        f_i, f_ij, f_ijj = gradient.get(index, (0.0, None, None))
        if f_ij is not None:
            added += u * u * float(f_ij @ f_ij) / 2
        if f_ijj is not None:
            added += u * u * f_i * sum(f_ijj.tolist())
    return added
