"""The simulation measures the product, and its counting is right."""

from math import hypot

import numpy as np
import pytest
from scipy import stats

from tests import build
from tests.budgeting import given
from tests.simulation import scenarios
from tests.simulation.laboratory import Records
from tests.simulation.scenarios import SCENARIOS, covered_share, simulate


def test_records_in_memory_give_the_budget_that_saved_ones_do(measurand):
    values = given.spread(5, 0.9)
    build.enter(build.series(measurand, "spike", spike_u_pct=1.0), values, spike_level=1.0)
    given.groups(measurand, "matrices")
    records = Records().control(values, 1.0).study("precision", {"groups": "matrices"}, groups=given.PAIRS)
    assert records.calculated().budget.live["result"] == build.budget(measurand).live["result"]


def test_a_result_is_covered_where_its_own_U_reaches_the_true_value():
    content = Records().control(given.spread(5, 1)).calculated().budget.live
    # With U = 10 %, that is from 1 / 1.1 = 0.909 to 1 / 0.9 = 1.111.
    assert covered_share(content, np.array([0.90, 0.91, 1.0, 1.11, 1.12])) == pytest.approx(3 / 5)


def test_without_bias_evidence_coverage_is_what_students_t_predicts():
    within = hypot(scenarios.REPEATABILITY, scenarios.BETWEEN_RUNS)
    expected = 100 * (2 * stats.t.cdf(2 * within / hypot(within, scenarios.BETWEEN_LABORATORIES), 19) - 1)
    assert simulate("In-house: a control, and nothing on bias", 20, 300).covered == pytest.approx(expected, abs=2.5)


@pytest.mark.parametrize("name", SCENARIOS)
def test_each_scenario_repeats_with_its_seed(name):
    assert simulate(name, 6, 5) == simulate(name, 6, 5) != simulate(name, 6, 5, seed=2)
