"""The control's warning limits are 9 and 11, and two of three results beyond one of them fail."""

from datetime import date, timedelta

import pytest
from django.urls import reverse

from tests import build
from tests.pages import text
from tests.runs.bench import DAY, Kind, limits, material, send, spike, statuses
from uncertainty.actions import qc
from uncertainty.actions.change import reload
from uncertainty.control.entries import RunName
from uncertainty.models import ControlLot, Laboratory, QCEvent, Run

pytestmark = pytest.mark.django_db


def correct(result, value, day=None, **fields):
    entry = qc.Entry(RunName(day or result.run.date), str(value), value, **fields)
    return qc.correct_result(build.ACTOR, reload(result), entry, "Misread")


def test_a_correction_judges_the_later_points_again_and_their_history_shows_it(as_analyst):
    series = material()
    first, second = build.enter(series, [11.2, 11.1])
    assert statuses(series) == ["warning", "out"]
    correct(first, 10.2)
    assert statuses(series) == ["ok", "warning"]
    page = text(as_analyst.get(second.get_absolute_url()))
    assert "Out of control: two of three results beyond the same warning limit → Warning: beyond a warning" in page
    assert "Misread" in page
    assert QCEvent.objects.get().status == "open"


def test_a_correction_that_makes_a_later_point_fail_opens_an_event_for_that_run():
    series = material()
    first, second = build.enter(series, [10.2, 11.1])
    correct(first, 11.2)
    assert QCEvent.objects.get().run == second.run


def test_a_back_dated_run_has_the_later_ones_judged_again(as_analyst):
    series = material()
    send(as_analyst, {series: "11.1"})
    send(as_analyst, {series: "11.2"}, date="2025-08-30")
    assert statuses(series) == ["warning", "out"]
    assert QCEvent.objects.get().run.date == DAY


def test_excluding_and_including_judge_again():
    series = material()
    first, _second = build.enter(series, [11.2, 11.1])
    qc.exclude_result(build.ACTOR, reload(first), "Spilt")
    assert statuses(series) == ["warning", "warning"]
    qc.include_result(build.ACTOR, reload(first), "It was another flask")
    assert statuses(series) == ["warning", "out"]
    assert QCEvent.objects.count() == 1


def test_a_failure_that_came_about_while_excluded_opens_its_event_when_it_is_included():
    series, today = material(), RunName(Laboratory.current().today())
    [result] = qc.enter_results(build.ACTOR, series, [qc.Entry(today, "10", 10.0)])
    correct(qc.exclude_result(build.ACTOR, reload(result), "In doubt"), 12.0)
    assert not QCEvent.objects.exists()
    qc.include_result(build.ACTOR, reload(result), "It is right")
    assert list(QCEvent.objects.get().results.all()) == [result]


def test_a_censored_control_that_is_counted_at_its_limit_has_still_failed(as_analyst, measurand):
    series = spike(measurand)
    send(as_analyst, {series: "<0.45"})
    qc.count_at_limit(build.ACTOR, series.results.get(), 0.45, "No cause was found")
    assert statuses(series) == ["out"]


def test_a_corrected_level_or_reference_value_judges_again(measurand):
    spikes, reference = spike(measurand), build.series(measurand, Kind.REFERENCE, "CRM")
    lot = qc.save_lot(build.ACTOR, ControlLot(series=reference, code="A", reference_value=10))
    limits(reference, 100, 1, "recovery")
    [result], _others = build.enter(spikes, [0.1], spike_level=0.5), build.enter(reference, [11])
    assert statuses(spikes) == statuses(reference) == ["out"]
    correct(result, 0.1, spike_level=0.1)
    lot.reference_value = 11
    qc.save_lot(build.ACTOR, lot)
    assert statuses(spikes) == statuses(reference) == ["ok"]


def test_a_failure_that_moves_to_another_run_opens_an_event_there():
    [result] = build.enter(material(), [12])
    moved = correct(result, 12.0, DAY)
    assert {event.run_id for event in QCEvent.objects.all()} == {result.run_id, moved.run_id}


def test_the_results_page_keeps_showing_the_limits_that_it_was_judged_against(as_analyst):
    series = material()
    [result] = build.enter(series, [11.2])
    limits(series, 11, 1)
    correct(result, 11.3)
    page = text(as_analyst.get(result.get_absolute_url()))
    assert "Warning beyond a warning limit" in page
    assert "Warning limits 9.000 to 11.00 mg/kg Action limits 8.500 to 11.50 mg/kg" in page


def correct_run(client, run, **fields):
    fields = {"edition": run.edition, "date": run.date, "batch": run.batch, "reason": "Wrong day"} | fields
    return client.post(reverse("run_correct", args=[run.pk]), fields)


def test_a_run_that_moves_to_another_day_takes_that_days_limits_and_order(as_analyst):
    series, other = material(), material("Lead")
    limits(other, 12, 0.5, valid_from=DAY + timedelta(days=2))
    send(as_analyst, {series: "11.1", other: "10"})
    send(as_analyst, {series: "11.2"}, date="2025-09-03", batch="B2")
    correct_run(as_analyst, Run.objects.get(batch="B1"), date="2025-09-03")
    run = Run.objects.get(batch="B1")
    assert (run.date, run.order) == (date(2025, 9, 3), 2)
    assert list(series.results.order_by("pk").values_list("status", flat=True)) == ["out", "warning"]
    assert statuses(other) == ["out"]
    assert run.events.get().measurands.count() == 2


def test_a_run_cannot_be_given_the_name_of_another(as_analyst):
    series = material()
    for batch in ("B1", "B2"):
        send(as_analyst, {series: "10"}, batch=batch)
    assert "Another run has this date" in text(correct_run(as_analyst, Run.objects.get(batch="B2"), batch="b1"))
    assert Run.objects.filter(batch="B2").exists()
