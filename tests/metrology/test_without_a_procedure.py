"""The mathematics that budgets, reports and the dashboard call without a procedure."""

import math

import numpy as np
import pytest
from scipy import stats

from uncertainty.metrology import shift
from uncertainty.metrology.budget import interval_where_relative_varies, uncertainty_factor
from uncertainty.metrology.conformity import Limits, decision_below
from uncertainty.metrology.spread_tests import excess_spread, largest_consistent_s, scores_too_large
from uncertainty.metrology.statement import interval_statement, statement
from uncertainty.metrology.units import convert, same_unit
from uncertainty.phrases import Refusal


def test_a_shift_is_judged_by_the_f_test_and_the_pooled_t_test():
    before, after = [9.8, 10.1, 10.3, 9.9, 10.0, 10.2], [10.9, 10.1, 10.6, 11.4]
    old, new = (shift.Spread(np.var(each, ddof=1), len(each) - 1) for each in (before, after))
    assert shift.p_of_mean(np.mean(before) - np.mean(after), old, new) == pytest.approx(
        stats.ttest_ind(before, after).pvalue
    )
    expected = 2 * stats.f.sf(new.variance / old.variance, 3, 5)
    assert (shift.p_of_spread(old, new), shift.p_of_spread(new, old)) == pytest.approx((expected, expected))


def test_with_no_spread_only_a_difference_is_a_shift():
    flat = shift.Spread(0, 3)
    assert (shift.p_of_mean(0, flat, flat), shift.p_of_mean(1, flat, flat)) == (1, 0)
    assert shift.p_of_spread(flat, shift.Spread(1, 3)) == shift.p_of_spread(shift.Spread(1, 3), shift.Spread(0, 0)) == 1


def test_an_excess_spread_has_satterthwaites_degrees_of_freedom():
    assert excess_spread(5, 10, 3, 20) == pytest.approx((4, 4**4 / (5**4 / 10 + 3**4 / 20)))
    assert excess_spread(5, 10, 3, None) == pytest.approx((4, 4**4 / (5**4 / 10)))
    assert excess_spread(5, 2, 4, None) == pytest.approx((3, 1))
    assert largest_consistent_s(2, 19, 19) == pytest.approx(2 * math.sqrt(2.168), abs=1e-3)  # F(0.95; 19, 19)


@pytest.mark.parametrize(
    ("scores", "too_large"),
    [([], False), ([2, -2, 2], False), ([2.01], True), ([2.99] + [0] * 9, False), ([-3] + [0] * 9, True)],
)
def test_scores_on_their_limits(scores, too_large):
    assert scores_too_large(scores) is too_large


def test_an_uncertainty_factor_is_the_exponential_of_the_relative_u():
    assert uncertainty_factor(100 * math.log(2)) == pytest.approx(2)
    with pytest.raises(Refusal):
        uncertainty_factor(5_001)


def test_each_end_of_an_interval_lies_its_own_u_from_the_result():
    # U = 10/y per cent of y is a constant 0.1.
    assert interval_where_relative_varies(2, lambda level: 10 / level) == pytest.approx((1.9, 2.1))
    assert interval_where_relative_varies(2, lambda level: 100) is None


@pytest.mark.parametrize(
    ("value", "interval", "options", "text"),
    [
        (0.444, (0.1849, 0.7751), {}, "0.44 g (0.18 to 0.78 g)"),
        (0.444, (0.1889, 0.7711), {"rounding": "up"}, "0.44 g (0.18 to 0.78 g)"),
        (10, (9.9, 14), {"digits": 1, "decimal_mark": ","}, "10,0 g (9,9 to 14,0 g)"),
        (10, (9.785, 10.22), {"factor": 1.0221}, "10.00 g ×/ 1.022 (9.79 to 10.22 g)"),
        (10, (9.785, 10.22), {"factor": 1.0221, "rounding": "up"}, "10.00 g ×/ 1.023 (9.78 to 10.22 g)"),
    ],
)
def test_the_shorter_side_of_an_interval_sets_its_last_place(value, interval, options, text):
    assert interval_statement(value, interval, "g", **options).text == text


@pytest.mark.parametrize(
    ("value", "U", "text"),
    [
        (0.124999999999999, 0.1, "0.12 ± 0.10"),  # 15 digits may have been typed
        (0.1249999999999999, 0.1, "0.13 ± 0.10"),  # 16 were calculated
        (1.2345678901234567, 1e-13, "1.23456789012346 ± 0.00000000000010"),
    ],
)
def test_only_a_calculated_value_loses_its_noise_before_rounding(value, U, text):
    assert statement(value, U).text == text


@pytest.mark.parametrize(("lower", "strict", "decision"), [(0, True, "undecided"), (-1, True, "pass")])
def test_a_result_below_the_loq_may_be_zero(lower, strict, decision):
    assert decision_below(0.01, Limits("simple", lower, strict=strict), True) == decision


@pytest.mark.parametrize(
    ("value", "source", "expected", "target"),
    [
        (47.5, "µg/kg", 0.0475, "mg/kg"),
        (1, "% w/v", 10, "g/L"),
        (1, "mol/m3", 1, "mmol/L"),
        (1, "umol/L", 1000, "nmol/L"),
        (1, "mmol/L", 1000, "µmol/L"),
        (3, "cfu/g", 3, "CFU/g"),
    ],
)
def test_units_of_one_kind_convert_in_decimal(value, source, expected, target):
    assert convert(value, source, target) == expected
    assert same_unit(source, target) is (value == expected)


@pytest.mark.parametrize(("source", "target"), [("mg/kg", "mg/L"), ("mS", "MS"), ("mg/L", "mmol/L")])
def test_units_of_other_kinds_do_not(source, target):
    with pytest.raises(Refusal):
        convert(1, source, target)
