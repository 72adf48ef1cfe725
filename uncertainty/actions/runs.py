"""Finding the run that a result belongs to."""

from collections.abc import Collection
from datetime import date

from uncertainty.actions import bulk
from uncertainty.control.entries import RunKey, RunName, key_of
from uncertainty.models import Method, Run


def runs_named(method: Method, names: Collection[RunName]) -> dict[RunName, Run]:
    """Results are in one run where date, batch, instrument and analyst all agree. Missing runs are created.

    A run that was retired with a withdrawn import comes back, unless a live one has its name by now.
    """
    if not names:
        return {}
    days = [name.date for name in names]
    known: dict[RunKey, Run] = {}
    last_order: dict[date, int] = {}
    for run in method.runs.filter(date__range=(min(days), max(days))).order_by("-retired", "order"):
        known[key_of(run)] = run
        last_order[run.date] = max(run.order, last_order.get(run.date, 0))
    new = []
    for name in names:
        if name.key() not in known:
            last_order[name.date] = last_order.get(name.date, 0) + 1
            known[name.key()] = Run(method=method, order=last_order[name.date], **name._asdict())
            new.append(known[name.key()])
    bulk.create(new)
    if retired := {known[name.key()] for name in names if known[name.key()].retired}:
        for run in retired:
            run.retired = False
        bulk.update(list(retired), ["retired"])
    return {name: known[name.key()] for name in names}
