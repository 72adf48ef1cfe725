"""Components that a user adds from a study, against calculations written out here."""

from statistics import mean, stdev, variance

import pytest

from tests import build
from tests.budgeting import given


def test_a_collaborative_trial_gives_its_reproducibility(measurand):
    given.add(measurand, "study_laboratories", given.groups(measurand, "laboratories"))
    between, within = given.anova_of_pairs(given.PAIRS)
    assert build.component(measurand, "study_laboratories")["u_pct"] == pytest.approx((between**2 + within**2) ** 0.5)


def test_a_round_with_nothing_to_clip_gives_its_s_times_the_factor_of_algorithm_a(measurand):
    results = [9.0, 9.5, 10.5, 11.0] * 3  # all within 1.5 s* of 10
    given.add(measurand, "study_consensus", given.study(measurand, "consensus", values=results))
    expected = 100 * 1.134 * stdev(results) / mean(results)
    assert build.component(measurand, "study_consensus")["u_pct"] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("replicates", [1, 4])
def test_fundamental_variability_is_averaged_by_replicates(db, replicates):
    measurand = build.measurand(replicates=replicates)
    usual, enlarged = given.spread(12) * 2, given.spread(5) * 2
    study = given.study(measurand, "fundamental_variability", original=usual, enlarged=enlarged, factor=3)
    given.add(measurand, "study_fundamental", study)
    s = (3 / 2 * (variance(usual) - variance(enlarged))) ** 0.5
    assert build.component(measurand, "study_fundamental")["u_pct"] == pytest.approx(100 * s / 10 / replicates**0.5)
