"""Headers of two rows, in which each upper cell is merged over a band of like columns."""

import re
from dataclasses import dataclass, replace

from uncertainty.phrases import Refusal
from uncertainty.tables.columns import Heading, Table
from uncertainty.tables.labels import OCCASIONS, Labels, Subject, header_for, names_replicates, subject_across
from uncertainty.tables.sheets import Row

Bands = dict[str, list[Heading]]
_IN_ONE_ROW = re.compile(r"(?i)(.+?)[ _(-]+((?:rep|replicate|r[eé]plica)\W*\d+)\)?")
"""Both halves in one cell, as in “Day 1 Rep 2”."""


@dataclass(frozen=True)
class _BandLabels(Heading):
    """A column that the file does not have, so messages name it by its labels."""

    shown: str

    def __str__(self) -> str:
        return self.shown


def _bands(table: Table, values: list[Heading]) -> Bands:
    """Empty unless each begins with the same lower header. Otherwise the row above is a title."""
    over = Labels(Heading(0, ""), table.above.texts) if table.above else None
    halves = [_IN_ONE_ROW.fullmatch(each.name_and_unit[0]) for each in values]
    bands: Bands = {}
    for each, match in zip(values, halves, strict=True):
        if match and all(halves):
            lower = f"{match[2]} ({each.unit})" if each.unit else match[2]
            bands.setdefault(match[1], []).append(replace(each, text=lower))
        elif over:
            bands.setdefault(over.text_at(each.position), []).append(each)
    are_alike = len({band[0].text for band in bands.values()}) == 1
    if len(bands) < 2 or "" in bands or not are_alike or names_replicates(list(bands)):
        return {}
    labels = [each for each in table.headings if each.text and each not in values]
    is_title = over and not all(halves) and any(over.texts[each.position] for each in labels)
    return {} if is_title and _subject(bands) is None else bands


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
    if not (bands := _bands(table, values)):
        return table, values
    widest, subject = max(bands.values(), key=len), _subject(bands)
    if subject is None or len({each.unit for each in values}) > 1:
        raise _unlike(bands)
    above = table.above if widest[0] in values else None
    others = [each for each in table.headings if each not in values]
    others = [replace(each, text=each.text or above.texts[each.position]) if above else each for each in others]
    rows = []
    for row in table.rows:
        for name, band in bands.items():
            cells = [row.cells[each.position] for each in others]
            results = [row.cells[each.position] for each in band] + [""] * (len(widest) - len(band))
            rows.append(Row(row.number, [*cells, name, *results]))
    labels = _BandLabels(0, header_for(subject), ", ".join(list(bands)[:5])[:100])
    headings = [replace(each, position=place) for place, each in enumerate([*others, labels, *widest])]
    notes = [note for note in table.notes if not (above and note is above.note)]
    return Table(headings, rows, notes, has_header=True), headings[len(others) + 1 :]
