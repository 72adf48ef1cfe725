import math
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from tests.control_charts import by_the_book
from uncertainty.metrology.comparisons import compare_periods
from uncertainty.metrology.control_charts import cusum_chart, ewma_chart, range_chart, x_chart
from uncertainty.metrology.control_rules import RANGE_FACTORS, Limits, chance_outside, false_alarm_rate, status_of
from uncertainty.phrases import Refusal

MANUAL = Path(__file__).parents[2] / "docs" / "control-charts.md"
POINTS = 2_000_000


@pytest.mark.parametrize("rules", ["nordtest", "westgard"])
def test_every_status_is_that_of_the_rules_as_worded(rules):
    # A wandering mean breaks every rule, and one decimal puts many points exactly on a line.
    random = np.random.default_rng(1)
    values = (
        0.1 + 0.2 * (random.normal(size=6000) * np.repeat([1, 0.3], 3000) + 2 * np.sin(np.arange(6000) / 4))
    ).round(1)
    values = [*values.tolist(), *(np.arange(-4, 5) / 10).tolist(), *(np.arange(5, -4, -1) / 10).tolist()]
    chart = x_chart(values, 0.1, 0.2, rules)
    assert chart.status == by_the_book.statuses(values, 0.1, 0.2, rules)
    assert len({rule for broken in chart.broken_rules for rule in broken}) == {"nordtest": 6, "westgard": 5}[rules]


@settings(max_examples=100)
@given(st.lists(st.integers(-8, 8), min_size=2, max_size=30), st.sampled_from(["nordtest", "westgard"]))
def test_a_point_is_judged_by_itself_and_earlier_points_only(values, rules):
    assert x_chart(values[:-1], 0, 2, rules).status == x_chart(values, 0, 2, rules).status[:-1]


def test_limits_that_are_not_given_come_from_the_values():
    values = np.random.default_rng(2).normal(50, 3, 24)
    chart = x_chart(values.tolist())
    assert (chart.centre, chart.action_upper) == pytest.approx((values.mean(), values.mean() + 3 * values.std(ddof=1)))
    assert [warning.code for warning in chart.warnings] == ["few_values"]
    assert x_chart([*values.tolist(), 50.0]).warnings == []
    with pytest.raises(Refusal, match="equal"):
        x_chart([0.1, 0.1, 0.1])


@pytest.mark.parametrize("size", RANGE_FACTORS)
def test_range_factors_follow_from_the_distribution_of_the_range(size):
    def beyond(width):
        return 1 - stats.studentized_range.cdf(width, size, np.inf)

    d2 = integrate.quad(beyond, 0, 12)[0]
    d3 = math.sqrt(integrate.quad(lambda width: 2 * width * beyond(width), 0, 12)[0] - d2**2)
    assert RANGE_FACTORS[size] == pytest.approx((d2, d2 + 2 * d3, d2 + 3 * d3), abs=0.001)


def test_relative_ranges_have_upper_limits_only():
    chart = range_chart([[100, 100], [98.5, 101.5], [200, 200], [49.25, 50.75], [9.8, 10.2]], s=1, relative=True)
    assert chart.ranges == [0, 3, 0, 3, 4]
    assert chart.status == ["ok", "warning", "ok", "out", "out"]


def test_ewma_is_that_of_pandas():
    values = np.random.default_rng(3).normal(np.linspace(10, 11, 200), 0.5)
    expected = pd.Series([10, *values]).ewm(alpha=0.2, adjust=False).mean()[1:]
    chart = ewma_chart(values.tolist(), 10, 0.5)
    assert chart.points == pytest.approx(expected.tolist())
    assert chart.status == ["out" if abs(z - 10) > 0.5 else "ok" for z in expected]  # 3s·√(0.2/1.8) = s


def test_cusum_is_the_rise_of_the_running_sum_above_its_lowest_point():
    values = np.random.default_rng(4).normal(10 + np.sin(np.arange(200) / 15), 0.5)
    chart = cusum_chart(values.tolist(), 10, 0.5)
    sums = [np.cumsum([0, *(side * (values - 10) - 0.25)]) for side in (1, -1)]
    high, low = ((each - np.minimum.accumulate(each))[1:] for each in sums)
    assert (chart.high, chart.low) == (pytest.approx(high), pytest.approx(low))
    assert chart.status == ["out" if each > 2.5 else "ok" for each in np.maximum(high, low)]


def test_periods_are_compared_as_scipy_compares_them():
    random = np.random.default_rng(5)
    old, new = random.normal(100, 2, 30), random.normal(101.5, 3.5, 18)
    found, f = compare_periods(old.tolist(), new.tolist()), new.var(ddof=1) / old.var(ddof=1)
    assert found.p_mean == pytest.approx(stats.ttest_ind(old, new, equal_var=False).pvalue)
    assert found.p_spread == pytest.approx(2 * min(stats.f.sf(f, 17, 29), stats.f.cdf(f, 17, 29)))


def share_out(limits, points):
    return sum(status_of(broken) == "out" for broken in limits.broken(points) if broken) / len(points)


def in_the_manual(name):
    """The calculated and the simulated rate, in per cent, as they are printed."""
    return re.search(rf"^\| {name} \| ([\d.]+) % \| ([\d.]+) % \|", MANUAL.read_text(encoding="utf-8"), re.M).groups()


@pytest.mark.parametrize(
    ("rules", "name"), [("nordtest", "Nordtest"), ("westgard", "Westgard"), ("range", "Range of pairs")]
)
def test_a_seeded_simulation_confirms_the_false_alarm_rate_in_the_manual(rules, name):
    first, second = np.random.default_rng(569).normal(size=(2, POINTS))
    simulated = share_out(Limits(rules, 0, 1), abs(first - second) if rules == "range" else first)
    # Its standard error is near 1 %, and more where alarms come in runs.
    assert simulated == pytest.approx(false_alarm_rate(rules), rel=0.04)
    assert in_the_manual(name) == (f"{100 * false_alarm_rate(rules):.2f}", f"{100 * simulated:.2f}")


def test_a_seeded_simulation_confirms_the_rate_of_fixed_limits():
    simulated = share_out(Limits("fixed", lower=60, upper=140), np.random.default_rng(569).normal(95, 12, POINTS))
    calculated = chance_outside(60, 140, 95, 12)
    assert calculated == pytest.approx(stats.norm.cdf(60, 95, 12) + stats.norm.sf(140, 95, 12))
    assert simulated == pytest.approx(calculated, rel=0.06)
    assert in_the_manual("Fixed, 60 to 140 %") == (f"{100 * calculated:.2f}", f"{100 * simulated:.2f}")


def test_ewma_signals_as_often_as_its_three_sigma_limits_imply():
    status = ewma_chart(np.random.default_rng(569).normal(size=300_000).tolist(), 0, 1).status
    assert status.count("out") / len(status) == pytest.approx(2 * stats.norm.sf(3), rel=0.2)


def test_with_500_analytes_in_control_the_nordtest_rules_fail_9_runs_in_10():
    failed = np.zeros(3000, dtype=bool)
    for analyte in np.random.default_rng(500).normal(size=(500, len(failed))):
        failed |= [status_of(broken) == "out" for broken in Limits("nordtest", 0, 1).broken(analyte)]
    assert failed.mean() == pytest.approx(0.9, abs=0.02)
    assert round(100 * (1 - (1 - false_alarm_rate("nordtest")) ** 500)) == 90
