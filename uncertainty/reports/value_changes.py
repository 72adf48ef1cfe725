"""What changed within a stored table or mapping, so that one edited cell does not hide among hundreds."""

from collections.abc import Iterator, Mapping
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any

Row = list[Any]


def changed_rows(before: list[Row], after: list[Row]) -> Iterator[tuple[int, Row, Row]]:
    """Each row that differs, with its number from 1: in the new table, or in the old one if it was removed."""
    old, new = ([tuple(_trimmed(row)) for row in table] for table in (before, after))
    for kind, old_start, old_end, new_start, new_end in SequenceMatcher(None, old, new).get_opcodes():
        if kind == "equal":
            continue
        for offset, (was, now) in enumerate(zip_longest(old[old_start:old_end], new[new_start:new_end])):
            if was != now:
                yield (old_start if now is None else new_start) + offset + 1, list(was or ()), list(now or ())


def _trimmed(row: Row) -> Row:
    filled = [place for place, cell in enumerate(row) if cell not in (None, "")]
    return row[: max(filled, default=-1) + 1]


def changed_keys(before: Mapping[str, Any], after: Mapping[str, Any]) -> Iterator[tuple[str, Any, Any]]:
    for key in sorted({*before, *after}):
        if before.get(key) != after.get(key):
            yield key, before.get(key), after.get(key)
