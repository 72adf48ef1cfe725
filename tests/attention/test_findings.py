"""What puts a budget on the dashboard, and what takes it off again."""

import statistics
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from scipy import stats

from tests import build
from uncertainty.actions import qc, records, versions
from uncertainty.actions.budgets import save_component
from uncertainty.actions.flags import refresh_flags
from uncertainty.actions.methods import save_method
from uncertainty.actions.studies import save_study
from uncertainty.attention.agenda import agenda
from uncertainty.attention.topics import topics
from uncertainty.budgeting.evidence import load_evidence
from uncertainty.control.entries import RunName
from uncertainty.models import Component, ControlLot, Flag, Laboratory, Method, QCSeries

pytestmark = pytest.mark.django_db
STEADY = [98.0, 101.0, 100.0, 103.0, 97.0, 99.0, 102.0, 100.5, 99.5, 100.0]


def shown(today=None, **settings):
    """By topic, all that its items say."""
    laboratory = Laboratory(**settings)
    if today:
        laboratory.today = lambda: today
    methods = Method.objects.filter(retired=False).in_bulk()
    return {
        str(section.topic.key): " ".join(
            str(said) for group in section.groups for item in group.items for said in item.says
        )
        for section in agenda(list(topics(laboratory).values()), methods, laboratory.today())
    }


@pytest.fixture
def control(measurand):
    series = build.series(measurand)
    build.enter(series, STEADY * 2)
    build.approve(measurand)
    return series


def test_a_measurand_is_listed_until_its_budget_is_approved_and_again_once_the_method_is_revised(measurand):
    assert "no data" in shown()["unapproved"]
    build.chlorpyrifos(measurand)
    assert "ready to be submitted" in shown()["unapproved"]
    version = versions.submit(build.ACTOR, build.budget(measurand))
    assert shown().keys() == {"awaiting", "quiet"}
    versions.send_back(build.APPROVER, version, "Check the spike.")
    assert "returned version 1: “Check the spike.”" in shown()["returned"]
    build.approve(measurand)
    assert shown().keys() == {"quiet"}
    measurand.method.revision = "2"
    save_method(build.ACTOR, measurand.method)
    assert "revised since version 2" in shown()["unapproved"]


@pytest.mark.parametrize(
    ("u", "threshold", "said"),
    [
        (6.0, 20, None),
        (4.0, 20, None),
        (6.01, 20, "The live U is 12.0 %: 20.2 % above the approved 10.0 %."),
        (3.0, 20, "The live U is 6.00 %: 40.0 % below the approved 10.0 %."),
        (5.5, 5, "The live U is 11.0 %: 10.0 % above the approved 10.0 %."),
    ],
)
def test_a_drift_counts_either_way_once_it_is_beyond_the_threshold(measurand, u, threshold, said):
    component = build.stated(build.budget(measurand), 5.0, "precision")
    build.approve(measurand)
    component.stated_u = u
    save_component(build.ACTOR, component)
    assert shown(drift_threshold_pct=threshold).get("drift") == said
    build.approve(measurand)
    assert "drift" not in shown(drift_threshold_pct=0)


def test_a_drift_at_one_end_of_the_range_is_not_hidden_by_the_middle(measurand):
    build.stated(build.budget(measurand), 10.0, "precision")
    blank = build.stated(build.budget(measurand), 0.001, scale="absolute")
    build.approve(measurand)
    blank.stated_u = 0.002
    save_component(build.ACTOR, blank)
    # At 0.01 mg/kg, 2·√(0.001² + 0.001²) = 0.00283 has become 2·√(0.001² + 0.002²) = 0.00447.
    assert shown()["drift"].startswith("At 0.01 mg/kg: The live U is 0.00447 mg/kg: 58.1 % above")


def test_a_budget_that_has_lost_all_its_data_has_drifted(control):
    records.retire(build.ACTOR, control, "Wrong material.")
    assert "no longer be calculated" in shown()["drift"]
    assert "“Control” was retired" in shown()["altered"]
    assert "quiet" not in shown()


def test_new_results_alter_nothing_even_when_back_dated_or_later_excluded(control):
    build.enter(control, [100.0], first=3)
    [newest] = build.enter(control, [100.0], first=30)
    qc.exclude_result(build.ACTOR, newest, "Spilt.")
    assert "altered" not in shown()


