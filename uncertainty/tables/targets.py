"""Finding the targets, samples and analytes in a table of the duplicate method."""

import re
from dataclasses import dataclass, field, replace

from uncertainty.phrases import Phrase, Refusal, verbatim
from uncertainty.tables import qc
from uncertainty.tables.columns import Column, Heading, Table, empty_notes, find_table, is_element, is_summary_column
from uncertainty.tables.grid import text_of, texts_under
from uncertainty.tables.labels import NUMBERINGS, Labels, labels_beside
from uncertainty.tables.pooling import first_stranger, mixture_note
from uncertainty.tables.qc import ANALYST, BATCH, DATE, INSTRUMENT, MATRIX, RESULT, UNIT
from uncertainty.tables.replicates import analyte_of, require_one_quantity, without_counters
from uncertainty.tables.sheets import Row, Sheet
from uncertainty.tables.values import note_empty_cells
from uncertainty.tables.words import RESULT_WORDS

TARGET = Column(
    "target",
    Phrase("Target"),
    "text",
    (
        *("sampling target", "sample target", "site", "location", "point", "plot", "lot", "name", "id", "no", "nº"),
        *("target id", "site id", "field", "station", "finca", "estacion"),
        *("sitio", "punto", "punto de muestreo", "objeto", "objeto de muestreo", "parcela", "lote", "nombre"),
    ),
)
X = Column("x", Phrase("X (east)"), aliases=("east", "easting", "longitude", "lon", "long", "este", "longitud"))
Y = Column("y", Phrase("Y (north)"), aliases=("north", "northing", "latitude", "lat", "norte", "latitud"))
ANALYTE = replace(
    qc.ANALYTE,
    aliases=(*qc.ANALYTE.aliases, "element", "elemento", "parameter", "parametro", "measurand", "mensurando"),
)

_SAMPLE = Column("sample", Phrase("Sample"), "text", ("sample id", "sample no", "muestra", "duplicate", "duplicado"))
_SUBSAMPLE = Column("subsample", Phrase("Subsample"), "text", ("submuestra",))
_VALUE = Column("value", Phrase("Result"), aliases=(*RESULT_WORDS, "analysis", "analisis", "rep"))
_COUNTER = Column("counter", Phrase("Replicate"), "text", ("replica", "rep", "repeticion", "analysis", "analisis"))
_CODE = Column("id", verbatim("id"), "text", ("no", "nº", "name", "nombre"))
_ANALYSIS = Column("analysis", verbatim("analysis"), "text", ("analisis",))
_DESCRIPTIVE = (ANALYST, ANALYTE, BATCH, DATE, INSTRUMENT, MATRIX, UNIT, TARGET, X, Y)
_CELL = re.compile(
    r"(.*?)[\W_]*(?:s|m|sample|muestra)\s*(\d{1,2})[\W_]*(?:a|analysis|an[aá]lisis)\s*(\d{1,2})[\W_]*(.*)", re.I
)

Cell = tuple[Row, Heading]


@dataclass
class Target:
    name: str
    first: Row
    samples: dict[object, list[Cell]] = field(default_factory=dict)


def _text(row: Row, heading: Heading | None) -> str:
    return text_of(row.cells[heading.position]) if heading else ""


