"""The rules that lead from QC data to U. Expected values are worked out here, with the standard library."""

from datetime import date, timedelta
from math import hypot, sqrt
from statistics import mean, stdev, variance

import pytest

from tests import build
from tests.build import ACTOR, FIRST_DAY, RECOVERIES
from uncertainty.actions import qc, records, versions
from uncertainty.actions.budgets import save_component
from uncertainty.control.entries import RunName
from uncertainty.models import Component, ControlLot, QCSeries
from uncertainty.phrases import Refusal

pytestmark = pytest.mark.django_db
Kind = QCSeries.Kind
PAIRS = [[10.1, 10.3], [9.6, 9.5], [10.8, 10.5], [9.9, 10.2], [10.4, 10.4], [9.2, 9.5]]


def rsd(values):
    return 100 * stdev(values) / mean(values)


def precision_of(measurand):
    found = build.component(measurand, "qc_precision")
    return pytest.approx((found["u_pct"], found["dof"]))


def test_spikes_give_the_codex_budget(measurand):
    build.chlorpyrifos(measurand)
    rms = sqrt(mean((100 - recovery) ** 2 for recovery in RECOVERIES))
    assert build.budget(measurand).U_pct == pytest.approx(2 * hypot(rsd(RECOVERIES), rms, 1))
    assert round(build.budget(measurand).U_pct, 1) == 53.7


def test_single_results_use_the_s_of_all_values_even_with_one_duplicate(measurand):
    singles = [10 + 0.1 * (week % 5) for week in range(13)]
    build.enter(build.series(measurand), [*singles, [9.0, 11.5]])
    assert precision_of(measurand) == (rsd([*singles, 9.0, 11.5]), 13)


def test_means_get_no_credit_until_six_runs_have_replicates():
    measurand = build.measurand(replicates=2)
    series = build.series(measurand)
    build.enter(series, PAIRS[:5])
    assert precision_of(measurand) == (rsd([value for pair in PAIRS[:5] for value in pair]), 4)
    assert "no_replicates" in build.warning_codes(measurand)

    build.enter(series, PAIRS[5:], first=5)
    means = [mean(pair) for pair in PAIRS]  # in a balanced design, u of a mean of two is the s of the runs' means
    assert precision_of(measurand) == (rsd(means), 5)


def test_spikes_at_two_levels_are_one_set_of_recoveries_and_never_replicates():
    measurand = build.measurand(replicates=2)
    series = build.series(measurand, Kind.SPIKE, spike_u_pct=1.0)
    low, high = [90, 95, 100, 85, 92, 97], [98, 88, 104, 91, 99, 94]
    build.enter(series, [each / 1000 for each in low], spike_level=0.1)
    build.enter(series, [each / 10 for each in high], spike_level=10.0)
    assert precision_of(measurand) == (rsd(low + high), 5)
    assert "no_replicates" in build.warning_codes(measurand)


def test_lots_with_no_reference_value_are_pooled_by_their_own_means(measurand):
    series = build.series(measurand)
    build.enter(series, [98, 100, 102], lot="A")
    build.enter(series, [108, 110, 112], first=3, lot="B")
    assert precision_of(measurand) == (sqrt((2**2 + (200 / 110) ** 2) / 2), 4)


def test_lots_with_reference_values_are_one_set_of_recoveries(measurand):
    series = build.series(measurand, Kind.REFERENCE)
    for code, value in (("A", 100.0), ("B", 200.0)):
        qc.save_lot(ACTOR, ControlLot(series=series, code=code, reference_value=value, reference_U=value / 50))
    build.enter(series, [98, 100, 102], lot="A")
    build.enter(series, [190, 192, 200], first=3, lot="B")
    recoveries = [98, 100, 102, 95, 96, 100]
    assert precision_of(measurand) == (rsd(recoveries), 5)
    bias = build.component(measurand, "qc_reference")
    assert (bias["u_pct"], bias["dof"]) == pytest.approx(
        (hypot(mean(recoveries) - 100, rsd(recoveries) / sqrt(6), 1), 5)
    )


def enter_duplicates(series, days_apart=0):
    entries = [
        qc.Entry(RunName(FIRST_DAY + timedelta(7 * week + half * days_apart)), str(value), value, pair=week)
        for week, pair in enumerate(PAIRS)
        for half, value in enumerate(pair)
    ]
    qc.enter_results(ACTOR, series, entries)


def test_duplicates_give_repeatability_only(measurand):
    enter_duplicates(build.series(measurand, Kind.DUPLICATES))
    expected = sqrt(mean(100**2 * variance(pair) / mean(pair) ** 2 for pair in PAIRS))
    assert build.component(measurand, "qc_duplicates")["u_pct"] == pytest.approx(expected)
    assert "no_between_run" in build.warning_codes(measurand)
    assert build.budget(measurand).is_blocked


