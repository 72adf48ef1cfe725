"""Numbers as people type them: either decimal mark, thousands separators, and "<0.01"."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from uncertainty.phrases import Refusal

LARGEST, SMALLEST = 1e30, 1e-30
LONE_SIGNS = frozenset(["<", "<=", "≤", ">", ">=", "≥"])
"""Some exports give them a column of their own, beside a number that is then a limit and no result."""
_PATTERNS = {
    mark: re.compile(
        rf"[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{other} '][0-9]{{3}})+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+)"
        r"(?:[eE][+-]?[0-9]{1,3})?"
    )
    for mark, other in ((".", ","), (",", "."))
}
_SIGNS = str.maketrans("−–‐’", "---'")
_PLAIN = re.compile(r"-?(?:[0-9]+|0\.[0-9]+|[0-9]+\.(?:[0-9]{1,2}|[0-9]{4,}))")
"""The commonest forms, which only a decimal point fits."""
_POINTED, _HUNDREDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}"), re.compile(r"-?[1-9][0-9]{2}")
_LIMIT_NAME = (
    r"(?:l\.?\s?[cdq]\.?|l\.?o\.?[dq]\.?|ld[dcm]|lcm|lloq|lor|m[dqr]l|[dqr]l|pql"
    r"|(?:detection|quanti(?:fic|t)ation|reporting) limit|limit of (?:detection|quanti(?:fic|t)ation)"
    r"|l[ií]mite de (?:detecci|cuantificaci)[oó]n)"
)
_BELOW = r"(?:<=?|≤|＜|(?:below|less than)(?: the)?|bajo(?: el)?|(?:menor|inferior) (?:que(?: el)?|del?|al?))"
_NO_LIMIT = re.compile(
    rf"{_BELOW}\s*{_LIMIT_NAME}|n[./]?\s?[dq]\.?|b\.?[dq]\.?l\.?|blq|bloq|blod|n/f|no peak|sin pico"
    r"|not (?:detected|quantified|found)|non[- ]?detect(?:ed)?|traces?|trazas?"
    r"|no (?:detecta(?:do|da|ble)|cuantifica(?:do|ble)|se detecta)",
    re.IGNORECASE,
)
_WITH_LIMIT = re.compile(
    rf"{_BELOW}\s*(?P<a>[^a-df-z(]+)(?:\(?{_LIMIT_NAME}\)?)?"
    rf"|(?:{_NO_LIMIT.pattern})\s*[(=]?\s*<?(?P<b>[^a-df-z()]+)\)?",
    re.IGNORECASE,
)


class AmbiguousNumber(Refusal):
    """The text is a different number under each decimal mark."""


@dataclass(frozen=True)
class Censored:
    """A result known only to lie below a limit, which the text may not state."""

    limit: float | None


def _readings(text: str) -> dict[str, float]:
    """The number that the text is under each decimal mark that fits it."""
    if len(text) > 100:
        return {}
    if not text.isascii():
        text = re.sub(r"\s*[×x·]\s*10\^?(?=[⁻⁺⁰¹²³⁴-⁹])", "e", text)
        if re.search(r"[0-9][⁰¹²³⁴-⁹]", text):  # 10² must not become 102
            return {}
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    clean = re.sub(r"^([+-]) ", r"\1", " ".join(text.split()))
    return {
        mark: float(re.sub("[ ']", "", clean).replace("," if mark == "." else ".", "").replace(",", "."))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(clean)
    }


def _number_in(text: str) -> str:
    """Without the words of a censored result, or a per cent sign."""
    match = _WITH_LIMIT.fullmatch(text) if len(text) <= 100 else None
    return (match["a"] or match["b"] if match else text).strip("% ")


def looks_numeric(text: str) -> bool:
    return bool(_PLAIN.fullmatch(text) or _NO_LIMIT.fullmatch(text) or _readings(_number_in(text)))


def marks_shown(texts: Iterable[str]) -> set[str]:
    """The decimal marks that these texts prove to be in use."""
    shown = set()
    for text in set(texts):
        if _PLAIN.fullmatch(text):
            if "." in text:
                shown.add(".")
        elif len(found := _readings(_number_in(text))) == 1:
            shown.update(found)
    return shown


def points_may_part_thousands(columns: list[list[str]]) -> bool:
    """Whether 1.234 stands beside a decimal comma, or beside whole numbers that are nearer to 1234 than to 1.234."""
    pointed = [_only_pointed(texts) for texts in columns]
    if not any(pointed):
        return False
    least = min(min(numbers) for numbers in pointed if numbers)
    for place, (texts, own) in enumerate(zip(columns, pointed, strict=True)):
        whole = [abs(float(text)) for text in texts if _HUNDREDS.fullmatch(text)]
        if own and whole and max(whole) > min(own) * 1000**0.5:
            return True
        # Another column has to come closer. The first, or one in order, holds codes or levels.
        if place and whole != sorted(whole) and max(whole) > least * 500:
            return True
    return "," in marks_shown(text for texts in columns for text in texts if "," in text)


def _only_pointed(texts: list[str]) -> list[float]:
    """Those such as 1.234; none, if another number shows the point to be decimal."""
    found = []
    for text in texts:
        if _POINTED.fullmatch(text):
            found.append(abs(float(text)))
        elif "." in text and _PLAIN.fullmatch(text):
            return []
    return found


def counts_from_one(labels: list[str] | set[str]) -> bool:
    """Whether they are 1, 2, 3… with no gap; a list must also be in that order."""
    counted = [str(number) for number in range(1, len(labels) + 1)]
    return labels == (set(counted) if isinstance(labels, set) else counted)


def unmistakable(number: str) -> str:
    """A number whose one mark is known to be decimal, written so that it cannot be taken for thousands."""
    return number + "0" if re.fullmatch(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}", number) else number


def parse_number(text: str, decimal_mark: str | None = None) -> float:
    """Either mark is taken where only one fits. `decimal_mark` settles texts such as 1,234."""
    found = {".": float(text)} if _PLAIN.fullmatch(text) else _readings(text)
    if not found and (_NO_LIMIT.fullmatch(text) or text.startswith(("<", "≤"))):
        raise Refusal("“{text}” is not a number, and a censored result cannot be used here", text=text[:40])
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


def names_no_limit(text: str) -> bool:
    """Whether it is a censored result with no number, as “n.d.” and “<LOQ” are."""
    return bool(_NO_LIMIT.fullmatch(text))


def above_range(text: str) -> Refusal:
    return Refusal("“{text}” is above the range, and has no value that can be used", text=text[:40])


def lone_sign(sign: str) -> Refusal:
    return Refusal("“{sign}” stands apart from its number; put the two in one cell, as in <0.01", sign=sign)


def parse_typed(text: str, own_mark: str) -> float:
    """One number typed by somebody whose language has this mark. 1,234 in English is queried, never guessed."""
    return parse_number(text, own_mark if own_mark in text else None)


def parse_result(text: str, decimal_mark: str | None = None) -> float | Censored:
    if not text[:1].isdigit():
        if _NO_LIMIT.fullmatch(text):
            return Censored(None)
        if _WITH_LIMIT.fullmatch(text):
            return Censored(parse_number(_number_in(text), decimal_mark))
        if text.startswith(("<", "≤")):
            raise Refusal("“{text}” is not a number; write a censored result as <0.01 or <LOQ", text=text[:40])
        if text.startswith((">", "≥")):
            raise above_range(text)
    return parse_number(text, decimal_mark)
