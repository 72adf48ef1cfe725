"""The columns beside an export's results that change what those mean, and must not be passed over as unused."""

import re
from collections import defaultdict
from collections.abc import Collection
from statistics import median

import numpy as np

from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables import qc
from uncertainty.tables.cells import Cell, Coded
from uncertainty.tables.columns import Frame, Heading, limit_columns
from uncertainty.tables.contents import holds_data
from uncertainty.tables.exports.cells import censors, is_unquantified
from uncertainty.tables.exports.columns import (
    CHECK,
    DATED,
    QUALIFIER,
    RECOVERY,
    REFERENCE,
    RESULTS,
    UNCLEAR,
    UNSPIKED,
    UNUSED,
    WIDE,
    Roles,
)
from uncertainty.tables.exports.results import describes_results, mostly
from uncertainty.tables.labels import Subject, subject_of
from uncertainty.tables.numbers import parse_number
from uncertainty.tables.replicates import unclear_results
from uncertainty.tables.values import DUPLICATE
from uncertainty.tables.words import simplified

_ROWS_LOOKED_AT, _FEWEST_RESULTS, _FEWEST_EQUAL = 500, 4, 6
_LIKE_A_RECOVERY, _LIKE_A_REPLICATE, _UNLIKE = (0.5, 1.5), (0.8, 1.25), 1.2
_NO_LEVEL = re.compile(r".*(dil|factor|multipl|volum|rack|version|istd|spec|lim|\((ml|g|ul|μl|min)\)).*")
_VERDICT = re.compile(
    r".*(status|estado|comment|coment|note|remark|observ|flag|pass|fail|outlier|cumpl|conform|westgard|accept|acept).*"
)
_ANY_NAME = frozenset(["", "name", "nombre", "description", "descripcion"])


def find_companions(frame: Frame, roles: Roles, stated: Collection[Heading], is_level_stated: bool) -> None:
    """Adds them to `roles`."""
    if not (results := [each for each in roles if roles[each] in RESULTS]):
        return
    free = [each for each in frame.headings if each not in stated and roles.get(each, UNUSED) is UNUSED]
    if len(results) == 1 and roles[results[0]] is qc.RESULT:
        seconds = [each for each in free if each.is_one_of(DUPLICATE) and each.unit in (None, results[0].unit)]
        results += [each for each in seconds if _is_within(_LIKE_A_REPLICATE, _ratio(frame, results[0], each))]
        roles |= dict.fromkeys(results, qc.RESULT)
    if len(results) == 1 and QUALIFIER not in roles.values():
        roles |= _qualifiers(frame, [each for each in free if each.is_one_of(QUALIFIER)], results[0])
    if qc.LEVEL in roles.values() and RECOVERY not in roles.values():
        roles |= {h: UNCLEAR for h in free if h.is_one_of(UNSPIKED) and any(_numbers(frame, h))}
        recoveries = [each for each in free if each.is_one_of(RECOVERY)]
        if len(results) == len(recoveries) == 1 and CHECK not in roles.values():
            roles[recoveries[0]] = CHECK
    free = [each for each in free if each not in results]
    if not {qc.LEVEL, REFERENCE} & set(roles.values()):
        guessed = [each for each in results if roles[each] is WIDE and each not in stated]
        levels = _possible_levels(frame, free, guessed, results)
        roles |= {each: UNCLEAR for each in levels if not (is_level_stated and _is_constant(frame, each))}
    names = [each for each in free if each not in roles and _holds_names(frame, each)]
    if len(results) == 1 and roles[results[0]] is WIDE and results[0] not in stated:
        roles |= {each: UNCLEAR for each in names if _parts_a_day(frame, roles, each)}
    if roles[results[0]] is DATED:
        roles |= {each: UNCLEAR for each in names if _parts_an_analyte(frame, roles, each, results[0])}
    if not {qc.LEVEL, REFERENCE, qc.CONTROL, qc.LOT} & set(roles.values()):
        roles |= {each: UNCLEAR for each in names if _parts_the_results(frame, roles, each, results[0])}


def _qualifiers(frame: Frame, flags: list[Heading], measured: Heading) -> Roles:
    """A spike at the LOQ is flagged “<LOQ” about every other time, and its number may still be meant to count."""
    found = {}
    for heading in flags:
        column = frame.columns[heading.position]
        if any(map(censors, column.values)):
            beside = frame.columns[measured.position].take(column.where(is_unquantified)).values
            found[heading] = UNCLEAR if any(map(_number, beside[:_ROWS_LOOKED_AT])) else QUALIFIER
    return found


def _possible_levels(
    frame: Frame, free: list[Heading], guessed: list[Heading], results: list[Heading]
) -> list[Heading]:
    """`guessed` were taken as analytes for their numbers alone. One that never varies may be the level too."""
    constant = [each for each in guessed if _is_constant(frame, each)]
    if len(frame.numbers) < _FEWEST_EQUAL or len(constant) > 1 or constant == results:
        constant = []
    measured = next(each for each in results if each not in constant)
    is_enough = len(frame.numbers) * len(results) >= _FEWEST_RESULTS
    return [
        each
        for each in (*free, *constant)
        if (each.is_one_of(qc.NOMINAL) and any(_numbers(frame, each)))
        or (is_enough and _results_scatter_about(frame, each, measured))
    ]