def test_duplicates_through_separate_runs_need_no_between_run_component(measurand):
    enter_duplicates(build.series(measurand, Kind.DUPLICATES, separate_runs=True), days_apart=1)
    assert not build.budget(measurand).is_blocked


def test_an_effect_counted_twice_is_warned_of(measurand):
    build.chlorpyrifos(measurand)
    assert "counted_twice" not in build.warning_codes(measurand)
    build.stated(build.budget(measurand), 3.0, "repeatability")
    assert "counted_twice" in build.warning_codes(measurand)


@pytest.mark.parametrize(("corrected", "dof"), [(False, 14), (True, 13)])
def test_a_root_mean_square_has_n_degrees_of_freedom_and_a_mean_one_less(corrected, dof):
    measurand = build.measurand(corrected=corrected)
    build.chlorpyrifos(measurand)
    assert build.component(measurand, "qc_recovery")["dof"] == dof


@pytest.fixture
def failed_spike(measurand):
    entry = qc.Entry(RunName(date(2025, 6, 2)), "<0.01", 0.01, censored=True, spike_level=0.5)
    return qc.enter_results(ACTOR, build.chlorpyrifos(measurand), [entry])[0]


def test_a_censored_spike_stays_out_and_blocks_until_it_is_excluded(measurand, failed_spike):
    assert precision_of(measurand) == (rsd(RECOVERIES), 13)
    with pytest.raises(Refusal, match="below a limit"):
        versions.submit(ACTOR, build.budget(measurand))
    qc.exclude_result(ACTOR, failed_spike, "The spike was not added.")
    assert build.approve(measurand).content["components"][0]["source"]["excluded"] == 1


def test_a_censored_spike_can_be_counted_at_its_limit(measurand, failed_spike):
    qc.count_at_limit(ACTOR, failed_spike, 0.01, "No cause was found.")
    assert precision_of(measurand) == (rsd([*RECOVERIES, 2]), 14)
    assert not build.budget(measurand).is_blocked


def test_a_censored_blank_is_normal(measurand):
    build.chlorpyrifos(measurand)
    qc.enter_results(ACTOR, build.series(measurand, Kind.BLANK), [qc.Entry(RunName(FIRST_DAY), "<0.01", 0.01, True)])
    assert not build.budget(measurand).is_blocked


@pytest.mark.parametrize(
    ("period", "kept"),
    [
        ({"period": "months", "months": 1}, RECOVERIES[-5:]),  # the newest is of 7 April 2025
        ({"period": "dates", "first_date": date(2025, 1, 13), "last_date": date(2025, 2, 3)}, RECOVERIES[1:5]),
    ],
)
def test_a_period_does_not_depend_on_today(measurand, period, kept):
    build.chlorpyrifos(measurand)
    component = Component.objects.get(kind="qc_precision")
    vars(component).update(period)
    save_component(ACTOR, component)
    assert precision_of(measurand) == (rsd(kept), len(kept) - 1)


@pytest.mark.parametrize(("values", "cause"), [([5], "two runs"), ([5, 5, 5], "equal"), ([-1, 0, 1], "mean is zero")])
def test_data_that_give_no_spread_give_no_u_and_say_why(measurand, values, cause):
    build.enter(build.series(measurand), values)
    budget = build.budget(measurand)
    assert (budget.U_pct, budget.is_blocked) == (None, True)
    assert cause in budget.live["components"][0]["problem"]["text"]


def test_six_proficiency_rounds_replace_the_proposed_spike_bias(measurand):
    build.chlorpyrifos(measurand)
    rounds = [{"bias_pct": bias, "sR_pct": 25, "labs": 16} for bias in (-15, 5, -2, 7, -20, -12)]
    build.study(measurand, "bias_from_comparisons", rounds=rounds)
    assert build.budget(measurand).U_pct == pytest.approx(
        2 * hypot(rsd(RECOVERIES), 13.4249456858)
    )  # CXG 59, example 3


def test_a_removed_component_is_not_proposed_again(measurand):
    series = build.chlorpyrifos(measurand)
    records.retire(ACTOR, Component.objects.get(kind="qc_recovery"), "Bias is assessed elsewhere.")
    build.enter(series, [0.5], first=20, spike_level=0.5)
    assert build.budget(measurand).U_pct == pytest.approx(2 * rsd([*RECOVERIES, 100]))
    assert "no_bias" in build.warning_codes(measurand)
