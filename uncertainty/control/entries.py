"""QC results as they are entered, and what names their run."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from uncertainty.models import Method, Run
from uncertainty.phrases import Refusal

EARLIEST = date(1970, 1, 1)
RunKey = tuple[date, str, str, str]


def run_key(day: date, batch: str, instrument: str, analyst: str) -> RunKey:
    """Results are in one run where these four agree, whatever their case."""
    return day, batch.casefold(), instrument.casefold(), analyst.casefold()


def key_of(run: Run) -> RunKey:
    return run_key(run.date, run.batch, run.instrument, run.analyst)


class RunName(NamedTuple):
    """What a table says about a run."""

    date: date
    batch: str = ""
    instrument: str = ""
    analyst: str = ""

    def key(self) -> RunKey:
        return run_key(*self)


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


def run_named(method: Method, day: date, batch: str, instrument: str, analyst: str) -> Run | None:
    """The live run that results with these names would join."""
    key, runs = run_key(day, batch, instrument, analyst), method.runs.filter(date=day, retired=False)
    return next((run for run in runs.order_by("-order") if key_of(run) == key), None)


def require_plausible(day: date | None, today: date) -> date:
    if day is None:
        raise Refusal("every result needs its date")
    # A day's grace, for a browser or a file from another time zone than the laboratory's setting.
    if not EARLIEST <= day <= today + timedelta(days=1):
        raise Refusal("{day} is in the future or long past; check the day, month and year", day=day)
    return day
