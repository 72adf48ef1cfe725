"""Entering and amending QC results."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from django.db.models import Max

from uncertainty.actions.change import Actor, Change, change, reload, required
from uncertainty.actions.events import open_events
from uncertainty.actions.judging import RECENT, judge
from uncertainty.actions.methods import matrix_named
from uncertainty.actions.runs import runs_named
from uncertainty.control.entries import Entry
from uncertainty.metrology.control_rules import OUT
from uncertainty.models import Action, AuditEvent, ControlLot, Laboratory, Method, QCResult, QCSeries
from uncertainty.models.base import name_key
from uncertainty.phrases import Phrase, Refusal


class AlreadyEntered(Refusal):
    """Some of the results look like ones that the series already has."""


def save_series(actor: Actor, series: QCSeries, reason: str = "") -> QCSeries:
    with change(actor) as current:
        is_of_another_kind = series.pk and reload(series).kind != series.kind
        if is_of_another_kind and (series.results.exists() or series.lots.exists() or series.limits.exists()):
            raise Refusal("the series has data, so another kind of control needs a new series", place="kind")
        return current.save(series, reason)


def save_lot(actor: Actor, lot: ControlLot, reason: str = "") -> ControlLot:
    with change(actor) as current:
        others = lot.series.lots.exclude(pk=lot.pk) if lot.pk else lot.series.lots.filter(retired=False)
        if name_key(lot.code) in {name_key(other.code) for other in others}:
            raise Refusal("the series already has this lot", place="code")
        is_first = lot.pk is None and not others
        if lot.pk:
            current.update(lot, reason)
        else:
            _add_lot(current, lot, reason)
        if is_first:
            # Results that came before any lot was described were on this, the only, material.
            for result in lot.series.results.filter(retired=False):
                result.lot = lot
                current.update(result)
        # A corrected reference value moves every recovery of the lot: a matter for a review, not for each old run.
        judge(current, [lot.series_id], history=True, reason=str(Phrase("Lot {code} was changed.", code=lot.code)))
    return lot


def _add_lot(current: Change, lot: ControlLot, reason: str = "") -> ControlLot:
    """It takes over the record of a lot that had its code, and was retired with a withdrawn import."""
    for retired in lot.series.lots.filter(retired=True):
        if name_key(retired.code) == name_key(lot.code):
            lot.pk, lot.edition, lot._state.adding = retired.pk, retired.edition, False
            return current.update(lot, reason, Action.RESTORED)
    return current.create(lot, reason)


def enter_results(
    actor: Actor,
    series: QCSeries,
    entries: Sequence[Entry],
    allow_repeats: bool = False,
    history: bool = False,
    reason: str = "",
) -> list[QCResult]:
    """Add results to a series, as one audit event. Failures among them open QC events, unless they are history."""
    with change(actor) as current:
        current.require_open(series)
        return add_results(current, series.measurand.method, {series: entries}, allow_repeats, history, reason)


def add_results(
    current: Change,
    method: Method,
    entries: Mapping[QCSeries, Sequence[Entry]],
    allow_repeats: bool,
    history: bool = False,
    reason: str = "",
) -> list[QCResult]:
    """To open series of one method, with an audit event for each series and no query for any."""
    every = [entry for own in entries.values() for entry in own]
    runs = runs_named(method, [entry.run for entry in every])
    matrices = {name: matrix_named(current, name) for name in dict.fromkeys(e.matrix for e in every) if name}
    stored_lots: dict[int, list[ControlLot]] = defaultdict(list)
    for lot in ControlLot.objects.filter(series__in=entries).order_by("pk"):
        stored_lots[lot.series_id].append(lot)
    paired = [series for series, own in entries.items() if any(entry.pair is not None for entry in own)]
    last_pairs = dict(QCResult.objects.filter(series__in=paired).values_list("series").annotate(last=Max("pair")))
    added = {}
    for series, own in entries.items():
        lots = _lots(current, series, stored_lots[series.pk], own)
        added[series] = [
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
                pair=None if entry.pair is None else (last_pairs.get(series.pk) or 0) + 1 + entry.pair,
            )
            for entry in own
        ]
        current.affects(series)
    results = [result for own in added.values() for result in own]
    if not allow_repeats:
        require_new(results)
    QCResult.objects.bulk_create(results)
    AuditEvent.objects.bulk_create(
        current.event(Action.ENTERED, series, None, {"results": [{"id": r.pk, "label": str(r)} for r in own]}, reason)
        for series, own in added.items()
    )
    since, why = min((entry.run.date for entry in every), default=None), Phrase("Earlier results were entered.")
    judge(current, [series.pk for series in entries], history=history, since=since, reason=str(why))
    return results


def _lots(
    current: Change, series: QCSeries, stored: Iterable[ControlLot], entries: Sequence[Entry]
) -> dict[str, ControlLot | None]:
    known = {name_key(lot.code): lot for lot in stored if not lot.retired}
    found: dict[str, ControlLot | None] = {}
    for code in dict.fromkeys(entry.lot for entry in entries if entry.lot):
        if name_key(code) not in known:
            known[name_key(code)] = _add_lot(current, ControlLot(series=series, code=code))
        found[code] = known[name_key(code)]
    if len(known) > 1 and not all(entry.lot for entry in entries):
        raise Refusal("the series has several lots, so every row must name its lot")
    return found | {"": next(iter(known.values()), None)}


def require_new(results: list[QCResult]) -> None:
    series, runs = {each.series_id for each in results}, {each.run_id for each in results}
    stored = QCResult.objects.filter(series__in=series, run__in=runs, retired=False)
    entered = Counter((each.series_id, each.run_id, each.value) for each in results)
    repeats = Counter(stored.values_list("series", "run", "value")) & entered
    if repeats:
        raise AlreadyEntered(
            "some of these results ({count}) are in the series already, with the same run and value, "
            "so nothing was saved. Remove them, or confirm below that they are new",
            count=repeats.total(),
        )


def correct_result(actor: Actor, result: QCResult, entry: Entry, reason: str) -> QCResult:
    with change(actor) as current:
        place = result.run.date, result.lot_id
        result.run = runs_named(result.series.measurand.method, [entry.run])[entry.run]
        result.matrix = matrix_named(current, entry.matrix) if entry.matrix else None
        result.lot = _lots(current, result.series, result.series.lots.all(), [entry])[entry.lot]
        result.spike_level = entry.spike_level
        if (entry.text, entry.value) != (result.text, result.value):
            result.text, result.value, result.censored = entry.text, entry.value, entry.censored
            result.counted_at_limit = False
        if place != (result.run.date, result.lot_id):
            # It was judged against the limits of a day or a lot that was never its own.
            QCResult.objects.filter(pk=result.pk).update(limits=None)
        return _amend(current, result, reason, Action.CORRECTED)


def exclude_result(actor: Actor, result: QCResult, reason: str) -> QCResult:
    with change(actor) as current:
        result.exclusion = required(reason)
        return _amend(current, result, reason, Action.EXCLUDED)


def include_result(actor: Actor, result: QCResult, reason: str) -> QCResult:
    with change(actor) as current:
        result.exclusion = ""
        return _amend(current, result, reason, Action.INCLUDED)


def count_at_limit(actor: Actor, result: QCResult, limit: float, reason: str) -> QCResult:
    with change(actor) as current:
        if not result.censored:
            raise Refusal("only a censored result can be counted at its limit")
        result.value, result.counted_at_limit, result.exclusion = limit, True, ""
        return _amend(current, result, reason, Action.COUNTED)


def _amend(current: Change, result: QCResult, reason: str, action: Action) -> QCResult:
    current.update(result, required(reason), action)
    why = Phrase("{action}, {result}: {reason}", action=str(action.label), result=str(result), reason=reason)
    judge(current, [result.series_id], reason=str(why))
    result.refresh_from_db(fields=QCResult.NOT_AUDITED)
    if result.status == OUT and not result.exclusion and _is_unanswered(result, action):
        open_events(current, [result.pk])
    return result


def _is_unanswered(result: QCResult, action: Action) -> bool:
    """For a failure that is not new: it moved to another run, or it came about while the result was excluded."""
    if runs_with_events := set(result.events.values_list("run", flat=True)):
        return result.run_id not in runs_with_events
    return action == Action.INCLUDED and result.run.date >= Laboratory.current().today() - RECENT
