"""The rows of a study's table: their names, and which of them count."""

from collections.abc import Sequence
from typing import Any

from uncertainty.phrases import Refusal

Row = list[Any]
LeftOut = list[dict[str, Any]]
"""Each has the `row` (from zero), its `label` and the `reason`."""


def used_rows(table: Sequence[Row], left_out: LeftOut) -> list[int]:
    gone = {entry["row"] for entry in left_out}
    return [index for index in range(len(table)) if index not in gone]


def _filled(row: Row) -> Row:
    return [cell for cell in row if cell is not None]


def still_left_out(left_out: LeftOut, before: Sequence[Row], rows: Sequence[Row]) -> LeftOut:
    """An edit may move rows. Each one that is left out is found again by its content, or else by its label."""
    free, kept = set(range(len(rows))), []
    for entry in left_out:
        old = before[entry["row"]]
        same = [index for index in free if _filled(rows[index]) == _filled(old)]
        # Only a label that is the row's alone, before and after, can identify it.
        is_named = isinstance(old[0], str) and [row[0] for row in before].count(old[0]) == 1
        named = [index for index in free if is_named and rows[index][0] == old[0]]
        if not same and len(named) != 1:
            raise Refusal(
                "the row “{label}” is left out, and can no longer be found in the table. Put it back as it was; "
                "to change or delete it, include it again first",
                label=entry["label"],
            )
        index = min(same or named, key=lambda each: (abs(each - entry["row"]), each))
        free.remove(index)
        kept.append(entry | {"row": index, "label": row_label(rows, index)})
    return sorted(kept, key=lambda entry: entry["row"])


def row_label(table: Sequence[Row], index: int) -> str:
    """The text in its first column, or else its number."""
    return table[index][0] if isinstance(table[index][0], str) else str(index + 1)