def test_an_exclusion_among_the_approved_data_is_listed_until_it_is_undone(control):
    result = qc.exclude_result(build.ACTOR, control.results.first(), "Spilt.")
    assert "(1 of 20)" in shown()["altered"]
    qc.include_result(build.ACTOR, result, "It was another vial.")
    assert "altered" not in shown()


def test_a_correction_is_listed_however_little_it_moves_u(control):
    result = control.results.order_by("pk").first()
    qc.correct_result(build.ACTOR, result, qc.Entry(RunName(result.run.date), "98.01", 98.01), "A digit was missing.")
    assert "were corrected" in shown()["altered"]
    assert "drift" not in shown()


def test_a_rolling_period_that_leaves_old_results_behind_alters_nothing(measurand, control):
    component = Component.objects.get()
    component.period, component.months = Component.Period.MONTHS, 3
    save_component(build.ACTOR, component)
    build.approve(measurand)
    build.enter(control, STEADY, first=20)
    assert "altered" not in shown()


def test_a_corrected_certificate_is_listed(measurand):
    series = build.series(measurand, QCSeries.Kind.REFERENCE)
    lot = qc.save_lot(build.ACTOR, ControlLot(series=series, code="A", reference_value=100, reference_U=2))
    build.enter(series, STEADY)
    build.approve(measurand)
    lot.reference_U = 2.1
    qc.save_lot(build.ACTOR, lot)
    assert "uncertainty of the spike or reference value" in shown()["altered"]


def test_a_study_is_altered_by_its_data_and_not_by_its_notes(measurand):
    study = build.study(measurand, "precision", groups=[[1.0, 1.2], [1.4, 1.5], [0.9, 1.3]])
    build.approve(measurand)
    study.notes = "Checked."
    save_study(build.ACTOR, study)
    assert "altered" not in shown()
    study.inputs = {"groups": [[1.0, 1.2], [1.4, 1.5], [0.9, 1.31]]}
    save_study(build.ACTOR, study)
    assert "were changed" in shown()["altered"]


def test_a_shift_that_a_long_history_hides_from_u_is_found_in_the_last_twenty_runs(measurand):
    series = build.series(measurand)
    build.enter(series, STEADY * 20)
    build.approve(measurand)
    build.enter(series, STEADY, first=200)
    assert "recent" not in shown()
    shifted = [value + 2.5 for value in STEADY * 2]
    build.enter(series, shifted, first=210)
    assert "drift" not in shown()
    assert "The last 20 runs of “Control” have a mean of 102.5 mg/kg; the approved data have 100.0" in shown()["recent"]
    assert Flag.objects.get(code="recent").size == pytest.approx(stats.ttest_ind(shifted, STEADY * 20).pvalue)


def test_a_wider_spread_is_found_by_the_f_test(control):
    wide = [100 + 4 * (value - 100) for value in STEADY]
    build.enter(control, wide, first=20)
    ratio = statistics.variance(wide) / statistics.variance(STEADY * 2)
    assert Flag.objects.get(code="recent").size == pytest.approx(2 * stats.f.sf(ratio, 9, 19))


def test_what_is_a_change_for_one_analyte_is_chance_among_many(control):
    shifted = [value + 2 for value in STEADY]
    assert 0.025 / 10 < stats.ttest_ind(shifted, STEADY * 2).pvalue < 0.025
    build.enter(control, shifted, first=20)
    assert "recent" in shown()
    for number in range(9):
        build.measurand(f"Analyte {number}")
    refresh_flags(load_evidence([control.measurand_id]))
    assert "recent" not in shown()


def test_a_new_lot_at_another_level_is_no_change_of_the_mean(measurand):
    series = build.series(measurand)
    build.enter(series, STEADY * 2, lot="A")
    build.approve(measurand)
    build.enter(series, [value * 3 for value in STEADY], first=20, lot="B")
    assert "recent" not in shown()


def test_duplicates_are_compared_by_their_differences_whatever_the_samples_levels(measurand):
    series = build.series(measurand, QCSeries.Kind.DUPLICATES, "Duplicates")
    build.stated(build.budget(measurand), 3.0, "between_run")

    def enter(first, level, difference):
        entries = [
            qc.Entry(RunName(build.FIRST_DAY + timedelta(days=first + day)), str(value), value, pair=day)
            for day in range(12)
            for value in (level, level * (1 + difference))
        ]
        qc.enter_results(build.ACTOR, series, entries)

    enter(0, 10.0, 0.02)
    build.approve(measurand)
    enter(12, 300.0, 0.02)
    assert "recent" not in shown()
    enter(24, 10.0, 0.2)
    assert "have s =" in shown()["recent"]


