"""Reports on budgets that are equations, asymmetric, for a lot, or the default; and in another language."""

import math
from statistics import mean, stdev

import pytest
from django.urls import reverse
from django.utils import translation
from scipy import stats

from tests import build
from tests.budgeting import given
from tests.equations.building import equation, linked, normal
from tests.equations.test_budgets import CADMIUM_LINE
from tests.pages import cells
from tests.results.samples import DAY, approved, control, draft, holds, issued, limit, outcome, result, stored
from tests.sampling import LEAD_TARGETS, site
from uncertainty.actions.budgets import set_route
from uncertainty.budgeting.equations.definition import Input
from uncertainty.models import Report
from uncertainty.phrases import Phrase, Refusal, as_date
from uncertainty.tables.samples import result_columns

pytestmark = pytest.mark.django_db


def test_an_equations_inputs_are_typed_for_the_sample(measurand, as_analyst):
    equation(
        measurand,
        "c/m",
        normal("c", 1.0, 3.0, relative=True, per_sample=True),
        Input("m", "exact", 1.0, per_sample=True),
    )
    build.approve(measurand)
    row = {column.key: [""] for column in result_columns()} | {"analyte": ["Chlorpyrifos"], "inputs": ["c=6; m=0,5"]}
    as_analyst.post(reverse("report_new"), {"sample_code": "S", "matrix_name": "Tomato"} | cells(**row))
    assert stored(Report.objects.get()).statement == "12.00 ± 0.72 mg/kg"
    for wrong in (result(measurand, 12), result(measurand, equation={"c": [6.0], "M": [0.5]})):
        with pytest.raises(Refusal, match="c=…; m=…"):
            draft(wrong)


@pytest.mark.parametrize(
    ("entered", "cause"), [({"already_corrected": True}, "already corrected"), ({"unit": "µg/kg"}, "gives mg/kg")]
)
def test_what_an_equation_would_ignore_is_refused(entered, cause):
    measurand = build.measurand(corrected=True)
    equation(measurand, "w/Rec", Input("w", "exact", 1.0, per_sample=True), normal("Rec", 0.8, 0.04))
    build.approve(measurand)
    with pytest.raises(Refusal, match=cause):
        draft(result(measurand, equation={"w": [4.0]}, **entered))


@pytest.mark.parametrize(("upper", "decision"), [(0.0121, "pass"), (0.0119, "undecided")])
def test_below_the_loq_an_equations_U_at_the_loq_decides(upper, decision):
    measurand = build.measurand(loq=0.01)
    equation(measurand, "x", normal("x", 1.0, 0.1))  # a result at the LOQ reaches 0.012
    build.approve(measurand)
    limit(measurand, "guarded_acceptance", upper_limit=upper)
    assert outcome(result(measurand, 0.004))["decisions"][0]["decision"] == decision


def test_below_the_loq_a_missing_U_is_given_as_the_reason():
    measurand = approved(range_low=0.05)
    limit(measurand, "guarded_acceptance", upper_limit=5)
    found = outcome(result(measurand, 0.004))
    assert found["decisions"][0]["decision"] == "undecided"
    assert (
        "Conformity cannot be decided: this rule needs U at the quantification limit, and none is known."
        in found["notes"]
    )


def test_a_guard_band_at_the_limit_takes_the_degrees_of_freedom_there(measurand):
    build.stated(build.budget(measurand), 0.4, "precision", scale="absolute", stated_dof=2)
    build.stated(build.budget(measurand), 3, "bias")
    build.approve(measurand)
    limit(measurand, "guarded_acceptance", upper_limit=10, guard_probability=0.95, uncertainty_at="limit")
    # At 10, u = 0.5 with 2 × (0.5/0.4)⁴ = 4.88 degrees of freedom. At 12 there are over 6, and so k is 2.
    edges = [outcome(result(measurand, value))["decisions"][0]["acceptance_upper"] for value in (8, 12)]
    assert edges == pytest.approx([10 - 0.5 * stats.t.ppf(0.95, 2 * 1.25**4)] * 2)


