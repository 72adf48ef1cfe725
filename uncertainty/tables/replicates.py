"""Telling replicates from columns that only look like them: their numbering, and other quantities."""

import re
from collections.abc import Iterable, Sequence

from uncertainty.phrases import Refusal
from uncertainty.tables.cells import Cell
from uncertainty.tables.columns import Heading, Table
from uncertainty.tables.contents import is_value
from uncertainty.tables.numbers import counts_from_one
from uncertainty.tables.words import REPLICATE_WORDS, RESULT_NAMES, simplified

_NUMBERED = re.compile(r"(?i)\s*[(\[](?:r|rep|replicate|r[eé]plica)\W*\d+[)\]]$")
_IN_ORDER = re.compile(
    r"[a-z]?|first|second|third|original|dup|duplicate|repeat|primer[oa]|segund[oa]|tercer[oa]|duplicado|repeticion"
    r"|triplicate|triplicado|fourth|cuart[oa]|initial|inicial|retest|rerun|ii|iii|iv|vi|\d(?:[ao]|st|nd|rd|th)"
)


def counts_replicates(heading: Heading, others: Iterable[Heading], cells: Iterable[Cell]) -> bool:
    """A bare “Replicate” numbers the rows if it stands beside “Result”, or holds only 1, 2… or letters."""
    if simplified(heading.name) not in REPLICATE_WORDS or heading.unit:
        return False
    if any(simplified(each.stem) in RESULT_NAMES - REPLICATE_WORDS for each in others):
        return True
    labels = {str(cell).removesuffix(".0") for cell in cells if cell != "" and is_value(cell)}
    return counts_from_one(labels)


def without_counters(table: Table) -> list[Heading]:
    return [
        each
        for each in table.headings
        if not counts_replicates(each, table.headings, (row.cells[each.position] for row in table.rows))
    ]


def analyte_of(heading: Heading) -> str:
    """Brackets tell “Chromium (III)” from “Chromium (VI)”, so only a replicate's number is dropped."""
    return _NUMBERED.sub("", heading.name_and_unit[0])


def _quantity(heading: Heading) -> str:
    if (stem := simplified(heading.stem)) not in RESULT_NAMES:
        return simplified(analyte_of(heading))
    remark = simplified(re.sub(r"\d", "", analyte_of(heading).removeprefix(heading.name)))
    is_numbered = heading.name != heading.stem or _IN_ORDER.fullmatch(remark)
    return stem.removesuffix("s") + ("" if is_numbered else f" {remark}")


def by_quantity(headings: Sequence[Heading]) -> list[list[Heading]]:
    """The sets of columns that are replicates of each other. “Replicate 2” may follow a first of any name."""
    groups: dict[str, list[Heading]] = {}
    for heading in headings:
        quantity = _quantity(heading)
        is_later = heading.name.removeprefix(heading.stem).strip(" _#") not in ("", "1")
        if groups and is_later and quantity in REPLICATE_WORDS and quantity not in groups:
            quantity = next(reversed(groups))
        groups.setdefault(quantity, []).append(heading)
    return list(groups.values())


def are_recoveries(headings: Sequence[Heading]) -> bool:
    return all(re.search("recover|recupera|^%?rec%?$", simplified(each.name)) for each in headings)


def names_a_turn(heading: Heading) -> bool:
    """As “Original” and “Second” do."""
    return len(word := simplified(heading.stem)) > 1 and bool(_IN_ORDER.fullmatch(word))


def look_unlike(headings: Sequence[Heading]) -> bool:
    """Whether their names may be those of different things, as “Pb” and “Cd” are, and “A” and “B” are not."""
    named = [each for each in headings if not _IN_ORDER.fullmatch(simplified(each.stem))]
    is_qualified = any(each.name != each.name_and_unit[0] for each in named)
    kinds = len({simplified(each.stem) for each in named}) + (len(headings) - len(named) > 1)
    return kinds > 1 or (is_qualified and len(by_quantity(named)) > 1)


def require_one_quantity(headings: Sequence[Heading]) -> None:
    """Of the columns that are headed as results. Others, such as “A” and “B”, do not say what they hold."""
    if len(by_quantity([each for each in headings if simplified(each.stem) in RESULT_NAMES])) > 1:
        raise unclear_results(headings)


def unclear_results(headings: Sequence[Heading], place: tuple[str, ...] = ()) -> Refusal:
    names = [str(each) for each in headings[:10]]
    return Refusal("it is unclear which of these columns holds the results: {names}", place=place, names=names)
