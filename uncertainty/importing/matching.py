"""Telling which of a file's results are stored already, and which contradict a stored one.

A stored result answers for one row at most, so that true replicates with equal values are all kept.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from django.db.models import QuerySet
from numpy.typing import NDArray

from uncertainty.budgeting.qc_data import ROW, read_rows
from uncertainty.control.entries import RunKey, RunName, run_key
from uncertainty.importing.control_kinds import FILE_NAME
from uncertainty.importing.controls import Controls
from uncertainty.models import Action, AuditEvent, QCResult, Record, Run

Rows = NDArray[Any]
_COMPARED = ("series", "run", "lot", "matrix", "level", "value", "censored")
_AUDITED_AS = {
    "run": "run",
    "lot": "lot",
    "matrix": "matrix",
    "spike_level": "level",
    "value": "value",
    "censored": "censored",
}
_DAYS = date.max.toordinal() + 1


class Conflict(NamedTuple):
    entry: int
    row: int
    what: str
    stored: str
    in_file: str
    record: Record


class _Result(NamedTuple):
    id: int
    series: int
    run: Any
    lot: int
    matrix: int
    level: float
    value: float
    censored: bool


def run_keys(runs: QuerySet[Run]) -> dict[int, RunKey]:
    return {run[0]: run_key(*run[1:]) for run in runs.values_list("pk", "date", "batch", "instrument", "analyst")}


def compare(rows: Rows, run_of: Callable[[int], RunKey], controls: Controls) -> tuple[Rows, dict[int, int]]:
    """The ids of the rows that are stored already; and, by the ids of conflicting rows, those of the stored results."""
    method = controls.places.method.pk
    first, last = (date.fromordinal(int(day)) for day in (rows["day"].min(), rows["day"].max()))
    runs = Run.objects.filter(method=method, date__range=(first, last))
    stored = read_rows(QCResult.objects.filter(run__in=runs, retired=False))
    is_known, is_taken = _identical(rows, stored)
    if is_known.all():
        return rows["id"], {}
    corrected = _before_corrections(method)
    names = run_keys(runs)
    former = _former_names(method, first, last)
    originals = _in_runs(corrected, names)
    if former:
        originals = np.concatenate([originals, _under_former_names(former, corrected)])
        names |= {-1 - index: name for index, (_run, name) in enumerate(former)}
    stored = np.concatenate([stored[~is_taken], originals[~np.isin(originals["id"], stored["id"][is_taken])]])
    matched, conflicts = _alike(rows[~is_known], stored, run_of, names, controls) if len(stored) else ([], {})
    return np.concatenate([rows["id"][is_known], np.array(matched, int)]), conflicts


def _identical(rows: Rows, stored: Rows) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """For each of both, whether it has a twin among the others."""
    keys = [np.nan_to_num(np.concatenate([rows[name], stored[name]]), nan=np.inf) for name in _COMPARED]
    order = np.lexsort(keys)
    is_first = np.zeros(len(order), bool)
    for key in keys:
        ordered = key[order]
        is_first[1:] |= ordered[1:] != ordered[:-1]
    is_first[0] = True
    group = np.cumsum(is_first) - 1
    is_stored = order >= len(rows)
    of_file, of_store = (np.bincount(group, side).astype(int)[group] for side in (~is_stored, is_stored))
    # The sort is stable, so each group has the file's rows first.
    place = np.arange(len(order)) - np.flatnonzero(is_first)[group]
    has_twin = np.empty(len(order), bool)
    has_twin[order] = np.where(is_stored, place - of_file < of_file, place < of_store)
    return has_twin[: len(rows)], has_twin[len(rows) :]


def _before_corrections(method: int) -> Rows:
    """Corrected results as they were imported or typed. The next export still has them so, and is no news."""
    amended = _amended(method)
    rows = read_rows(QCResult.objects.filter(retired=False, pk__in=amended)) if amended else np.zeros(0, ROW)
    place = {f"qcresult:{pk}": index for index, pk in enumerate(rows["id"].tolist())}
    events = AuditEvent.objects.filter(record__in=place).order_by("-pk")
    replaced = set()
    for record, before in events.values_list("record", "before"):
        if "source" in before:
            replaced.add(record)  # from here back its figures were another file's, but no file changes its run
        for name in before.keys() & ({"run"} if record in replaced else _AUDITED_AS.keys()):
            value = before[name]["id"] if isinstance(before[name], dict) else before[name]
            missing = math.nan if ROW[_AUDITED_AS[name]].kind == "f" else 0
            rows[_AUDITED_AS[name]][place[record]] = missing if value is None else value
    return rows


def _in_runs(rows: Rows, names: dict[int, RunKey]) -> Rows:
    rows = rows[np.isin(rows["run"], list(names))]
    rows["day"] = [names[run][0].toordinal() for run in rows["run"].tolist()]
    return rows


def _former_names(method: int, first: date, last: date) -> list[tuple[int, RunKey]]:
    """Each corrected run with each name that it had in this period."""
    events = AuditEvent.objects.filter(parent=f"method:{method}", action=Action.CORRECTED, record__startswith="run:")
    corrections = [(event.record_id, event.before) for event in events.order_by("-pk")]
    names = run_keys(Run.objects.filter(pk__in={pk for pk, _before in corrections}))
    found = []
    for pk, before in corrections:
        earlier = RunName(*names[pk])._replace(**{name: before[name] for name in RunName._fields if name in before})
        names[pk] = run_key(date.fromisoformat(str(earlier.date)), *earlier[1:])
        if first <= names[pk][0] <= last:
            found.append((pk, names[pk]))
    return found


def _under_former_names(former: list[tuple[int, RunKey]], corrected: Rows) -> Rows:
    """The imported results of those runs, each name with a negative id. What was typed is in no export under it."""
    rows = read_rows(
        QCResult.objects.filter(run__in={run for run, _name in former}, retired=False).exclude(source=None)
    )
    rows = np.concatenate([rows, corrected[np.isin(corrected["id"], rows["id"])]])
    parts = [rows[rows["run"] == run] for run, _name in former]
    for index, (part, (_run, name)) in enumerate(zip(parts, former, strict=True)):
        part["run"], part["day"] = -1 - index, name[0].toordinal()
    return np.concatenate(parts)


def _amended(method: int) -> list[int]:
    """From the audit trail's index, which spares a pass over all results."""
    events = AuditEvent.objects.filter(measurand__method=method, reason__gt="", record__startswith="qcresult:")
    return sorted({int(record.partition(":")[2]) for record in events.values_list("record", flat=True)})


