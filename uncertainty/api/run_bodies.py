"""A run as a LIMS sends it, read into the entries that the pages also make."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import Annotated

from pydantic import Field

from uncertainty.api.errors import within
from uncertainty.api.records import referred_to
from uncertainty.api.results import below_text
from uncertainty.api.shapes import Below, Day, Id, Name, Number, Positive, Text, at_most, example
from uncertainty.control.entries import Entry, RunName, require_plausible
from uncertainty.metrology.units import conversion_power, convert
from uncertainty.models import Method, QCSeries
from uncertainty.models.base import name_key
from uncertainty.phrases import Refusal, as_typed
from uncertainty.procedures.inputs import Inputs

MOST_RESULTS = 5_000
Label = Annotated[Text, at_most(100)]
Unit = Annotated[Annotated[Name, at_most(30)] | None, Field(description="By default, the measurand's.")]


class Reading(Inputs):
    """Give `value` or `below`."""

    value: Number | None = None
    below: Below | None = Field(None, description="For “< 0.01” or “< LOQ”.")

    def read(self, unit: str | None, own_unit: str) -> tuple[str, float | None, bool]:
        """Its text, its value or limit in the measurand's unit, and whether it is censored."""
        self.one_of(("value",), ("below",))
        if isinstance(self.below, str):
            return below_text(self.below), None, True
        number, unit = self.below or self.value or 0.0, unit or own_unit
        text = below_text(number) if self.below else as_typed(number)
        shown_unit = f" {unit}" if conversion_power(unit, own_unit) else ""
        return text + shown_unit, convert(number, unit, own_unit), bool(self.below)


class SecondHalf(Reading):
    date: Day | None = Field(None, description="Only where the series' halves go through separate runs.")


class ControlResult(Reading):
    """Give `series_id`, or `analyte` with `series`; and `value` or `below`. Replicates are results of their own."""

    series_id: Id | None = None
    analyte: Annotated[Name, at_most(200)] | None = None
    series: Annotated[Name, at_most(100)] | None = Field(None, description="Its name.")
    unit: Unit = None
    spike_level: Positive | None = Field(None, description="Needed for a spike. In the same unit as the value.")
    lot: Label = Field("", description="Needed where the series has several. A new code makes a lot.")
    matrix: Label = ""
    sample: Label = Field("", description="Of a duplicate.")
    second: SecondHalf | None = Field(None, description="Needed for a duplicate: its other half.")

    def entries(self, series: QCSeries, run: RunName, position: int, today: datetime.date) -> list[Entry]:
        unit, is_spike = series.measurand.unit, series.kind == QCSeries.Kind.SPIKE
        is_pair = series.kind == QCSeries.Kind.DUPLICATES
        if is_spike and self.spike_level is None:
            raise Refusal("a spike needs its level, above zero", place="spike_level")
        if is_pair and self.second is None:
            raise Refusal("a duplicate needs its other half", place="second")
        for name, fits in {
            "spike_level": is_spike,
            "lot": series.has_lots,
            "second": is_pair,
            "sample": is_pair,
        }.items():
            if getattr(self, name) and not fits:
                raise Refusal("this kind of control does not take it", place=name)
        if not self.lot and sum(not lot.retired for lot in series.lots.all()) > 1:
            raise Refusal("the series has several lots, so every row must name its lot", place="lot")
        level = self.spike_level and convert(self.spike_level, self.unit or unit, unit)
        pair = position if is_pair else None
        entry = partial(Entry, spike_level=level, lot=self.lot, matrix=self.matrix, sample=self.sample, pair=pair)
        entries = [entry(run, *self.read(self.unit, unit))]
        if self.second:
            with within("second"):
                other_run = _run_of(self.second, series, run, today)
                entries.append(entry(other_run, *self.second.read(self.unit, unit)))
        return entries


def _run_of(second: SecondHalf, series: QCSeries, run: RunName, today: datetime.date) -> RunName:
    with within("date"):
        if series.separate_runs and second.date in (None, run.date):
            raise Refusal("halves that go through separate runs need two different dates")
        if not series.separate_runs and second.date not in (None, run.date):
            raise Refusal("the halves of this series go through one run")
        return RunName(require_plausible(second.date, today)) if series.separate_runs else run


class NewRun(Inputs):
    """Give `method_id` or `method`. Results join a stored run if date, batch, instrument and analyst all agree."""

    model_config = example(
        method="PT-012",
        date="2025-09-01",
        batch="B-104",
        results=[{"analyte": "Chlorpyrifos", "series": "Spikes", "value": 0.46, "spike_level": 0.5}],
    )

    method_id: Id | None = None
    method: Annotated[Name, at_most(50)] | None = Field(None, description="Its code.")
    date: Day
    batch: Label = ""
    instrument: Label = ""
    analyst: Label = ""
    results: Annotated[list[ControlResult], Field(min_length=1, max_length=MOST_RESULTS)]
    allow_repeats: bool = Field(False, description="They are new, although the run has the same values already.")

    def its_method(self) -> Method:
        self.one_of(("method_id",), ("method",))
        if self.method_id:
            return referred_to(Method.objects.all(), self.method_id, "method_id")
        if (method := Method.objects.filter(key=name_key(self.method or "")).first()) is None:
            raise Refusal("no method has this code", place="method")
        return method

    def its_name(self, today: datetime.date) -> RunName:
        with within("date"):
            return RunName(require_plausible(self.date, today), self.batch, self.instrument, self.analyst)


def entries_of(
    results: Sequence[ControlResult], method: Method, run: RunName, today: datetime.date
) -> dict[QCSeries, list[Entry]]:
    in_use = QCSeries.objects.filter(measurand__method=method, retired=False, measurand__retired=False)
    known: dict[object, list[QCSeries]] = defaultdict(list)
    for series in in_use.select_related("measurand__method").prefetch_related("lots").order_by("pk"):
        known[series.pk].append(series)
        known[series.measurand.key, name_key(series.name)].append(series)
    entries: dict[QCSeries, list[Entry]] = defaultdict(list)
    for position, result in enumerate(results):
        with within("results", position):
            result.one_of(("series_id",), ("analyte", "series"))
            found = known[result.series_id or (name_key(result.analyte or ""), name_key(result.series or ""))]
            if not found:
                place = "series_id" if result.series_id else "series"
                raise Refusal("the method {method} has no such series in use", place=place, method=method.code)
            if len(found) > 1:
                ids = [each.pk for each in found]
                raise Refusal("several series have this name; give series_id: {ids}", place="series", ids=ids)
            entries[found[0]] += result.entries(found[0], run, position, today)
    return dict(entries)
