"""Cutting an equation's text into numbers, names and signs."""

import re
import unicodedata
from typing import NamedTuple

from uncertainty.phrases import Phrase, Refusal

_SIGNS = {sign: sign for sign in "+-*/^()="} | {"×": "*", "·": "*", "⋅": "*", "−": "-", "÷": "/"}
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?")
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
LONGEST_NAME = 100


class Token(NamedTuple):
    kind: str
    """"number", "name", "end" (of a line), or the sign itself."""
    text: str
    line: int
    column: int


class Mistake(Refusal):
    """Something wrong at one place in the equation. Lines and characters count from 1."""

    def __init__(self, at: Token, cause: Phrase) -> None:
        super().__init__(
            "line {line}, character {column}: {cause}", place="equation", line=at.line, column=at.column, cause=cause
        )
        self.at = at


def _starts_name(char: str) -> bool:
    return char == "_" or char.isalpha()


def _continues_name(char: str) -> bool:
    # Not isalnum(), which would take x² for a name.
    return _starts_name(char) or char in "0123456789₀₁₂₃₄₅₆₇₈₉" or unicodedata.category(char) == "Mn"


def is_name(text: str) -> bool:
    return 0 < len(text) <= LONGEST_NAME and _starts_name(text[0]) and all(map(_continues_name, text))


def tokens_of(text: str, line: int) -> list[Token]:
    """One line's tokens, closed by an "end"."""
    found, start = [], 0
    while start < len(text):
        char, end = text[start], start + 1
        if char.isspace():
            start = end
            continue
        if text.startswith("**", start):
            kind, end = "^", start + 2
        elif char in _SIGNS:
            kind = _SIGNS[char]
        elif number := _NUMBER.match(text, start):
            kind, end = "number", number.end()
        elif _starts_name(char):
            kind = "name"
            while end < len(text) and _continues_name(text[end]):
                end += 1
        else:
            raise Mistake(Token("", char, line, start + 1), _why_not(char))
        found.append(Token(kind, text[start:end], line, start + 1))
        if kind == "name" and end - start > LONGEST_NAME:
            raise Mistake(found[-1], Phrase("a name may have at most {count} characters", count=LONGEST_NAME))
        start = end
    return [*found, Token("end", "", line, len(text.rstrip()) + 1)]


def _why_not(char: str) -> Phrase:
    if char == ",":
        return Phrase("a comma cannot be used; in an equation, write decimals with a point, as in 0.5")
    if char in _SUPERSCRIPTS:
        return Phrase("write a power with ^, as in x^2")
    if char in "[]{}":
        return Phrase("use round brackets")
    shown = char if char.isprintable() else f"U+{ord(char):04X}"
    return Phrase("“{character}” cannot be used in an equation", character=shown)
