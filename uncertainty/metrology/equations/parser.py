"""Reading an equation into a flat list of steps. The text is never executed.

A flat list, in which each step refers to earlier ones, can be walked without recursion however long a sum is.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from uncertainty.metrology.equations.tokens import Mistake, Token, tokens_of
from uncertainty.phrases import Phrase, Refusal

MOST_CHARACTERS = 10_000
MOST_INPUTS = 200
MOST_NESTING = 50
FUNCTIONS = ("sqrt", "exp", "ln", "log10", "abs", "sin", "cos", "tan", "asin", "acos", "atan")
PI = "pi"


class Step(NamedTuple):
    operation: str
    """"number", "input", "copy" (of an earlier line's result), "negate", one of + - * / ^, or a function."""
    operands: tuple[int, ...]
    token: Token
    number: float = 0.0


class Line(NamedTuple):
    name: str | None
    step: int


@dataclass(frozen=True, eq=False)
class Equation:
    steps: tuple[Step, ...]
    """The last one gives the result."""
    lines: tuple[Line, ...]
    names: dict[str, int]
    """The step of each name that no line defines, in the order of first use. `pi` is among them."""
    needed: frozenset[int]
    """The steps that the result depends on."""

    @property
    def input_names(self) -> list[str]:
        return [name for name in self.names if name != PI]


@lru_cache(maxsize=32)
def parse(text: str) -> Equation:
    """Raises `Refusal`, with the line and the character where there is one.

    >>> parse("V = V_0 + dV\\nc = 1000*m/V").input_names
    ['V_0', 'dV', 'm']
    """
    lines = re.split(r"\r\n|\r|\n", text)
    if sum(map(len, lines)) + len(lines) - 1 > MOST_CHARACTERS:
        raise Refusal("an equation may have at most {count} characters", place="equation", count=MOST_CHARACTERS)
    filled = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    if not filled:
        raise Refusal("the equation is empty", place="equation")
    reader = _Reader()
    read = [reader.line(tokens_of(line, number), number == filled[-1][0]) for number, line in filled]
    needed = {read[-1].step}
    for index in reversed(range(len(reader.steps))):
        if index in needed:
            needed.update(reader.steps[index].operands)
    return Equation(tuple(reader.steps), tuple(read), reader.names, frozenset(needed))


class _Reader:
    """Recursive descent. Each method reads one level of precedence, and returns the index of its step."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.names: dict[str, int] = {}
        self.defined: dict[str, int] = {}
        self.waiting: list[Token] = []
        """The rest of the line, backwards."""
        self.depth = 0

    def add(self, operation: str, token: Token, *operands: int, number: float = 0.0) -> int:
        self.steps.append(Step(operation, operands, token, number))
        return len(self.steps) - 1

    def take(self, *kinds: str) -> Token | None:
        return self.waiting.pop() if self.waiting[-1].kind in kinds else None

    def nested(self, at: Token, read: Callable[[], int]) -> int:
        self.depth += 1
        if self.depth > MOST_NESTING:
            raise Mistake(at, Phrase("there are more than {count} levels of nesting", count=MOST_NESTING))
        step = read()
        self.depth -= 1
        return step

    def line(self, tokens: list[Token], is_last: bool) -> Line:
        first = tokens[0]
        is_named = first.kind == "name" and tokens[1].kind == "="
        self.waiting = tokens[2 if is_named else 0 :][::-1]
        step = self.sum()
        self.close("end", first)
        if not is_named and not is_last:
            raise Mistake(first, Phrase("every line but the last needs a name, as in V = V_0 + dV"))
        if is_named and first.text in self.defined:
            raise Mistake(first, Phrase("“{name}” is defined twice", name=first.text))
        if is_named and first.text in self.names:
            raise Mistake(first, Phrase("“{name}” is used before it is defined", name=first.text))
        if step != len(self.steps) - 1:
            step = self.add("copy", self.steps[step].token, step)
        if is_named:
            self.defined[first.text] = step
        return Line(first.text if is_named else None, step)

    def close(self, kind: str, opening: Token) -> None:
        if self.take(kind):
            return
        found = self.waiting[-1]
        if found.kind == "end":
            raise Mistake(opening, Phrase("this bracket is not closed"))
        if found.kind == ")":
            raise Mistake(found, Phrase("this bracket was not opened"))
        if found.kind == "=":
            raise Mistake(found, Phrase("“=” can only follow one name at the start of a line"))
        raise Mistake(found, Phrase("a sign is missing before “{text}”; write * to multiply", text=found.text[:40]))

    def sum(self) -> int:
        left = self.product()
        while sign := self.take("+", "-"):
            left = self.add(sign.kind, sign, left, self.product())
        return left

    def product(self) -> int:
        left = self.signed()
        while sign := self.take("*", "/"):
            left = self.add(sign.kind, sign, left, self.signed())
        return left

    def signed(self, is_exponent: bool = False) -> int:
        sign = self.take("+", "-")
        if sign and self.waiting[-1].kind in ("+", "-"):
            operand = self.nested(sign, lambda: self.signed(is_exponent))
        else:
            operand = self.power(is_exponent)
        return self.add("negate", sign, operand) if sign and sign.kind == "-" else operand

    def power(self, is_exponent: bool) -> int:
        base = self.atom()
        if not (sign := self.take("^")):
            return base
        # A tower a^b^c nests as brackets do.
        exponent = self.nested(sign, lambda: self.signed(True)) if is_exponent else self.signed(True)
        return self.add("^", sign, base, exponent)

    def bracketed(self, opening: Token) -> int:
        step = self.nested(opening, self.sum)
        self.close(")", opening)
        return step

    def atom(self) -> int:
        if opening := self.take("("):
            return self.bracketed(opening)
        if token := self.take("number"):
            number = float(token.text.replace("−", "-"))
            if math.isinf(number):
                raise Mistake(token, Phrase("this number is too large"))
            return self.add("number", token, number=number)
        if not (token := self.take("name")):
            raise Mistake(self.waiting[-1], Phrase("a number, a name or a bracket is missing here"))
        if opening := self.take("("):
            _require_function(token)
            return self.add(token.text, token, self.bracketed(opening))
        return self.name(token)

    def name(self, token: Token) -> int:
        if token.text in self.defined:
            return self.add("copy", token, self.defined[token.text])
        if token.text not in self.names:
            self.names[token.text] = self.add("input", token)
            if len(self.names) - (PI in self.names) > MOST_INPUTS:
                raise Mistake(token, Phrase("an equation may have at most {count} inputs", count=MOST_INPUTS))
        return self.names[token.text]


def _require_function(token: Token) -> None:
    if token.text == "log":
        raise Mistake(token, Phrase("“log” is ambiguous; write ln or log10"))
    if token.text not in FUNCTIONS:
        cause = Phrase(
            "“{name}” is not a function. Write * to multiply, or use one of {known}",
            name=token.text,
            known=", ".join(FUNCTIONS),
        )
        raise Mistake(token, cause)
