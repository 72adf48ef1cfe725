"""Lot inspection against simulated lots, and the map's classes against the decision rule."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from uncertainty.metrology.conformity import FROM_BEST, Limits, conformity
from uncertainty.metrology.inspection import bulk_plan, lot_sample_size
from uncertainty.metrology.probability_map import CLASSES, Point, Reach, probability_map
from uncertainty.metrology.spread import Factor, Relative, symmetric
from uncertainty.phrases import Refusal

TRIALS = 40_000


def test_sizes_are_rounded_up_in_decimal():
    assert lot_sample_size(100, 0.3, 0.06).n_adjusted == 104
    assert lot_sample_size(9, 0.3, 0.1).n_adjusted == 10
    assert lot_sample_size(30, 0.7, 0.07).negligible
    assert lot_sample_size(25, 0.5, 0, 0.1).outcome == "impossible"


def test_the_curves_match_simulated_inspections():
    draw, plan = np.random.default_rng(3).normal, lot_sample_size(30, 2, 1, 0.2, k=1.5)
    index = 40
    mean = -2 * np.quantile(draw(0, 1, 2_000_000), 1 - plan.lots[index] / 100)  # the limit is at zero
    for curve in plan.curves[1:]:
        items = draw(mean, 2, (TRIALS, curve.n)) + draw(0, 1, (TRIALS, curve.n)) + draw(0, 0.2, (TRIALS, 1))
        assert 100 * np.mean(items.mean(axis=1) + 1.5 * 2 <= 0) == pytest.approx(curve.acceptance_pct[index], abs=1)


def test_the_least_size_is_the_first_to_restore_the_consumers_risk():
    risks = {curve.plan: curve.consumer_risk_pct for curve in lot_sample_size(30, 2, 1, 0.2).curves}
    assert risks["exact"] == pytest.approx(10)
    assert risks["with_bias"] < risks["with_bias_least"] <= 10 < risks["adjusted"] < risks["unchanged"]
    assert 5 / 54 + 0.04 <= 4 / 30 < 5 / 53 + 0.04


def test_the_bulk_risk_matches_simulated_composites():
    draw = np.random.default_rng(4).normal
    increments = draw(0, 0.02, (TRIALS, 2, 6)).mean(axis=2)[:, :, None, None]
    errors = (increments + draw(0, 0.01, (TRIALS, 2, 2, 1)) + draw(0, 0.03, (TRIALS, 2, 2, 3))).mean(axis=(1, 2, 3))
    risk = 100 * np.mean(0.03 + errors <= np.quantile(errors, 0.95))
    assert bulk_plan(0.02, 0.01, 0.03, 0.03, 6, 2, 3).consumer_risk_pct == pytest.approx(risk, abs=1)


def test_more_measurements_cannot_make_up_for_too_few_increments():
    assert bulk_plan(1, 0.1, 0.1, 0.2, 2, 1, 1).measurements_strict is None
    with pytest.raises(Refusal, match="above zero"):
        bulk_plan(0, 0, 0, 1, 1, 1, 1)


@pytest.mark.parametrize(
    ("reach", "spread"), [(Reach(U=0.1), symmetric(0.1)), (Reach(U_pct=25), Relative(25)), (Reach(factor=3), Factor(3))]
)
@given(st.integers(1, 20).map(lambda tenths: tenths / 10))
def test_the_classes_are_the_four_outcomes_of_a_decision(reach, spread, value):
    decision = conformity(value, spread, Limits("non_binary", upper=0.3)).decision
    assert probability_map([Point(value)], 0.3, reach).points[0].verdict == CLASSES[FROM_BEST.index(decision)]


def test_u_may_be_taken_at_the_threshold():
    found = probability_map([Point(v) for v in (7, 7.1, 10, 13, 13.1)], 10, Reach(U_pct=30), "limit", columns=2)
    assert found.counts == {"below": 1, "possibly_below": 2, "possibly_above": 1, "above": 1}
    assert [(each.x, each.y) for each in found.points] == [(1, 1), (2, 1), (1, 2), (2, 2), (1, 3)]


def test_coordinates_are_for_all_targets_or_none():
    with pytest.raises(Refusal) as refused:
        probability_map([Point(1, x=1, y=2), Point(2, x=3)], 10, Reach(U=1))
    assert refused.value.place == ("points", 1, "y")
