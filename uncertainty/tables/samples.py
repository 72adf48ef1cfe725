"""The columns of samples' results and of specifications, and moving a file's cells into them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from uncertainty.metrology.units import same_unit
from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables import qc
from uncertainty.tables.columns import Column, Heading, Table, find_table, is_element, is_summary_column
from uncertainty.tables.contents import is_value
from uncertainty.tables.grid import Conventions, Grid, read, text_of
from uncertainty.tables.qc import ANALYTE, UNIT
from uncertainty.tables.replicates import analyte_of, require_one_quantity, without_counters
from uncertainty.tables.sheets import Cell, Row, Sheet
from uncertainty.tables.words import RESULT_WORDS

MOST_VALUES = 40
RESULT = Column("result", Phrase("Result"), "result", RESULT_WORDS)
RUN = Column("run", Phrase("Run"), "text", ("batch", "serie", *qc.BATCH.aliases))
METHOD = Column("method", Phrase("Method"), "text", ("metodo",))
CORRECTED = Column("corrected", Phrase("Already corrected"), "text", ("corregido", "ya corregido"))
MEAN_OF = Column("mean_of", Phrase("Already a mean of"), aliases=("replicates", "replicas", "media de"))
SAMPLES = Column("samples", Phrase("Samples of the lot"), aliases=("muestras del lote",))
INPUTS = Column("inputs", Phrase("Equation's inputs"), "text", ("entradas",))
_DETAILS = (UNIT, RUN, METHOD, CORRECTED, MEAN_OF, SAMPLES, INPUTS)

SAMPLE = Column("sample_code", Phrase("Sample"), "text", ("muestra", "sample id", "sample name", "codigo de muestra"))
MATRIX = Column("matrix_name", Phrase("Matrix"), "text", qc.MATRIX.aliases)
OF_THE_SAMPLE = (
    SAMPLE,
    MATRIX,
    Column("customer", Phrase("Customer"), "text", ("cliente", "client")),
    Column("customer_address", Phrase("Customer's address"), "text", ("address", "direccion")),
    Column("sample_description", Phrase("Description"), "text", ("descripcion",)),
    Column("sampled_on", Phrase("Sampled on"), "date", ("sampled", "sampling date", "fecha de muestreo")),
    Column("received_on", Phrase("Received on"), "date", ("received", "fecha de recepcion", "recibido")),
    Column("analysed_from", Phrase("Analysed"), "date", ("date", "fecha", "analysis date", "fecha de analisis")),
)

SOURCE = Column(
    "source", Phrase("Source"), "text", ("fuente", "regulation", "norma", "reglamento", "normativa", "legislacion")
)
UPPER = Column(
    "upper_limit",
    Phrase("Upper limit"),
    "result",
    (
        *("mrl", "lmr", "max", "maximum", "maximo", "limit", "limite", "limite maximo", "contenido maximo"),
        *("maximum level", "maximum residue level", "maximum residue limit", "limite maximo de residuos"),
    ),
)
SPECIFICATION_COLUMNS = [
    ANALYTE,
    MATRIX,
    UPPER,
    Column("lower_limit", Phrase("Lower limit"), aliases=("min", "minimum", "minimo")),
    UNIT,
    SOURCE,
    Column("choice", Phrase("Decision rule"), "text", ("rule", "regla", "regla de decision")),
    Column("valid_from", Phrase("Valid from"), "date", ("from", "desde", "vigente desde")),
    Column("valid_until", Phrase("Valid until"), "date", ("until", "hasta", "vigente hasta")),
]

Found = tuple[Cell, Row, Heading]
"""A cell, and where the file has it."""


def result_columns(width: int = 0) -> list[Column]:
    """The grid widens at its end, so that is where replicates after the third go."""
    count = min(max(3, width - len(_DETAILS) - 1), MOST_VALUES)
    more = [Column(f"result{n}", Phrase("Replicate {number}", number=n), "result") for n in range(2, count + 1)]
    return [ANALYTE, RESULT, *more[:2], *_DETAILS, *more[2:]]


def value_keys(columns: Sequence[Column]) -> list[str]:
    return [column.key for column in columns if column.kind == "result"]


def arrange_sample(sheet: Sheet) -> tuple[Grid, dict[str, Any]]:
    """One sample's results, a row for each analyte, and by key what the table says beyond doubt about the sample."""
    grid = arrange_samples(sheet)
    count = len(OF_THE_SAMPLE)
    if len({text_of(row[0]).casefold() for row in grid.rows} - {""}) > 1:
        raise Refusal("the table holds several samples; use “Upload many samples” for it")
    reading = read(Grid(grid.columns[:count], [row[:count] for row in grid.rows]), Conventions())
    described, unclear = {}, []
    for column in OF_THE_SAMPLE:
        said = {row[column.key] for row in reading.rows} - {None}
        if len(said) > 1 or any(problem.column == column.key for problem in reading.problems):
            unclear.append(column.label)
        elif said:
            described[column.key] = said.pop()
    if unclear:
        grid.notes.append(Phrase("The table leaves these in doubt, so enter them above: {names}.", names=unclear))
    return Grid(grid.columns[count:], [row[count:] for row in grid.rows], notes=grid.notes), described


