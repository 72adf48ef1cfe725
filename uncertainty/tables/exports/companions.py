"""The columns beside an export's results that change what those mean, and must not be passed over as unused."""

from collections import defaultdict
from collections.abc import Collection
from statistics import median

import numpy as np

from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables import qc
from uncertainty.tables.cells import Cell, Coded
from uncertainty.tables.columns import Frame, Heading, limit_columns
from uncertainty.tables.contents import holds_data
from uncertainty.tables.exports.cells import censors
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

_ROWS_LOOKED_AT, _FEWEST_RESULTS = 500, 4
_LIKE_A_RECOVERY, _UNLIKE = (0.5, 1.5), 1.2


def find_companions(frame: Frame, roles: Roles, stated: Collection[Heading]) -> None:
    """Adds them to `roles`."""
    results = [each for each in roles if roles[each] in RESULTS]
    free = [each for each in frame.headings if each not in stated and roles.get(each, UNUSED) is UNUSED]
    if len(results) == 1 and QUALIFIER not in roles.values():
        flags = [h for h in free if h.is_one_of(QUALIFIER) and any(map(censors, frame.columns[h.position].values))]
        roles |= dict.fromkeys(flags, QUALIFIER)
    if qc.LEVEL in roles.values() and RECOVERY not in roles.values():
        roles |= {h: UNCLEAR for h in free if h.is_one_of(UNSPIKED) and any(_numbers(frame, h))}
        recoveries = [each for each in free if each.is_one_of(RECOVERY)]
        if len(results) == len(recoveries) == 1 and CHECK not in roles.values():
            roles[recoveries[0]] = CHECK
    if results and not {qc.LEVEL, REFERENCE} & set(roles.values()):
        alike = [each for each in results if roles[each] is WIDE and each not in stated and _is_constant(frame, each)]
        measured = next((each for each in results if each not in alike), results[0])
        is_enough = len(frame.numbers) * len(results) >= _FEWEST_RESULTS
        for each in (each for each in (*free, *alike) if each != measured):
            is_named = each.is_one_of(qc.NOMINAL) and any(_numbers(frame, each))
            if is_named or (is_enough and _results_scatter_about(frame, each, measured)):
                roles[each] = UNCLEAR
    names = [each for each in free if each not in roles and _holds_names(frame, each)]
    if len(results) == 1 and roles[results[0]] is WIDE and results[0] not in stated:
        roles |= {each: UNCLEAR for each in names if _parts_a_day(frame, roles, each)}
    if results and roles[results[0]] is DATED:
        roles |= {each: UNCLEAR for each in names if _parts_an_analyte(frame, roles, each, results[0])}
    if results and not {qc.LEVEL, REFERENCE, qc.CONTROL, qc.LOT} & set(roles.values()):
        roles |= {each: UNCLEAR for each in names if _parts_the_results(frame, roles, each, results[0])}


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


def _results_scatter_about(frame: Frame, heading: Heading, measured: Heading) -> bool:
    """As they do about a spike level, which has few values."""
    column, results = frame.columns[heading.position], frame.columns[measured.position]
    is_limit = heading in limit_columns([heading])
    if is_limit or describes_results(heading) or subject_of(heading) not in (None, Subject.LEVEL):
        return False
    if 2 * len(column.values) > len(frame.numbers):
        return False
    pairs = [(_number(results[row]), _number(column[row])) for row in range(min(len(frame.numbers), _ROWS_LOOKED_AT))]
    ratios = [found / expected for found, expected in pairs if found and expected]
    low, high = _LIKE_A_RECOVERY
    scales = (1e-3, 1, 1e3) if heading.unit and heading.unit != measured.unit else (1,)
    return bool(ratios) and any(low < scale * median(ratios) < high for scale in scales)


def _holds_names(frame: Frame, heading: Heading) -> bool:
    """A few, each in several rows, under a header that says nothing."""
    column = frame.columns[heading.position]
    is_repeated = 1 < len(set(column.values) - {""}) <= len(frame.numbers) / 2
    return is_repeated and not ((heading.text and subject_of(heading)) or mostly(column, holds_data))


def _parts_a_day(frame: Frame, roles: Roles, heading: Heading) -> bool:
    """As the analytes of a long table do, whose one column of results would pass for an analyte."""
    days = [frame.columns[each.position] for each in roles if roles[each] is qc.DATE]
    return any(len(Coded.together(each, frame.columns[heading.position]).values) > len(each.values) for each in days)


def _parts_an_analyte(frame: Frame, roles: Roles, heading: Heading, run: Heading) -> bool:
    """As “Added” and “Found” do, in a table with a column for each run."""
    filled = frame.columns[run.position].where(lambda cell: cell != "")
    names = frame.columns[heading.position].take(filled)
    analytes = [frame.columns[each.position].take(filled) for each in roles if roles[each] is qc.ANALYTE]
    return any(len(Coded.together(each, names).values) > len(each.values) for each in analytes)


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
        names = [str(each) for each in unclear[:10]]
        raise Refusal("it is unclear which of these columns holds the results: {names}", place="columns", names=names)
    if unclear[0].is_one_of(UNSPIKED):
        meaning = Phrase("what the sample held before spiking, which has to be subtracted unless it was already")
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
