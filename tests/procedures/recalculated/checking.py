import math
import random
from fractions import Fraction

import pytest

from uncertainty.procedures.answering import answer


class Draw(random.Random):
    """Decimal numbers about one level and at one scale: near zero, negative, tiny, huge, or sharing many digits."""

    def __init__(self, seed):
        super().__init__(seed)
        self.unit = Fraction(10) ** self.choice([0, 0, -1, -2, -3, -12, 9, -40, 40])
        self.width = self.choice([1, 2, 5, 30, 1000])
        self.level = self.choice([0, 0, 3 * self.width, 10 * self.width, -10 * self.width, 900 * self.width, 10**7])

    def value(self, widths=0):
        return (self.level + widths * self.width + self.randint(-self.width, self.width)) * self.unit

    def values(self, *counts, widths=0):
        return [self.value(widths) for _ in range(self.choice(counts))]

    def size(self):
        return self.randint(1, 2 * self.width) * self.unit

    def one(self, *alternatives):
        return self.choice(alternatives)


def draws(count=60):
    return map(Draw, range(count))


def exact(number):
    return Fraction(str(number))


def twelve_digits(number):
    return Fraction(f"{float(number):.12g}")


def pct(value, base):
    return None if base == 0 or value is None else 100 * value / abs(base)


def rms(values):
    return math.sqrt(sum(value**2 for value in values) / len(values))


def _typed(value):
    if isinstance(value, dict):
        return {name: _typed(each) for name, each in value.items()}
    if isinstance(value, list):
        return [_typed(each) for each in value]
    return float(value) if isinstance(value, Fraction) else value


def ask(procedure, inputs):
    return answer({"procedure": procedure, "input": _typed(inputs)})


def refused(procedure, inputs, place):
    assert ask(procedure, inputs)["error"]["message"].startswith((f"{place}:", f"{place},"))


def _compare(found, expected, path, unit):
    if isinstance(expected, dict):
        for name, each in expected.items():
            _compare(found[name], each, f"{path}.{name}", unit)
    elif isinstance(expected, list):
        for pair in zip(found, expected, strict=True):
            _compare(*pair, path, unit)
    elif expected is None or isinstance(expected, bool | str):
        assert found == expected, path
    else:
        zero = 1e-9 * (1 if path.endswith(("_pct", "mandel_h", "_z", "scores")) else float(unit))
        is_zero = abs(expected) < min(zero, 1e-9)
        assert found == pytest.approx(float(expected), rel=1e-7, abs=zero if is_zero else 0), path


def check(procedure, inputs, expected, unit=1, **warnings):
    """`unit` is the scale against which a number counts as zero. Each warning has to appear if and only if true."""
    given = ask(procedure, inputs)
    assert "result" in given, (given, _typed(inputs))
    _compare(given["result"], expected, f"{_typed(inputs)} → ", unit)
    codes = {each["code"] for each in given["warnings"]}
    assert {code: code in codes for code in warnings} == warnings, _typed(inputs)
    return given["result"]
