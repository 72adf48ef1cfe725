"""Whole budgets from quality control, with unequal replicates, levels and lots."""

import io
from datetime import timedelta

import numpy as np
import pytest
from django.core.management import call_command

from tests import build
from tests.budgeting import given
from tests.recalculated import by_hand
from tests.recalculated.laboratory import enter, from_spikes
from uncertainty.actions import qc
from uncertainty.models import ControlLot, Measurand

either_way = pytest.mark.parametrize("corrected", [False, True], ids=["uncorrected", "corrected"])


@either_way
@pytest.mark.parametrize(
    ("levels", "runs", "sizes"),
    [([2], 4, (1, 3)), ([2], 16, (1, 4)), ([0.1, 2, 50], 10, (1, 1)), ([0.1, 2, 50], 10, (1, 3))],
    ids=["few_runs", "replicates", "levels", "both"],
)
def test_spikes(lab, levels, runs, sizes, corrected):
    measurand = build.measurand(corrected=corrected)
    lab.check(measurand, *from_spikes(*lab.spikes(measurand, levels, runs, sizes), corrected))


@either_way
@pytest.mark.parametrize("sizes", [(1, 1), (1, 3)], ids=["single", "replicates"])
def test_lots_of_a_reference_material(lab, sizes, corrected):
    measurand = build.measurand(corrected=corrected)
    series = build.series(measurand, "reference")
    recoveries, u_ref = [], []
    for code in "ABC":
        value, k = lab.number(2, 20), lab.number(2, 2.5)
        U = value * lab.number(0.01, 0.06)
        qc.save_lot(
            build.ACTOR, ControlLot(series=series, code=code, reference_value=value, reference_U=U, reference_k=k)
        )
        runs = lab.groups(value * lab.recovery, lab.count(3, 8), sizes)
        build.enter(series, runs, first=len(recoveries), lot=code)
        recoveries += [np.divide(run, value) for run in runs]
        u_ref += [U / k / value] * sum(map(len, runs))
    bias, factor = by_hand.mean_bias(recoveries, np.mean(u_ref), corrected)
    lab.check(measurand, [by_hand.control(recoveries), bias], factor)


@pytest.mark.parametrize("sizes", [(1, 1), (2, 3)], ids=["single", "replicates"])
def test_lots_of_an_in_house_material_with_proficiency_rounds(lab, measurand, sizes):
    series = build.series(measurand)
    lots = [lab.groups(lab.number(5, 15), lab.count(6, 12), sizes) for _ in range(3)]
    for number, runs in enumerate(lots):
        build.enter(series, runs, first=12 * number, lot=f"L{number}")
    rounds, robust = lab.rounds(lab.count(6, 9)), bool(lab.count(0, 1))
    given.study(measurand, "bias_from_comparisons", rounds=rounds, robust=robust)
    lab.check(measurand, [by_hand.lots_without_reference(lots), by_hand.rounds_bias(rounds, robust)])


@pytest.mark.parametrize("separate_runs", [False, True])
def test_duplicates(lab, measurand, separate_runs):
    pairs = [lab.group(lab.number(1, 100), 2) for _ in range(lab.count(8, 15))]
    series = build.series(measurand, "duplicates", "Duplicates", separate_runs=separate_runs)
    enter(
        series,
        [(2 * n + half * separate_runs, pair[half], {"pair": n}) for n, pair in enumerate(pairs) for half in (0, 1)],
    )
    rounds = lab.rounds(6)
    given.study(measurand, "bias_from_comparisons", rounds=rounds)
    components = [by_hand.rounds_bias(rounds)]
    if separate_runs:
        components.append(by_hand.fixed(by_hand.duplicates(pairs), len(pairs)))
    else:
        runs = lab.groups(10, 14, (1, 1))
        build.enter(build.series(measurand), runs)
        given.add(measurand, "qc_duplicates", series)
        components += [by_hand.control(runs), by_hand.repeatability(by_hand.duplicates(pairs), len(pairs))]
    lab.check(measurand, components)


@either_way
def test_an_absolute_budget_below_a_relative_one(lab, corrected):
    measurand = build.measurand(corrected=corrected)
    given.another_range(measurand, 0.01, 1.0, scale="absolute")
    recoveries, u_ref = lab.spikes(measurand, [0.2, 5, 50], 12, (1, 3))
    lab.check(measurand, *from_spikes([run[1:] for run in recoveries], u_ref, corrected), levels=(3, 200))
    (_, bias), factor = from_spikes([run[:1] for run in recoveries], u_ref, corrected)
    precision = by_hand.control([0.2 * run[0] for run in recoveries], absolute_factor=factor)
    lab.check(measurand, [precision, bias], factor, levels=(0.05, 0.6))


def test_an_imported_method(lab, tmp_path):
    rows, expected = [], {}
    for analyte in ("Captan", "Folpet"):
        recoveries = []
        for week in range(lab.count(9, 14)):
            shift, run = lab.random.normal(0, lab.s_run), []
            for level in [0.05, 2][: lab.count(1, 2)]:
                unit, times = [("mg/kg", 1), ("µg/kg", 1000)][week % 2]
                values = lab.group(level * times * lab.recovery, lab.count(1, 3), shift)
                day = build.FIRST_DAY + timedelta(weeks=week // 2)
                rows += [f"{day},B{week},{analyte},{value},{level * times},{unit}" for value in values]
                run.append(np.divide(values, level * times))
            recoveries.append(run)
        expected[analyte] = from_spikes(recoveries, 0.015, corrected=False)[0]
    path = tmp_path / "export.csv"
    for part in (rows[::2], rows):
        path.write_text("\n".join(["Date,Batch,Analyte,Result,Spike level,Unit", *part]), encoding="utf-8")
        options = "--method", "PT-1", "--spike-uncertainty", "1.5", "--conflicts", "add"
        call_command("import_qc", path, *options, stdout=io.StringIO(), stderr=io.StringIO())
    for analyte, components in expected.items():
        lab.check(Measurand.objects.get(analyte=analyte), components, levels=(0.1, 1.5))
