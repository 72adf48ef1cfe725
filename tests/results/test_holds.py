import pytest

from tests import build
from tests.control_charts import charting
from tests.results.samples import approved, close, control, draft, holds, limit, outcome, release, result, stored
from uncertainty.actions import issuing, qc, records, reports
from uncertainty.actions.change import Actor, reload
from uncertainty.actions.methods import save_measurand, save_method
from uncertainty.models import AuditEvent
from uncertainty.phrases import Phrase, Refusal

pytestmark = pytest.mark.django_db


def kinds(report):
    return [code.partition(":")[0] for code in holds(report)]


def test_a_result_with_no_approved_budget_is_held_until_one_is_approved(measurand):
    build.stated(build.budget(measurand), 15, "precision")
    report = draft(result(measurand, 0.4))
    assert (holds(report), stored(report).is_held) == (["no_budget"], True)
    with pytest.raises(Refusal, match="Results are held: Chlorpyrifos"):
        issuing.issue(build.ACTOR, report)
    build.approve(measurand)
    assert (stored(report).is_held, stored(report).statement) == (False, "0.40 ± 0.12 mg/kg")


def test_a_revised_method_holds_its_drafts():
    measurand = approved()
    report = draft(result(measurand, 0.4))
    measurand.method.revision = "2"
    save_method(build.ACTOR, measurand.method)
    assert holds(report) == ["no_budget"]


def test_a_released_result_with_no_budget_prints_with_no_u_and_no_decision_and_says_so(measurand, analyst):
    limit(measurand, upper_limit=1)
    [found] = issuing.issue(build.ACTOR, release(draft(result(measurand, 0.4)))).content["results"]
    assert (found["statement"], found["spread"], found["decisions"][0]["decision"]) == ("0.4 mg/kg", None, "undecided")
    assert "No uncertainty is stated: the measurand has no approved budget." in found["notes"]
    assert AuditEvent.objects.get(action="released").reason == "The customer needs it."


def test_a_failed_control_holds_only_its_own_measurand_and_run():
    failing, sound = approved(), approved("Diazinon")
    run, other_run = control(failing, failed=True), control(failing, failed=False, batch="B2")
    assert kinds(draft(result(failing, 0.4, run=run))) == ["open_event"]
    assert kinds(draft(result(sound, 0.4, run=run))) == []
    assert kinds(draft(result(failing, 0.4, run=other_run))) == []


def test_a_control_that_fails_later_holds_the_draft_until_its_results_are_said_to_stand():
    measurand = approved()
    run = control(measurand, failed=False)
    report = draft(result(measurand, 0.4, run=run))
    control(measurand, failed=True)
    assert kinds(report) == ["open_event"]
    close(run, results_stand=True)
    assert not stored(report).is_held


def test_a_release_from_an_open_event_does_not_cover_the_run_being_declared_void():
    measurand = approved()
    run = control(measurand, failed=True)
    report = release(draft(result(measurand, 0.4, run=run)))
    assert kinds(report) == []
    close(run, results_stand=False)
    assert kinds(report) == ["void"]


def test_a_corrected_result_loses_its_release_and_an_untouched_one_keeps_it():
    measurand = approved()
    report = release(draft(result(measurand, 20)))
    for value, expected in ((20, []), (200, ["outside_range"])):
        reports.save_draft(build.ACTOR, reports.Sample(reload(report), "Tomato", [result(measurand, value)]))
        assert holds(report) == expected


def test_only_a_qa_manager_releases_and_only_with_a_reason(measurand, analyst):
    report = draft(result(measurand, 0.4))
    with pytest.raises(Refusal, match="only a QA manager"):
        reports.release(Actor.of(analyst), report, {stored(report).pk: ["no_budget"]}, "Urgent.")
    with pytest.raises(Refusal, match="say why"):
        release(report, " ")
    assert stored(report).is_held


def test_a_result_that_no_control_vouches_for_is_recorded_as_not_checked():
    measurand, other = approved(), approved("Diazinon")
    run = control(other, failed=False)
    for entered, cause in (
        (result(measurand, 1), "no run is named"),
        (result(measurand, 1, run=run), "has no control for this analyte"),
        (result(other, 1, run=run), "have no limits"),
    ):
        found = outcome(entered)
        assert (found["checked_against_qc"], found["holds"]) == (False, [])
        assert cause in found["notes"][-1]


def test_a_draft_is_held_once_its_measurand_no_longer_covers_its_matrix():
    measurand = approved()
    report = draft(result(measurand, 0.4))
    save_measurand(build.ACTOR, measurand, "Rice")
    assert holds(report) == ["unusable"]


def test_an_excluded_control_vouches_for_nothing():
    measurand = approved()
    series = build.series(measurand)
    charting.limit(series)
    [control] = build.enter(series, [100])
    report = draft(result(measurand, 0.4, run=control.run))
    assert stored(report).outcome["checked_against_qc"]
    qc.exclude_result(build.ACTOR, control, "It belongs to another batch.")
    assert not stored(report).outcome["checked_against_qc"]


def test_retiring_its_series_does_not_answer_a_failed_control():
    measurand = approved()
    series = build.series(measurand)
    [control] = build.enter(series, [150])
    charting.limit(series)  # back-dated, so the failure opens no event
    report = draft(result(measurand, 0.4, run=control.run))
    assert kinds(report) == ["failed_control"]
    records.retire(build.ACTOR, reload(series), "Used up.")
    assert kinds(report) == ["failed_control"]


def test_a_result_outside_the_range_is_named_with_the_digits_that_it_has():
    [hold] = outcome(result(approved(), 10.3))["holds"]
    assert str(Phrase.from_json(hold)).startswith("10.3 mg/kg lies outside")
