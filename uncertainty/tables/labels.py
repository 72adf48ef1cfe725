"""What a column of labels, or a set of columns of results, tells apart: days, samples, levels and so on."""

import re
from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cached_property

from uncertainty.phrases import Phrase, verbatim
from uncertainty.tables.columns import Column, Heading, Table, is_summary_column, limit_columns
from uncertainty.tables.contents import is_date
from uncertainty.tables.dates import without_time
from uncertainty.tables.grid import texts_under
from uncertainty.tables.numbers import counts_from_one
from uncertainty.tables.qc import ANALYST, ANALYTE, BATCH, DATE, INSTRUMENT, LEVEL, MATRIX, NOMINAL, UNIT
from uncertainty.tables.replicates import names_a_turn
from uncertainty.tables.words import simplified


class Subject(IntEnum):
    """From the outside in: a laboratory works on several days, and a day has several runs."""

    GROUP = auto()
    LABORATORY = auto()
    LEVEL = auto()
    MATRIX = auto()
    DAY = auto()
    RUN = auto()
    OPERATOR = auto()
    """An analyst or an instrument."""
    BOTTLE = auto()
    SAMPLE = auto()
    SUBSAMPLE = auto()
    VIAL = auto()
    """More often a place in the autosampler than a portion of the material."""
    NAME = auto()
    """A code that does not say what it stands for."""
    PORTION = auto()
    """Usually numbers the replicates, but may name the groups where nothing else does."""
    REPLICATE = auto()
    ROW = auto()


OCCASIONS = frozenset([Subject.DAY, Subject.RUN, Subject.OPERATOR])
MATERIALS = frozenset([Subject.LEVEL, Subject.MATRIX])
PARTS = frozenset([Subject.BOTTLE, Subject.SAMPLE, Subject.SUBSAMPLE, Subject.VIAL])
NUMBERINGS = frozenset([Subject.PORTION, Subject.REPLICATE, Subject.ROW])


def _named(words: str) -> Column:
    first, *others = words.split()
    return Column(first, verbatim(first), "text", tuple(others))


GROUP = Column("group", Phrase("Group"), "text", ("grupo",))
_COUNTER = Column("counter", Phrase("Replicate"), "text", ("replica", "rep", "repeticion"))
_DAY = _named("day dia jornada")
_HEADERS = {
    Subject.GROUP: (GROUP,),
    Subject.LABORATORY: (_named("lab laboratory laboratorio participant participante"),),
    Subject.LEVEL: (LEVEL, NOMINAL, _named("certifiedvalue valorcertificado")),
    Subject.MATRIX: (MATRIX, _named("material product food")),
    Subject.DAY: (DATE, _DAY, _named("week semana month mes")),
    Subject.RUN: (BATCH, _named("run serie")),
    Subject.OPERATOR: (ANALYST, INSTRUMENT),
    Subject.BOTTLE: (_named("bottle botella jar frasco envase bag bolsa sachet container"),),
    Subject.SAMPLE: (_named("sample muestra item pair par pareja"),),
    Subject.VIAL: (_named("vial"),),
    Subject.SUBSAMPLE: (_named("subsample submuestra"),),
    Subject.NAME: (_named("id code codigo"),),
    Subject.REPLICATE: (_COUNTER,),
    Subject.ROW: (_named("no nº #"),),
}
_PORTION = _named(
    "portion testportion porcion aliquot alicuota half mitad duplicate duplicado inj injection inyeccion "
    "analysis analisis determination determinacion measurement medicion medida"
)
"""These words may also head results, so they count only beside them."""
_IN_TURN = _named("original dup duplicate duplicado repeat first second primero segundo")
_IDENTIFIER = re.compile(
    r"(?i)(?:(?:id|c[oó]digo|nombre|n[uú]mero|n\.?[º°o]\.?) (?:del? (?:la )?)?)?"
    r"(.+?)(?:[ _]?(?:id|code|name|no\.?|nr\.?|number|#))?"
)
_CODE = re.compile(r"(?i).+[ _](?:id|code|no\.?|nr\.?)")
"""Not “number”, which ends the names of measurands too."""
_OTHER_EVENT = re.compile(
    r"(?i)expir|rece[ip]|recib|caduc|sampl|muestr|collect|report|inform|prepar|print|approv|aprob|ent[er]|regis"
)
"""Dates that are not those of the analysis."""
_NUMBERED = re.compile(r"(.*?)[ _#]*(\d[\d.,]*|(?<= )[A-Z])")
_GRADE = re.compile(
    r"(?:level|nivel|spike|control|qc)?(?:low|mid|medium|high|baj[oa]|medio|alt[oa])(?:level|spike|control|qc)?"
)
_DUPLICATE_MARK = re.compile(r"(?<=.)[-_ (]+(?:dup|duplicate|duplicado|duplicada|bis)[.)]?$")
_LONGEST_LABEL, _ONE_LEVEL = 200, 1.1


def _named_thing(heading: Heading) -> str:
    return match[1] if (match := _IDENTIFIER.fullmatch(heading.name)) and not heading.unit else heading.name


def subject_of(heading: Heading) -> Subject | None:
    """By the header alone. “Sample ID” and “Nº de muestra” are “Sample”."""
    name = _named_thing(heading)
    for subject, columns in _HEADERS.items():
        if heading.is_one_of(*columns) or any(column.answers_to(name) for column in columns):
            return subject
    is_code = not heading.unit and _CODE.fullmatch(heading.name) and not _PORTION.answers_to(name)
    return Subject.NAME if is_code else None


