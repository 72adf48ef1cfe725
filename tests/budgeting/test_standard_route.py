"""A standard method's published precision, and the checks that let a laboratory use it."""

from datetime import timedelta
from math import hypot, sqrt

import pytest

from tests import build
from tests.budgeting import given
from tests.budgeting.given import PAIRS, U_pct, anova_of_pairs, blocking, spread
from tests.build import ACTOR, FIRST_DAY
from uncertainty.actions import versions
from uncertainty.actions.budgets import choose_for_bias
from uncertainty.budgeting.completeness import open_categories
from uncertainty.phrases import Refusal

pytestmark = pytest.mark.django_db
SCOPE = {"scope_analytes": "Lead\nchlorpyrifos", "scope_matrices": "Tomato"}
PUBLISHED = {"published_sr_pct": 3.0, "published_reproducibility_pct": 5.0}


def standard(method=SCOPE | PUBLISHED, options=None, **fields):
    measurand = build.measurand(of=build.method(kind="standard", **method), **fields)
    given.take(measurand, "standard", **(options or {}))
    return measurand


def verified(*arguments, found=10.0, **fields):
    measurand = standard(*arguments, **fields)
    given.replicates(measurand)
    given.reference(measurand, found)
    return measurand


@pytest.mark.parametrize("m", [1, 2, 4])
def test_replicates_average_only_the_repeatability(m):
    measurand = verified(replicates=m)
    assert U_pct(measurand) == pytest.approx(2 * sqrt(5**2 - 3**2 + 3**2 / m))
    assert not blocking(measurand)
    assert pytest.approx(2 * sqrt(16 + 9 / 3) / 10) == given.stated_result(measurand, 10, 10, 10).spread.U


def test_it_is_blocked_until_repeatability_and_bias_are_checked():
    measurand = standard()
    assert blocking(measurand) == {"repeatability_unverified", "bias_unchecked"}
    assert given.advice(measurand).procedure == "replicates"
    with pytest.raises(Refusal, match="repeatability is not verified"):
        versions.submit(ACTOR, build.budget(measurand))
    given.replicates(measurand)
    assert blocking(measurand) == {"bias_unchecked"}
    assert given.advice(measurand).procedure == "bias_from_reference"


def test_an_empirical_method_needs_no_check_of_bias():
    measurand = standard(SCOPE | PUBLISHED | {"nature": "empirical"})
    given.replicates(measurand)
    assert (U_pct(measurand), blocking(measurand)) == (pytest.approx(10), set())


@pytest.mark.parametrize(("own", "passes"), [(4.0, True), (4.02, False)])
def test_own_repeatability_is_tested_by_chi_squared(own, passes):
    """χ²(0.95; 11) = 19.675, so the limit is 3 × √(19.675 / 11) = 4.012."""
    measurand = standard()
    given.replicates(measurand, spread(own))
    assert ("repeatability_not_met" not in blocking(measurand)) == passes


@pytest.mark.parametrize(("ratio", "passes"), [(1.64, True), (1.66, False)])
def test_against_the_trials_own_data_repeatability_is_tested_by_F(ratio, passes):
    """Twelve laboratories in duplicate: F(0.95; 11, 12) = 2.717, whose root is 1.648."""
    measurand = standard(SCOPE)
    given.groups(measurand, "laboratories")
    given.replicates(measurand, spread(ratio * anova_of_pairs(PAIRS)[1]))
    assert ("repeatability_not_met" not in blocking(measurand)) == passes


def test_a_repeated_verification_takes_over_whatever_it_finds():
    measurand = verified()
    given.replicates(measurand, spread(6), date=FIRST_DAY + timedelta(days=1))
    assert blocking(measurand) == {"repeatability_not_met"}


def test_few_replicates_verify_nothing_or_warn():
    measurand = standard()
    given.replicates(measurand, [10.0, 10.1, 9.9])
    assert "component_failed" in blocking(measurand)
    given.replicates(measurand, [10.0, 10.5, 9.5, 10.3, 9.7, 10.0])  # s = 3.69 %, and six allow 4.46 %
    assert "repeatability_marginal" in build.warning_codes(measurand) - blocking(measurand)


