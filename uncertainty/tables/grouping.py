"""Finding what a study's results are grouped by: the labels in a column, or the columns themselves."""

import re

from uncertainty.phrases import Phrase, verbatim
from uncertainty.tables.columns import Column, Heading, Table, is_summary_column
from uncertainty.tables.grid import texts_under
from uncertainty.tables.qc import ANALYST, ANALYTE, BATCH, DATE, INSTRUMENT, LEVEL, MATRIX, UNIT
from uncertainty.tables.structure import is_date
from uncertainty.tables.words import simplified


def _named(name: str, *aliases: str) -> Column:
    return Column(name, verbatim(name), "text", aliases)


_LABORATORY = _named("group", "grupo", "lab", "laboratory", "laboratorio", "lab code", "participant", "participante")
_MATERIAL = _named("level", "nivel", "bottle")
_DAY, _RUN = _named("day", "dia"), _named("run", "serie")
_SAMPLE = _named("sample", "muestra", "item", "pair", "par", "pareja", "id", "code", "codigo")
_ROW = _named("no", "nº", "#")
_SUBSAMPLE = _named("subsample", "submuestra")
_KINDS = (_LABORATORY, _MATERIAL, _DAY, _RUN, _SAMPLE, _ROW)
GROUP = Column("group", Phrase("Group"), "text", tuple(word for each in _KINDS for word in (each.key, *each.aliases)))
MATERIALS = (_MATERIAL, _SAMPLE)
COUNTER = Column("counter", Phrase("Replicate"), "text", ("replica", "rep", "repeticion"))
_NESTING = ((_LABORATORY, _MATERIAL, MATRIX, LEVEL), (_DAY, DATE), (_RUN, BATCH, ANALYST, INSTRUMENT), (_SAMPLE,))
"""From the outside in: a laboratory works on several days, and a day has several runs."""
_IDENTIFIER = re.compile(
    r"(?i)(?:(?:id|c[oó]digo|n[uú]mero|n\.?[º°o]\.?) (?:del? (?:la )?)?)?"
    r"(.+?)(?:[ _]?(?:id|code|no\.?|nr\.?|number|#))?"
)
_LABELS = (GROUP, DATE, BATCH, MATRIX, ANALYST, INSTRUMENT, LEVEL, _SUBSAMPLE, COUNTER)


def names_rows(heading: Heading, *columns: Column) -> bool:
    """Whether it is one of these labels, or else of any. “Sample ID” and “Nº de muestra” are “Sample”."""
    subject = match[1] if (match := _IDENTIFIER.fullmatch(heading.name)) and not heading.unit else heading.name
    return any(heading.is_one_of(each) or each.answers_to(subject) for each in columns or _LABELS)


def _depth(name: str) -> int | None:
    heading = Heading(0, _DAY.key if is_date(name) else name)
    return next((depth for depth, kinds in enumerate(_NESTING) if names_rows(heading, *kinds)), None)


def _column_depth(heading: Heading) -> int | None:
    """Of “Day 1” or “Lab A”. “Sample A” and “Sample B” are more often the halves of a pair."""
    if re.fullmatch(r".+ [A-Z]", heading.name):
        return None if names_rows(Heading(0, heading.name[:-2]), _SAMPLE) else _depth(heading.name[:-2])
    return _depth(heading.text if is_date(heading.text) else heading.stem)


def _beside(table: Table, values: list[Heading]) -> list[Heading]:
    return [each for each in table.headings if each not in values and not is_summary_column(each)]


def _labels(table: Table, heading: Heading) -> list[str]:
    return [text.casefold() for text in texts_under(table, heading) if text]


def _numbers_replicates(table: Table, heading: Heading) -> bool:
    """Under the header “Replicate”, or as “Rep 1” and “Rep 2”."""
    labels = _labels(table, heading)
    stems = {simplified(label).rstrip("0123456789") for label in labels}
    return len(set(labels)) == len(table.rows) and (names_rows(heading, COUNTER) or all(map(COUNTER.answers_to, stems)))


def are_occasions(values: list[Heading]) -> bool:
    """Whether each is a day, a run, an analyst or an instrument."""
    return all(_column_depth(each) in (_depth(_DAY.key), _depth(_RUN.key)) for each in values)


def columns_are_groups(table: Table, values: list[Heading]) -> bool:
    """“Day 1” and “Day 2” are groups beside “Sample”, but “Sample 1” and “Sample 2” are replicates beside “Day”."""
    others = _beside(table, values)
    depths = [depth for each in values if (depth := _column_depth(each)) is not None]
    if len(depths) < len(values):
        return len(others) == 1 and _numbers_replicates(table, others[0])
    varying = [each for each in others if len(set(_labels(table, each))) > 1]
    return not any((depth := _depth(each.name)) is not None and depth < min(depths) for each in varying)


def group_label(table: Table, values: list[Heading], own: tuple[Column, ...]) -> Heading | None:
    """The study's `own` kind of label comes first. One that cannot tell groups apart comes last."""
    others = _beside(table, values)
    known = [
        each for kind in (*own, GROUP, _SUBSAMPLE, BATCH, DATE, MATRIX) for each in others if names_rows(each, kind)
    ]

    def is_idle(heading: Heading) -> bool:
        count = len(set(_labels(table, heading)))
        names_results = len(values) == 1 and count == len(table.rows) and names_rows(heading, _SAMPLE)
        return count == 1 or names_results or heading.is_one_of(_ROW)

    unknown = (each for each in others if not each.is_one_of(ANALYTE, UNIT, COUNTER))
    return min(known, key=is_idle) if known else next(unknown, None)
