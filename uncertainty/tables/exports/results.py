"""Which columns of an export hold its results."""

import re
from collections.abc import Callable, Collection

from uncertainty.phrases import verbatim
from uncertainty.tables import qc
from uncertainty.tables.cells import Cell, Coded
from uncertainty.tables.columns import Column, Frame, Heading, is_summary_column, limit_columns
from uncertainty.tables.contents import is_date, is_value
from uncertainty.tables.exports.columns import DATED, RECOVERY, UNCLEAR, UNUSED, WIDE, Roles
from uncertainty.tables.labels import subject_of
from uncertainty.tables.replicates import analyte_of, by_quantity, look_unlike
from uncertainty.tables.words import (
    BESIDE_RESULTS,
    DOUBTFUL_SUMMARIES,
    HEADERS,
    STD,
    SUMMARIES,
    simplified,
    worded,
)

_MEASURED = Column(
    "measured",
    verbatim("measured"),
    aliases=(
        *worded("calculated calc final measured found reported observed numeric", "conc concentration amount result"),
        "result value",
        *worded("calculada final medida encontrada hallada obtenida", "conc concentracion cantidad"),
    ),
)
"""An instrument may give several of them, so they count only where no column is plainly the result."""
_VAGUE = frozenset(["amount", "observed", "measurement", "reading", "cantidad", "medicion", "medida", "lectura"])
"""They count only where no other column holds numbers."""
_WHAT_WAS_TESTED = frozenset(["component", "componente", "test", "testname", "determination", "determinacion"])
_NO_ANALYTES = re.compile(
    r"|no|nr|num|id|index|row|fila|time|hora|df|volumen?|vial|sheet|(sample|muestra|peso|weight|dilu[ct]ion|factordedil).*"
)
_RECOVERY_WORD = r"%? ?(?:recovery|recuperaci[oó]n|recup\.?|rec\.?) ?%?"
_RECOVERY_OF = re.compile(rf"(?i)(.+?)[ _,:-]+\(?{_RECOVERY_WORD}\)?|{_RECOVERY_WORD}[ _:-]+(?:of |del? )?(.+)")


def mostly(column: Coded, test: Callable[[Cell], bool]) -> bool:
    filled = [cell for cell in column.values[:200] if cell != ""]
    return 2 * sum(map(test, filled)) > len(filled)


def recovered_analyte(heading: Heading) -> str | None:
    """The “Captan” of “Captan recovery (%)”."""
    match = _RECOVERY_OF.fullmatch(analyte_of(heading))
    return match[1] or match[2] if match else None


def find_results(frame: Frame, roles: Roles, stated: Collection[Heading]) -> None:
    """Adds them to `roles`, with the dates and the analytes where no header named those."""
    days = [each for each in frame.headings if mostly(frame.columns[each.position], is_date)]
    if not days and (dated := [each for each in frame.headings if each not in stated and is_date(each.text)]):
        _find_runs_across(frame, roles, dated, stated)
        return
    if len(unnamed := [each for each in days if each not in roles]) == 1 and qc.DATE not in roles.values():
        roles[unnamed[0]] = qc.DATE
    free = [each for each in frame.headings if each not in roles and each not in days]
    if RECOVERY in (roles[each] for each in stated):
        roles |= {each: UNUSED for each in roles if roles[each] is qc.RESULT and each not in stated}
        return
    numbered = [each for each in free if each.stem != each.name and qc.RESULT.answers_to(each.stem)]
    results = [each for each in frame.headings if each in numbered or roles.get(each) is qc.RESULT]
    # One name twice is one result in two units, or two analytes under a header of two rows.
    is_unclear = len(by_quantity(results)) > 1 or len({each.name_and_unit[0] for each in results}) < len(results)
    if is_unclear and not set(results) <= set(stated):  # the user has to say which
        roles |= {each: UNUSED for each in results if each not in stated}
        return
    roles |= dict.fromkeys(numbered, qc.RESULT)
    tested = [each for each in free if simplified(each.name) in _WHAT_WAS_TESTED]
    is_lacking = not {qc.ANALYTE, WIDE} & set(roles.values())
    if is_lacking and len(tested) == 1 and not mostly(frame.columns[tested[0].position], is_value):
        is_long = results or any(map(_names_results, free))  # in a wide table it is the method
        roles |= {tested[0]: qc.ANALYTE} if is_long else {}
    if not results:
        roles |= _under_other_names(frame, roles, [each for each in free if each not in roles])


