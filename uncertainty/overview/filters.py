"""Searching, filtering and sorting the overview's rows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from uncertainty.models.base import name_key
from uncertainty.overview.rows import Row
from uncertainty.phrases import Phrase
from uncertainty.search import LONGEST_QUERY, MOST_WORDS

STATES: dict[str, tuple[Phrase, Callable[[Row], object]]] = {
    "approved": (Phrase("Approved"), lambda row: row.approved),
    "unapproved": (Phrase("Not approved"), lambda row: not row.approved),
    "awaiting": (Phrase("Awaiting approval"), lambda row: row.is_waiting),
    "returned": (Phrase("Returned"), lambda row: row.is_returned),
    "moved": (Phrase("Changed since approval"), lambda row: row.has_moved),
    "blocked": (Phrase("Needs attention"), lambda row: row.has_result and row.is_blocked),
    "warnings": (Phrase("With warnings"), lambda row: row.has_result and row.figures.get("warnings")),
    "outliers": (Phrase("Outliers"), lambda row: row.distance),
    "empty": (Phrase("No data yet"), lambda row: not row.has_result),
}
_ORDERS: dict[str, Callable[[Row], float | str | None]] = {
    "measurand": lambda row: row.key,
    "matrix": lambda row: row.matrix_key,
    "n": lambda row: row.figures.get("n"),
    "recovery": lambda row: row.figures.get("recovery_pct"),
    "rsd": lambda row: row.figures.get("rsd_pct"),
    "bias": lambda row: row.figures.get("u_bias_pct"),
    "U": lambda row: row.U_pct,
    "approved": lambda row: row.approved.U_pct if row.approved else None,
    "warnings": lambda row: len(row.figures.get("warnings", ())),
}


@dataclass(frozen=True)
class Filter:
    query: str = ""
    state: str = ""
    matrix: str = ""
    """Its id."""
    sort: str = "measurand"

    @classmethod
    def of(cls, given: Mapping[str, str]) -> "Filter":
        state, sort = given.get("state", ""), given.get("sort", "")
        return cls(
            given.get("q", "").strip()[:LONGEST_QUERY],
            state if state in STATES else "",
            given.get("matrix", ""),
            sort if sort.removeprefix("-") in _ORDERS else cls.sort,
        )

    @property
    def narrows(self) -> bool:
        return bool(self.query or self.state or self.matrix)

    def applied_to(self, rows: list[Row]) -> list[Row]:
        """Rows without the figure that is sorted by come last, in either direction."""
        if words := name_key(self.query).split()[:MOST_WORDS]:
            rows = [row for row in rows if all(word in row.key or word in row.matrix_key for word in words)]
        if self.matrix:
            rows = [row for row in rows if str(row.matrix_id) == self.matrix]
        if self.state:
            rows = list(filter(STATES[self.state][1], rows))
        figure = _ORDERS[self.sort.removeprefix("-")]
        having = [row for row in rows if figure(row) is not None]
        having.sort(key=figure, reverse=self.sort.startswith("-"))  # type: ignore[arg-type]
        return having + [row for row in rows if figure(row) is None]


def state_counts(rows: list[Row]) -> dict[str, int]:
    return {key: sum(1 for row in rows if holds(row)) for key, (_label, holds) in STATES.items()}
