import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from uncertainty.metrology import outliers
from uncertainty.metrology.consensus import consensus
from uncertainty.metrology.fundamental import fundamental_screening, fundamental_variability
from uncertainty.metrology.homogeneity import homogeneity
from uncertainty.metrology.horwitz import horwitz
from uncertainty.metrology.levels import fit_function, levels
from uncertainty.metrology.precision import anova, precision
from uncertainty.metrology.spread_intervals import interval_of_difference, interval_of_sum
from uncertainty.phrases import Refusal
from uncertainty.procedures import CATALOGUE


@pytest.mark.parametrize("significance", [outliers.STRAGGLER, outliers.OUTLIER])
def test_the_limits_are_passed_as_often_as_they_say_where_nothing_is_wrong(significance):
    data = np.random.default_rng(1).normal(size=(100_000, 8, 3))
    means, variances = data.mean(axis=2), data.var(axis=2, ddof=1)
    h = (means - means.mean(axis=1, keepdims=True)) / means.std(axis=1, ddof=1, keepdims=True)
    shares = variances / variances.sum(axis=1, keepdims=True)
    passed = [
        abs(h[:, 0]) > outliers.mandel_h_limit(8, significance),
        np.sqrt(8 * shares[:, 0]) > outliers.mandel_k_limit([3] * 8, significance),
        abs(h).max(axis=1) > outliers.grubbs_limit(8, significance),
        shares.max(axis=1) > outliers.cochran_limit([3] * 8, significance),
    ]
    assert [each.mean() for each in passed] == pytest.approx([significance] * 4, rel=0.1)


def test_each_test_flags_the_group_that_stands_out():
    groups = [[10 + shift / 10, 10.2 + shift / 10] for shift in range(10)]
    assert precision(groups).flags == []
    groups[2], groups[7] = [9.4, 11.4], [5.0, 5.2]
    assert [(flag.row, flag.test) for flag in precision(groups).flags] == [(2, "cochran"), (7, "grubbs_low")]


@pytest.mark.parametrize(("sizes", "between"), [([2] * 6, 2.0), ([2] * 12, 0.5), ([1, 2, 2, 3, 4, 2, 5, 2], 1.0)])
def test_each_interval_holds_the_true_standard_deviation_about_95_times_in_100(sizes, between):
    random, truths = np.random.default_rng(2), (1, between, math.hypot(1, between))
    held = []
    for _study in range(1_000):
        table = anova([random.normal(random.normal(0, between), 1, size) for size in sizes])
        intervals = table.interval_within(), table.interval_between(), table.interval_total()
        held.append([low <= truth <= high for (low, high), truth in zip(intervals, truths, strict=True)])
    assert np.mean(held, axis=0) == pytest.approx([0.95] * 3, abs=0.025)


def test_the_p_value_is_scipys():
    groups = [[1.1, 1.4, 1.2], [1.6, 1.5], [1.0, 1.3, 1.5, 1.1]]
    assert precision(groups).p_value == pytest.approx(stats.f_oneway(*groups).pvalue)


values = st.integers(-500, 500).map(lambda number: number / 10)
groups_of_values = st.lists(st.lists(values, min_size=2, max_size=4), min_size=2, max_size=6)


@given(groups_of_values)
def test_an_interval_holds_its_estimate(groups):
    found = precision(groups)
    for name in ("s_r", "s_between", "s_total"):
        low, high = getattr(found, f"{name}_interval")
        assert low <= getattr(found, name) <= high


@given(groups_of_values, st.sampled_from([1e-55, 1, 1e55]))
def test_any_numbers_give_a_result_or_a_refusal_that_is_about_them(groups, scale):
    groups = [[value * scale for value in group] for group in groups]
    requests = {
        "precision": {"groups": groups},
        "levels": {"groups": groups},
        "homogeneity": {"groups": groups, "sigma_pt": scale},
        "duplicates": {"pairs": [group[:2] for group in groups]},
        "consensus": {"values": [value for group in groups for value in group]},
        "replicates": {"values": groups[0]},
        "fundamental_variability": {"original": groups[0], "enlarged": groups[1], "factor": 2},
    }
    for name, request in requests.items():
        assert CATALOGUE[name].run(request).result


def test_no_search_finds_a_better_uncertainty_function():
    random = np.random.default_rng(3)
    for _study in range(25):
        means = np.sort(10 ** random.uniform(-2, 2, random.integers(2, 7)))
        dofs = random.integers(1, 10, len(means)).astype(float)
        variances = (random.uniform(0, 0.3) ** 2 + (0.05 * means) ** 2) * random.chisquare(dofs) / dofs

        def misfit(pair, means=means, variances=variances, dofs=dofs):
            fitted = pair[0] ** 2 + (pair[1] * means) ** 2
            return dofs @ (np.log(fitted) + variances / fitted)

        starts = [(1e-3, 1), (1, 1e-3), (0.1, 0.05)]
        best = min(optimize.minimize(misfit, start, method="Nelder-Mead").fun for start in starts)
        assert misfit(fit_function(means, variances, dofs)) <= best + 1e-9