def _alike(
    rows: Rows, stored: Rows, run_of: Callable[[int], RunKey], runs: dict[int, RunKey], controls: Controls
) -> tuple[list[int], dict[int, int]]:
    """Among the results of one analyte on one day."""
    keys = {each.pk: each.key for each in controls.places.stored}
    analytes = {each.pk: keys[each.measurand_id] for each in controls.stored}
    analytes |= {-1 - index: each.measurand.key for index, each in enumerate(controls.series)}
    numbers = {key: number for number, key in enumerate(set(analytes.values()))}

    def slots(of: Rows) -> Rows:
        series, places = np.unique(of["series"], return_inverse=True)
        return np.array([numbers[analytes[pk]] for pk in series.tolist()])[places] * _DAYS + of["day"]

    ours, theirs = slots(rows), slots(stored)
    wanted, offered = np.isin(ours, theirs), np.isin(theirs, ours)
    candidates: dict[int, list[_Result]] = defaultdict(list)
    for slot, each in zip(theirs[offered].tolist(), _listed(stored[offered]), strict=True):
        candidates[slot].append(each._replace(run=runs[each.run]))
    left = [
        (each._replace(run=run_of(each.id)), candidates[slot])
        for slot, each in zip(ours[wanted].tolist(), _listed(rows[wanted]), strict=True)
    ]
    series = {each.pk: each for each in controls.stored} | {-1 - i: each for i, each in enumerate(controls.series)}

    def is_same(new: _Result, old: _Result) -> bool:
        one, other = series[new.series], series[old.series]
        was_unnamed = other.options.get(FILE_NAME) == ""
        has_moved = one.kind == other.kind and (other.retired or was_unnamed or one.measurand_id != other.measurand_id)
        return (one is other or has_moved) and _same_value(new, old) and _same_control(new, old)

    def contradicts(new: _Result, old: _Result) -> bool:
        return new.series == old.series and (_same_control(new, old) or _same_value(new, old))

    taken: set[int] = set()
    same = _pair(left, taken, is_same)
    return list(same), _pair([each for each in left if each[0].id not in same], taken, contradicts)


def _listed(rows: Rows) -> list[_Result]:
    return list(map(_Result._make, rows[list(_Result._fields)].tolist()))


def _pair(
    left: list[tuple[_Result, list[_Result]]], taken: set[int], fit: Callable[[_Result, _Result], bool]
) -> dict[int, int]:
    pairs: dict[int, int] = {}
    for runs_fit in (tuple.__eq__, _may_be_one_run):
        for new, candidates in left:
            for old in candidates if new.id not in pairs else ():
                if old.id not in taken and runs_fit(new.run, old.run) and fit(new, old):
                    pairs[new.id] = old.id
                    taken.add(old.id)
                    break
    return pairs


def _agree(one: object, other: object) -> bool:
    return one == other or not one or not other


def _may_be_one_run(one: RunKey, other: RunKey) -> bool:
    """An export with a column more or fewer must not double the data. A batch's analyst may have been corrected."""
    batch, other_batch = (each[1].lstrip("0") or each[1][:1] for each in (one, other))  # a spreadsheet saves 007 as 7
    same_batch = bool(batch) and batch == other_batch
    return _agree(batch, other_batch) and _agree(one[2], other[2]) and (same_batch or _agree(one[3], other[3]))


def _close(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-12) or (math.isnan(one) and math.isnan(other))


def _same_value(new: _Result, old: _Result) -> bool:
    return new.censored == old.censored and _close(new.value, old.value)


def _same_control(new: _Result, old: _Result) -> bool:
    return _close(new.level, old.level) and _agree(new.matrix, old.matrix) and _agree(new.lot, old.lot)
