"""A laboratory of ten multi-residue methods, with much that needs attention. It can be grown in place."""

from datetime import timedelta

import numpy as np
from django.db import connection

from tests.build import ACTOR, APPROVER
from uncertainty.actions import versions
from uncertainty.actions.bulk import insert
from uncertainty.actions.change import change
from uncertainty.models import (
    Budget,
    Laboratory,
    Matrix,
    Measurand,
    Method,
    QCEvent,
    QCResult,
    QCSeries,
    Report,
    ReportedResult,
    Run,
    Specification,
)

METHODS, RUNS, NEWER_RUNS, LEVEL = 10, 100, 20, 0.05
RESULTS_ON_A_REPORT = 10


def found():
    """The methods and their runs. Every third method stopped half a year ago, so its series are quiet."""
    Matrix.objects.create(name="High water content")
    today = Laboratory.current().today()
    for number in range(METHODS):
        method = Method.objects.create(code=f"PT-{number:03}", title=f"Residues, group {number}")
        last = today - timedelta(days=0 if number % 3 else 180)
        Run.objects.bulk_create(
            Run(method=method, date=last - timedelta(days=RUNS - run), batch=f"B{number}-{run}") for run in range(RUNS)
        )


def grow(analytes):
    """To so many analytes per method. One in ten is approved, and half of those drift and are submitted again."""
    random, matrix = np.random.default_rng(analytes), Matrix.objects.get()
    for method in Method.objects.all():
        names = [f"Analyte {number:04}" for number in range(method.measurands.count(), analytes)]
        fields = {"method": method, "matrix": matrix, "unit": "mg/kg", "range_low": 0.01, "range_high": 10}
        runs = list(method.runs.order_by("date"))
        with change(ACTOR) as current:
            measurands = Measurand.objects.bulk_create(
                Measurand(analyte=name, key=name.lower(), target_U_pct=40, **fields) for name in names
            )
            budgets = Budget.objects.bulk_create(Budget(measurand=each) for each in measurands)
            series = QCSeries.objects.bulk_create(
                QCSeries(measurand=each, name="Spike", spike_u_pct=1) for each in measurands
            )
            Specification.objects.bulk_create(
                Specification(measurand=each, source="MRL", upper_limit=1, rule="simple") for each in measurands
            )
            spreads = np.full((len(series), RUNS), 0.08)
            spreads[::20, -NEWER_RUNS:] = 0.25
            values = (LEVEL * random.normal(0.95, spreads)).round(5)
            _enter(series, runs[:-NEWER_RUNS], values[:, :-NEWER_RUNS])
            for budget in budgets[::10]:
                versions.approve(APPROVER, versions.submit(ACTOR, budget), open_reason="Simulated data.")
            _enter(series, runs[-NEWER_RUNS:], values[:, -NEWER_RUNS:])
            current.measurand_ids.update(each.pk for each in measurands)
            current.recalculate()
            for budget in budgets[::20]:
                versions.submit(ACTOR, budget)
        _fail_runs_and_hold_results(measurands, runs)


def analyse():
    """As a PostgreSQL server does by itself, a minute after so many rows arrive."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")


def _enter(series, runs, values):
    numbers = values.ravel().tolist()
    columns = {
        "series": [each.pk for each in series for _ in runs],
        "run": [run.pk for run in runs] * len(series),
        "value": numbers,
        "text": map(str, numbers),
    }
    insert(QCResult, columns, spike_level=LEVEL)


def _fail_runs_and_hold_results(measurands, runs):
    """An open event for every fifty measurands, and a draft report with one held result for every ten."""
    opened = QCEvent.objects.filter(run__in=runs).count()
    for place, measurand in enumerate(measurands[::50], opened + 1):
        QCEvent.objects.create(run=runs[-place], opened_by_name=ACTOR.name).measurands.add(measurand)
    firsts = range(0, len(measurands), RESULTS_ON_A_REPORT)
    reports = Report.objects.bulk_create(Report(sample_code=f"S-{measurands[first].pk}") for first in firsts)
    ReportedResult.objects.bulk_create(
        ReportedResult(report=report, measurand=each, text="0.1", values=[0.1], unit="mg/kg", is_held=place == 0)
        for report, first in zip(reports, firsts, strict=True)
        for place, each in enumerate(measurands[first : first + RESULTS_ON_A_REPORT])
    )