def arrange_samples(sheet: Sheet) -> Grid:
    """From a row per result, or a row per sample with a column per analyte. Rows that repeat are replicates."""
    table = _table(sheet)
    groups: dict[tuple[str, ...], tuple[dict[str, Found], list[Found]]] = {}
    empty = []
    for described, values in _entries(table):
        if not values and INPUTS.key not in described:
            empty.append(described[ANALYTE.key][1].number if ANALYTE.key in described else 0)
            continue
        identity = tuple(f"{key}={text_of(cell).casefold()}" for key, (cell, *_) in sorted(described.items()))
        groups.setdefault(identity, (described, []))[1].extend(values)
    if not groups:
        raise Refusal("the table holds no results")
    most = max(len(values) for _, values in groups.values())
    if most > MOST_VALUES:
        raise Refusal("a result may average at most {count} values", count=MOST_VALUES)
    if rows := sorted(set(empty) - {0}):
        table.notes.append(Phrase("Empty results were skipped in these rows: {rows}.", rows=rows[:20]))
    if averaged := sum(len(values) > 1 for _, values in groups.values()):
        table.notes.append(Phrase("Results with replicates, which are averaged: {count}.", count=averaged))
    columns = [*OF_THE_SAMPLE, *result_columns(most + len(_DETAILS) + 1)]
    keys = value_keys(columns)
    lines = [described | dict(zip(keys, values, strict=False)) for described, values in groups.values()]
    return _grid(columns, lines, table)


def _table(sheet: Sheet) -> Table:
    """A first row with no plain number, such as one with a slip in it, must not be taken for the header."""
    table = find_table(sheet)
    for position, row in enumerate([] if table.find(ANALYTE, SAMPLE) else sheet.rows[:10]):
        if any(column.answers_to(text_of(cell)) for cell in row.cells for column in (ANALYTE, SAMPLE)):
            headings = [Heading(index, text_of(cell)) for index, cell in enumerate(row.cells) if cell != ""]
            return Table(headings, list(sheet.rows[position + 1 :]), list(sheet.notes), has_header=True)
    return table


