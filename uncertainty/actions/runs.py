"""Finding the run that a result belongs to."""

from collections.abc import Collection
from datetime import date
from typing import NamedTuple

from uncertainty.actions import bulk
from uncertainty.models import Method, Run


class RunName(NamedTuple):
    """What a table says about a run."""

    date: date
    batch: str = ""
    instrument: str = ""
    analyst: str = ""

    def key(self) -> tuple[object, ...]:
        return self.date, self.batch.casefold(), self.instrument.casefold(), self.analyst.casefold()


def runs_named(method: Method, names: Collection[RunName]) -> dict[RunName, Run]:
    """Results are in one run where date, batch, instrument and analyst all agree. Missing runs are created.

    A run that was retired with a withdrawn import comes back.
    """
    if not names:
        return {}
    days = [name.date for name in names]
    known: dict[tuple[object, ...], Run] = {}
    last_order: dict[date, int] = {}
    for run in method.runs.filter(date__range=(min(days), max(days))).order_by("order"):
        known[RunName(run.date, run.batch, run.instrument, run.analyst).key()] = run
        last_order[run.date] = run.order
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