def test_the_printed_ends_of_an_interval_are_those_held_against_the_decision():
    measurand = site("Lead")
    build.study(measurand, "sampling", targets=LEAD_TARGETS)
    build.stated(build.budget(measurand), 5, "precision")
    build.approve(measurand)
    limit(measurand, "guarded_acceptance", upper_limit=1050)
    found = outcome(result(measurand, 402), matrix="Soil")  # 402 × 2.617 = 1052
    assert ("(150 to 1050 mg/kg)" in found["statement"], found["decisions"][0]["decision"]) == (True, "fail")
    assert any("would suggest “Pass”" in note for note in found["notes"])


def test_a_hold_names_its_run_with_the_readers_date():
    measurand = approved()
    [hold] = outcome(result(measurand, 0.4, run=control(measurand, failed=True)))["holds"]
    with translation.override("es"):
        assert f"{as_date(DAY)} #1 B1" in str(Phrase.from_json(hold)) and as_date(DAY) != DAY.isoformat()


def test_a_reading_beyond_the_standards_is_never_printed_as_the_result(measurand):
    line = build.study(measurand, "calibration", **CADMIUM_LINE)
    equation(measurand, "10*c", linked("c", line, "response", readings=[0.2], per_sample=True))
    build.approve(measurand)
    with pytest.raises(Refusal, match="outside the standards"):
        draft(result(measurand, equation={"c": [0.9]}))


def test_a_monte_carlo_interval_decides_with_the_end_that_faces_the_limit(measurand):
    equation(
        measurand, "x*exp(z)", Input("x", "exact", 1.0, per_sample=True), normal("z", 0.0, 0.3), interval="symmetric"
    )
    build.approve(measurand)
    limit(measurand, upper_limit=10)
    # The interval is x/1.80 to 1.80·x. A symmetric U of 59 % would pass 6 and fail no result under 24.
    judged = [outcome(result(measurand, equation={"x": [x]}))["decisions"][0] for x in (5.0, 6.0, 17.0, 19.0)]
    assert [each["decision"] for each in judged] == ["pass", "conditional_pass", "conditional_fail", "fail"]
    assert judged[0]["interval"] == pytest.approx([5 / math.exp(0.588), 5 * math.exp(0.588)], rel=0.02)


def test_the_mean_of_a_lots_samples_divides_only_the_sampling_variance():
    measurand = build.measurand(refers_to="lot")
    build.stated(build.budget(measurand), 3, "precision")
    build.stated(build.budget(measurand), 8, category="sampling")
    build.approve(measurand)
    found = outcome(result(measurand, 9, 10, 10, 11, samples=4))
    assert found["statement"] == "10.0 ± 1.0 mg/kg"  # 2·√(3² + 8²/4) = 10 %
    assert {"U includes sampling.", "The result is the mean of 4 samples."} <= set(found["notes"])


def test_a_budget_that_is_only_the_default_decides_nothing_without_a_reason(measurand):
    set_route(build.ACTOR, build.budget(measurand), "default")
    build.approve(measurand)
    assert holds(draft(result(measurand, 1))) == []
    limit(measurand, "residue", upper_limit=0.4)
    assert holds(draft(result(measurand, 1))) == ["default_unsupported"]


@pytest.mark.parametrize(("choice", "held"), [("residue", []), ("residue_default", ["default_unsupported:58"])])
def test_the_default_rule_has_to_hold_a_lots_sampling_too(choice, held):
    measurand = build.measurand(refers_to="lot")
    set_route(build.ACTOR, build.budget(measurand), "default")
    build.stated(build.budget(measurand), 16, "precision")
    build.stated(build.budget(measurand), 12, "bias")
    build.stated(build.budget(measurand), 21, category="sampling")
    build.approve(measurand)
    limit(measurand, choice, upper_limit=0.4)
    assert holds(draft(result(measurand, 1))) == held  # 2·√(16² + 12²) = 40 %, and 58 % with sampling


