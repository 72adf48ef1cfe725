"""Setting control limits."""

from collections.abc import Sequence

from uncertainty.actions.change import Actor, Change, change, is_retired, required
from uncertainty.actions.events import open_events
from uncertainty.actions.judging import RECENT, judge
from uncertainty.control.points import Quantity
from uncertainty.control.proposal import Proposal, Wanted, propose
from uncertainty.control.wording import origin_text
from uncertainty.metrology.control_rules import OUT
from uncertainty.models import Action, AuditEvent, ControlLimits, Laboratory, QCResult, QCSeries
from uncertainty.phrases import Phrase, Refusal
from uncertainty.progress import Progress, stretch, unwatched

IN_UNIT = (Quantity.VALUE, Quantity.RANGE)


def set_limits(
    actor: Actor,
    all_series: Sequence[QCSeries],
    wanted: Wanted,
    reason: str,
    skip_unsuited: bool = False,
    progress: Progress = unwatched,
) -> list[ControlLimits]:
    """Results that were judged before keep their limits. Those from the date on that had none get these."""
    required(reason)
    with change(actor) as current:
        today = Laboratory.current().today()
        progress(0, Phrase("Working out the limits"))
        proposals = propose(_still_open(all_series), wanted, today)
        new = [each.limits for each in proposals if each.limits]
        if not new or (len(new) < len(proposals) and not skip_unsuited):
            raise _refusal(proposals)
        for limits in new:
            limits.reason, limits.set_by_name = reason, actor.name
        ControlLimits.objects.bulk_create(new)
        AuditEvent.objects.bulk_create(_event(current, limits) for limits in new)
        for limits in new:
            _chart_on_their_scale(limits, wanted)
            current.affects(limits.series)
        progress(0.3, Phrase("Judging the results"))
        judge(current, [limits.series_id for limits in new], history=True, since=wanted.valid_from, reason=reason)
        # The samples of these runs may not have been reported yet. Older runs, and imported ones, are history.
        failed = QCResult.objects.filter(series__in=[limits.series_id for limits in new], limits__in=new, status=OUT)
        failed = failed.filter(run__date__gte=today - RECENT, exclusion="", source=None, events=None, retired=False)
        open_events(current, list(failed.values_list("pk", flat=True)))
        current.recalculate(stretch(progress, 0.7, 1))
    return new


def _still_open(all_series: Sequence[QCSeries]) -> list[QCSeries]:
    stored = QCSeries.objects.select_related("measurand__method", "measurand__matrix")
    by_id = stored.in_bulk([each.pk for each in all_series])
    for series in by_id.values():
        if series.is_closed:
            raise is_retired(series)
    return [by_id[each.pk] for each in all_series]


def _refusal(proposals: list[Proposal]) -> Refusal:
    refused = [(each.series, each.refusal) for each in proposals if each.refusal]
    if not refused:
        return Refusal("choose at least one series")
    series, first = refused[0]
    if len(proposals) == 1:
        return first
    return Refusal(
        "nothing was saved, because {count} of the series cannot have these limits. "
        "The first is {measurand}, {series}: {cause}",
        count=len(refused),
        measurand=str(series.measurand),
        series=series.name,
        cause=first.cause,
    )


def _event(current: Change, limits: ControlLimits) -> AuditEvent:
    after = {
        "valid_from": limits.valid_from.isoformat(),
        "basis": {"id": limits.basis, "label": origin_text(limits)},
        "lot": limits.lot and {"id": limits.lot_id, "label": limits.lot.code},
        **{name: getattr(limits, name) for name in ("quantity", "rules", "centre", "s", "lower", "upper")},
    }
    filled = {name: value for name, value in after.items() if value is not None}
    return current.event(Action.LIMITS_SET, limits, after=filled, reason=limits.reason)


def _chart_on_their_scale(limits: ControlLimits, wanted: Wanted) -> None:
    series, in_unit = limits.series, limits.quantity in IN_UNIT
    chosen = wanted.in_unit is not None or not in_unit
    if chosen and bool(series.options.get("chart_in_unit")) != in_unit:
        QCSeries.objects.filter(pk=series.pk).update(options=series.options | {"chart_in_unit": in_unit})
