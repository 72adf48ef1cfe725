"""A table with a column of old results and a column of new ones."""

from dataclasses import dataclass
from typing import Any

from uncertainty.phrases import Phrase
from uncertainty.tables.columns import Column
from uncertainty.tables.layouts import Records, Rows

OLD = Column(
    "old",
    Phrase("Old"),
    aliases=("before", "reference", "old method", "old lot", "anterior", "antiguo", "antes", "referencia"),
    in_unit=True,
)
NEW = Column("new", Phrase("New"), aliases=("after", "new method", "new lot", "nuevo", "despues"), in_unit=True)


@dataclass(frozen=True)
class OldAndNew(Records):
    """The rows are not pairs, so the columns may differ in length."""

    key: str = "old"
    fields: tuple[Column, ...] = (OLD, NEW)

    def inputs(self, rows: Rows) -> dict[str, Any]:
        return {column.key: [row[column.key] for row in rows if row[column.key] is not None] for column in self.fields}
