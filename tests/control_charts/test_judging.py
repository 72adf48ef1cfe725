from datetime import timedelta

import numpy as np
import pytest

from tests import build
from tests.control_charts import by_the_book
from tests.control_charts.charting import censored, limit, lot, pairs, stored
from uncertainty.actions import qc
from uncertainty.control.entries import RunName
from uncertainty.models import Action, AuditEvent, Laboratory, QCEvent, QCResult


@pytest.fixture
def series(measurand):
    return build.series(measurand)


def correct(result, value):
    result = QCResult.objects.get(pk=result.pk)
    qc.correct_result(build.ACTOR, result, qc.Entry(RunName(result.run.date), str(value), value), "Misread.")


def test_provisional_lines_hold_nothing_back(series):
    build.enter(series, [100, 101, 99] * 10 + [150])
    assert set(stored(series)) == {""}
    assert not QCEvent.objects.exists()


def test_new_limits_leave_earlier_judgements_as_they_were_even_when_dated_before_them(series):
    old = limit(series)
    build.enter(series, [100, 107, 104.5])
    new = limit(series, s=10)
    build.enter(series, [107], 3)
    correct(series.results.get(value=100), 100.5)  # has the whole series judged again
    assert stored(series) == ["ok", "out", "out", "ok"]
    assert stored(series, "limits") == [old.pk] * 3 + [new.pk]


def test_limits_judge_from_their_date_on_and_old_failures_open_no_event(series):
    build.enter(series, [110, 110, 100])
    limit(series, 1)
    assert stored(series) == ["", "out", "ok"]
    assert not QCEvent.objects.exists()


def test_a_failure_of_this_week_opens_an_event_when_limits_first_judge_it(series):
    yesterday = Laboratory.current().today() - timedelta(days=1)
    qc.enter_results(build.ACTOR, series, [qc.Entry(RunName(yesterday), "110", 110)])
    limit(series)
    assert QCEvent.objects.get().run.date == yesterday


def test_a_back_dated_result_takes_the_limits_of_its_day_and_moves_later_points(series):
    old = limit(series)
    [later] = build.enter(series, [104.5], 2)
    limit(series, 3, s=10)
    build.enter(series, [105], 1)
    assert (stored(series), stored(series, "limits")) == (["warning", "out"], [old.pk] * 2)
    event = AuditEvent.objects.get(action=Action.JUDGED)
    assert event.record == f"qcresult:{later.pk}"
    assert event.before["status"]["label"].startswith("Warning")
    assert event.after["status"]["label"].startswith("Out of control: two of three")


def test_a_correction_clears_the_point_after_it(series):
    limit(series)
    first, _second = build.enter(series, [105, 104.5])
    correct(first, 100.5)
    assert stored(series) == ["ok", "warning"]
    assert AuditEvent.objects.filter(action=Action.JUDGED).count() == 2


def test_run_rules_start_afresh_with_new_limits(series):
    limit(series)
    limit(series, 1)
    build.enter(series, [105, 105])
    assert stored(series) == ["warning", "warning"]


@pytest.mark.parametrize("rules", ["nordtest", "westgard"])
def test_stored_judgements_are_those_of_the_book_in_whatever_order_results_arrive(series, rules):
    random = np.random.default_rng(7)
    values = random.normal(100 + 3 * np.sin(np.arange(70) / 6), 1.6).round(1).tolist()
    limit(series, rules=rules)
    results = {}
    for number in [*range(0, 70, 2), *random.permutation(range(1, 70, 2)).tolist()]:
        [results[number]] = build.enter(series, [values[number]], number)
    assert stored(series) == by_the_book.statuses(values, 100, 2, rules)
    assert {"ok", "warning", "out"} <= set(stored(series))

    values[40] = 93.0
    correct(results[40], 93.0)
    qc.exclude_result(build.ACTOR, QCResult.objects.get(pk=results[12].pk), "Spilt.")
    found = stored(series)
    assert found[:12] + found[13:] == by_the_book.statuses(values[:12] + values[13:], 100, 2, rules)


def test_a_rule_looks_back_past_many_runs_in_which_the_control_was_not_analysed(series):
    limit(series)
    build.enter(series, [105])
    build.enter(build.series(series.measurand, name="Other"), [1] * 40, 1)
    build.enter(series, [105], 41)
    assert stored(series) == ["warning", "out"]


def test_limits_in_the_unit_end_with_their_lot_and_limits_on_recoveries_carry_on(series):
    build.enter(series, [100], lot="A")
    limit(series)
    build.enter(series, [150], 1, lot="B")
    assert stored(series) == ["ok", ""]

    reference = build.series(series.measurand, "reference", "CRM")
    lot(reference, "A", 5)
    limit(reference)
    lot(reference, "B", 8)
    build.enter(reference, [8.1, 8.5], lot="B")
    assert stored(reference) == ["ok", "out"]  # 101.25 and 106.25 %


def test_fixed_limits_include_their_ends_and_have_no_run_rules(measurand):
    spikes = build.series(measurand, "spike")
    limit(spikes, basis="fixed")
    build.enter(spikes, [0.07] * 12 + [0.03, 0.0701, 0.0299], spike_level=0.05)
    assert stored(spikes) == ["ok"] * 13 + ["out"] * 2


def test_a_censored_spike_fails_and_a_censored_blank_does_not(measurand):
    spikes, blanks = build.series(measurand, "spike"), build.series(measurand, "blank", "Blank")
    limit(blanks, centre=0, s=0.001)
    censored(spikes, 0, spike_level=0.05)
    censored(blanks, 0)
    assert (stored(spikes), stored(blanks)) == (["out"], ["ok"])


@pytest.mark.parametrize(("in_unit", "expected"), [(False, ["out", "ok"]), (True, ["ok", "out"])])
def test_duplicates_are_judged_on_their_relative_or_absolute_range(measurand, in_unit, expected):
    duplicates = build.series(measurand, "duplicates")
    limit(duplicates, s=1, in_unit=in_unit)
    pairs(duplicates, [(10, 11), (400, 404)])
    assert stored(duplicates)[1::2] == expected
