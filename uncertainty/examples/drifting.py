"""A simulated method that has things for the dashboard to say."""

from datetime import timedelta

import numpy as np

from uncertainty.actions import qc, versions
from uncertainty.control.entries import RunName
from uncertainty.examples import building
from uncertainty.examples.building import ANALYST
from uncertainty.models import ControlLot, Laboratory, Measurand, QCResult, QCSeries

APPROVED_RUNS, NEWER_RUNS = 30, 12


def _enter(series: QCSeries, first: int, values: np.ndarray) -> list[QCResult]:
    start = Laboratory.current().today() - timedelta(weeks=APPROVED_RUNS + NEWER_RUNS)
    entries = [
        qc.Entry(RunName(start + timedelta(weeks=week), f"M{201 + week}"), f"{value:.2f}", round(float(value), 2))
        for week, value in enumerate(values, first)
    ]
    return qc.enter_results(ANALYST, series, entries)


def _control(measurand: Measurand, lot: str, value: float, days_left: int) -> QCSeries:
    series = QCSeries(measurand=measurand, name="Maize flour (simulated)", kind=QCSeries.Kind.REFERENCE)
    qc.save_series(ANALYST, series)
    expires = Laboratory.current().today() + timedelta(days=days_left)
    qc.save_lot(ANALYST, ControlLot(series=series, code=lot, reference_value=value, reference_U=0.4, expires=expires))
    return series


def mycotoxins(code: str) -> None:
    random = np.random.default_rng(6)
    method = building.method(code, "Mycotoxins in maize, with a drifting control (simulated data)")

    aflatoxin = building.measurand(method, "Aflatoxin B1", "Maize", "µg/kg", (0.5, 50), target_U_pct=25)
    series = _control(aflatoxin, "MF-7", 5.0, days_left=35)
    _enter(series, 0, random.normal(4.9, 0.25, APPROVED_RUNS))
    building.approve(aflatoxin.budgets.get())
    _enter(series, APPROVED_RUNS, random.normal(np.linspace(4.6, 3.8, NEWER_RUNS), 0.25))

    ochratoxin = building.measurand(method, "Ochratoxin A", "Maize", "µg/kg", (0.5, 50))
    series = _control(ochratoxin, "MF-9", 8.0, days_left=500)
    values = random.normal(7.8, 0.45, APPROVED_RUNS + NEWER_RUNS)
    values[11] = 5.9
    results = _enter(series, 0, values[:APPROVED_RUNS])
    building.approve(ochratoxin.budgets.get())
    qc.exclude_result(ANALYST, results[11], "The clean-up column had expired (simulated).")
    _enter(series, APPROVED_RUNS, values[APPROVED_RUNS:])
    versions.submit(ANALYST, ochratoxin.budgets.get())


EXAMPLES = {"EX-DRIFT": mycotoxins}
