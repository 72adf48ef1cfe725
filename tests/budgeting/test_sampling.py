"""The sampling component. The standard deviations written here are those of the published examples."""

import math

import pytest

from tests import build
from tests.budgeting import given
from tests.sampling import LEAD_TARGETS, SULFATE_TARGETS, site
from uncertainty.actions import records
from uncertainty.actions.budgets import save_component, set_route
from uncertainty.actions.sampling_studies import choose_method
from uncertainty.actions.studies import save_study
from uncertainty.budgeting.evidence import load_evidence
from uncertainty.budgeting.outside import comparisons
from uncertainty.budgeting.reporting import Measured, report
from uncertainty.budgeting.sampling_map import of_budget
from uncertainty.models import Component, Laboratory

pytestmark = pytest.mark.django_db
SAMPLING, ANALYSIS = (100 * s / 13.4796875 for s in (2.03482416316, 0.554422559967))


def sulfate(measurand, **inputs):
    study = build.study(measurand, "sampling", targets=SULFATE_TARGETS, **inputs)
    return choose_method(build.ACTOR, study, "classical", "As the guide does")


def with_analysis(measurand):
    for u, covers in ((4, "repeatability"), (3, "between_run"), (2, "bias")):
        build.stated(build.budget(measurand), u, covers)
    return measurand


def result(measurand):
    return build.budget(measurand).live["result"]


def stated(measurand, value, **measured):
    return report(build.budget(measurand).live, Measured([value], "mg/kg", **measured), Laboratory.current())


def test_a_lot_is_warned_until_it_has_sampling_and_its_statement_says_which():
    measurand = with_analysis(site())
    assert "no_sampling" in build.warning_codes(measurand)
    assert "U does not include sampling." in map(str, stated(measurand, 12).sentences)
    sulfate(measurand)
    assert "no_sampling" not in build.warning_codes(measurand)
    assert "U includes sampling." in map(str, stated(measurand, 12).sentences)


def test_repeatability_is_not_counted_twice():
    measurand = with_analysis(site())
    sulfate(measurand)
    assert result(measurand)["u_pct"] == pytest.approx(math.hypot(SAMPLING, 4, 3, 2))
    assert "counted_twice" not in build.warning_codes(measurand)


def test_alone_the_study_gives_repeatability_but_not_the_variation_between_runs():
    measurand = site()
    sulfate(measurand)
    assert (result(measurand)["U_pct"], result(measurand)["dof"]) == pytest.approx((31.2915714516, 8.57740416948))
    assert "no_between_run" in build.warning_codes(measurand)


def test_a_declared_uncertainty_covers_the_runs_and_does_not_average_away():
    measurand = site()
    sulfate(measurand, analytical_u_pct=8)
    assert result(measurand)["U_pct"] == pytest.approx(34.168620581)
    assert "no_between_run" not in build.warning_codes(measurand)
    expected = math.sqrt((SAMPLING**2 + ANALYSIS**2) / 4 + 8**2 - ANALYSIS**2)
    assert pytest.approx(2 * expected) == stated(measurand, 100, samples=4).spread.U


def test_analyses_in_separate_runs_cover_the_variation_between_them():
    measurand = site()
    study = sulfate(measurand)
    study.choices["runs"] = "separate"
    save_study(build.ACTOR, study)
    assert "no_between_run" not in build.warning_codes(measurand)
    assert result(measurand)["U_pct"] == pytest.approx(31.2915714516)


def test_a_mean_of_samples_divides_sampling_and_repeatability_only():
    measurand = with_analysis(site())
    sulfate(measurand)
    expected = math.sqrt(SAMPLING**2 / 5 + 4**2 / 5 + 3**2 + 2**2)
    assert pytest.approx(2 * expected) == stated(measurand, 100, samples=5).spread.U


def test_replicates_of_one_sample_do_nothing_for_sampling():
    measurand = with_analysis(site())
    sulfate(measurand)
    assert pytest.approx(2 * math.hypot(SAMPLING, 2, 3, 2)) == stated(measurand, 100, mean_of=4).spread.U


