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
from uncertainty.control.points import load_track
from uncertainty.control.sheet import controls_of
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


def references(*lines):
    header = "Analyte,Matrix,Unit,Date,Result,Lot,Certified value"
    return table(*(f"Chlorpyrifos,Tomato,mg/kg,{line}" for line in lines), header=header)


@pytest.fixture
def withdrawn_lot(measurand):
    """A series with lot A in use, and lot B from an import that was withdrawn."""
    series = build.series(measurand, "reference")
    lot(series, "A", 100)
    build.enter(series, [101])
    imports.withdraw(build.ACTOR, imported(references("2026-03-02,20,B,2"), results="amounts"), "Wrong certificate.")
    return series


def test_the_lots_of_a_withdrawn_import_go_out_of_use(withdrawn_lot):
    track, [control] = load_track(withdrawn_lot), controls_of(build.method())
    assert [each.code for each in (track.lots[track.current_lot_id], *control.lines[0].lots)] == ["A", "A"]
    assert build.enter(withdrawn_lot, [99], first=1)[0].lot.code == "A"
    imported(references("2026-03-03,98,,"), controls={"": "reference"})
    assert withdrawn_lot.results.filter(retired=False, value=98).exists()
    assert set(withdrawn_lot.results.filter(retired=False).values_list("lot__code", flat=True)) == {"A"}


@pytest.mark.parametrize(
    ("bring_back", "reference"),
    [
        (lambda series: imported(references("2026-03-02,20,B,21")), 21),
        (lambda series: lot(series, "b", 22), 22),
        (lambda series: build.enter(series, [20], first=1, lot="B"), None),
    ],
)
def test_a_withdrawn_lot_returns_without_its_old_reference_value(withdrawn_lot, bring_back, reference):
    bring_back(withdrawn_lot)
    lots = withdrawn_lot.lots.order_by("pk")
    assert list(lots.values_list("retired", "reference_value")) == [(False, 100), (False, reference)]


def test_a_lot_stays_while_anything_else_has_it(measurand):
    series = build.series(measurand)
    record = imported(controls("2026-03-02,101,A", "2026-03-03,101,B", "2026-03-04,101,C"))
    build.enter(series, [100], lot="A")
    limit(series, lot_id=series.lots.get(code="B").pk)
    imports.withdraw(build.ACTOR, record, "Wrong file.")
    assert dict(series.lots.values_list("code", "retired")) == {"A": False, "B": False, "C": True}


def test_a_lot_returns_with_a_result_that_was_moved_from_it(measurand):
    series = build.series(measurand)
    first = imported(controls("2026-03-02,101,A"))
    [typed] = build.enter(series, [100])
    moved = imported(controls(f"{typed.run.date},100,B"), conflicts="replace")
    for record in (first, moved):
        imports.withdraw(build.ACTOR, record, "Wrong file.")
    assert [each.code for each in load_track(series).lots.values()] == [reload(typed).lot.code] == ["A"]