def _find_runs_across(frame: Frame, roles: Roles, dated: list[Heading], stated: Collection[Heading]) -> None:
    """A row for each analyte and a column for each run. The corner may be headed “Date”, or not at all."""
    for corner in [each for each in roles if roles[each] is qc.DATE and each not in stated]:
        del roles[corner]
    # A mistyped or missing date is a problem of its results, which must not be passed over.
    later = [each for each in frame.headings if each.position > dated[0].position and each not in roles]
    undated = [h for h in later if not h.text[:1].isalpha() and mostly(frame.columns[h.position], is_value)]
    roles |= dict.fromkeys([*dated, *(each for each in undated if not describes_results(each))], DATED)
    first = frame.headings[0]
    if qc.ANALYTE not in roles.values() and first not in roles and not mostly(frame.columns[first.position], is_value):
        roles[first] = qc.ANALYTE


def _under_other_names(frame: Frame, roles: Roles, free: list[Heading]) -> Roles:
    if recoveries := [each for each in free if each.is_one_of(RECOVERY) or RECOVERY.answers_to(each.stem)]:
        return dict.fromkeys(recoveries, UNUSED if look_unlike(recoveries) else RECOVERY)
    if measured := [each for each in free if each.is_one_of(_MEASURED) and WIDE not in roles.values()]:
        return dict.fromkeys(measured, UNCLEAR if len(measured) > 1 else qc.RESULT)
    if replicates := [each for each in free if each.stem != each.name and simplified(each.stem) == "rep"]:
        return dict.fromkeys(replicates, qc.RESULT)
    limits = limit_columns(frame.headings)
    numeric = [each for each in free if mostly(frame.columns[each.position], is_value) and each not in limits]
    plain = [each for each in numeric if not (subject_of(each) or describes_results(each))]
    if len(plain) == 1 and simplified(plain[0].name) in _VAGUE:
        return {plain[0]: qc.RESULT}
    if qc.ANALYTE in roles.values():
        return {}
    numeric = [each for each in numeric if _may_be_analyte(each) and not each.is_one_of(qc.NOMINAL)]
    recovered = [each for each in numeric if recovered_analyte(each)]
    amounts = [each for each in numeric if each not in recovered]
    if len(amounts) < len(recovered):
        return dict.fromkeys(recovered, WIDE)
    return dict.fromkeys([each for each in amounts if each.unit] or amounts, WIDE)


def _names_results(heading: Heading) -> bool:
    return heading.is_one_of(RECOVERY, _MEASURED) or simplified(heading.name) in _VAGUE


def describes_results(heading: Heading) -> bool:
    return is_summary_column(heading) or simplified(heading.stem).strip("%") in BESIDE_RESULTS


def describes_the_analysis(heading: Heading) -> bool:
    word = simplified(heading.name)
    return (len(word) > 2 and bool(_NO_ANALYTES.fullmatch(word))) or heading.is_one_of(RECOVERY)


def _may_be_analyte(heading: Heading) -> bool:
    word = simplified(heading.name)
    if word in SUMMARIES or word in HEADERS or _NO_ANALYTES.fullmatch(word):
        return word == "no" and bool(heading.unit)  # nitric oxide
    return (bool(heading.unit) and word != STD) or word not in DOUBTFUL_SUMMARIES