def test_a_laboratory_sample_gets_no_sampling_component():
    measurand = with_analysis(site(refers_to="sample"))
    sulfate(measurand)
    assert result(measurand)["u_pct"] == pytest.approx(math.hypot(4, 3, 2))


def test_the_recommendation_holds_until_the_user_chooses():
    measurand = site()
    build.study(measurand, "sampling", targets=SULFATE_TARGETS)
    assert result(measurand)["U_pct"] == pytest.approx(34.4074894108, rel=1e-5)


def test_the_component_may_be_absolute():
    measurand = site()
    sulfate(measurand)
    component = build.budget(measurand).components.get()
    component.scale = "absolute"
    save_component(build.ACTOR, component)
    assert result(measurand)["u"] == pytest.approx(2.10900302276)


def test_the_logarithmic_method_gives_a_factor_and_an_asymmetric_interval():
    measurand = site("Lead")
    build.study(measurand, "sampling", targets=LEAD_TARGETS)
    assert result(measurand)["factor"] == pytest.approx(2.62069044557)
    with_analysis(measurand)
    factor = math.exp(2 * math.hypot(math.log(2.60320891233) / 2, 0.04, 0.03, 0.02))
    reported = stated(measurand, 300)
    assert reported.spread.interval == pytest.approx((300 / factor, 300 * factor))
    assert "2.62" in reported.statement.text


def test_a_chosen_method_that_the_data_no_longer_allow_blocks_the_budget():
    measurand = with_analysis(site())
    study = choose_method(build.ACTOR, sulfate(measurand), "robust", "One outlier")
    study.inputs = {"targets": [[[17.45], [12.87, 12.93]], *SULFATE_TARGETS[1:]]}
    save_study(build.ACTOR, study)
    assert "component_failed" in build.warning_codes(measurand)
    assert build.budget(measurand).is_blocked


def outside(measurand):
    budget = build.budget(measurand)
    return comparisons(budget, load_evidence([measurand.pk])[0], budget.live)


@pytest.mark.parametrize("from_study", [True, False])
def test_sampling_does_not_hide_an_analysis_that_proficiency_rounds_contradict(from_study):
    measurand = with_analysis(site())
    sulfate(measurand) if from_study else build.stated(build.budget(measurand), 15, category="sampling")
    rounds = [{"result": result, "assigned": 10.0, "u_ref_pct": 1.0} for result in (12.0, 8.0, 12.5, 7.8, 12.2, 8.1)]
    build.study(measurand, "bias_from_comparisons", rounds=rounds)
    for component in Component.objects.filter(kind="study_comparisons"):
        records.retire(build.ACTOR, component, "Kept as a check.")
    assert outside(measurand)["scores"][0]["zeta"] == pytest.approx(2 / math.hypot(0.12 * 29**0.5, 0.1))
    assert "contradicted_by_proficiency" in build.warning_codes(measurand)


def test_horwitz_is_held_against_the_analysis_and_the_target_against_the_whole():
    measurand = site(target_U_pct=40.0)
    sulfate(measurand, analytical_u_pct=6.0)
    horwitz, target = outside(measurand)["yardsticks"]
    assert horwitz["ratio"] * horwitz["U_pct"] == pytest.approx(12)
    assert target["ratio"] == pytest.approx(2 * math.hypot(SAMPLING, 6) / 40)


def test_a_map_takes_a_predicted_u_at_its_threshold():
    measurand = site()
    study = sulfate(measurand)
    set_route(build.ACTOR, build.budget(measurand), "horwitz")
    build.approve(measurand)
    predicted = 2 ** (1 - 0.5 * math.log10(1000e-6))
    assert of_budget(study, 1000).inputs == {"U_pct": pytest.approx(2 * math.hypot(SAMPLING, predicted), rel=1e-3)}


def test_sampling_that_comes_in_through_another_budget_is_said_to_be_included(measurand):
    source = build.measurand("Captan")
    build.stated(build.budget(source), 5, "precision")
    build.stated(build.budget(source), 20, category="sampling")
    given.add(measurand, "other_budget", build.budget(source))
    assert "U includes sampling." in given.said(given.stated_result(measurand, 1))