def header_for(subject: Subject) -> str:
    return _HEADERS[subject][0].key


def numbers_items(texts: list[str]) -> bool:
    """A homogeneity study calls its bottles units too."""
    labels = set(texts) - {""}
    return len(labels) > 1 and all(re.fullmatch(r"[^\W\d]{0,3}[- ]?\d+", label) for label in labels)


def subject_across(values: list[Heading]) -> Subject | None:
    """What columns of results such as “Day 1” and “Day 2” stand for, if they all say the same."""
    if len(values) < 2:
        return None
    if all(is_date(each.text) for each in values):
        return Subject.DAY
    if all(_GRADE.fullmatch(simplified(each.name)) for each in values):
        return Subject.LEVEL
    parts = [match.groups() for each in values if (match := _NUMBERED.fullmatch(each.name))]
    if len(parts) < len(values):
        return None
    stems, marks = {simplified(stem) for stem, _mark in parts}, {mark for _stem, mark in parts}
    is_numbered = counts_from_one(marks) or all(map(str.isalpha, marks))
    if stems == {""}:  # “5 mg/kg” is an amount, but “1 (mg/kg)” a replicate with its unit
        are_amounts = all(each.unit for each in values) and not (is_numbered and "(" in values[0].text)
        return Subject.LEVEL if are_amounts else None
    subjects = {subject_of(Heading(0, stem)) for stem in stems}
    subject = subjects.pop() if len(subjects) == 1 else None
    if subject is Subject.LEVEL and is_numbered and not stems <= {"level", "nivel"}:
        return None  # “Spike 1” and “Spike 2” are replicates
    is_lettered_pair = subject is Subject.SAMPLE and marks == {"A", "B"}
    return None if subject in NUMBERINGS or is_lettered_pair else subject


@dataclass(frozen=True)
class Labels:
    """A column beside the results."""

    heading: Heading
    texts: list[str]
    may_be_day: bool = False
    """Whether dates in it would be those of the analyses."""

    @cached_property
    def subject(self) -> Subject | None:
        """Failing a known header, cells such as “Rep 1” or “Original” may tell."""
        if self.heading.text and (named := subject_of(self.heading)):
            return named
        if self.heading.is_one_of(UNIT):
            return Subject.BOTTLE
        filled = (text for text in self.texts if text)
        if self.may_be_day and all(map(is_date, filled)):
            return Subject.DAY
        stems = {simplified(text[:_LONGEST_LABEL]).rstrip("0123456789") for text in set(self.texts) if text}
        if all(map(_COUNTER.answers_to, stems)):
            return Subject.REPLICATE
        is_numbered = _PORTION.answers_to(_named_thing(self.heading)) and (len(stems) == 1 or max(map(len, stems)) <= 1)
        return Subject.PORTION if is_numbered or all(map(_IN_TURN.answers_to, stems)) else None

    @cached_property
    def _filled(self) -> list[str]:
        """A merged cell labels only the first of its rows."""
        filled = [""]
        for text in self.texts:
            filled.append(text or filled[-1])
        return filled[1:]

    @cached_property
    def keys(self) -> list[str]:
        """Equal for rows that name the same thing."""
        known = {text: self._key(text.casefold()) for text in set(self._filled)}
        return [known[text] for text in self._filled]

    def _key(self, text: str) -> str:
        if len(text) > _LONGEST_LABEL:
            return text
        if self.subject is Subject.DAY:
            return without_time(text)
        if self.subject is Subject.LEVEL and re.fullmatch(r"\d+[.,]\d+", text):
            return text.replace(",", ".").rstrip("0").rstrip(".")
        return _DUPLICATE_MARK.sub("", text)

    def text_at(self, index: int) -> str:
        return self._filled[index]

    @cached_property
    def count(self) -> int:
        return len(set(self.keys) - {""})

    @property
    def is_unique(self) -> bool:
        return self.count == len(self.texts)

    @property
    def is_one_level(self) -> bool:
        """Spikes that are weighed differ a little."""
        amounts = [float(key) for key in set(self.keys) if re.fullmatch(r"\d{1,15}(?:\.\d{1,15})?", key)]
        return self.subject is Subject.LEVEL and len(amounts) == self.count and max(amounts) < _ONE_LEVEL * min(amounts)

    @property
    def could_name_groups(self) -> bool:
        """Remarks are sparse, and weights or peak areas seldom repeat."""
        return all(self.texts) and 1 < self.count <= len(self.texts) / 2


def _may_date_analyses(heading: Heading) -> bool:
    return bool(re.search("(?i)date|fecha|time", heading.text)) and not _OTHER_EVENT.search(heading.text)


def names_replicates(names: list[str]) -> bool:
    """As “Replicate 1” and “Replicate 2” do, or “Original” and “Duplicate”."""
    headings = [Heading(0, name) for name in names]
    return all(
        names_a_turn(each) or _COUNTER.answers_to(each.stem) or _PORTION.answers_to(each.stem) for each in headings
    )


def labels_beside(table: Table, values: list[Heading]) -> list[Labels]:
    taken = {*values, *(each for each in limit_columns(table.headings) if not each.is_one_of(NOMINAL))}
    free = [
        each for each in table.headings if not (each in taken or is_summary_column(each) or each.is_one_of(ANALYTE))
    ]
    has_day = any(each.is_one_of(DATE, _DAY) for each in free)
    found = [Labels(each, texts_under(table, each), not has_day and _may_date_analyses(each)) for each in free]
    return [each for each in found if not each.heading.is_one_of(UNIT) or numbers_items(each.texts)]
