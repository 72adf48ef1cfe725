"""An equation as mathematics: a tree of parts, which a page shows as MathML and the PDF template sets itself."""

import re
from dataclasses import dataclass
from typing import Any

from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from uncertainty.metrology.equations.parser import Step, parse

Part = dict[str, Any]
"""{"t": its type, "v": its text} or {"t": its type, "c": its parts}."""
_SUM, _PRODUCT, _FRACTION, _POWER, _ATOM = range(5)
_DEEPEST, _LONGEST = 8, 160
"""A line beyond these would not fit a page, and is shown as it was typed."""
_GREEK = dict(
    zip(
        "alpha beta gamma delta epsilon eta theta kappa lambda mu nu pi rho sigma tau phi chi psi omega "  # noqa: SIM905
        "Gamma Delta Theta Lambda Sigma Phi Omega".split(),
        "αβγδεηθκλμνπρστφχψωΓΔΘΛΣΦΩ",
        strict=True,
    )
)
_TAGS = {"row": "mrow", "fraction": "mfrac", "power": "msup", "index": "msub", "root": "msqrt"}
_LEAF_TAGS = {"name": "mi", "word": "mi", "number": "mn", "sign": "mo"}


@dataclass(frozen=True)
class _Piece:
    parts: list[Part]
    binding: int = _ATOM
    depth: int = 0
    operands: tuple["_Piece", ...] = ()

    @property
    def whole(self) -> Part:
        return self.parts[0] if len(self.parts) == 1 else {"t": "row", "c": self.parts}

    def bound(self, least: int) -> "_Piece":
        """In brackets, if it binds less tightly than this."""
        return self if self.binding >= least else _joined("brackets", _ATOM, self)


def _joined(kind: str, binding: int, *pieces: _Piece) -> _Piece:
    return _Piece(
        [{"t": kind, "c": [each.whole for each in pieces]}], binding, 1 + max(each.depth for each in pieces), pieces
    )


def _leaf(kind: str, text: str) -> Part:
    return {"t": kind, "v": text}


def name_part(name: str) -> Part:
    """V_flask gets a subscript, and rho its Greek letter."""
    base, _, index = name.partition("_")
    if not base or not index:
        return _leaf("name", _GREEK.get(name, name))
    return {"t": "index", "c": [name_part(base), _leaf("word", _GREEK.get(index, index))]}


def _number(text: str) -> _Piece:
    digits, *exponent = re.split("[eE]", text)
    if not exponent:
        return _Piece([_leaf("number", text)])
    power = {"t": "power", "c": [_leaf("number", "10"), _leaf("number", exponent[0].lstrip("+").replace("-", "−"))]}
    return _Piece([_leaf("number", digits), _leaf("sign", "×"), power], _PRODUCT, 1)


def _piece(step: Step, operands: list[_Piece]) -> _Piece:
    operation = step.operation
    if operation in ("input", "copy"):
        return _Piece([name_part(step.token.text)])
    if operation == "number":
        return _number(step.token.text)
    first, last = operands[0], operands[-1]
    if operation == "/" and first.binding == _FRACTION:
        # a / b / c as a over b⋅c: a fraction within a fraction is too small to read.
        above, below = first.operands
        below, last = below.bound(_PRODUCT), last.bound(_PRODUCT)
        factors = [*below.parts, _leaf("sign", "⋅"), *last.parts]
        first, last = above, _Piece(factors, _PRODUCT, max(below.depth, last.depth))
    if operation == "/":
        return _joined("fraction", _FRACTION, first, last)
    if operation == "^":
        return _joined("power", _POWER, first.bound(_ATOM), last)
    if operation in ("sqrt", "abs"):
        return _joined("root" if operation == "sqrt" else "abs", _ATOM if operation == "abs" else _POWER, first)
    if operation == "negate":
        first = first.bound(_PRODUCT)
        return _Piece([_leaf("sign", "−"), *first.parts], _SUM, first.depth)
    if operation in ("+", "-", "*"):
        binding = _PRODUCT if operation == "*" else _SUM
        first, last = first.bound(binding), last.bound(_PRODUCT)
        sign = _leaf("sign", {"+": "+", "-": "−", "*": "⋅"}[operation])
        return _Piece([*first.parts, sign, *last.parts], binding, max(first.depth, last.depth))
    function = {"t": "index", "c": [_leaf("word", "log"), _leaf("number", "10")]}
    argument = _joined("brackets", _ATOM, first)
    return _Piece(
        [function if operation == "log10" else _leaf("word", operation), *argument.parts], _POWER, argument.depth
    )


def typeset(text: str) -> list[Part]:
    """A part for each line. Raises `Refusal` for text that is no equation."""
    equation, lines, pieces, start = parse(text), [], dict[int, _Piece](), 0
    written = [line.strip() for line in re.split(r"\r\n|\r|\n", text) if line.strip()]
    for line, typed in zip(equation.lines, written, strict=True):
        fits = len(typed) <= _LONGEST
        for index in range(start, line.step + 1):
            step = equation.steps[index]
            if fits or step.operation == "input":
                operands = [] if step.operation == "copy" else [pieces[each] for each in step.operands]
                pieces[index] = _piece(step, operands)
        start = line.step + 1
        if fits and pieces[line.step].depth <= _DEEPEST:
            left = [name_part(line.name), _leaf("sign", "=")] if line.name else []
            lines.append({"t": "row", "c": [*left, *pieces[line.step].parts]})
        else:
            lines.append(_leaf("plain", typed))
    return lines


def _markup(part: Part) -> str:
    kind = part["t"]
    if kind in _LEAF_TAGS:
        style = {"name": ' class="name"' if len(part["v"]) > 1 else "", "word": ' mathvariant="normal"'}.get(kind, "")
        return f"<{_LEAF_TAGS[kind]}{style}>{escape(part['v'])}</{_LEAF_TAGS[kind]}>"
    inner = "".join(map(_markup, part["c"]))
    if kind in ("brackets", "abs"):
        left, right = "()" if kind == "brackets" else "||"
        return f"<mrow><mo>{left}</mo>{inner}<mo>{right}</mo></mrow>"
    return f"<{_TAGS[kind]}>{inner}</{_TAGS[kind]}>"


def mathml(lines: list[Part]) -> SafeString:
    """Every piece of the user's text in it is escaped."""
    shown = (
        f"<code>{escape(line['v'])}</code>"
        if line["t"] == "plain"
        else f'<math displaystyle="true">{_markup(line)}</math>'
        for line in lines
    )
    return mark_safe("".join(f"<div>{each}</div>" for each in shown))
