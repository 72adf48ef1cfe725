"""Correcting for recovery, where it meets absolute spreads and several ranges."""

import math
import statistics

import pytest

from tests import build
from tests.budgeting import given
from tests.control_charts.charting import limit
from tests.results import samples
from uncertainty.actions import issuing, versions
from uncertainty.models import Budget, Laboratory

pytestmark = pytest.mark.django_db
HALF_RECOVERED = [0.48, 0.52, 0.5, 0.47, 0.53, 0.5, 0.49, 0.51] * 2
"""Of a spike of 1."""


@pytest.fixture
def absolute():
    measurand = build.measurand(corrected=True)
    given.set_options(measurand, scale="absolute")
    build.enter(build.series(measurand, "spike", spike_u_pct=1.0), HALF_RECOVERED, spike_level=1.0)
    return measurand


def test_a_correction_multiplies_an_absolute_spread_as_it_does_the_result(absolute):
    s = statistics.stdev(2 * value for value in HALF_RECOVERED)
    reported = given.stated_result(absolute, 0.5)
    assert (reported.value, reported.spread.U) == pytest.approx((1, 2 * math.hypot(s, s / 4, 0.01)))


def test_a_spread_that_is_stated_by_hand_is_of_the_reported_result(absolute):
    build.stated(build.budget(absolute), 0.03, scale="absolute")
    assert build.component(absolute, "stated")["u"] == 0.03


def test_control_limits_from_a_corrected_budget_are_for_values_as_measured(absolute):
    build.approve(absolute)
    assert limit(absolute.series.get(), basis="budget").s == pytest.approx(100 * statistics.stdev(HALF_RECOVERED))


@pytest.fixture
def two_ranges():
    """The older budget is for the high range, where the recovery is 100 %. Low down it is 80 %."""
    Laboratory.objects.get_or_create(pk=1, defaults={"name": "Test laboratory"})
    measurand = build.measurand(corrected=True, loq=0.01, range_high=10.0)
    given.another_range(measurand, 0.01, 0.1)
    spikes = build.series(measurand, "spike", spike_u_pct=1.0)
    build.enter(spikes, [0.95, 1.0, 1.05] * 4, spike_level=1.0)
    build.enter(spikes, [0.015, 0.016, 0.017] * 4, spike_level=0.02)
    for budget in Budget.objects.all():
        versions.approve(build.APPROVER, versions.submit(build.ACTOR, budget), open_reason="No data.")
    return measurand


def test_the_lowest_range_says_whether_a_result_is_quantified(two_ranges):
    assert given.stated_result(two_ranges, 0.009).value == pytest.approx(0.009 / 0.8)
    outcome = samples.outcome(samples.result(two_ranges, 0.009))
    assert (outcome["status"], outcome["value"]) == ("quantified", pytest.approx(0.009 / 0.8))
    assert samples.outcome(samples.result(two_ranges, 0.007))["status"] == "below_loq"


def test_a_raised_limit_is_corrected_with_the_factor_of_its_range(two_ranges):
    bounds = [samples.outcome(samples.result(two_ranges, below=limit))["bound"] for limit in (0.04, 0.5)]
    assert bounds == [0.05, 0.5]


def test_a_result_beyond_every_range_is_corrected_with_the_factor_of_the_nearest(two_ranges):
    two_ranges.loq = 0.001
    build.save_measurand(build.ACTOR, two_ranges, "Tomato")
    for budget in Budget.objects.all():
        versions.approve(build.APPROVER, versions.submit(build.ACTOR, budget), open_reason="No data.")
    values = [samples.outcome(samples.result(two_ranges, value))["value"] for value in (0.004, 20)]
    assert values == pytest.approx([0.005, 20])


def test_an_amendment_keeps_the_limit_below_which_a_result_was_issued():
    measurand = samples.approved()
    report = samples.issued(samples.result(measurand, 0.007))
    measurand.loq = measurand.range_low = 0.005
    build.save_measurand(build.ACTOR, measurand, "Tomato")
    build.approve(measurand)
    assert samples.stored(issuing.amend(build.ACTOR, report, "Address.")).outcome["bound"] == 0.01


def test_a_low_recovery_at_two_levels_is_no_absolute_scatter():
    """Both levels recover 80 % with the same errors, so those alone are the spread."""
    measurand = build.measurand(corrected=True, range_low=0.05, range_high=0.6)
    given.set_options(measurand, scale="absolute")
    series, errors = build.series(measurand, "spike", spike_u_pct=1.0), [-0.004, 0.004] * 6
    for level in (0.1, 0.5):
        build.enter(series, [round(0.8 * level + error, 4) for error in errors], spike_level=level)
    assert build.component(measurand, "qc_precision")["parts"]["absolute"] == pytest.approx(
        statistics.stdev(errors * 2) / 0.8
    )


def test_a_constant_offset_at_two_levels_is_no_scatter_of_uncorrected_results():
    measurand = build.measurand(range_low=0.05, range_high=0.6)
    given.set_options(measurand, scale="absolute")
    series, errors = build.series(measurand, "spike", spike_u_pct=1.0), [-0.004, 0.004] * 6
    for level in (0.1, 0.5):
        build.enter(series, [round(level + 0.02 + error, 4) for error in errors], spike_level=level)
    found = build.component(measurand, "qc_precision")["parts"]["absolute"]
    assert found == pytest.approx(statistics.stdev(errors * 2))
