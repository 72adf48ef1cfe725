"""Finding the columns that hold a study's results."""

from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables.columns import Column, Heading, Table, is_summary_column
from uncertainty.tables.grid import text_of
from uncertainty.tables.means import mean_column_notes
from uncertainty.tables.qc import ANALYST, ANALYTE, BATCH, DATE, INSTRUMENT, LEVEL, MATRIX, UNIT
from uncertainty.tables.replicates import by_quantity
from uncertainty.tables.structure import listed
from uncertainty.tables.words import simplified

GROUP = Column(
    "group",
    Phrase("Group"),
    "text",
    (
        *("grupo", "day", "dia", "run", "serie", "lab", "laboratory", "laboratorio"),
        *("sample", "muestra", "item", "bottle", "id", "no", "nº", "#", "level", "nivel"),
        *("pair", "par", "pareja", "lab code", "code", "codigo", "participant", "participante"),
    ),
)
_DESCRIPTIVE = (GROUP, DATE, BATCH, MATRIX, ANALYST, INSTRUMENT, ANALYTE, UNIT, LEVEL)
COUNTER = Column("counter", Phrase("Replicate"), "text", ("replica", "rep", "repeticion"))


def value_headings(table: Table, words: tuple[str, ...]) -> list[Heading]:
    """The columns named as results; failing that, those that hold numbers and are not known to describe them."""
    wanted = Column("value", Phrase("Result"), aliases=words)
    candidates = [h for h in table.headings if not h.is_one_of(*_DESCRIPTIVE, COUNTER) and not is_summary_column(h)]
    if not table.has_header:  # under a header, an unnamed column holds labels; here all are unnamed
        candidates = table.headings
    found = [heading for heading in candidates if wanted.answers_to(heading.stem)]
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


def _counts_rows(table: Table, heading: Heading) -> bool:
    """Whether the column runs 1, 2, 3…, each perhaps repeated: such numbers are labels."""
    labels = list(dict.fromkeys(text_of(row.cells[heading.position]).removesuffix(".0") for row in table.rows))
    labels = [label for label in labels if label]
    return len(labels) > 2 and labels == [str(number) for number in range(1, len(labels) + 1)]


def note_empty_cells(table: Table, values: list[Heading]) -> None:
    if rows := [row.number for row in table.rows if any(row.cells[h.position] == "" for h in values)]:
        table.notes.append(Phrase("Empty cells were skipped in these rows: {rows}.", rows=listed(rows)))