def test_a_study_of_preparation_is_no_verification():
    measurand = standard()
    given.study(measurand, "replicates", {"purpose": "preparation"}, values=spread(2))
    assert "repeatability_unverified" in blocking(measurand)


def test_a_bias_that_the_trial_allows_adds_nothing_and_a_larger_one_is_added():
    """The limit is 2 × √(5² − 3² + 1² + 1²) = 8.49 %."""
    assert U_pct(verified(found=10.84)) == pytest.approx(10)
    beyond = verified(found=10.86, analyte="Lead")
    assert U_pct(beyond) == pytest.approx(2 * hypot(5, 8.6, 100 * 0.1 / 10.86, 1))
    assert "counted_twice" not in build.warning_codes(beyond)


def test_a_correction_adds_its_own_uncertainty():
    measurand = verified(found=8.0)
    choose_for_bias(ACTOR, build.budget(measurand), correct=True)
    assert U_pct(measurand) == pytest.approx(2 * hypot(5, 100 * 0.1 / 8, 1))
    assert given.stated_result(measurand, 4).value == 5


def test_what_the_trial_did_not_cover_is_added():
    measurand = verified()
    given.study(measurand, "replicates", {"purpose": "preparation"}, values=spread(2))
    given.study(measurand, "homogeneity", groups=PAIRS, sigma_pt_pct=5)
    given.groups(measurand, "matrices")
    between = anova_of_pairs(PAIRS)[0]
    assert U_pct(measurand) == pytest.approx(2 * hypot(5, 2, between, between))

    given.take(measurand, "standard", covered=["subsampling", "matrix"])
    assert U_pct(measurand) == pytest.approx(2 * hypot(5, 2))
    assert "Subsampling" not in open_categories(build.budget(measurand).live)


@pytest.mark.parametrize(
    "scope",
    [
        {},
        SCOPE | {"scope_analytes": "Lead"},
        SCOPE | {"scope_matrices": "Apple"},
        SCOPE | {"scope_low": 20.0, "scope_high": 500_000.0, "scope_unit": "µg/kg"},
    ],
    ids=["unrecorded", "analyte", "matrix", "range"],
)
def test_outside_the_validations_scope_it_needs_an_argument(scope):
    measurand = verified(scope | PUBLISHED)
    assert blocking(measurand) == {"outside_scope"}
    given.take(measurand, "standard", scope_argument="The trial's apple is as watery.")
    assert not blocking(measurand)
    assert "scope_argued" in build.warning_codes(measurand)


def test_the_scope_is_compared_in_the_measurands_unit():
    assert not blocking(verified(SCOPE | PUBLISHED | {"scope_low": 10.0, "scope_high": 5e5, "scope_unit": "µg/kg"}))


def test_published_figures_may_be_absolute():
    measurand = verified(SCOPE, {"s_r": 0.3, "s_R": 0.5, "published_scale": "absolute"}, found=10.5)
    assert pytest.approx(1) == build.budget(measurand).U
    assert given.stated_result(measurand, 20).statement.text == "20.0 ± 1.0 mg/kg"


def test_a_small_trial_warns_and_widens_k():
    measurand = verified(options={"labs": 5})
    assert U_pct(measurand) == pytest.approx(2.7764 * 5, rel=1e-4)  # t(0.975; 4)
    assert "few_laboratories" in build.warning_codes(measurand)
    given.take(measurand, "standard", labs=8)
    assert "few_laboratories" not in build.warning_codes(measurand)


def test_the_trial_can_be_a_study_between_laboratories():
    measurand = standard(SCOPE)
    assert "component_failed" in blocking(measurand)
    given.groups(measurand, "laboratories", matrix="Wheat")
    assert U_pct(measurand) == pytest.approx(2 * hypot(*anova_of_pairs(PAIRS)))
    assert "other_matrix" in build.warning_codes(measurand)
    given.take(measurand, "standard", published_scale="absolute")
    assert pytest.approx(2 * hypot(*anova_of_pairs(PAIRS)) / 100 * 120.4 / 12) == build.budget(measurand).U
