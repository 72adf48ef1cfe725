"""Writing and withdrawing the QC results of an import."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from django.db.models import F

from uncertainty.actions import bulk, leftovers
from uncertainty.actions.change import Change
from uncertainty.actions.judging import judge, judge_imported
from uncertainty.actions.runs import runs_named
from uncertainty.control.entries import RunName
from uncertainty.importing.answers import REPLACE
from uncertainty.importing.plan import Plan
from uncertainty.importing.results import Results
from uncertainty.models import Action, AuditEvent, ControlLimits, ControlLot, Import, QCResult, QCSeries
from uncertainty.phrases import Phrase
from uncertainty.progress import Progress
from uncertainty.tables.cells import Coded, Mask

ROWS_AT_ONCE, MANY_ROWS = 50_000, 2_000
_REPLACED = {name: name for name in ("text", "value", "censored", "counted_at_limit", "spike_level", "source_row")}
_REPLACED |= {name: f"{name}_id" for name in ("matrix", "lot", "source")}
"""The fields that a later import overwrites, each with its attribute."""


def save(current: Change, record: Import, plan: Plan, found: Results, progress: Progress) -> dict[str, list[int]]:
    """Gives the series and the lots that were created or brought back."""
    wanted, controls = plan.to_add(), found.controls
    replaced = found.conflicts if plan.answers.conflicts == REPLACE else []
    written = wanted.copy()
    written[[each.entry for each in replaced]] = True
    fed = [controls.series[place] for place in sorted(set(controls.of_entry.take(written).values))]
    lots = [controls.lots[place] for place in set(controls.lot_of_entry.take(written).values) if place is not None]
    created = {"series": _save_series(current, plan, fed), "lots": _save_lots(lots)}

    columns = _columns(found, wanted)
    # Each series' results lie together, so that reading them touches few pages.
    entries = np.flatnonzero(wanted)
    entries = entries[np.lexsort([found.export.rows[entries], columns["series"].codes[entries]])]
    for start in range(0, len(entries), ROWS_AT_ONCE):
        progress(start / len(entries), Phrase("Saving results: {done} of {count}", done=start, count=len(entries)))
        _insert(record, columns, entries[start : start + ROWS_AT_ONCE], found.export.rows)
        if len(entries) > MANY_ROWS:
            bulk.check_links()
    for conflict in replaced:
        result = QCResult.objects.get(pk=conflict.record.pk)
        given = {name: column[conflict.entry] for name, column in columns.items() if name in _REPLACED}
        given = {name: value for name, value in given.items() if value is not None or name == "value"}
        _replace(result, given | {"counted_at_limit": False, "source": record.pk, "source_row": conflict.row})
        reason = Phrase("Replaced by row {row} of {file}.", row=conflict.row, file=record.file_name)
        current.update(result, str(reason), Action.CORRECTED)
    # Without limits only a censored result can fail, so the other series' histories need not be searched.
    limited = ControlLimits.objects.filter(series__in=[each.pk for each in fed]).values_list("series", flat=True)
    may_change = columns["series"].take(written & (found.censored | ~wanted)).values
    judge_imported(current, record, {*limited, *may_change})
    return created


def _save_series(current: Change, plan: Plan, fed: list[QCSeries]) -> list[int]:
    new, back = [each for each in fed if not each.pk], [each for each in fed if each.retired]
    lacking = [each for each in plan.spikes() if each.pk and not each.retired and each.spike_u_pct is None]
    for each in (*new, *back, *lacking):
        if each.kind == QCSeries.Kind.SPIKE and plan.answers.spike_u_pct is not None:
            each.spike_u_pct = plan.answers.spike_u_pct
    changed = [*back, *(each for each in lacking if each.spike_u_pct is not None)]
    for each in changed:
        each.retired, each.edition = False, each.edition + 1
    bulk.update(changed, ["retired", "edition", "spike_u_pct"])
    bulk.create(new)
    current.measurand_ids.update(each.measurand.pk for each in changed)
    return [each.pk for each in (*new, *back)]


def _save_lots(lots: list[ControlLot]) -> list[int]:
    new, back = [lot for lot in lots if not lot.pk], [lot for lot in lots if lot.retired]
    for lot in back:
        lot.retired = False
    bulk.update([lot for lot in lots if lot.pk], ["retired", "reference_value", "reference_U"])
    bulk.create(new)
    return [lot.pk for lot in (*new, *back)]


def _columns(found: Results, wanted: Mask) -> dict[str, Coded]:
    """By the fields of a result."""
    controls, matrices = found.controls, found.places.matrices
    runs = runs_named(found.places.method, [RunName(*name) for name in found.run.take(wanted).values])
    ids: dict[Any, int] = {name: run.pk for name, run in runs.items()}
    return {
        "series": controls.of_entry.mapped(lambda place: None if place is None else controls.series[place].pk),
        "run": found.run.mapped(ids.get),
        "lot": controls.lot_of_entry.mapped(lambda place: None if place is None else controls.lots[place].pk),
        "matrix": found.places.matrix.mapped(lambda key: key and matrices[key].pk),
        "text": found.text,
        "value": found.value,
        "censored": Coded.of_mask(found.censored),
        "spike_level": found.level,
        "sample": found.export["sample"].mapped(lambda name: name or ""),
    }


def _insert(record: Import, columns: dict[str, Coded], entries: Any, rows: Any) -> None:
    taken = {name: column.take(entries) for name, column in columns.items()}
    constants = {name: column.values[0] for name, column in taken.items() if len(set(column.values)) == 1}
    varying = {name: column.tolist() for name, column in taken.items() if name not in constants}
    bulk.insert(QCResult, varying | {"source_row": rows[entries].tolist()}, source=record.pk, **constants)


def _replace(result: QCResult, values: dict[str, Any]) -> None:
    lot_id = result.lot_id
    for name, value in values.items():
        setattr(result, _REPLACED[name], value["id"] if isinstance(value, dict) else value)
    if result.lot_id != lot_id:
        # It was judged against the limits of a lot that is not its own.
        QCResult.objects.filter(pk=result.pk).update(limits=None)


def withdraw(current: Change, record: Import, reason: str) -> int:
    own = QCResult.objects.filter(series__measurand__method=record.method_id, source=record, retired=False)
    series, count = dict(own.values_list("series", "series__measurand").distinct()), own.count()
    runs, restored = set(own.values_list("run", flat=True).distinct()), set()
    for result, earlier in _replaced(record, own.filter(edition__gt=1)):
        restored.add(result.series_id)
        _replace(result, earlier)
        current.undo(result, reason, Action.CORRECTED)
        if result.lot_id:
            ControlLot.objects.filter(pk=result.lot_id, retired=True).update(retired=False)
    own.update(retired=True, edition=F("edition") + 1)
    with_fewer_lots = leftovers.retire_lots(current, record)
    judge_imported(current, record, list(series))
    judge(current, restored | with_fewer_lots, history=True, reason=reason)
    leftovers.retire_runs(runs)
    current.measurand_ids.update(series.values())
    return count


def _replaced(record: Import, amended: Any) -> Iterator[tuple[QCResult, dict[str, Any]]]:
    """The results that this import took over, each with its values before that, as the audit trail has them."""
    for result in amended:
        earlier: dict[str, Any] = {}
        for before in AuditEvent.objects.about(result).values_list("before", flat=True):
            earlier |= {name: value for name, value in before.items() if name in _REPLACED}
            if "source" not in before:
                continue
            source = before["source"] and Import.objects.get(pk=before["source"]["id"])
            if not source or (source != record and source.status == Import.Status.DONE):
                yield result, earlier
                break
