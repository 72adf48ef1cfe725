"""Entering and amending QC results."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Max

from uncertainty.actions.change import Actor, Change, change, reload
from uncertainty.actions.methods import matrix_named
from uncertainty.actions.runs import RunName, runs_named
from uncertainty.models import Action, ControlLot, QCResult, QCSeries
from uncertainty.models.base import name_key
from uncertainty.phrases import Refusal


@dataclass(frozen=True)
class Entry:
    """One result as it was entered, already in the measurand's unit."""

    run: RunName
    text: str
    value: float | None
    censored: bool = False
    spike_level: float | None = None
    lot: str = ""
    matrix: str = ""
    sample: str = ""
    pair: int | None = None
    """Any number that the two halves of a duplicate share, within one call."""


class AlreadyEntered(Refusal):
    """Some of the results look like ones that the series already has."""


def save_series(actor: Actor, series: QCSeries, reason: str = "") -> QCSeries:
    with change(actor) as current:
        if series.pk and reload(series).kind != series.kind and (series.results.exists() or series.lots.exists()):
            raise Refusal("the series has data, so another kind of control needs a new series", place="kind")
        return current.save(series, reason)


def save_lot(actor: Actor, lot: ControlLot, reason: str = "") -> ControlLot:
    with change(actor) as current:
        others = lot.series.lots.exclude(pk=lot.pk)
        if name_key(lot.code) in {name_key(other.code) for other in others}:
            raise Refusal("the series already has this lot", place="code")
        is_first = lot.pk is None and not others
        current.save(lot, reason)
        if is_first:
            # Results that came before any lot was described were on this, the only, material.
            for result in lot.series.results.all():
                result.lot = lot
                current.update(result)
    return lot


def enter_results(
    actor: Actor, series: QCSeries, entries: Sequence[Entry], allow_repeats: bool = False
) -> list[QCResult]:
    """Add results to a series, as one audit event."""
    with change(actor) as current:
        current.require_open(series)
        runs = runs_named(series.measurand.method, [entry.run for entry in entries])
        matrices = {name: matrix_named(current, name) for name in dict.fromkeys(e.matrix for e in entries) if name}
        lots = _lots(current, series, entries)
        last_pair = series.results.aggregate(last=Max("pair"))["last"] or 0
        results = [
            QCResult(
                series=series,
                run=runs[entry.run],
                lot=lots[entry.lot],
                matrix=matrices.get(entry.matrix),
                text=entry.text,
                value=entry.value,
                censored=entry.censored,
                spike_level=entry.spike_level,
                sample=entry.sample,
                pair=None if entry.pair is None else last_pair + 1 + entry.pair,
            )
            for entry in entries
        ]
        if not allow_repeats:
            _require_new(series, results)
        QCResult.objects.bulk_create(results)
        current.log(
            Action.ENTERED, series, after={"results": [{"id": each.pk, "label": str(each)} for each in results]}
        )
        current.affects(series)
    return results


def _lots(current: Change, series: QCSeries, entries: Sequence[Entry]) -> dict[str, ControlLot | None]:
    known = {name_key(lot.code): lot for lot in series.lots.all()}
    found: dict[str, ControlLot | None] = {}
    for code in dict.fromkeys(entry.lot for entry in entries if entry.lot):
        if name_key(code) not in known:
            known[name_key(code)] = current.create(ControlLot(series=series, code=code))
        found[code] = known[name_key(code)]
    if len(known) > 1 and not all(entry.lot for entry in entries):
        raise Refusal("the series has several lots, so every row must name its lot")
    return found | {"": next(iter(known.values()), None)}


def _require_new(series: QCSeries, results: list[QCResult]) -> None:
    days = [result.run.date for result in results]
    stored = series.results.filter(retired=False, run__date__range=(min(days), max(days)))
    repeats = Counter(stored.values_list("run", "value")) & Counter((each.run_id, each.value) for each in results)
    if repeats:
        raise AlreadyEntered(
            "some of these results ({count}) are in the series already, with the same run and value, "
            "so nothing was saved. Remove them, or confirm below that they are new",
            count=repeats.total(),
        )


def correct_result(actor: Actor, result: QCResult, entry: Entry, reason: str) -> QCResult:
    with change(actor) as current:
        result.run = runs_named(result.series.measurand.method, [entry.run])[entry.run]
        result.matrix = matrix_named(current, entry.matrix) if entry.matrix else None
        result.lot = _lots(current, result.series, [entry])[entry.lot]
        result.spike_level = entry.spike_level
        if entry.text != result.text:
            result.text, result.value, result.censored = entry.text, entry.value, entry.censored
            result.counted_at_limit = False
        return current.update(result, _required(reason), Action.CORRECTED)


def exclude_result(actor: Actor, result: QCResult, reason: str) -> QCResult:
    with change(actor) as current:
        result.exclusion = _required(reason)
        return current.update(result, reason, Action.EXCLUDED)


def include_result(actor: Actor, result: QCResult, reason: str) -> QCResult:
    with change(actor) as current:
        result.exclusion = ""
        return current.update(result, _required(reason), Action.INCLUDED)


def count_at_limit(actor: Actor, result: QCResult, limit: float, reason: str) -> QCResult:
    with change(actor) as current:
        if not result.censored:
            raise Refusal("only a censored result can be counted at its limit")
        result.value, result.counted_at_limit, result.exclusion = limit, True, ""
        return current.update(result, _required(reason), Action.COUNTED)


def _required(reason: str) -> str:
    if not reason.strip():
        raise Refusal("give the reason", place="reason")
    return reason
