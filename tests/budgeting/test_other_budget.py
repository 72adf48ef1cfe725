from math import exp, hypot, log

import pytest

from tests import build
from tests.budgeting import given
from tests.sampling import LEAD_TARGETS, site
from uncertainty.actions import records

pytestmark = pytest.mark.django_db


def test_a_budget_whose_u_depends_on_the_level_says_where_it_was_taken(measurand):
    source = build.measurand("Captan", range_low=1.0, range_high=100.0)
    build.stated(build.budget(source), 3, "precision")
    given.add(measurand, "other_budget", build.budget(source))
    assert "source_by_level" not in build.warning_codes(measurand)
    build.stated(build.budget(source), 0.4, scale="absolute")  # 4 % in the middle of its range
    assert build.component(measurand, "other_budget")["u_pct"] == pytest.approx(5)
    assert "source_by_level" in build.warning_codes(measurand)


def test_another_budget_does_not_push_out_the_measurands_own_data(measurand):
    build.chlorpyrifos(measurand)
    alone, stock = given.U_pct(measurand), build.measurand("Stock solution")
    build.stated(build.budget(stock), 0.3, "precision")
    build.stated(build.budget(stock), 0.4, "bias")
    given.add(measurand, "other_budget", build.budget(stock))
    assert given.U_pct(measurand) == pytest.approx(hypot(alone, 2 * 0.5))
    assert "counted_twice" in build.warning_codes(measurand)


@pytest.mark.parametrize("corrected", [False, True])
def test_a_budget_for_corrected_results_covers_no_bias_of_uncorrected_ones(measurand, corrected):
    source = build.measurand("Captan", corrected=corrected)
    build.chlorpyrifos(source)
    given.add(measurand, "other_budget", build.budget(source))
    assert ("no_bias" in build.warning_codes(measurand)) == corrected


@pytest.mark.parametrize("replicates", [1, 4])
def test_a_budget_for_means_warns_since_any_result_may_average_fewer(replicates):
    source, measurand = build.measurand("Captan", replicates=4), build.measurand(replicates=replicates)
    build.stated(build.budget(source), 8, "repeatability")
    build.stated(build.budget(source), 3, "between_run")
    given.add(measurand, "other_budget", build.budget(source))
    assert given.U_pct(measurand) == pytest.approx(2 * hypot(8 / 2, 3))
    assert "source_of_means" in build.warning_codes(measurand)


def test_an_uncertainty_factor_stays_a_factor():
    source, measurand = site("Lead"), site("Zinc")
    build.study(source, "sampling", targets=LEAD_TARGETS)
    build.stated(build.budget(source), 5, "precision")
    given.add(measurand, "other_budget", build.budget(source))
    s = log(2.60320891233) / 2  # from the reference case's factor for sampling
    assert given.stated_result(measurand, 100).spread.factor == pytest.approx(exp(2 * hypot(s, 0.05)))


def test_a_modified_method_never_takes_over_its_bases_sampling():
    base, measurand = site(), build.measurand(of=build.method("M-2"))
    given.study(base, "sampling", {"runs": "separate"}, targets=LEAD_TARGETS)
    given.take(measurand, "modified", base_budget=build.budget(base).pk)
    assert build.budget(measurand).live["result"] is None and "component_failed" in given.blocking(measurand)


def test_a_retired_measurands_budget_is_not_drawn_on_in_silence(measurand):
    stock = build.measurand("Stock solution")
    build.stated(build.budget(stock), 0.3, "precision")
    build.stated(build.budget(measurand), 5, "precision")
    given.add(measurand, "other_budget", build.budget(stock))
    assert "component_failed" not in given.blocking(measurand)
    records.retire(build.ACTOR, stock, "No longer made.")
    assert "component_failed" in given.blocking(measurand)