class TargetReader:
    """Works out what each column of a file is."""

    def __init__(self, sheet: Sheet) -> None:
        self.table: Table = find_table(sheet)
        if not self.table.rows:
            raise Refusal("the table has no rows of results")
        self._places = {row.number: index for index, row in enumerate(self.table.rows)}
        self.found = self.table.find(TARGET, _SAMPLE, _SUBSAMPLE, X, Y, ANALYTE, UNIT)
        places = [each for each in self.table.headings if each.is_one_of(TARGET) and not each.is_one_of(_CODE)]
        first = self.found.get(TARGET.key)
        if places and first and len(set(texts_under(self.table, first))) == len(self.table.rows):  # it numbers the rows
            self.found[TARGET.key] = places[0]
        self.wide: dict[Heading, tuple[int, int]] = {}
        """For RANOVA's layout: each column's sample and analysis."""
        self.values: dict[str, list[Heading]] = {}
        """The columns of results, by the analyte that their headers name."""
        for heading in self.table.headings:
            if len(heading.name) < 250 and (match := _CELL.fullmatch(heading.name)):
                self.wide[heading] = int(match[2]), int(match[3])
                self.values.setdefault(f"{match[1]} {match[4]}".strip(), []).append(heading)
        self.target, self.sample = self._labels()
        self.within_target: list[Labels] = []
        """Such as the plots of a farm."""
        if not self.wide:
            self._find_values()
        if not self.wide:
            self._check_samples()
        used = [*(each.heading for each in self.within_target), self.target, self.sample]
        used += [*(self.found.get(each.key) for each in (X, Y, ANALYTE, UNIT))]
        self.table.note_unused([*filter(None, used), *(each for group in self.values.values() for each in group)])
        note_empty_cells(self.table, [each for group in self.values.values() for each in group])
        self.table.notes += empty_notes([each for each in self.table.empty if _CELL.fullmatch(each.name[:250])])

    def _labels(self) -> tuple[Heading | None, Heading | None]:
        named = [self.found[each.key] for each in (TARGET, _SAMPLE, _SUBSAMPLE) if each.key in self.found]
        if len(named) == 3:
            raise Refusal("the table has targets, samples and subsamples; the duplicate method takes two of them")
        if len(named) == 2 and not self.wide:
            return named[0], named[1]
        free = [each for each in self.table.headings if each not in self.wide and not each.is_one_of(*_DESCRIPTIVE)]
        if not self.wide and len(self.table.headings) == 3:
            return self._two_labels()
        words = [each for each in free if not self.table.holds_numbers(each)]
        if not named and not words and len(free) == (1 if self.wide else 5):
            words = free
        return next(iter(named or words), None), None

    def _two_labels(self) -> tuple[Heading | None, Heading | None]:
        """Of a table with three columns. Whether samples are named anew in each target or not, their cells tell."""
        results = [each for each in self.table.headings if each.is_one_of(RESULT)] or self.table.headings
        labels = labels_beside(self.table, results[-1:])
        if len(labels) < 2 or any(each.heading.is_one_of(_ANALYSIS) for each in labels):
            return None, None
        pairs = len(set(zip(labels[0].keys, labels[1].keys, strict=True)))
        is_nested = pairs < 1.5 * max(each.count for each in labels)  # samples numbered anew would give twice as many

        def as_target(column: Labels) -> tuple[bool, int, bool]:
            is_named = column.heading == self.found.get(TARGET.key)
            return is_named, -column.count if is_nested else column.count, not column.heading.is_one_of(_SAMPLE)

        target, sample = (each.heading for each in sorted(labels, key=as_target, reverse=True))
        note = Phrase(
            "“{target}” was read as the targets, and “{sample}” as their samples.",
            target=str(target),
            sample=str(sample),
        )
        self.table.notes.append(note)
        return target, sample

    def _find_values(self) -> None:
        rest = [
            each
            for each in without_counters(self.table)
            if each not in (self.target, self.sample)
            and not each.is_one_of(*_DESCRIPTIVE)
            and (not is_summary_column(each) or (self.sample and is_element(each, self.table.headings)))
            and not (self.sample and each.is_one_of(_COUNTER))
        ]
        results = [each for each in rest if _VALUE.answers_to(each.stem) or re.fullmatch(r"[aA]\d+", each.name)]
        numeric = results or [each for each in rest if self.table.holds_numbers(each)]
        require_one_quantity(results)
        if self.sample and numeric:
            for each in numeric:
                self.values.setdefault("" if results else analyte_of(each), []).append(each)
        elif not self.sample and len(numeric) == 4:
            self.wide = dict(zip(numeric, [(1, 1), (1, 2), (2, 1), (2, 2)], strict=True))
            self.values[""] = numeric
            self.table.notes.append(Phrase("The four columns of results were taken as S1A1, S1A2, S2A1 and S2A2."))
        else:
            raise Refusal(
                "the design was not recognised; head the columns “Target”, S1A1, S1A2, S2A1 and S2A2, "
                "or “Target”, “Sample” and “Result”"
            )

    def _check_samples(self) -> None:
        """Rows of one sample that differ in their plot are other targets. Other differences are pointed out."""
        columns = labels_beside(self.table, [each for group in self.values.values() for each in group])
        naming = [each for each in columns if each.heading in (self.target, self.sample)]
        for column in (each for each in columns if each not in naming and not each.is_unique):
            samples: dict[tuple[str, ...], list[int]] = {}
            for index, key in enumerate(zip(*(each.keys for each in (*naming, *self.within_target)), strict=True)):
                samples.setdefault(key, []).append(index)
            if column.heading == self.found.get(ANALYTE.key) or first_stranger(column, list(samples.values())) is None:
                continue
            parts = sum(len({column.keys[index] for index in members}) for members in samples.values())
            keeps_analyses = 1.5 * parts <= len(column.keys) * len(next(iter(self.values.values())))
            if column.heading.is_one_of(TARGET) and not column.heading.is_one_of(_CODE) and keeps_analyses:
                self.within_target.append(column)
            elif column.subject not in NUMBERINGS and (column.subject or column.could_name_groups):
                self.table.notes += mixture_note([column])

    def analytes(self) -> dict[str, tuple[list[Row], list[Heading]]]:
        """Each analyte's rows and columns. A name that stands only in its block's first row holds for the block."""
        column = self.found.get(ANALYTE.key)
        if column is None:
            return {name: (self.table.rows, headings) for name, headings in self.values.items()}
        if len(self.values) > 1:
            raise Refusal("it is unclear which of these columns holds the results: {names}", names=list(self.values))
        headings, name = next(iter(self.values.values())), ""
        spellings: dict[str, str] = {}
        found: dict[str, tuple[list[Row], list[Heading]]] = {}
        for row in self.table.rows:
            name = _text(row, column) or name
            found.setdefault(spellings.setdefault(name.casefold(), name), ([], headings))[0].append(row)
        return found

    def targets(self, rows: list[Row], headings: list[Heading]) -> list[Target]:
        return self._from_wide(rows, headings) if self.wide else self._from_long(rows, headings)

    def _from_wide(self, rows: list[Row], headings: list[Heading]) -> list[Target]:
        places = sorted({self.wide[each]: each for each in headings}.items())
        if len(places) < len(headings):
            raise Refusal("two columns of results have the same name; head each with its analyte, as in “Pb S1A1”")
        found = []
        for row in rows:
            found.append(target := Target(_text(row, self.target), row))
            for (sample, _analysis), heading in places:
                target.samples.setdefault(sample, []).append((row, heading))
        return found

    def _from_long(self, rows: list[Row], headings: list[Heading]) -> list[Target]:
        """An empty label, as merged cells leave it, repeats the one above."""
        found: dict[str, Target] = {}
        name = sample = ""
        for row in rows:
            own = _text(row, self.target)
            sample = _text(row, self.sample) or (sample if own in ("", name) else "")
            name = own or name
            if not (name and sample):
                raise Refusal("row {row} does not name its target and its sample", row=row.number)
            whole = " · ".join([name, *(each.text_at(self._places[row.number]) for each in self.within_target)])
            target = found.setdefault(whole.casefold(), Target(whole, row))
            target.samples.setdefault(sample.casefold(), []).extend((row, each) for each in headings)
        return list(found.values())

    def unit(self, rows: list[Row]) -> str | None:
        units = {_text(row, self.found.get(UNIT.key)) for row in rows} - {""}
        if len(units) > 1:
            raise Refusal("one analyte's results are in several units: {units}", units=sorted(units)[:5])
        return next(iter(units), None)
