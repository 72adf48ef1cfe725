"""Finding the columns that hold a study's results."""

import re

from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables.columns import Column, Heading, Table, is_summary_column, limit_columns
from uncertainty.tables.contents import listed
from uncertainty.tables.grid import texts_under
from uncertainty.tables.labels import subject_of
from uncertainty.tables.means import mean_column_notes
from uncertainty.tables.numbers import counts_from_one
from uncertainty.tables.qc import ANALYTE, SAMPLE, UNIT
from uncertainty.tables.replicates import (
    are_recoveries,
    by_quantity,
    names_a_turn,
    require_one_quantity,
    unclear_results,
)
from uncertainty.tables.words import BESIDE_RESULTS, REPLICATE_WORDS, simplified

_DAY_NUMBER = re.compile(r"20\d\d(?:0[1-9]|1[0-2])[0-3]\d|4\d{4}")
DUPLICATE = Column(
    "duplicate",
    Phrase("Second result"),
    aliases=("dup", "duplicate result", "repeat", "repeat result", "duplicado", "resultado duplicado"),
)


def value_headings(table: Table, words: tuple[str, ...], in_one_column: bool = False) -> list[Heading]:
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
    numbered = [h for h in candidates if simplified(h.stem) in ("rep", *REPLICATE_WORDS) and h.stem != h.name]
    others = set(found) - set(numbered)
    is_one_unit = all(each.unit in (None, other.unit) for each in numbered for other in others)
    if not in_one_column and len(_families(numbered)) == 1 and len(others) == 1 and is_one_unit:
        found = numbered  # the one beside them is their level or their mean
    elif len(found) == 1:
        found += second_results(table, candidates)
    if not found:
        found = list(filter(table.holds_numbers, candidates))
        found = [heading for heading in found if not _counts_rows(table, heading)] or found[-1:]
        if table.has_header:
            found = _likely_results(table, found, in_one_column)
        elif len(found) > 1 and _counts_days(table, found[0], found[1]):
            found = found[1:]
    if not found:
        raise Refusal("no column of results was found; head it “Result”")
    table.notes += mean_column_notes(table.rows, [heading.position for heading in found])
    if not table.has_header and len(table.headings) > 1:
        taken = listed([heading.position + 1 for heading in found])
        table.notes.append(Phrase("There is no header. These columns were taken as results: {names}.", names=taken))
    return found


def _likely_results(table: Table, numeric: list[Heading], in_one_column: bool) -> list[Heading]:
    """Beside “X1” and “X2”, or “A” and “B”, other numbers are ranges, weights or the codes of bottles."""
    recoveries = [each for each in numeric if are_recoveries([each])]
    found = [each for each in numeric if not _describes_results(each)] or recoveries or numeric
    if recoveries and len(found) == 1 and found != recoveries and not found[0].unit:
        raise unclear_results([*found, *recoveries])
    if len(families := _families(found)) == 1:
        marked = re.compile(re.escape(families[0][0].stem) + r"\W*\d+\W")  # as “X3*” is
        family = [each for each in found if each in families[0] or names_a_turn(each) or marked.fullmatch(each.name)]
        are_replicates = not in_one_column and simplified(family[0].stem) in ("r", "rep") and not family[0].unit
        if are_replicates or {each.unit for each in found} - {None} <= {each.unit for each in family}:
            return family
    if len(found) == 1 and second_results(table, found):  # “Sample” beside “Duplicate” may hold the first results
        firsts = [each for each in table.headings if each.is_one_of(SAMPLE) and table.holds_numbers(each)]
        return [each for each in firsts if not all(map(str.isdigit, filter(None, texts_under(table, each))))] + found
    return found


def _describes_results(heading: Heading) -> bool:
    """“R” is a range, but “R1” a replicate."""
    word = simplified(heading.stem).strip("%")
    return word in BESIDE_RESULTS and (len(word) > 1 or heading.stem == heading.name)


def _families(headings: list[Heading]) -> list[list[Heading]]:
    """The sets of columns that are numbered from 1, or lettered from A."""
    by_stem: dict[str, list[Heading]] = {}
    for each in (each for each in headings if each.stem not in ("", each.name)):
        by_stem.setdefault(simplified(each.stem), []).append(each)
    numbered = [
        family
        for family in by_stem.values()
        if counts_from_one({each.name.removeprefix(each.stem).strip(" _#") for each in family})
    ]
    lettered = [each for each in headings if len(each.name) == 1 and each.name.isalpha()]
    lettered = lettered if {"A", "B"} <= {each.name.upper() for each in lettered} else []
    return [family for family in (*numbered, lettered) if len(family) > 1]


def one_series(table: Table, words: tuple[str, ...]) -> list[Heading]:
    """Columns with unlike names may be unlike things, such as a result and its z score. Only a unit tells which."""
    found = value_headings(table, words, in_one_column=True)
    require_one_quantity(found)
    is_qualified = any(heading.name != heading.name_and_unit[0] for heading in found)
    if len({simplified(heading.stem) for heading in found}) > 1 or (is_qualified and len(by_quantity(found)) > 1):
        with_unit = [heading for heading in found if heading.unit]
        if len(with_unit) == 1:
            return with_unit
        names = ", ".join(map(str, found))
        table.notes.append(Phrase("These columns were all taken as results of one series: {names}.", names=names))
    return found


def second_results(table: Table, headings: list[Heading]) -> list[Heading]:
    """“Duplicate” may also number or flag the rows of a long table."""
    numeric = [each for each in headings if each.is_one_of(DUPLICATE) and table.holds_numbers(each)]
    return [h for h in numeric if not (set(texts_under(table, h)) <= {"", "0", "1", "2"} or _counts_rows(table, h))]


def _counts_rows(table: Table, heading: Heading) -> bool:
    """Whether the column runs 1, 2, 3…, each perhaps repeated: such numbers are labels."""
    labels = list(dict.fromkeys(text.removesuffix(".0") for text in texts_under(table, heading)))
    labels = [label for label in labels if label]
    fewest = 2 if heading == table.headings[0] and len(table.rows) > 3 else 3
    return len(labels) >= fewest and counts_from_one(labels)


def _counts_days(table: Table, heading: Heading, beside: Heading) -> bool:
    """Whether the column holds dates in order, written as 20260331 or as a spreadsheet's count of days."""
    texts = texts_under(table, heading)
    is_like_results = any(map(_DAY_NUMBER.fullmatch, texts_under(table, beside)))
    return len(texts) > 2 and texts == sorted(texts) and all(map(_DAY_NUMBER.fullmatch, texts)) and not is_like_results


def note_empty_cells(table: Table, values: list[Heading]) -> None:
    if rows := [row.number for row in table.rows if any(row.cells[h.position] == "" for h in values)]:
        table.notes.append(Phrase("Empty cells were skipped in these rows: {rows}.", rows=listed(rows)))
