"""Budgets from equations: two published ones, and one on simulated data that shows linked inputs."""

from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np

from uncertainty.actions import qc
from uncertainty.actions.equations import save_equation
from uncertainty.budgeting.equations.definition import EXACT, LINK, STANDARD, TOLERANCE, Definition, Input, Link
from uncertainty.budgeting.equations.starters import starters
from uncertainty.control.entries import RunName
from uncertainty.examples import building
from uncertainty.examples.building import ANALYST
from uncertainty.models import Budget, Category, Laboratory, Measurand, QCSeries

TRIALS = 200_000
_GUIDE = "Eurachem/CITAC CG 4, example {}."


def _budget(of: Measurand, definition: Definition) -> Budget:
    return save_equation(ANALYST, of.budgets.get(), replace(definition, trials=TRIALS))


def published(code: str) -> None:
    method = building.method(code, "Equations from the Eurachem/CITAC guide")

    note = _GUIDE.format("A1")
    standard = building.measurand(method, "Cadmium", "Standard solution", "mg/L", (900, 1100))
    inputs = [
        Input("m", STANDARD, 100.28, 0.05, label="Mass of the metal", unit="mg", note=note),
        Input("P", TOLERANCE, 0.9999, 0.0001, distribution="rectangular", label="Purity", note=note),
        Input("V", STANDARD, 100.0, 0.07, label="Volume of the flask", unit="mL", note=note),
    ]
    building.approve(_budget(standard, Definition("c_Cd = 1000 * m * P / V", inputs)))

    note = _GUIDE.format("A4")
    bread = building.measurand(method, "Organophosphorus pesticide", "Bread", "mg/kg", (0.01, 10), corrected=True)
    inputs = [
        Input("w_found", EXACT, 1.0, label="Content before correction", unit="mg/kg", per_sample=True),
        Input("F_prec", STANDARD, 1.0, 0.27, label="Precision", category=Category.CONDITIONS.value, note=note),
        Input("F_hom", STANDARD, 1.0, 0.2, label="Homogeneity", category=Category.SUBSAMPLING.value, note=note),
        Input("Rec", STANDARD, 0.9, 0.043, label="Recovery", category=Category.BIAS.value, note=note),
    ]
    building.approve(_budget(bread, Definition("w = w_found * F_prec * F_hom / Rec", inputs, interval="symmetric")))


def linked(code: str) -> None:
    random = np.random.default_rng(101)
    method = building.method(code, "Lead by atomic absorption (simulated data)")
    lead = building.measurand(method, "Lead", "Tea", "mg/kg", (0.5, 5), corrected=True, loq=0.5)

    levels = [level for level in (0.1, 0.3, 0.5, 0.7, 0.9) for _ in range(2)]
    table = [[x, round(0.004 + 0.24 * x + random.normal(0, 0.002), 4)] for x in levels]
    samples = [[None, 0.0912, "Tea A"], [None, 0.0931, "Tea A"], [None, 0.1675, "Tea B"]]
    line = building.study(lead, "calibration", "Calibration (simulated)", table + samples, "Standards in mg/L.")
    additions = [[x, round(0.021 * (1.9 + x) + random.normal(0, 0.004), 4)] for x in (0.0, 1.5, 3.0, 4.5, 6.0)]
    building.study(lead, "standard_addition", "Standard addition (simulated)", additions, "", u_stock_pct=0.5)
    spikes = qc.save_series(ANALYST, QCSeries(measurand=lead, name="Spike at 2 mg/kg (simulated)", spike_u_pct=1.0))
    today, found = Laboratory.current().today(), random.normal(1.86, 0.07, 16).round(2).tolist()
    entries = [
        qc.Entry(RunName(today - timedelta(weeks=len(found) - week)), f"{value:.2f}", value, spike_level=2.0)
        for week, value in enumerate(found)
    ]
    qc.enter_results(ANALYST, spikes, entries)

    start = starters()["calibration-line"].definition
    links: dict[str, dict[str, Any]] = {
        "c_0": {"link": Link("study", line.pk, "response", lead.pk), "readings": [0.0912, 0.0931], "value": None},
        "f_rep": {"link": Link("series", spikes.pk, "relative", lead.pk), "label": "Precision, as a factor"},
        "Rec": {"link": Link("series", spikes.pk, "recovery", lead.pk), "value": None},
    }
    inputs = [
        replace(each, kind=LINK, amount=None, relative=False, **links[each.name]) if each.name in links else each
        for each in start.inputs
    ]
    # The scatter of a new result is independent of the mean of earlier ones.
    _budget(lead, replace(start, inputs=inputs, correlations=[["f_rep", "Rec", 0.0]]))


EXAMPLES = {"EX-EQUATIONS": published, "EX-CALIBRATION": linked}
