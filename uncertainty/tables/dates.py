"""Dates as people type them. Whether the day or the month comes first is decided for a whole column."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta

from uncertainty.phrases import Refusal
from uncertainty.tables.words import simplified

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
_CLOCK = r"(?:[ T,:_]+|,? (?:-|at|a las?) )\d{1,2}(?::\d{2}.*|[.h]\d{2}(?:[.m]\d{2}s?)?(?: ?h)?| ?[ap]\.? ?m\.?)"
_TIME = rf"(?i:{_CLOCK})?"
_TIME_ELSEWHERE = re.compile(r"(?i)(?:^|(?<= ))\d{1,2}:\d{2}(?::\d{2})?(?: ?[ap]m)?,? (?=\d)")
"""As in “09:10 02/03/2026” and “Mon Mar 2 09:10:11 2026”."""
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.](\d{{1,2}})[-/.](\d{{1,2}}){_TIME}")
_DAY_NAME = r"(?i:(?:mon|tue|wed|thu|fri|sat|sun|lun|mar|mi[eé]|jue|vie|s[aá]b|dom)[a-z]{0,6}\.?,? )?"
_YEAR_LAST = re.compile(rf"{_DAY_NAME}(\d{{1,2}})[-/.](\d{{1,2}})[-/.](\d{{4}}|\d{{2}}){_TIME}")
_WEEKDAY, _GAP = r"(?:[^\W\d]{3,10}\.?,? )?", r"(?: del? | of |[-/., ]{0,2})"
_DAY, _MONTH, _YEAR = r"(?P<day>\d{1,2})(?:st|nd|rd|th|º)?", r"(?P<month>[a-z]{3,10})", r"(?P<year>\d{4}|\d{2})"
_WITH_NAME = [
    re.compile(form + _TIME, re.IGNORECASE)
    for form in (
        rf"{_WEEKDAY}{_DAY}{_GAP}{_MONTH}{_GAP}{_YEAR}",
        rf"{_WEEKDAY}{_MONTH}{_GAP}{_DAY}[-/., ]{{1,2}}{_YEAR}",
        rf"(?P<year>\d{{4}}){_GAP}{_MONTH}{_GAP}{_DAY}",
    )
]
_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
)
_MONTHS = {
    spelling: number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), 1)
    for spelling in (name, name[:3])
} | {"sept": 9, "set": 9, "setiembre": 9}
_SERIAL, _SERIAL_ZERO = re.compile(r"([2-6]\d{4})(?:[.,]\d*)?"), date(1899, 12, 30)


class AmbiguousDate(Refusal):
    """The text is a different day under each order."""


def _full_year(year: int) -> int:
    return year if year > 99 else year + (2000 if year < 70 else 1900)


def _readings(text: str) -> dict[str, date]:
    candidates: dict[str, tuple[int, ...]] = {}
    if len(text) > 60:
        return {}
    if ":" in text:
        text = _TIME_ELSEWHERE.sub("", text)
    if match := _YEAR_FIRST.fullmatch(text):
        candidates = dict.fromkeys((DAY_FIRST, MONTH_FIRST), tuple(map(int, match.groups())))
    elif match := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, match.groups())
        candidates = {DAY_FIRST: (_full_year(year), second, first), MONTH_FIRST: (_full_year(year), first, second)}
    else:
        for form in _WITH_NAME:
            if (match := form.fullmatch(text)) and (month := _MONTHS.get(simplified(match["month"]))):
                named = _full_year(int(match["year"])), month, int(match["day"])
                candidates = dict.fromkeys((DAY_FIRST, MONTH_FIRST), named)
                break
    found = {}
    for order, parts in candidates.items():
        with suppress(ValueError):
            found[order] = date(*parts)
    return found


def looks_like_date(text: str) -> bool:
    return bool(_readings(text))


def without_time(text: str) -> str:
    if not looks_like_date(text):
        return text
    return re.sub(rf"(?i)(?<=\d)(?:{_CLOCK})$", "", _TIME_ELSEWHERE.sub("", text))


def orders_shown(texts: Iterable[str]) -> set[str]:
    """The orders that these texts prove to be in use."""
    return {order for text in set(texts) if len(found := _readings(text)) == 1 for order in found}


def parse_date(text: str, order: str | None = None) -> date:
    """In a column of dates, a bare number is a spreadsheet's count of days, or a date such as 20260331."""
    if serial := _SERIAL.fullmatch(text):
        return _SERIAL_ZERO + timedelta(int(serial[1]))
    found = _readings(re.sub(r"^((?:19|20)\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", text))
    if found and order and order not in found:
        raise Refusal("“{text}” has its day and month in the other order than was stated", text=text[:40])
    if not found:
        raise Refusal("“{text}” is not a date; write it as 2026-03-31 or 31/03/2026", text=text[:40])
    if order is None and len(set(found.values())) > 1:
        raise AmbiguousDate("“{text}” could have the day or the month first", text=text)
    return found[order] if order else next(iter(found.values()))