def test_replicates_in_another_unit_are_averaged_corrected_and_then_held_against_the_limits():
    measurand = build.measurand(corrected=True, replicates=2, loq=1.0, range_high=50.0)
    given.set_options(measurand, scale="absolute")
    pairs = [[0.8 * value for value in pair] for pair in given.PAIRS]
    build.enter(build.series(measurand, "spike", spike_u_pct=1.0), pairs, spike_level=10)
    build.approve(measurand)
    means = [mean(pair) for pair in pairs]
    factor = 10 / mean(means)  # 1.246
    value, of_factor = 4 * factor, math.hypot(given.rsd(means) / 12**0.5, 1) / 100
    found = outcome(result(measurand, 3900, 4100, unit="µg/kg"))
    expected = (value, 2 * math.hypot(stdev(means) * factor, value * of_factor))
    assert (found["value"], found["spread"]["U"]) == pytest.approx(expected)
    assert [outcome(result(measurand, each))["status"] for each in (0.81, 0.8)] == ["quantified", "below_loq"]
    assert holds(draft(result(measurand, 41))) == ["outside_range"]


@pytest.mark.parametrize(
    ("entered", "statement", "decision"),
    [
        ({"below": 0.01}, "< 0.0143 mg/kg", "undecided"),  # 0.01 / 0.7 = 0.01429, rounded up
        ({"below": 0.007}, "< 0.01 mg/kg", "pass"),
        ({"below": 0.003}, "< 0.01 mg/kg", "pass"),
        ({"below": 0.002}, "not detected (< 0.003 mg/kg)", "pass"),
        ({"below": 0.01, "already_corrected": True}, "< 0.01 mg/kg", "pass"),
        ({"below": "loq"}, "< 0.01 mg/kg", "pass"),
    ],
)
def test_a_typed_limit_is_corrected_before_it_meets_the_loq(entered, statement, decision):
    measurand = build.measurand(corrected=True, lod=0.003, loq=0.01)
    build.stated(build.budget(measurand), 10, "precision")
    given.reference(measurand, 7.0)
    build.approve(measurand)
    limit(measurand, "simple", upper_limit=0.01)
    found = outcome(result(measurand, **entered))
    assert (found["statement"], found["decisions"][0]["decision"]) == (statement, decision)
    assert any("recovery of 70.0 %" in note for note in found["notes"]) == (decision == "undecided")


def test_a_report_keeps_its_own_language_whoever_reads_it(as_analyst):
    report = issued(result(approved(), 0.4), language="es")
    page = as_analyst.get(reverse("report_print", args=[report.pk]), headers={"accept-language": "en"})
    assert b'<html lang="es">' in page.content
    assert "0.40 ± 0.12 mg/kg" in page.content.decode()


def test_a_skewed_lot_is_reported_and_decided_with_its_factor():
    measurand = site("Lead")
    build.study(measurand, "sampling", targets=LEAD_TARGETS)
    build.stated(build.budget(measurand), 5, "precision")
    build.approve(measurand)
    limit(measurand, upper_limit=450)
    s = math.log(2.60320891233) / 2  # from the reference case's factor for sampling
    factor = math.exp(2 * math.hypot(s, 0.05))  # 2.617: results pass up to 172, and fail above 1178
    found = [outcome(result(measurand, value), matrix="Soil") for value in (170, 175, 1170, 1190)]
    expected = ["pass", "conditional_pass", "conditional_fail", "fail"]
    assert [each["decisions"][0]["decision"] for each in found] == expected
    assert found[0]["interval"] == pytest.approx([170 / factor, 170 * factor])
    assert "×/ 2.6" in found[0]["statement"] and "U includes sampling." in found[0]["notes"]
    of_four = outcome(result(measurand, 170, samples=4), matrix="Soil")
    assert of_four["spread"]["factor"] == pytest.approx(math.exp(2 * math.hypot(s / 2, 0.05)))