def test_a_review_falls_due_by_the_calendar_with_no_change_to_the_data(control):
    today = Laboratory().today()
    assert "review" not in shown(today + timedelta(days=364))
    assert shown(today + timedelta(days=366))["review"] == f"Approved on {today}."
    assert "review" in shown(today + timedelta(days=185), review_months=6)


def test_a_series_goes_quiet_after_the_laboratorys_days(control):
    newest = build.FIRST_DAY + timedelta(weeks=19)
    assert "quiet" not in shown(newest + timedelta(days=60))
    assert str(newest) in shown(newest + timedelta(days=61))["quiet"]
    assert "quiet" not in shown(newest + timedelta(days=61), quiet_days=90)


def test_only_the_lot_in_use_is_watched_for_its_expiry(measurand):
    series, day = build.series(measurand), build.FIRST_DAY
    qc.save_lot(build.ACTOR, ControlLot(series=series, code="A", expires=day + timedelta(days=61)))
    qc.save_lot(build.ACTOR, ControlLot(series=series, code="B", expires=day + timedelta(days=900)))
    build.enter(series, [100.0], lot="A")
    assert "expiry" not in shown(day)
    assert "Lot A of “Control” expires on" in shown(day + timedelta(days=1))["expiry"]
    assert "Lot A of “Control” expired on" in shown(day + timedelta(days=62))["expiry"]
    build.enter(series, [100.0], first=1, lot="B")
    assert "expiry" not in shown(day + timedelta(days=62))


def test_once_the_next_lot_is_recorded_the_cure_for_an_expiring_one_is_to_use_it(measurand):
    series, day = build.series(measurand), build.FIRST_DAY
    qc.save_lot(build.ACTOR, ControlLot(series=series, code="used up"))
    qc.save_lot(build.ACTOR, ControlLot(series=series, code="A", expires=day))
    build.enter(series, [100.0], lot="A")
    assert measurand.flags.get(code="expiry").detail["cure"][0] == "lot_new"
    qc.save_lot(build.ACTOR, ControlLot(series=series, code="B", expires=day + timedelta(days=900)))
    assert "Lot B is recorded, and takes over with its first result." in shown(day)["expiry"]
    assert measurand.flags.get(code="expiry").detail["cure"][0] == "series_enter"


def test_a_u_above_its_target_is_listed_whether_live_or_approved():
    measurand = build.measurand(target_U_pct=10)
    component = build.stated(build.budget(measurand), 5.5, "precision")
    assert "above the target of 10 %" in shown()["above_target"]
    build.approve(measurand)
    component.stated_u = 5.0
    save_component(build.ACTOR, component)
    assert shown()["above_target"] == "The approved U is 11.0 %, and the target 10 %."
    build.approve(measurand)
    assert "above_target" not in shown()


def test_a_u_that_proficiency_rounds_contradict_is_listed(measurand):
    rounds = [{"result": result, "assigned": 1.0, "u_ref_pct": 1.0} for result in (1.2, 0.8, 1.25, 0.78, 1.3, 1.2)]
    build.stated(build.budget(measurand), 2.0, "precision")
    build.stated(build.budget(measurand), 1.0, "bias")
    build.study(measurand, "bias_from_comparisons", rounds=rounds)
    for component in Component.objects.filter(kind="study_comparisons"):
        records.retire(build.ACTOR, component, "Kept as a check.")
    assert "contradicted" in shown()


@pytest.mark.parametrize("retired", ["measurand", "method"])
def test_what_is_retired_asks_for_nothing_until_it_is_restored(measurand, retired):
    record = records.retire(build.ACTOR, measurand if retired == "measurand" else measurand.method, "Not offered.")
    assert shown() == {}
    records.restore(build.ACTOR, record)
    assert shown().keys() == {"unapproved"}


def test_flags_take_three_queries_for_any_number_of_measurands_and_open_no_version():
    measurands = [build.measurand(f"Analyte {number}") for number in range(4)]
    for each in measurands:
        series = build.series(each)
        build.enter(series, STEADY)
        build.approve(each)
        build.enter(series, STEADY, first=10)
    batch = load_evidence([each.pk for each in measurands])
    with CaptureQueriesContext(connection) as queries:
        refresh_flags(batch)
    assert len(queries) <= 3
    assert not any("canonical" in query["sql"] for query in queries)
