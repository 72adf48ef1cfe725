"""Headers of two rows, in which each upper cell is merged over a band of like columns."""

from dataclasses import dataclass, replace

from uncertainty.phrases import Refusal
from uncertainty.tables.columns import Heading, Table
from uncertainty.tables.labels import OCCASIONS, Labels, Subject, header_for, subject_across
from uncertainty.tables.sheets import Row

Bands = dict[str, list[Heading]]


@dataclass(frozen=True)
class _BandLabels(Heading):
    """A column that the file does not have, so messages name it by its labels."""

    shown: str

    def __str__(self) -> str:
        return self.shown


def _bands(table: Table, values: list[Heading]) -> Bands:
    """Empty unless each begins with the same lower header. Otherwise the row above is a title."""
    if table.above is None:
        return {}
    over = Labels(Heading(0, ""), table.above.texts)
    bands: Bands = {}
    for each in values:
        bands.setdefault(over.text_at(each.position), []).append(each)
    are_alike = len({band[0].text for band in bands.values()}) == 1
    return bands if len(bands) > 1 and "" not in bands and are_alike else {}


def _subject(bands: Bands) -> Subject | None:
    return subject_across([Heading(0, name) for name in bands])


def _unlike(bands: Bands) -> Refusal:
    names = [name[:40] for name in list(bands)[:10]]
    return Refusal("the results stand under several headers: {names}; give those of one at a time", names=names)


def require_no_unlike_bands(table: Table, values: list[Heading]) -> None:
    if (bands := _bands(table, values)) and _subject(bands) not in OCCASIONS:
        raise _unlike(bands)


def without_bands(table: Table, values: list[Heading]) -> tuple[Table, list[Heading]]:
    """The same table with a row for each band of each row, and the bands' names in a column of labels."""
    if not (bands := _bands(table, values)) or table.above is None:
        return table, values
    widest, subject = max(bands.values(), key=len), _subject(bands)
    if subject is None or len({each.unit for each in values}) > 1:
        raise _unlike(bands)
    others = [replace(h, text=h.text or table.above.texts[h.position]) for h in table.headings if h not in values]
    rows = []
    for row in table.rows:
        for name, band in bands.items():
            cells = [row.cells[each.position] for each in others]
            results = [row.cells[each.position] for each in band] + [""] * (len(widest) - len(band))
            rows.append(Row(row.number, [*cells, name, *results]))
    labels = _BandLabels(0, header_for(subject), ", ".join(list(bands)[:5])[:100])
    headings = [replace(each, position=place) for place, each in enumerate([*others, labels, *widest])]
    notes = [note for note in table.notes if note is not table.above.note]
    return Table(headings, rows, notes, has_header=True), headings[len(others) + 1 :]