def test_the_function_is_recovered_from_exact_variances_even_with_a_blank():
    means = np.array([0, 1, 10, 100.0])
    assert fit_function(means, 0.2**2 + (0.03 * means) ** 2, np.full(4, 5.0)) == pytest.approx((0.2, 0.03))
    assert fit_function(means, np.full(4, 0.04), np.full(4, 5.0)) == (pytest.approx(0.2), 0)


def test_two_levels_get_the_f_test():
    found = levels([[1.0, 1.1, 0.9, 1.0], [10, 11, 9]])
    assert found.f_test.f == pytest.approx(150)
    assert found.f_test.p_value == pytest.approx(2 * stats.f.sf(150, 2, 3))
    assert (found.constant_sd, found.constant_cv) == (False, True)


def test_a_gross_error_neither_moves_the_consensus_nor_looks_like_a_collapse():
    results = [9.7, 9.9, 10.0, 10.1, 10.2, 10.4, 10.5]
    assert consensus([*results, 1e15]).robust_sd == pytest.approx(consensus([*results, 50]).robust_sd)
    assert consensus([5, 5, 5]).robust_sd is None


def test_a_round_with_half_its_results_equal_still_has_a_spread():
    results = [5, 5, 5, 5, 5, 5, 3, 4, 6, 7, 8]
    found = consensus(results)
    clipped = np.clip(results, *found.clip_interval)
    assert (clipped.mean(), 1.134 * clipped.std(ddof=1)) == pytest.approx((found.robust_mean, found.robust_sd))
    assert found.robust_sd > 0.5


def test_a_value_on_a_limit_is_inside_it():
    assert not fundamental_screening(2.1, 1_000, "mg/kg", 0.7, False).exceeds_expected
    assert not fundamental_screening(0.16, 1, "mg/kg", 1, False).exceeds_horwitz
    assert homogeneity([[0.1, 0.1], [0.4, 0.4], [0.7, 0.7]], 1).homogeneous
    assert horwitz(120, "µg/kg").thompson_rsd_pct == horwitz(0.12, "ppm").rsd_pct != 22
    assert horwitz(13.8, "g/100 g").thompson_rsd_pct == horwitz(138, "g/kg").rsd_pct


@pytest.mark.parametrize(("value", "unit"), [(101, "%"), (1, "mmol/L"), (1, "ppt"), (1, "CFU/g")])
def test_horwitz_refuses_what_is_no_mass_fraction(value, unit):
    with pytest.raises(Refusal):
        horwitz(value, unit)


def test_an_enlarged_portion_with_no_spread_has_no_ratio():
    found = fundamental_variability([1, 2, 3], [2, 2, 2], 2)
    assert found.ratio is None and "no_spread" in [warning.code for warning in found.warnings]


def test_the_intervals_of_a_sum_and_a_difference_are_the_modified_large_sample_ones():
    first, second = 9.0, 1.5  # with 7 and 12 degrees of freedom
    g1, g2 = (1 - dof / stats.chi2.ppf(0.975, dof) for dof in (7, 12))
    h1, h2 = (dof / stats.chi2.ppf(0.025, dof) - 1 for dof in (7, 12))
    expected = 10.5 - math.hypot(g1 * first, g2 * second), 10.5 + math.hypot(h1 * first, h2 * second)
    assert np.square(interval_of_sum(first, 7, second, 12)) == pytest.approx(expected)
    # The cross terms are defined by this: each end reaches zero just where the F test changes its verdict.
    for end, probability in enumerate((0.975, 0.025)):
        critical = stats.f.ppf(probability, 7, 12) * second
        below, above = (interval_of_difference(critical * step, 7, second, 12)[end] for step in (0.999999, 1.000001))
        assert below == 0 < above


def test_a_straggler_lies_between_the_limits_at_5_and_at_1_per_cent():
    # Cochran's limits for ten pairs are 0.602 and 0.718, and the last pair's share is d²/(d² + 9).
    for difference, flags in ((3.6, []), (3.75, [False]), (4.77, [False]), (4.8, [True])):
        found = precision([[-0.5, 0.5]] * 9 + [[-difference / 2, difference / 2]])
        assert [flag.is_outlier for flag in found.flags] == flags
    assert (found.cochran_limit, found.cochran_outlier_limit) == pytest.approx((0.602, 0.718), abs=6e-4)


def test_levels_that_cannot_tell_the_two_parts_apart_get_a_constant():
    found = levels([[9, 11], [-12, -8]])
    assert (found.s0, found.s1_pct, found.crossover) == (pytest.approx(math.sqrt(5)), 0, None)
    assert "narrow_levels" not in [warning.code for warning in levels([[9, 11], [19, 21]]).warnings]
    flat = levels([[1, 1], [2, 2]])
    assert (flat.s0, flat.s1_pct, flat.constant_sd) == (0, 0, None)
    assert "no_spread" in [warning.code for warning in flat.warnings]
