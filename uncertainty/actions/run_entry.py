"""Entering a whole run, and correcting what names it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from django.db.models import Max

from uncertainty.actions.change import Actor, change, reload
from uncertainty.actions.judging import judge
from uncertainty.actions.qc import add_results
from uncertainty.control.entries import Entry, RunName, run_named
from uncertainty.models import Action, Method, QCSeries, Run
from uncertainty.phrases import Phrase, Refusal


def enter_run(
    actor: Actor,
    method: Method,
    name: RunName,
    entries: Mapping[QCSeries, Sequence[Entry]],
    allow_repeats: bool = False,
    reason: str = "",
) -> Run:
    """Save and judge the results of many series at once. Their failures open one event."""
    named = {series: [replace(entry, run=name) for entry in own] for series, own in entries.items() if own}
    if not named:
        raise Refusal("the run has no results")
    with change(actor) as current:
        current.require_open(method)
        in_use = QCSeries.objects.filter(measurand__method=method, retired=False, measurand__retired=False)
        open_ids = set(in_use.values_list("pk", flat=True))
        if closed := next((series for series in named if series.pk not in open_ids), None):
            current.require_open(closed)
            raise Refusal("“{series}” belongs to another method", series=str(closed))
        run = add_results(current, method, named, allow_repeats, reason=reason)[0].run
        counts = {"results": sum(map(len, named.values()))}
        current.log(Action.ENTERED, run, after=counts, reason=reason)
    return run


def correct_run(actor: Actor, run: Run, name: RunName, reason: str) -> Run:
    """A run that moves to another day is judged again, against the limits of that day."""
    with change(actor) as current:
        if (other := run_named(run.method, *name)) and other.pk != run.pk:
            raise Refusal("another run has this date, batch, instrument and analyst; give this one its own batch")
        old_date = reload(run).date
        run.date, run.batch, run.instrument, run.analyst = name
        if run.date != old_date:
            run.order = (run.method.runs.filter(date=run.date).aggregate(last=Max("order"))["last"] or 0) + 1
        current.update(run, reason, Action.CORRECTED)
        current.measurand_ids.update(run.results.values_list("series__measurand", flat=True))
        current.measurand_ids.update(run.reported.values_list("measurand", flat=True))
        if run.date != old_date:
            run.results.update(limits=None)
            why = Phrase("The run {run} was moved from {day}.", run=str(run), day=old_date)
            judge(current, set(run.results.values_list("series", flat=True)), reason=str(why))
    return run
