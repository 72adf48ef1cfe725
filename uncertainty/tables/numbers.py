"""Numbers as people type them: either decimal mark, thousands separators, and "<0.01"."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from uncertainty.phrases import Refusal

LARGEST, SMALLEST = 1e30, 1e-30
_PATTERNS = {
    mark: re.compile(
        rf"[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{other} ][0-9]{{3}})+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+)"
        r"(?:[eE][+-]?[0-9]{1,3})?"
    )
    for mark, other in ((".", ","), (",", "."))
}
_NO_LIMIT = re.compile(r"<\s*(loq|lod|lc|ld|lq|ldd|ldc|mdl|rl)|n[./]?\s?d\.?|not detected|no detectado", re.IGNORECASE)


class AmbiguousNumber(Refusal):
    """The text is a different number under each decimal mark."""


@dataclass(frozen=True)
class Censored:
    """A result known only to lie below a limit, which the text may not state."""

    limit: float | None


def _readings(text: str) -> dict[str, float]:
    """The number that the text is under each decimal mark that fits it."""
    clean = " ".join(text.replace("−", "-").split())
    return {
        mark: float(clean.replace(" ", "").replace("," if mark == "." else ".", "").replace(",", "."))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(clean)
    }


def looks_numeric(text: str) -> bool:
    return bool(_readings(text.strip("<% ")) or _NO_LIMIT.fullmatch(text))


def marks_shown(texts: Iterable[str]) -> set[str]:
    """The decimal marks that these texts prove to be in use."""
    return {mark for text in set(texts) if len(found := _readings(text.strip("<% "))) == 1 for mark in found}


def parse_number(text: str, decimal_mark: str | None = None) -> float:
    """Either mark is taken where only one fits. `decimal_mark` settles texts such as 1,234."""
    found = _readings(text)
    if not found:
        raise Refusal("“{text}” is not a number", text=text[:40])
    if len(set(found.values())) > 1 and decimal_mark is None:
        raise AmbiguousNumber(
            "“{text}” could mean {small:typed} or {large:typed}",
            text=text,
            small=min(found.values(), key=abs),
            large=max(found.values(), key=abs),
        )
    value = found.get(decimal_mark or "", next(iter(found.values())))
    if value != 0 and not SMALLEST <= abs(value) <= LARGEST:
        raise Refusal("“{text}” is too large or too small to be a measurement", text=text[:40])
    return value


def parse_typed(text: str, own_mark: str) -> float:
    """One number typed by somebody whose language has this mark. 1,234 in English is queried, never guessed."""
    return parse_number(text, own_mark if own_mark in text else None)


def parse_result(text: str, decimal_mark: str | None = None) -> float | Censored:
    if _NO_LIMIT.fullmatch(text):
        return Censored(None)
    if text.startswith("<"):
        return Censored(parse_number(text[1:], decimal_mark))
    return parse_number(text, decimal_mark)
