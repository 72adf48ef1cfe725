"""Small exports, and importing them."""

import csv
import io
import random
from datetime import date, timedelta

from tests import build
from uncertainty.actions import imports
from uncertainty.importing.answers import Answers
from uncertainty.importing.plan import make_plan, source_of
from uncertainty.models import Import, QCResult

HEADER = "Date,Batch,Analyte,Matrix,Spike level,Result,Unit"


def table(*lines, header=HEADER):
    return "\n".join([header, *lines, ""]).encode()


def spike(day, result, analyte="Captan", matrix="Tomato", level=0.05, unit="mg/kg", batch=None):
    return f"2026-03-{day:02},{f'B{day}' if batch is None else batch},{analyte},{matrix},{level},{result},{unit}"


def simulated_rows(analytes, runs, first=0):
    """One spiked sample a day. A run's values depend on its number alone, so a longer export repeats a shorter."""
    truth = random.Random(1)
    methods = [(f"Pesticide {n + 1:04}", truth.uniform(0.8, 1.08), truth.uniform(0.05, 0.18)) for n in range(analytes)]
    for run in range(first, first + runs):
        noise, day = random.Random(run), (date(2022, 1, 3) + timedelta(run)).isoformat()
        for name, recovery, spread in methods:
            result = f"{0.05 * recovery * noise.gauss(1, spread):.5f}"
            yield day, f"B{run + 1:05}", name, "Tomato", "0.05", result, "mg/kg", "ABC"[run % 3]


def simulated(analytes, runs, first=0):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(simulated_rows(analytes, runs, first))
    return f"{HEADER},Analyst\n{text.getvalue()}".encode()


def planned(content, kind=Import.Kind.QC, **answers):
    return make_plan(build.method(), kind, source_of(content, Answers(**answers)), Answers(**answers))


def imported(content, kind=Import.Kind.QC, into=None, name="export.csv", **answers):
    """The import, or None if there was nothing to add."""
    given = Answers(**{"spike_u_pct": 1.0} | answers)
    return imports.import_file(
        build.ACTOR, into or build.method(), kind, name, content, source_of(content, given), given
    )[0]


def values(analyte=None):
    results = QCResult.objects.filter(retired=False).order_by("run__date", "pk")
    return list(
        (results.filter(series__measurand__analyte=analyte) if analyte else results).values_list("value", flat=True)
    )
