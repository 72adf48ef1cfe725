"""Finding the columns that hold a study's results."""

from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables.columns import Column, Heading, Table, is_summary_column, limit_columns
from uncertainty.tables.grid import texts_under
from uncertainty.tables.labels import subject_of
from uncertainty.tables.means import mean_column_notes
from uncertainty.tables.numbers import counts_from_one
from uncertainty.tables.qc import ANALYTE, UNIT
from uncertainty.tables.replicates import by_quantity
from uncertainty.tables.structure import listed
from uncertainty.tables.words import simplified

_DUPLICATE = Column(
    "duplicate",
    Phrase("Second result"),
    aliases=("dup", "duplicate result", "repeat", "repeat result", "duplicado", "resultado duplicado"),
)


def value_headings(table: Table, words: tuple[str, ...]) -> list[Heading]:
    """The columns named as results; failing that, those that hold numbers and are not known to describe them."""
    wanted = Column("value", Phrase("Result"), aliases=words)
    limits = limit_columns(table.headings)
    candidates = [
        h
        for h in table.headings
        if not (subject_of(h) or h.is_one_of(ANALYTE, UNIT) or is_summary_column(h) or h in limits)
    ]
    if not table.has_header:  # under a header, an unnamed column holds labels; here all are unnamed
        candidates = table.headings
    found = [heading for heading in candidates if wanted.answers_to(heading.stem)]
    if len(found) == 1:
        found += [h for h in candidates if h.is_one_of(_DUPLICATE) and _holds_second_results(table, h)]
    if not found:
        found = list(filter(table.holds_numbers, candidates))
        found = [heading for heading in found if not _counts_rows(table, heading)] or found[-1:]
    if not found:
        raise Refusal("no column of results was found; head it “Result”")
    table.notes += mean_column_notes(table.rows, [heading.position for heading in found])
    if not table.has_header and len(table.headings) > 1:
        taken = listed([heading.position + 1 for heading in found])
        table.notes.append(Phrase("There is no header. These columns were taken as results: {names}.", names=taken))
    return found


def one_series(table: Table, words: tuple[str, ...]) -> list[Heading]:
    """Columns with unlike names may be unlike things, such as a result and its z score. Only a unit tells which."""
    found = value_headings(table, words)
    is_qualified = any(heading.name != heading.name_and_unit[0] for heading in found)
    if len({simplified(heading.stem) for heading in found}) > 1 or (is_qualified and len(by_quantity(found)) > 1):
        with_unit = [heading for heading in found if heading.unit]
        if len(with_unit) == 1:
            return with_unit
        names = ", ".join(map(str, found))
        table.notes.append(Phrase("These columns were all taken as results of one series: {names}.", names=names))
    return found


def _holds_second_results(table: Table, heading: Heading) -> bool:
    """“Duplicate” may also number or flag the rows of a long table."""
    cells = set(texts_under(table, heading))
    return table.holds_numbers(heading) and not cells <= {"", "0", "1", "2"} and not _counts_rows(table, heading)


def _counts_rows(table: Table, heading: Heading) -> bool:
    """Whether the column runs 1, 2, 3…, each perhaps repeated: such numbers are labels."""
    labels = list(dict.fromkeys(text.removesuffix(".0") for text in texts_under(table, heading)))
    labels = [label for label in labels if label]
    fewest = 2 if heading == table.headings[0] and len(table.rows) > 3 else 3
    return len(labels) >= fewest and counts_from_one(labels)


def note_empty_cells(table: Table, values: list[Heading]) -> None:
    if rows := [row.number for row in table.rows if any(row.cells[h.position] == "" for h in values)]:
        table.notes.append(Phrase("Empty cells were skipped in these rows: {rows}.", rows=listed(rows)))
