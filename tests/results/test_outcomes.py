"""Statements and decisions. Unless a test says otherwise U is 30 %, so the expected figures follow by hand."""

from datetime import date

import pytest
from django.urls import reverse

from tests import build, pages
from tests.results.samples import approved, draft, holds, limit, outcome, release, result, stored
from uncertainty.actions import records, versions
from uncertainty.actions.budgets import save_budget
from uncertainty.actions.methods import save_matrix, save_measurand
from uncertainty.actions.specifications import save_specification
from uncertainty.models import Budget, Laboratory, Matrix
from uncertainty.phrases import Refusal

pytestmark = pytest.mark.django_db


def decisions(found):
    return [each["decision"] for each in found["decisions"]]


def test_replicates_in_another_unit_are_averaged_and_the_unrounded_value_is_kept():
    found = outcome(result(approved(), 401, 412.5, unit="µg/kg"))
    assert (found["statement"], found["value"]) == ("0.41 ± 0.12 mg/kg", 0.40675)
    assert "The result is the mean of 2 replicates." in found["notes"]


def test_repeatability_follows_the_number_of_replicates():
    measurand = build.measurand()
    build.study(measurand, "precision", groups=[[9, 11], [11, 9]] * 6)  # s_r = √2 at 10, nothing between days
    build.approve(measurand)
    single, four = (outcome(result(measurand, *[10] * count))["spread"]["U"] for count in (1, 4))
    assert (single, four) == pytest.approx((2 * 2**0.5, 2**0.5))
    assert outcome(result(measurand, 10, mean_of=4))["spread"]["U"] == pytest.approx(2**0.5)


def test_a_corrected_result_is_corrected_once_and_judged_after_the_correction():
    measurand = build.measurand(corrected=True)
    build.chlorpyrifos(measurand)
    build.approve(measurand)
    limit(measurand, "simple", upper_limit=0.45)
    measured = outcome(result(measurand, 0.40))
    assert (measured["statement"], decisions(measured)) == ("0.47 ± 0.17 mg/kg", ["fail"])
    assert outcome(result(measurand, 0.40, already_corrected=True))["value"] == 0.40
    outside = outcome(result(measurand, 480))  # inside the range until it is corrected
    assert outside["value"] == pytest.approx(480 * 1400 / 1201)
    assert [hold["code"] for hold in outside["holds"]] == ["outside_range"]


def test_each_level_takes_the_version_for_its_range():
    measurand = approved(range_high=1.0)
    upper = records.save(build.ACTOR, Budget(measurand=measurand, range_low=1.5, range_high=100))
    build.stated(upper, 5, "precision")
    versions.approve(build.APPROVER, versions.submit(build.ACTOR, upper), open_reason="A test.")
    statements = [outcome(result(measurand, value))["statement"] for value in (0.5, 50, 1.2)]
    assert statements == ["0.50 ± 0.15 mg/kg", "50.0 ± 5.0 mg/kg", "1.2 mg/kg"]


def test_the_laboratorys_digits_rounding_and_mark_hold_for_every_figure():
    measurand = approved()
    Laboratory.objects.update(digits=1, rounding="up", decimal_mark=",")
    limit(measurand, upper_limit=0.5)
    found = outcome(result(measurand, 0.41))
    assert (found["statement"], found["decisions"][0]["limits"]) == ("0,4 ± 0,2 mg/kg", "at most 0,5 mg/kg")


@pytest.mark.parametrize(
    ("entered", "statement"),
    [
        (0.005, "< 0.01 mg/kg"),
        (0.001, "not detected (< 0.003 mg/kg)"),
        ({"below": "loq"}, "< 0.01 mg/kg"),
        ({"below": "lod"}, "not detected (< 0.003 mg/kg)"),
        ({"below": 0.005}, "< 0.01 mg/kg"),
        ({"below": 50.0, "unit": "µg/kg"}, "< 0.05 mg/kg"),
    ],
)
def test_a_low_result_never_claims_more_than_is_known(entered, statement):
    measurand = approved()
    low = result(measurand, **entered) if isinstance(entered, dict) else result(measurand, entered)
    assert outcome(low)["statement"] == statement


@pytest.mark.parametrize(
    ("choice", "limits", "decision"),
    [
        ("simple", {"upper_limit": 0.01}, "pass"),
        ("simple", {"upper_limit": 0.01, "strict": True}, "undecided"),
        ("simple", {"upper_limit": 0.009}, "undecided"),
        ("guarded_acceptance", {"upper_limit": 0.013}, "pass"),
        ("guarded_acceptance", {"upper_limit": 0.0129}, "undecided"),
        ("non_binary", {"upper_limit": 0.012}, "undecided"),
        ("residue", {"upper_limit": 0.007}, "pass"),
        ("residue", {"upper_limit": 0.0069}, "undecided"),
        ("residue_default", {"upper_limit": 0.005}, "pass"),
        ("simple", {"lower_limit": 0.01}, "fail"),
        ("simple", {"lower_limit": 0.009}, "undecided"),
    ],
)
def test_below_the_loq_is_decided_as_a_result_at_the_loq_would_be(choice, limits, decision):
    measurand = approved()
    limit(measurand, choice, **limits)
    found = outcome(result(measurand, 0.004))
    assert decisions(found) == [decision]
    assert any("cannot be decided" in note for note in found["notes"]) == (decision == "undecided")


