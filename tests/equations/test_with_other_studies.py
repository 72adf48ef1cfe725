"""An equation budget beside a sampling study, and checked by proficiency rounds."""

import math

import pytest

from tests import build
from tests.budgeting import given
from tests.equations.building import equation, linked, normal
from tests.sampling import LEAD_TARGETS, SULFATE_TARGETS, site
from uncertainty.actions.sampling_studies import choose_method
from uncertainty.budgeting.completeness import open_categories
from uncertainty.reports.equation import headline_text

pytestmark = pytest.mark.django_db


def rounds(measurand, assigned):
    results = [{"result": assigned * ratio, "assigned": assigned, "u_ref_pct": 1.0} for ratio in (1.2, 0.8, 1.25, 0.78)]
    build.study(measurand, "bias_from_comparisons", rounds=results)


def test_a_linked_sampling_study_gives_sampling_alone_by_its_method_in_use():
    measurand = site()
    study = build.study(measurand, "sampling", targets=SULFATE_TARGETS)
    study = choose_method(build.ACTOR, study, "classical", "As the guide does")
    live = equation(measurand, "w*f", normal("w", 10.0, 0.3), linked("f", study, "sampling", value=1.0)).live
    assert live["result"]["u_pct"] == pytest.approx(math.hypot(3, 100 * 2.03482416316 / 13.4796875))
    assert live["result"]["includes_sampling"] and "no_sampling" not in build.warning_codes(measurand)
    rounds(measurand, 10.0)
    assert "contradicted_by_proficiency" in build.warning_codes(measurand)  # by the 3 % of the analysis
    choose_method(build.ACTOR, study, "log", "Skewed")
    assert build.budget(measurand).is_blocked


def test_a_skewed_sampling_study_gives_its_factor():
    measurand = site("Lead")
    study = build.study(measurand, "sampling", targets=LEAD_TARGETS)
    inputs = [normal("w", 100.0, 0.01), linked("z", study, "sampling_log")]
    live = equation(measurand, "w*exp(z)", *inputs, interval="symmetric").live
    factor = 2.6032 ** (1.96 / 2)  # the reference case has 2.6032 at k = 2
    assert live["result"]["interval"] == pytest.approx([100 / factor, 100 * factor], rel=0.03)


@pytest.mark.parametrize(
    ("u", "per_sample", "assigned", "contradicted"),
    [(0.2, False, 100.0, True), (2.0, False, 100.0, False), (0.2, True, 12.0, True), (0.2, True, 100.0, False)],
)
def test_proficiency_rounds_check_an_equation_where_its_u_is_known(measurand, u, per_sample, assigned, contradicted):
    equation(measurand, "w", normal("w", 10.0, u, per_sample=per_sample))
    rounds(measurand, assigned)
    assert ("contradicted_by_proficiency" in build.warning_codes(measurand)) == contradicted


def test_the_headline_names_the_result_once(measurand):
    live = equation(measurand, "w", normal("w", 10.0, 0.2, per_sample=True)).live
    assert headline_text(live) == "10.000 mg/kg, U = 0.400 mg/kg"


def test_a_linked_input_covers_the_sources_that_its_data_hold(measurand):
    spikes = build.chlorpyrifos(measurand)
    sources = ["Measurement conditions", "Computation", "Bias"]
    one_run = linked("f", given.replicates(measurand), "relative", value=1.0)
    assert set(sources) <= set(open_categories(equation(measurand, "2*f", one_run).live))
    for source in (spikes, given.groups(measurand, "days")):
        budget = equation(measurand, "2*f", linked("f", source, "relative", value=1.0))
        assert [each for each in sources if each in open_categories(budget.live)] == ["Computation", "Bias"]
    budget = equation(measurand, "2/R", linked("R", spikes, "recovery"))
    assert [each for each in sources if each in open_categories(budget.live)] == ["Measurement conditions"]


@pytest.mark.parametrize(("value", "warns"), [(0.0, True), (1.0, True), (20.0, False)])
def test_a_budget_whose_u_depends_on_the_level_is_no_factor_or_correction(measurand, value, warns):
    source = build.measurand("Captan", range_low=5.0, range_high=100.0)
    build.stated(build.budget(source), 3, "precision")
    build.stated(build.budget(source), 0.4, scale="absolute")
    equation(measurand, "20 + e", linked("e", build.budget(source), "uncertainty", value=value))
    assert ("source_by_level" in build.warning_codes(measurand)) == warns
