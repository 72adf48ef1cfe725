"""Simulated samples of a residue method: an issued report with its amendment, and a draft that is held."""

from datetime import timedelta

import numpy as np
from django.utils.translation import get_language, get_supported_language_variant

from uncertainty.actions import issuing, qc, reports
from uncertainty.actions.limits import set_limits
from uncertainty.actions.runs import RunName
from uncertainty.actions.specifications import import_specifications
from uncertainty.control.proposal import Wanted
from uncertainty.examples import building
from uncertainty.examples.building import ANALYST, QA_MANAGER
from uncertainty.models import (
    ControlLimits,
    Laboratory,
    Measurand,
    QCSeries,
    Report,
    ReportedResult,
    Run,
    Specification,
)
from uncertainty.results import wording

RUNS, SPIKE = 16, 0.1
_ANALYTES = {"Acetamiprid": (0.5, 0.004), "Boscalid": (3, 0.82), "Cyprodinil": (1.5, 1.62), "Dimethoate": (0.02, 0.071)}
"""Each one's invented limit, and what the sample read, in mg/kg."""


def _spiked(measurand: Measurand, runs: list[RunName], values: np.ndarray) -> Run:
    """Gives the last run."""
    series = qc.save_series(ANALYST, QCSeries(measurand=measurand, name="Spike (simulated)", spike_u_pct=1.5))
    entries = [
        qc.Entry(run, f"{value:.3f}", round(float(value), 3), spike_level=SPIKE)
        for run, value in zip(runs, values, strict=True)
    ]
    return qc.enter_results(ANALYST, series, entries)[-1].run


def _results(values: dict[Measurand, float], run: Run) -> list[ReportedResult]:
    return [
        ReportedResult(measurand=measurand, run=run, text=str(value), values=[value], unit="mg/kg")
        for measurand, value in values.items()
    ]


def residues(code: str) -> None:
    random, today = np.random.default_rng(17), Laboratory.current().today()
    runs = [RunName(today - timedelta(weeks=RUNS - n), f"P{301 + n}") for n in range(RUNS)]
    method = building.method(code, "Pesticide residues in tomato, with test reports (simulated data)")
    values, limits = {}, []
    for analyte, (limit, value) in _ANALYTES.items():
        measurand = building.measurand(method, analyte, "Tomato", "mg/kg", (0.01, 5), lod=0.003, loq=0.01)
        run = _spiked(measurand, runs, random.normal(SPIKE, 0.09 * SPIKE, RUNS))
        building.approve(measurand.budgets.get())
        specification = Specification(measurand=measurand, source="Invented limits", upper_limit=limit)
        wording.choose(specification, "non_binary")
        limits.append((specification, ""))
        values[measurand] = value
    import_specifications(QA_MANAGER, limits)
    recoveries = Wanted(runs[0].date, ControlLimits.Basis.FIXED, lower=60, upper=140)
    spikes = list(QCSeries.objects.filter(measurand__method=method))
    set_limits(QA_MANAGER, spikes, recoveries, "The method's criterion for recoveries.")

    def sample(name: str, read: dict[Measurand, float]) -> reports.Sample:
        report = Report(sample_code=name, customer="Example packing house", received_on=run.date - timedelta(days=1))
        report.language = get_supported_language_variant(get_language() or "en")
        report.sample_description = "2 kg of fresh tomatoes, received cool and intact (simulated)."
        return reports.Sample(report, "Tomato", _results(read, run))

    first = issuing.issue(QA_MANAGER, reports.save_draft(ANALYST, sample("TOM-041", values)))
    boscalid = next(measurand for measurand in values if measurand.analyte == "Boscalid")
    amendment = issuing.amend(ANALYST, first, "A dilution of the boscalid extract was overlooked (simulated).")
    reports.save_draft(ANALYST, reports.Sample(amendment, "Tomato", _results(values | {boscalid: 1.64}, run)))
    issuing.issue(QA_MANAGER, amendment)
    reports.save_draft(ANALYST, sample("TOM-042", dict.fromkeys(values, 0.012) | {boscalid: 6.3}))


EXAMPLES = {"EX-REPORTS": residues}