def _number(cell: Cell) -> float | None:
    """Roughly: no convention has been settled yet."""
    try:
        return cell if isinstance(cell, float) else parse_number(str(cell), "." if "." in str(cell) else ",")
    except Refusal:
        return None


def _numbers(frame: Frame, heading: Heading) -> list[float | None]:
    return list(map(_number, frame.columns[heading.position].values[:_ROWS_LOOKED_AT]))


def _is_constant(frame: Frame, heading: Heading) -> bool:
    return len(frame.columns[heading.position].values) == 1


def _ratio(frame: Frame, measured: Heading, other: Heading) -> float:
    """The median over the first rows, or 0."""
    columns = [frame.columns[each.position] for each in (measured, other)]
    pairs = [[_number(column[row]) for column in columns] for row in range(min(len(frame.numbers), _ROWS_LOOKED_AT))]
    return median([first / second for first, second in pairs if first and second] or [0])


def _is_within(limits: tuple[float, float], number: float) -> bool:
    return limits[0] < number < limits[1]


def _results_scatter_about(frame: Frame, heading: Heading, measured: Heading) -> bool:
    """As they do about a spike level, which has few values."""
    is_known = heading in limit_columns([heading]) or describes_results(heading) or heading.is_one_of(DUPLICATE)
    if (
        is_known
        or _NO_LEVEL.fullmatch(heading.text[:200].casefold())
        or subject_of(heading) not in (None, Subject.LEVEL)
    ):
        return False
    if 2 * len(frame.columns[heading.position].values) > len(frame.numbers):
        return False
    ratio = _ratio(frame, measured, heading)
    scales = (1e-3, 1, 1e3) if heading.unit and heading.unit != measured.unit else (1,)
    return any(_is_within(_LIKE_A_RECOVERY, scale * ratio) for scale in scales)


def _holds_names(frame: Frame, heading: Heading) -> bool:
    """A few, each in several rows, under a header that says nothing. “Pass” and “Fail” part the results too."""
    column = frame.columns[heading.position]
    if not 1 < len(set(column.values) - {""}) <= len(frame.numbers) / 2:
        return False
    is_verdict = any(_VERDICT.fullmatch(simplified(str(text)[:200])) for text in (heading.text, *column.values[:3]))
    return not (is_verdict or (heading.text and subject_of(heading)) or mostly(column, holds_data))


def _varies_within(names: Coded, groups: Coded) -> bool:
    return len(Coded.together(groups, names).values) > len(groups.values)


def _parts_a_day(frame: Frame, roles: Roles, heading: Heading) -> bool:
    """As the analytes of a long table do, whose one column of results would pass for an analyte. Two may be shifts."""
    names = frame.columns[heading.position]
    days = [frame.columns[each.position] for each in roles if roles[each] is qc.DATE]
    are_enough = len(names.values) > 2 or simplified(heading.text) in _ANY_NAME
    return are_enough and any(_varies_within(names, each) for each in days)


def _parts_an_analyte(frame: Frame, roles: Roles, heading: Heading, run: Heading) -> bool:
    """As “Added” and “Found” do, in a table with a column for each run."""
    filled = frame.columns[run.position].where(lambda cell: cell != "")
    names = frame.columns[heading.position].take(filled)
    analytes = [frame.columns[each.position].take(filled) for each in roles if roles[each] is qc.ANALYTE]
    return any(_varies_within(names, each) for each in analytes)


def _parts_the_results(frame: Frame, roles: Roles, heading: Heading, measured: Heading) -> bool:
    """Whether the first analyte reads much higher under one name than under another, as two controls would."""
    is_first = np.ones(len(frame.numbers), bool)
    for analytes in (frame.columns[each.position] for each in roles if roles[each] in (qc.ANALYTE, qc.MATRIX)):
        is_first &= analytes.codes == analytes.codes[0]
    by_name = defaultdict(list)
    for row in np.flatnonzero(is_first)[:_ROWS_LOOKED_AT].tolist():
        if (number := _number(frame.columns[measured.position][row])) is not None:
            by_name[frame.columns[heading.position][row]].append(number)
    groups = sorted((numbers for name, numbers in by_name.items() if name != "" and len(numbers) > 1), key=median)
    return len(groups) > 1 and min(groups[-1]) > _UNLIKE * max(groups[0]) > 0


def require_clear(frame: Frame, roles: Roles) -> None:
    if not (unclear := [each for each in roles if roles[each] is UNCLEAR]):
        return
    if not set(RESULTS) & set(roles.values()):
        raise unclear_results(unclear, place=("columns",))
    if unclear[0].is_one_of(UNSPIKED):
        meaning = Phrase("what the sample held before spiking, which has to be subtracted unless it was already")
    elif unclear[0].is_one_of(QUALIFIER):
        meaning = Phrase("qualifiers, which would make the numbers beside “<LOQ” censored results")
    elif not mostly(frame.columns[unclear[0].position], holds_data):
        meaning = Phrase("the names of analytes or controls, whose results would otherwise be pooled")
    else:
        meaning = Phrase("spike levels or reference values, without which no bias is calculated")
    raise Refusal(
        "the column “{column}” may hold {meaning}; say what it is, or that it is not used",
        place="columns",
        column=str(unclear[0]),
        meaning=meaning,
    )
