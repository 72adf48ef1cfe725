"""Simulated QC, drawn from a fixed seed, to fill the pages."""

from datetime import date, timedelta

import numpy as np

from uncertainty.actions import qc, versions
from uncertainty.control.entries import Entry, RunName
from uncertainty.examples import building
from uncertainty.examples.building import ANALYST
from uncertainty.models import ControlLot, Laboratory, QCSeries

RUNS = 48


def _runs() -> list[RunName]:
    today: date = Laboratory.current().today()
    return [
        RunName(today - timedelta(weeks=RUNS - n), f"B{101 + n}", "ICP-MS 1", f"Analyst {'AB'[n % 2]}")
        for n in range(RUNS)
    ]


def _entries(runs: list[RunName], values: np.ndarray, spike_level: float | None = None) -> list[Entry]:
    return [
        Entry(run, f"{value:.3f}", round(float(value), 3), spike_level=spike_level)
        for run, value in zip(runs, values, strict=True)
    ]


def metals(code: str) -> None:
    random, runs = np.random.default_rng(54), _runs()
    method = building.method(code, "Metals in cereals by ICP-MS (simulated data)")

    cadmium = building.measurand(method, "Cadmium", "Rice", "mg/kg", (0.02, 2), lod=0.005, loq=0.02)
    flour = qc.save_series(
        ANALYST, QCSeries(measurand=cadmium, name="Rice flour (simulated)", kind=QCSeries.Kind.REFERENCE)
    )
    qc.save_lot(ANALYST, ControlLot(series=flour, code="RF-1", reference_value=0.42, reference_U=0.02))
    entries = _entries(runs, random.normal(0.408, 0.019, RUNS))
    entries[17] = Entry(runs[17], "0.262", 0.262)
    results = qc.enter_results(ANALYST, flour, entries[:40])
    qc.exclude_result(ANALYST, results[17], "The digestion vessel leaked (simulated).")
    building.approve(cadmium.budgets.get())
    qc.enter_results(ANALYST, flour, entries[40:])

    lead = building.measurand(method, "Lead", "Rice", "mg/kg", (0.02, 2), lod=0.005, loq=0.02)
    spike = qc.save_series(ANALYST, QCSeries(measurand=lead, name="Spike at 0.2 mg/kg (simulated)", spike_u_pct=1.2))
    qc.enter_results(ANALYST, spike, _entries(runs, random.normal(0.191, 0.014, RUNS), 0.2))
    versions.submit(ANALYST, lead.budgets.get())


EXAMPLES = {"EX-METALS": metals}
