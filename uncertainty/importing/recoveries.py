"""Whether an export's results are amounts or recoveries, and whether its recoveries can be believed."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from uncertainty.importing.answers import Answers
from uncertainty.metrology.numbers import typed
from uncertainty.metrology.units import MASS_FRACTION, kind_and_power
from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables import qc
from uncertainty.tables.cells import Coded, Mask
from uncertainty.tables.columns import Frame, Heading
from uncertainty.tables.exports.columns import CHECK, DATED, LEVEL_UNIT, RECOVERY, WIDE, Roles
from uncertainty.tables.exports.entries import Export
from uncertainty.tables.exports.results import mostly, recovered_analyte
from uncertainty.tables.exports.rows import rows_across

PLAUSIBLE = (0.1, 5)
_USUAL_PCT = (50, 150)
_PER_MILLE = -3
_SLACK = 0.06
"""A level, a result and a recovery may each be given to two digits."""


def are_recoveries(frame: Frame, roles: Roles, results: Sequence[Heading], answers: Answers) -> bool:
    """By their headers; or since they are in per cent, of a spike that nobody would give in per cent."""
    if roles[results[0]] is RECOVERY or (roles[results[0]] is WIDE and all(map(recovered_analyte, results))):
        return True
    lines = [(role, each, frame.columns[each.position].values) for each, role in roles.items()]
    if roles[results[0]] is DATED:
        frame, across = rows_across(frame, roles, results)
        lines += [(each.role, each.heading, each.cells) for each in across]
    in_columns = {str(cell) for role, _heading, cells in lines if role in (qc.UNIT, LEVEL_UNIT) for cell in cells}
    in_header = [heading.unit for role, heading, _cells in lines if role is qc.LEVEL]
    have_signs = all(mostly(frame.columns[each.position], lambda cell: str(cell).endswith("%")) for each in results)
    if not (have_signs or all(each.unit == "%" for each in results) or in_columns == {"%"}):
        return False
    has_level = have_signs or bool(in_header) or answers.level is not None
    return has_level and any(map(_is_far_from_per_cent, filter(None, (*in_header, *in_columns, answers.unit))))


def _is_far_from_per_cent(unit: str) -> bool:
    """20 % of fat, spiked at 200 g/kg, is an amount."""
    kind, power = kind_and_power(unit) or (None, 0)
    return "%" not in unit and (kind != MASS_FRACTION or power < _PER_MILLE)


def take_unit_from_level(export: Export) -> None:
    """The per cent sign of a recovery is not its measurand's unit."""
    export.units[qc.RESULT.key] = export.unit_of(qc.LEVEL.key)
    if export[qc.UNIT.key].values == ["%"]:
        del export.values[qc.UNIT.key]


def recovered(recovery: float | None, level: float | None, whole: int) -> float | None:
    """`whole` is a full recovery: 100, or 1."""
    if level is None:
        raise Refusal("a recovery needs its spike level")
    return None if recovery is None else float(typed(recovery) * typed(level) / whole)


def check_stated(export: Export, ratios: Any, as_read: Coded) -> None:
    """A recovery that the file states may allow for a dilution or a native content, which its results do not."""
    stated = export[CHECK.key].array(lambda value: math.nan if value is None else value, float)
    found = 100 * ratios
    slack = _SLACK * np.maximum(100, np.abs(found)) + np.abs(found) * as_read.array(_relative_rounding, float)
    differs = (found != 0) & (np.abs(stated - found) > slack) & (np.abs(100 * stated - found) > slack)
    export.decide(CHECK.key, _agreeing, Coded.of(np.where(differs, np.round(found), np.inf).tolist()))


def _relative_rounding(number: float | None) -> float:
    """Half a unit of its last digit, since the recovery may have been calculated before the result was rounded."""
    if not number:
        return 0
    return 0.5 * 10.0 ** min(0, int(typed(number).normalize().as_tuple().exponent)) / abs(number)


def _agreeing(found_pct: float) -> None:
    if math.isfinite(found_pct):
        raise Refusal(
            "the result and the spike level give {found:typed} %; say that this column holds the recoveries to import, "
            "or that it is not used",
            found=found_pct,
        )


def check_plausible(export: Export, ratios: Any, is_new: Mask, answers: Answers, is_routine: bool) -> None:
    """A few odd recoveries are failed controls. Where most are odd, the file was most likely misread."""
    low, high = PLAUSIBLE
    known = export.is_open & np.isfinite(ratios)
    odd = known & ((ratios < low) | (ratios > high))
    if not odd.any():
        return
    may_have_failed = is_routine and not (ratios[odd] > high).any() and "results" not in answers.earlier
    if 2 * odd.sum() > known.sum() and (odd & is_new).any() and not (answers.results or may_have_failed):
        first = int(np.argmax(odd & is_new))
        raise Refusal(
            "most recoveries would be under 10 % or over 500 %, such as {recovery} % in row {row}. "
            "Check the units, the levels and the decimal mark, or say what the results are",
            place="results",
            recovery=100 * float(ratios[first]),
            row=int(export.rows[first]),
        )
    export.notes.append(
        Phrase(
            "Some recoveries are under 10 % or over 500 % ({count}). They count like any other, so check the "
            "units and the spike levels in these rows: {rows}.",
            count=int(odd.sum()),
            rows=export.first_rows(odd),
        )
    )


def require_no_recoveries(values: Any, measurands: Coded, in_doubt: Mask) -> None:
    """Of results in per cent that have no level: several analytes do not each make up most of one material."""
    entries = np.flatnonzero(in_doubt & np.isfinite(values))
    places = measurands.take(entries)
    means = np.bincount(places.codes, values[entries]) / places.counts() if len(entries) else np.zeros(0)
    low, high = _USUAL_PCT
    if len(means) > 1 and 2 * ((low < means) & (means < high)).sum() > len(means):
        raise Refusal("the results are in per cent, and may be recoveries; say what they are", place="results")
