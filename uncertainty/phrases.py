"""Sentences and figures for people, usable without Django.

A `Phrase` keeps its English text apart from its values, so it can be stored and shown later in any language.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import Any


@dataclass
class Language:
    """How to reach the reader's language. Django replaces these when it starts."""

    translate: Callable[[str], str] = str
    translations: Callable[[str], list[str]] = lambda text: [text]
    """Into each of the languages, whoever is reading."""
    decimal_mark: Callable[[], str] = lambda: "."
    date_text: Callable[[date], str] = date.isoformat


LANGUAGE = Language()
_CHOSEN_MARK: ContextVar[str] = ContextVar("decimal mark", default="")


@contextmanager
def written_with(decimal_mark: str) -> Iterator[None]:
    """Figures take this mark whatever the language, so that one report never mixes the two."""
    token = _CHOSEN_MARK.set(decimal_mark)
    try:
        yield
    finally:
        _CHOSEN_MARK.reset(token)


def figure(value: float | None, digits: int = 3) -> str:
    """A calculated number to so many significant digits, never losing digits before the decimal mark."""
    if value is None:
        return "–"
    if value == 0:
        return "0"
    number = Decimal(f"{value:.12g}")
    if not -10 < number.adjusted() < 15:
        return _local(f"{value:.{digits - 1}e}")
    leading = Decimal(f"{number:.{digits - 1}e}").adjusted()  # 9.996 carries into a new digit
    return _local(f"{number.quantize(Decimal(1).scaleb(min(0, leading - digits + 1)), ROUND_HALF_UP):f}")


def as_typed(value: float | None) -> str:
    """A number that somebody entered, with all its digits and no more."""
    if value is None:
        return "–"
    number = Decimal(f"{value + 0.0:.15g}")
    return _local(f"{number:f}" if -15 < number.adjusted() < 18 else f"{value:.15g}")


def as_date(day: date | str | None) -> str:
    """A date, or its ISO text from a frozen record, as the reader writes dates."""
    if not day:
        return "–"
    return LANGUAGE.date_text(date.fromisoformat(day[:10]) if isinstance(day, str) else day)


def _local(text: str) -> str:
    return text.replace(".", _CHOSEN_MARK.get() or LANGUAGE.decimal_mark())


class Phrase:
    """A translatable sentence with `{named}` places.

    A float shows three significant digits; `{x:5}` shows five and `{x:typed}` all. A value may be a date, another
    phrase, or a list, which `{terms: + }` joins with " + ".
    """

    __slots__ = ("text", "values")

    def __init__(self, text: str, /, **values: Any) -> None:
        self.text = text
        self.values = values

    def __str__(self) -> str:
        return LANGUAGE.translate(self.text).format_map({name: _Shown(value) for name, value in self.values.items()})

    def in_every_language(self) -> list[str]:
        shown = {name: _Shown(value) for name, value in self.values.items()}
        return [text.format_map(shown) for text in LANGUAGE.translations(self.text)]

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.text!r}, {self.values!r})"

    def to_json(self) -> dict[str, Any]:
        return {"text": self.text, "values": {name: _stored(value) for name, value in self.values.items()}}

    @staticmethod
    def from_json(stored: Mapping[str, Any]) -> "Phrase":
        return Phrase(stored["text"], **{name: _restored(value) for name, value in stored["values"].items()})


def _stored(value: Any) -> Any:
    if isinstance(value, list):
        return [_stored(item) for item in value]
    if isinstance(value, date):
        return {"date": value.isoformat()}
    return value.to_json() if isinstance(value, Phrase) else value


def _restored(value: Any) -> Any:
    if isinstance(value, list):
        return [_restored(item) for item in value]
    if isinstance(value, dict):
        return date.fromisoformat(value["date"][:10]) if "date" in value else Phrase.from_json(value)
    return value


def verbatim(text: str) -> Phrase:
    """A user's own words where a phrase is expected: never translated, and their braces mean nothing."""
    return Phrase("{text}", text=text)


class _Shown:
    def __init__(self, value: Any) -> None:
        self.value = value

    def __format__(self, style: str) -> str:
        if isinstance(self.value, list):
            return (style or ", ").join(format(_Shown(item)) for item in self.value)
        if isinstance(self.value, date):
            return as_date(self.value)
        if style == "typed":
            return as_typed(self.value)
        if self.value is None or isinstance(self.value, float):
            return figure(self.value, int(style or 3))
        return str(self.value)


class Notice(Phrase):
    """A warning: a stable code, and a sentence that says what it means and what would cure it."""

    __slots__ = ("code",)

    def __init__(self, code: str, text: str, /, **values: Any) -> None:
        super().__init__(text, **values)
        self.code = code

    def to_json(self) -> dict[str, Any]:
        return {"code": self.code} | super().to_json()

    @staticmethod
    def from_json(stored: Mapping[str, Any]) -> "Notice":
        return Notice(stored["code"], stored["text"], **Phrase.from_json(stored).values)


class Refusal(ValueError):
    """Input that cannot be used. `place` names the input, as keys and zero-based positions."""

    def __init__(self, text: str, /, *, place: tuple[str | int, ...] | str = (), **values: Any) -> None:
        super().__init__(text)
        self.cause = Phrase(text, **values)
        self.place = (place,) if isinstance(place, str) else place

    def __str__(self) -> str:
        return str(self.cause)
