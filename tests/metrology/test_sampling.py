"""The duplicate method against independent calculations and simulations."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.sampling import LEAD_TARGETS, SULFATE_TARGETS
from uncertainty.metrology import huber
from uncertainty.metrology.nested import nested
from uncertainty.metrology.sampling import sampling
from uncertainty.metrology.sampling_design import draw_duplicates, planned_targets
from uncertainty.phrases import Refusal
from uncertainty.procedures import find

values = st.integers(1, 400).map(lambda number: number / 10)
pairs = st.lists(values, min_size=2, max_size=2)
balanced = st.lists(st.lists(pairs, min_size=2, max_size=2), min_size=2, max_size=10)
ragged = st.lists(st.lists(st.lists(values, min_size=1, max_size=3), min_size=1, max_size=3), min_size=1, max_size=6)


def codes(result):
    return {warning.code for warning in result.warnings}


def by_projections(targets):
    """Equates each quadratic form y'Ay to its expectation Σ σ²·tr(A·ZZ'), with no formula for the coefficients."""
    rows = [(t, 10 * t + s, y) for t, target in enumerate(targets) for s, sample in enumerate(target) for y in sample]
    of_target, of_sample, y = map(np.array, zip(*rows, strict=True))
    kernels = [np.eye(len(y)), *(np.equal.outer(each, each) * 1.0 for each in (of_sample, of_target, 0 * y))]
    means = [kernel / kernel.sum(axis=1) for kernel in kernels]
    forms = [means[index] - means[index + 1] for index in range(3)]
    expectations = [[np.trace(form @ kernel) for kernel in kernels[:3]] for form in forms]
    return np.linalg.solve(expectations, [y @ form @ y for form in forms])


@given(ragged)
def test_any_design_gives_the_variances_that_matrix_algebra_does(more):
    targets = [SULFATE_TARGETS[0], *more]
    assert nested(targets).variances() == pytest.approx(by_projections(targets), abs=1e-8)


@given(st.lists(st.integers(-50, 50), min_size=2, max_size=30))
def test_the_pair_step_gives_what_iterating_it_does(differences):
    found, halves = huber.pair_variance(np.array(differences, dtype=float)), np.array(differences) ** 2 / 2
    if np.count_nonzero(differences) <= 0.346 * len(differences):
        assert found is None
        return
    variance, previous = halves.mean() / 0.7785, math.inf
    while previous - variance > 1e-13 * variance:
        previous, variance = variance, np.minimum(halves, 2.25 * variance).mean() / 0.7785
    assert found == pytest.approx(variance, rel=1e-9)


@given(balanced)
def test_order_and_unit_change_no_relative_figure(targets):
    other = [[[round(value * 1000) for value in sample[::-1]] for sample in target[::-1]] for target in targets[::-1]]
    first, second = sampling(targets), sampling(other)
    assert (first.recommended, first.outlier_pct) == (second.recommended, second.outlier_pct)
    for method in ("classical", "robust", "range"):
        one, two = (getattr(getattr(each, method), "U_measurement_pct", None) for each in (first, second))
        assert one == (None if two is None else pytest.approx(two, rel=1e-7))
    assert first.log.factor_measurement == pytest.approx(second.log.factor_measurement)
    assert sum(first.histogram["counts"]) == 4 * len(targets)


def test_every_method_recovers_simulated_standard_deviations():
    draw = np.random.default_rng(8).normal
    data = 1000 + draw(0, 30, (3000, 1, 1)) + draw(0, 12, (3000, 2, 1)) + draw(0, 5, (3000, 2, 2))
    result = sampling(data.tolist())
    for found, scale in ((result.classical, 1), (result.robust, 1), (result.range, 1), (result.log, 1000)):
        spreads = [scale * s for s in (found.s_between, found.s_sampling, found.s_analysis)]
        assert spreads == pytest.approx([30, 12, 5], rel=0.05)


def test_many_shared_leading_digits_are_not_lost():
    shifted = [[[float(f"{1e12 + v:.2f}") for v in sample] for sample in target] for target in SULFATE_TARGETS]
    result = sampling(shifted)
    assert (result.classical.s_sampling, result.robust.s_sampling) == pytest.approx((2.03482416, 2.32693180))


def test_sample_means_that_agree_in_decimal_count_as_equal():
    assert "robust_collapsed" in codes(sampling([[[0.1, 0.7], [0.3, 0.5]]] * 6 + [[[1, 2], [3, 5]]] * 2))


def test_a_negative_variance_becomes_zero_only_after_all_three_are_solved():
    # MS are 200, 0 and 2, so sampling is −1, and between targets (200 − 0)/4.
    result = sampling([[[1, 3], [3, 1]], [[11, 13], [13, 11]]])
    assert (result.classical.s_sampling, result.classical.s_between**2) == (0, pytest.approx(50))
    assert (result.classical.dof, result.classical.effort) == (4, "analysis")
    assert {"negative_variance", "few_targets"} <= codes(result)


def test_the_outlying_pair_is_named_and_effort_goes_to_sampling():
    result = sampling(SULFATE_TARGETS)
    assert [(each.target, each.sample, each.difference) for each in result.outliers] == [(4, 0, 3.02)]
    assert result.classical.effort == "sampling"
    assert result.classical.gain_sampling_pct == pytest.approx(100 - 100 * math.hypot(1.01741, 0.55442) / 2.109, 1e-4)


def test_a_declared_uncertainty_is_a_fraction_on_the_log_scale_and_only_counts_if_larger():
    assert sampling(LEAD_TARGETS, 10).log.factor_analysis == pytest.approx(math.exp(0.2))
    assert sampling(LEAD_TARGETS, 1).log.factor_analysis == pytest.approx(1.12004080505)


def test_values_about_zero_have_no_logarithms_and_no_relative_figures():
    result = sampling([[[-1, -2], [-4, -3]], [[1, 2], [3, 4]]])
    assert (result.log, result.classical.U_measurement_pct, result.recommended) == (None, None, "classical")


def test_equal_values_give_a_warning_and_no_shares():
    result = find("sampling").run({"targets": [[[2, 2], [2, 2]]] * 8})
    assert result.result["classical"]["sampling_share_pct"] is None
    assert "no_spread" in codes(result)


@pytest.mark.parametrize(
    ("targets", "cause"),
    [
        ([[[1, 2]], [[3, 4]]], "no target was sampled twice"),
        ([[[1], [2]], [[3], [4]]], "no sample was analysed twice"),
        ([[[1, 2], []], [[3, 4], [5, 6]]], "the sample has no results"),
        ([[], [[3, 4], [5, 6]]], "the target has no samples"),
    ],
)
def test_a_design_that_cannot_separate_the_stages_is_refused(targets, cause):
    with pytest.raises(Refusal, match=cause):
        sampling(targets)


@pytest.mark.parametrize(("targets", "count"), [(3, 3), (8, 8), (80, 8), (81, 9), (2000, 200)])
def test_a_tenth_of_the_targets_and_at_least_eight_are_duplicated(targets, count):
    planned = planned_targets("S", targets, draw_duplicates(targets, "SP-1"))
    samples = [code for target in planned for code in target.samples]
    assert len(set(samples)) == targets + count
    assert samples == sorted(samples)
