"""Simulated daily QC: limits of each kind, a lot change, notes, and controls that fail."""

from datetime import date, timedelta

import numpy as np

from uncertainty.actions import qc, records
from uncertainty.actions.events import close_event, record_action
from uncertainty.actions.limits import set_limits
from uncertainty.control.entries import Entry, RunName
from uncertainty.control.proposal import Basis, Wanted
from uncertainty.examples import building
from uncertainty.examples.building import ANALYST, QA_MANAGER
from uncertainty.models import ChartNote, Laboratory, Measurand, QCEvent, QCSeries

RUNS, FIRST_RUNS, LOT_CHANGE, NEW_LIMITS = 72, 25, 42, 52
Kind = QCSeries.Kind


def _runs() -> list[RunName]:
    today: date = Laboratory.current().today()
    return [
        RunName(
            today - timedelta(days=3 * (RUNS - n)), f"N{301 + n}", f"IC {1 + n // 2 % 2}", f"Analyst {'ABC'[n % 3]}"
        )
        for n in range(RUNS)
    ]


def _series(measurand: Measurand, name: str, kind: str) -> QCSeries:
    series = QCSeries(measurand=measurand, name=f"{name} (simulated)", kind=kind)
    series.spike_u_pct = 1 if kind == Kind.SPIKE else None
    return qc.save_series(ANALYST, series)


def _entry(run: RunName, value: float, digits: int = 0, **fields: object) -> Entry:
    return Entry(run, f"{value:.{digits}f}", round(float(value), digits), **fields)  # type: ignore[arg-type]


def _material(nitrate: Measurand, runs: list[RunName], random: np.random.Generator) -> None:
    series = _series(nitrate, "Spinach purée", Kind.IN_HOUSE)
    values = random.normal([1850] * LOT_CHANGE + [1990] * (RUNS - LOT_CHANGE), 40)
    values[33], values[-1] = 1655, 2165
    lots = ["SP-1"] * LOT_CHANGE + ["SP-2"] * (RUNS - LOT_CHANGE)
    entries = [_entry(run, value, lot=lot) for run, value, lot in zip(runs, values, lots, strict=True)]
    qc.enter_results(ANALYST, series, entries[:FIRST_RUNS])
    set_limits(QA_MANAGER, [series], Wanted(runs[0].date), "First limits, from the validation period.")
    later = qc.enter_results(ANALYST, series, entries[FIRST_RUNS:NEW_LIMITS])
    qc.exclude_result(ANALYST, later[33 - FIRST_RUNS], "The extract was diluted twice (simulated).")
    new_lot = Wanted(runs[LOT_CHANGE].date, Basis.TARGET, s_pct=2.2)
    set_limits(QA_MANAGER, [series], new_lot, "New lot: its own mean, with a target s of 2.2 %.")
    qc.enter_results(ANALYST, series, entries[NEW_LIMITS:])
    records.save(ANALYST, ChartNote(series=series, date=runs[60].date, text="New column on IC 1 (simulated)."))


def _duplicates(nitrate: Measurand, runs: list[RunName], random: np.random.Generator) -> None:
    series = _series(nitrate, "Routine duplicates", Kind.DUPLICATES)
    entries = [
        _entry(run, value, pair=pair, sample=f"S-{900 + pair}")
        for pair, (run, level) in enumerate(zip(runs, random.uniform(600, 3200, RUNS), strict=True))
        for value in random.normal(level, 0.014 * level, 2)
    ]
    qc.enter_results(ANALYST, series, entries)
    set_limits(QA_MANAGER, [series], Wanted(runs[0].date, Basis.TARGET, s_pct=1.6), "The method's repeatability.")


def _spikes(measurands: list[Measurand], runs: list[RunName], random: np.random.Generator) -> None:
    all_series = [_series(each, "Spike at 50 mg/kg", Kind.SPIKE) for each in measurands]
    fixed = Wanted(runs[0].date, Basis.FIXED, lower=80, upper=120)
    set_limits(QA_MANAGER, all_series, fixed, "The method's criterion for recoveries.")
    for place, series in enumerate(all_series):
        values = random.normal(48.5, 2.2, RUNS)
        entries = [_entry(run, value, 1, spike_level=50) for run, value in zip(runs, values, strict=True)]
        if place == 0:
            entries[57] = Entry(runs[57], "<5", 5, censored=True, spike_level=50)
        results = qc.enter_results(ANALYST, series, entries)
        if place == 0:
            qc.exclude_result(ANALYST, results[57], "The spike was not added (simulated).")


def anions(code: str) -> None:
    random, runs = np.random.default_rng(569), _runs()
    method = building.method(code, "Anions in vegetables by ion chromatography, with daily QC (simulated data)")
    nitrate, *others = (
        building.measurand(method, analyte, "Spinach", "mg/kg", (10, 5000))
        for analyte in ("Nitrate", "Nitrite", "Bromide", "Phosphate")
    )
    _material(nitrate, runs, random)
    _duplicates(nitrate, runs, random)
    _spikes(others, runs, random)
    # The newest run's event stays open.
    for event in QCEvent.objects.filter(run__method=method, run__date__lt=runs[-1].date):
        record_action(ANALYST, event, "A slip in preparing the control (simulated).", "It was prepared again.")
        close_event(QA_MANAGER, event, True, "The repeated control was within its limits (simulated).")


EXAMPLES = {"EX-ANIONS": anions}
