"""What Monte Carlo makes of its trials, on draws that are known beforehand."""

import math

import numpy as np
import pytest
from scipy import stats

from uncertainty.metrology.monte_carlo import LIGHT_WORK, Linear, Run, simulate
from uncertainty.phrases import Refusal
from uncertainty.procedures.answering import answer

Z = stats.norm.ppf(0.975)


class Known:
    """For up to one block of trials."""

    rows = 1

    def __init__(self, draws, cost=1):
        self.draws, self.cost = np.asarray(draws, dtype=float), cost

    def fill(self, random, memory, results):
        results[:] = np.random.default_rng(1).permutation(self.draws)


def summed_up(draws, probability=0.95, value=0, u=1, noise=0, cost=1, **run):
    return simulate(Known(draws, cost), Run(len(draws), **run), probability, Linear(value, u, None, noise))


def codes(found):
    return {each.code for each in found.warnings}


@pytest.mark.parametrize(("count", "ends"), [(1000, [25, 975]), (1020, [26, 995]), (1010, [25, 985])])
def test_the_symmetric_interval_has_the_ranks_of_jcgm_101(count, ends):
    # 7.7: q = pM to the nearest whole number, and r = (M − q)/2, rounded up.
    assert summed_up(range(1, count + 1)).symmetric == ends


@pytest.mark.parametrize("side", [1, -1])
def test_the_moments_and_the_shortest_interval_are_those_of_the_finite_draws(side):
    finite = side * np.arange(1, 1002.0) ** 2
    found = summed_up([*finite, *[math.nan] * 142, math.inf])
    expected = finite.mean(), finite.std(ddof=1), stats.skew(finite), np.median(finite), 12.5
    assert (found.mean, found.u, found.skewness, found.median, found.undefined_pct) == pytest.approx(expected)
    assert found.shortest == sorted([side, side * 952**2])
    assert "undefined_draws" in codes(found)


@pytest.mark.parametrize(("u", "half_unit"), [(240, 5), (0.0024, 5e-5), (9.96, 0.5), (9.94, 0.05)])
def test_the_tolerance_is_half_a_digit_of_u_and_three_standard_errors(u, half_unit):
    # On a uniform scale, the 2.5 % quantile of M draws has the standard error √(0.025 × 0.975/M).
    found = summed_up(np.linspace(0, 1, 20_000), u=u)
    assert np.subtract(found.tolerances, half_unit) == pytest.approx(
        [3 * math.sqrt(0.025 * 0.975 / 20_000)] * 2, rel=0.002
    )


@pytest.mark.parametrize(("low", "high", "confirms"), [(19, -19, True), (21, 0, False), (0, -21, False)])
def test_both_ends_have_to_agree(low, high, confirms):
    # The ends are 25 and 975. The tolerance is 5 + 3 × √(1000 × 0.025 × 0.975), or 19.8.
    start, end = 25 + low, 975 + high
    found = summed_up(range(1, 1001), value=(start + end) / 2, u=(end - start) / 2 / Z)
    assert found.differences == pytest.approx([abs(low), abs(high)])
    assert (found.confirms_linear, "linear_not_confirmed" in codes(found)) == (confirms, not confirms)


@pytest.mark.parametrize(("last", "confirms"), [(1, True), (2, False), (0, False)])
def test_one_draw_that_differs_contradicts_a_linear_u_of_zero(last, confirms):
    assert summed_up([1] * 999 + [last], value=1, u=0).confirms_linear is confirms


def test_the_histogram_reaches_half_the_interval_beyond_each_end():
    histogram = summed_up([-1e6, *range(2, 1000), 1e6]).histogram
    assert (histogram.edges[0], histogram.edges[-1], sum(histogram.counts)) == (25 - 475, 975 + 475, 998)
    assert summed_up([3] * 100).histogram.counts == [100]


def test_few_trials_are_flagged_and_too_few_refused():
    assert ["few_trials" in codes(summed_up(range(count))) for count in (9_980, 10_000)] == [True, False]
    with pytest.raises(Refusal, match="too few"):
        summed_up(range(10))


def test_a_long_run_shuts_out_only_another_long_one_and_only_while_it_lasts():
    long, seen = LIGHT_WORK // 100 + 1, []

    def meanwhile(_share):
        seen.append(summed_up(range(100), cost=long - 1).trials)
        with pytest.raises(Refusal, match="another long simulation"):
            summed_up(range(100), cost=long)

    summed_up(range(100), cost=long, progress=meanwhile)
    assert [*seen, summed_up(range(100), cost=long).trials] == [100, 100]


def test_the_trials_are_a_million_by_default_and_ten_million_at_most():
    def asked(**run):
        inputs = {"equation": "x", "inputs": [{"name": "x", "value": 1, "u": 1}], "monte_carlo": run}
        return answer({"procedure": "equation", "input": inputs})

    assert asked(seed=1)["result"]["monte_carlo"]["trials"] == 10**6
    assert "at most 10000000" in asked(trials=10**7 + 1)["error"]["message"]