def _entries(table: Table) -> Iterator[tuple[dict[str, Found], list[Found]]]:
    found = table.find(*OF_THE_SAMPLE, ANALYTE, *_DETAILS) if table.has_header else _by_content(table)
    is_wide = ANALYTE.key not in found
    others = [each for each in without_counters(table) if each not in found.values()]
    others = [each for each in others if not is_summary_column(each) or (is_wide and is_element(each, others))]
    if is_wide or not table.has_header:
        results = [each for each in others if any(is_value(row.cells[each.position]) for row in table.rows)]
    else:
        results = [each for each in others if RESULT.answers_to(each.stem)]
    if is_wide and any(RESULT.answers_to(each.stem) for each in results):
        raise Refusal("no column of analytes was found; head it “Analyte”")
    if not results and INPUTS.key not in found:
        raise Refusal("no column of results was found; head it “Result”")
    require_one_quantity(results)
    table.note_unused([*found.values(), *results])
    units = {each.unit for each in results if each.unit}
    by_unit: dict[tuple[str, str], list[Heading]] = {}
    for heading in results:
        by_unit.setdefault((analyte_of(heading) if is_wide else "", heading.unit or ""), []).append(heading)
    for row in table.rows:
        described = _filled(row, found)
        takes_header_unit = _takes_header_unit(described.get(UNIT.key), units)
        for (analyte, unit), headings in by_unit.items() or [(("", ""), [])]:
            named: dict[str, Found] = {}
            if analyte:
                named[ANALYTE.key] = (analyte, row, headings[0])
            if unit and takes_header_unit:
                named[UNIT.key] = (unit, row, headings[0])
            yield described | named, [(row.cells[h.position], row, h) for h in headings if row.cells[h.position] != ""]


def _takes_header_unit(own: Found | None, units: set[str]) -> bool:
    """The row's unit comes first. But it cannot speak for columns in several units, so it must be one of theirs."""
    if own is None:
        return True
    if all(same_unit(min(units), each) for each in units):
        return False
    if not any(same_unit(text_of(own[0]), each) for each in units):
        raise Refusal("the columns of results must all be in one unit")
    return True


def _by_content(table: Table) -> dict[str, Heading]:
    """With no header, the columns of words are the analyte and then the unit."""
    words = [each for each in table.headings if not any(is_value(row.cells[each.position]) for row in table.rows)]
    if not 1 <= len(words) <= 2 or words[0] is not table.headings[0]:
        raise Refusal("the columns cannot be told apart; head them “Analyte”, “Result” and “Unit”")
    return dict(zip((ANALYTE.key, UNIT.key), words, strict=False))


def _filled(row: Row, found: Mapping[str, Heading]) -> dict[str, Found]:
    return {key: (row.cells[each.position], row, each) for key, each in found.items() if row.cells[each.position] != ""}


def _grid(columns: list[Column], lines: Sequence[Mapping[str, Found]], table: Table) -> Grid:
    grid = Grid(columns, [], notes=table.notes)
    for number, line in enumerate(lines):
        grid.rows.append([line[column.key][0] if column.key in line else "" for column in columns])
        first = next(iter(line.values()))[1]
        for position, column in enumerate(columns):
            _cell, row, heading = line.get(column.key, ("", first, column.label))
            grid.origins[number, position] = (row.number, str(heading))
    return grid


def arrange_specifications(sheet: Sheet) -> Grid:
    table = _table(sheet)
    found = table.find(*SPECIFICATION_COLUMNS)
    limits = [found[key] for key in ("upper_limit", "lower_limit") if key in found]
    if ANALYTE.key not in found or not limits:
        raise Refusal("head the columns “Analyte”, and “Upper limit” or “Lower limit”")
    if len({each.unit for each in limits if each.unit}) > 1:
        raise Refusal("the two limits must be in one unit")
    table.note_unused(list(found.values()))
    lines = [line for row in table.rows if (line := _filled(row, found))]
    for line in lines:
        if headed := next((each for each in limits if each.unit), None):
            line.setdefault(UNIT.key, (headed.unit or "", next(iter(line.values()))[1], headed))
        if UPPER.key in line and isinstance(text := line[UPPER.key][0], str):
            # Lists of residue limits mark those that are set at the LOQ with an asterisk.
            line[UPPER.key] = (text.removesuffix("(*)").rstrip("* "), *line[UPPER.key][1:])
    return _grid(SPECIFICATION_COLUMNS, lines, table)
