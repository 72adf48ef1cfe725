import math
from statistics import NormalDist

import pytest
from hypothesis import given
from hypothesis import strategies as st

from uncertainty.metrology.conformity import Limits, decision_below
from uncertainty.phrases import Refusal
from uncertainty.procedures import CATALOGUE

RULES = ["simple", "guarded_acceptance", "guarded_rejection", "non_binary"]
hundredths = st.integers(1, 2000).map(lambda number: number / 100)


def judged(**inputs):
    return CATALOGUE["conformity"].run(inputs).result


@given(hundredths, hundredths, hundredths, st.sampled_from(RULES), st.booleans(), st.sampled_from(["U", "U_pct"]))
def test_a_lower_limit_mirrors_an_upper_one(value, spread, limit, rule, strict, form):
    upper = judged(value=value, upper_limit=limit, rule=rule, strict=strict, **{form: spread})
    lower = judged(value=-value, lower_limit=-limit, rule=rule, strict=strict, **{form: spread})
    assert (upper["decision"], upper["probability_pct"]) == (lower["decision"], lower["probability_pct"])
    assert upper["acceptance_upper"] == -lower["acceptance_lower"]


@given(st.integers(1, 2000), st.integers(1, 2000))
def test_a_result_exactly_on_the_edge_is_inside_unless_the_limit_is_strict(limit, expanded):
    case = {"value": (limit + expanded) / 100, "U": expanded / 100, "upper_limit": limit / 100}
    assert judged(**case, rule="guarded_rejection")["decision"] == "pass"
    assert judged(**case, rule="guarded_rejection", strict=True)["decision"] == "fail"


def test_overlapping_guard_bands_cross_and_nothing_passes():
    result = judged(value=10.5, U=0.8, lower_limit=10, upper_limit=11, rule="guarded_acceptance")
    assert (result["acceptance_lower"], result["acceptance_upper"], result["decision"]) == (10.8, 10.2, "fail")


def test_with_u_of_100_per_cent_no_result_is_rejected():
    result = judged(value=1e6, U_pct=100, upper_limit=1, rule="guarded_rejection")
    assert (result["acceptance_upper"], result["decision"]) == (None, "pass")


def test_a_guard_probability_takes_students_t_from_the_degrees_of_freedom():
    result = judged(value=9, U=1, dof=5, upper_limit=10, rule="guarded_acceptance", guard_probability=0.95)
    assert result["acceptance_upper"] == pytest.approx(10 - 2.015 / 2, abs=1e-4)  # t(0.95, 5) from tables


def test_a_tiny_probability_keeps_its_digits():
    expected = 50 * math.erfc(10 / math.sqrt(2))
    result = judged(value=15, U=1, lower_limit=1, upper_limit=10, rule="simple")
    assert result["probability_pct"] == pytest.approx(expected, rel=1e-9, abs=0)


def test_a_factor_decides_on_the_logarithmic_scale():
    result = judged(value=15, factor=2, upper_limit=10, rule="non_binary")
    assert (result["acceptance_upper"], result["rejection_upper"], result["decision"]) == (5, 20, "conditional_fail")
    logarithm = NormalDist(math.log(15), math.log(2) / 2)
    assert result["probability_pct"] == pytest.approx(100 * logarithm.cdf(math.log(10)))


@pytest.mark.parametrize(
    ("limit", "decision"), [(14, "pass"), (13.9, "conditional_pass"), (9, "conditional_fail"), (8.9, "fail")]
)
def test_an_asymmetric_interval_meets_the_limit_with_the_end_that_faces_it(limit, decision):
    result = judged(value=10, interval_lower=9, interval_upper=14, upper_limit=limit, rule="non_binary")
    assert result["decision"] == decision


@pytest.mark.parametrize(
    "inputs",
    [
        {"value": 0, "U_pct": 50},
        {"value": 1, "U": 0},
        {"value": 1, "U": 1, "U_pct": 5},
        {"value": -1, "factor": 2},
        {"value": 1, "interval_lower": 2, "interval_upper": 3},
        {"value": 1, "U": 1, "guard_factor": 1, "guard_probability": 0.95},
    ],
)
def test_an_uncertainty_that_cannot_decide_is_refused(inputs):
    with pytest.raises(Refusal):
        judged(upper_limit=1, rule="simple", **inputs)


@pytest.mark.parametrize(
    ("lower", "upper", "passes_maximum", "decision"),
    [
        (None, 1, True, "pass"),
        (None, 1, False, "undecided"),
        (0.01, None, False, "fail"),
        (0.005, None, False, "undecided"),
        (0.005, 1, True, "undecided"),
        (0, 1, True, "pass"),
    ],
)
def test_a_result_below_a_limit_of_a_hundredth(lower, upper, passes_maximum, decision):
    assert decision_below(0.01, Limits("simple", lower, upper), passes_maximum) == decision