def test_the_report_says_where_the_printed_figures_suggest_another_outcome():
    measurand = approved()
    limit(measurand, "residue", upper_limit=0.28)
    close, clear = outcome(result(measurand, 0.404)), outcome(result(measurand, 0.5))
    # 0.404 − 0.1212 is above 0.28; the printed 0.40 − 0.12 is not.
    assert (close["statement"], decisions(close)) == ("0.40 ± 0.12 mg/kg", ["fail"])
    assert any("would suggest “Pass”" in note and "0.2828" in note for note in close["notes"])
    assert not any("would suggest" in note for note in clear["notes"])


def test_the_default_decides_where_the_laboratorys_own_u_is_at_most_half():
    measurand = approved(u_pct=25)
    limit(measurand, "residue_default", upper_limit=1)
    on, over = outcome(result(measurand, 2.0)), outcome(result(measurand, 2.01))
    assert (decisions(on), decisions(over), on["holds"]) == (["pass"], ["fail"], [])


def test_a_small_fixed_k_does_not_bring_the_own_u_within_the_default(measurand):
    build.stated(build.budget(measurand), 28, "precision")
    budget = build.budget(measurand)
    budget.coverage, budget.fixed_k = "fixed", 1.65
    save_budget(build.ACTOR, budget)
    build.approve(measurand)
    limit(measurand, "residue_default", upper_limit=1)
    assert holds(draft(result(measurand, 2.1))) == ["default_unsupported:56"]


def test_with_a_larger_own_u_the_default_needs_a_qa_managers_reason():
    measurand = approved(u_pct=26)
    limit(measurand, "residue_default", upper_limit=1)
    report = draft(result(measurand, 2.1))
    assert holds(report) == ["default_unsupported:52"]
    release(report, "The authority prescribes it.")
    assert holds(report) == []
    assert "Released by Test QA manager: The authority prescribes it." in stored(report).outcome["notes"][-1]


def test_u_can_be_taken_at_the_limit():
    measurand = approved()
    limit(measurand, "guarded_rejection", upper_limit=1, uncertainty_at="limit")
    [decided] = outcome(result(measurand, 1.35))["decisions"]  # at the result, 1.35 − 0.405 would pass
    assert (decided["decision"], decided["acceptance_upper"]) == ("fail", 1.3)


def test_the_specification_for_the_matrix_beats_its_groups_and_goes_by_the_date_of_sampling():
    for name in ("Tomato", "Apple"):
        save_matrix(build.ACTOR, Matrix(name=name), "Fruit")
    measurand = approved(matrix="Fruit")
    limit(measurand, upper_limit=5)
    limit(measurand, matrix="Tomato", upper_limit=2, valid_until=date(2025, 6, 30))
    limit(measurand, matrix="Tomato", upper_limit=1, valid_from=date(2025, 7, 1))
    limit(measurand, source="Supermarket", upper_limit=3)

    def limits(**sample):
        return [each["specification"]["upper_limit"] for each in outcome(result(measurand, 1), **sample)["decisions"]]

    assert limits(matrix="Apple") == [5, 3]
    assert limits(sampled_on=date(2025, 6, 30)) == [2, 3]
    assert limits(sampled_on=date(2025, 7, 1)) == [1, 3]
    assert limits(states_conformity=False) == []


def test_one_source_cannot_have_two_limits_on_one_day():
    measurand = approved()
    limit(measurand, upper_limit=2, valid_until=date(2025, 7, 1))
    with pytest.raises(Refusal, match="already has a limit"):
        limit(measurand, source="REGULATION 1", upper_limit=1, valid_from=date(2025, 7, 1))


def test_a_draft_follows_a_change_of_its_specification():
    measurand = approved()
    specification = limit(measurand, "simple", upper_limit=1)
    report = draft(result(measurand, 0.9))
    specification.upper_limit = 0.8
    save_specification(build.ACTOR, specification)
    assert stored(report).decision == "fail"


def test_a_result_that_a_new_version_cannot_read_is_held_past_release():
    measurand = build.measurand(corrected=True)
    build.chlorpyrifos(measurand)
    build.approve(measurand)
    report = draft(result(measurand, 0.4, already_corrected=True))
    measurand.corrected = False
    save_measurand(build.ACTOR, measurand, "Tomato")
    build.approve(measurand)
    assert holds(report) == ["unusable"]
    with pytest.raises(Refusal):
        release(report)


def test_a_report_gives_no_second_interval_that_would_contradict_its_decision(as_analyst):
    measurand = approved()
    limit(measurand, "residue", upper_limit=0.5)
    # 0.7 − 0.21 passes, though the true values that fit start at 0.7/1.3, above the limit.
    found = stored(draft(result(measurand, 0.7)))
    assert decisions(found.outcome) == ["pass"]
    assert not any("0.54" in note for note in found.outcome["notes"])
    assert "run from 0.54 to 1.00 mg/kg" in pages.text(as_analyst.get(reverse("reported_result", args=[found.pk])))


def test_the_entry_page_shows_its_advice_on_censored_results(as_analyst):
    assert "“&lt;LOQ” and “ND” are understood" in as_analyst.get(reverse("report_new")).content.decode()
