"""Replacing and withdrawing, where they meet lots, runs and retired records."""

from datetime import date

import pytest

from tests import build
from tests.control_charts.charting import limit, lot
from tests.imports.files import imported, spike, table, values
from tests.imports.test_rounds import biases, pt, rounds
from uncertainty.actions import imports, qc, records
from uncertainty.actions.change import reload
from uncertainty.actions.run_entry import correct_run
from uncertainty.control.entries import RunName
from uncertainty.models import QCSeries, Study

pytestmark = pytest.mark.django_db


def controls(*lines):
    return table(*(f"Chlorpyrifos,Tomato,mg/kg,{line}" for line in lines), header="Analyte,Matrix,Unit,Date,Result,Lot")


def test_a_value_that_was_replaced_returns_even_while_its_series_is_retired():
    imported(table(spike(2, 0.04)))
    second = imported(table(spike(2, 0.4)), conflicts="replace")
    series = records.retire(build.ACTOR, QCSeries.objects.get(), "Paused.")
    imports.withdraw(build.ACTOR, second, "Wrong dilution.")
    records.restore(build.ACTOR, series)
    assert values() == [0.04]


def test_rounds_are_withdrawn_even_while_their_study_is_retired():
    imported(rounds(pt("A", 0.22)), "rounds")
    second = imported(rounds(pt("B", 0.3)), "rounds")
    study = records.retire(build.ACTOR, Study.objects.get(), "In doubt.")
    imports.withdraw(build.ACTOR, second, "Another method.")
    records.restore(build.ACTOR, reload(study))
    assert biases() == [10]


def test_the_first_lot_can_be_described_after_a_withdrawal(measurand):
    series = build.series(measurand)
    [typed] = build.enter(series, [100])
    imports.withdraw(build.ACTOR, imported(controls("2026-03-02,101,")), "Wrong file.")
    assert lot(series, "A") == reload(typed).lot


def test_a_result_that_an_import_moves_to_another_lot_takes_that_lots_limits(measurand):
    series = build.series(measurand)
    first, second = lot(series, "A"), lot(series, "B")
    limit(series, lot_id=first.pk)
    limit(series, lot_id=second.pk, centre=120)
    imported(controls("2026-03-02,101,A"))
    moved = imported(controls("2026-03-02,101,B"), conflicts="replace")
    assert series.results.values_list("lot__code", "status").get() == ("B", "out")
    imports.withdraw(build.ACTOR, moved, "It was lot A.")
    assert series.results.values_list("lot__code", "status").get() == ("A", "ok")


def test_results_join_the_live_run_and_not_a_withdrawn_one_of_the_same_name(measurand):
    series, day = build.series(measurand), date(2026, 3, 2)
    [typed] = qc.enter_results(build.ACTOR, series, [qc.Entry(RunName(day, "2B"), "100", 100.0)])
    imports.withdraw(build.ACTOR, imported(table(spike(2, 0.04))), "Wrong file.")
    correct_run(build.ACTOR, typed.run, RunName(day, "B2"), "Mistyped.")
    [later] = qc.enter_results(build.ACTOR, series, [qc.Entry(RunName(day, "B2"), "101", 101.0)])
    assert later.run_id == typed.run_id
