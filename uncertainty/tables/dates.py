"""Dates as people type them. Whether the day or the month comes first is decided for a whole column."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from uncertainty.phrases import Refusal

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
_TIME = r"(?:[ T]+\d{1,2}:\d{2}.*)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.](\d{{1,2}})[-/.](\d{{1,2}}){_TIME}")
_YEAR_LAST = re.compile(rf"(\d{{1,2}})[-/.](\d{{1,2}})[-/.](\d{{4}}|\d{{2}}){_TIME}")


class AmbiguousDate(Refusal):
    """The text is a different day under each order."""


def _readings(text: str) -> dict[str, date]:
    candidates: dict[str, tuple[int, ...]] = {}
    if match := _YEAR_FIRST.fullmatch(text):
        candidates = dict.fromkeys((DAY_FIRST, MONTH_FIRST), tuple(map(int, match.groups())))
    elif match := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, match.groups())
        year += 0 if year > 99 else 2000 if year < 70 else 1900
        candidates = {DAY_FIRST: (year, second, first), MONTH_FIRST: (year, first, second)}
    found = {}
    for order, parts in candidates.items():
        with suppress(ValueError):
            found[order] = date(*parts)
    return found


def looks_like_date(text: str) -> bool:
    return bool(_readings(text))


def orders_shown(texts: Iterable[str]) -> set[str]:
    """The orders that these texts prove to be in use."""
    return {order for text in set(texts) if len(found := _readings(text)) == 1 for order in found}


def parse_date(text: str, order: str | None = None) -> date:
    found = _readings(text)
    if not found or (order and order not in found):
        raise Refusal("“{text}” is not a date; write it as 2026-03-31 or 31/03/2026", text=text[:40])
    if order is None and len(set(found.values())) > 1:
        raise AmbiguousDate("“{text}” could have the day or the month first", text=text)
    return found[order] if order else next(iter(found.values()))
