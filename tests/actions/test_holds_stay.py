"""Editing a draft does not do what only a QA manager's release may."""

import pytest

from tests import build
from tests.results.samples import approved, close, control, draft, holds, issued, release, result, stored
from uncertainty.actions import issuing, reports
from uncertainty.actions.change import reload
from uncertainty.actions.laboratory import save_laboratory
from uncertainty.models import Laboratory
from uncertainty.phrases import Refusal

pytestmark = pytest.mark.django_db
KEEPS_ITS_RUN = "held by its run"


def edit(report, *results):
    return reports.save_draft(build.ACTOR, reports.Sample(reload(report), "Tomato", results))


@pytest.fixture
def held():
    """A measurand, its run with an open event, and a draft that names it."""
    measurand = approved()
    run = control(measurand, failed=True)
    return measurand, run, draft(result(measurand, 0.4, run=run))


@pytest.mark.parametrize("is_void", [False, True])
def test_a_held_result_cannot_drop_its_run(held, is_void):
    measurand, run, report = held
    if is_void:
        close(run, results_stand=False)
    with pytest.raises(Refusal, match=KEEPS_ITS_RUN) as refused:
        edit(report, result(measurand, 0.41))
    assert (refused.value.place, stored(report).run) == (("results", 0, "run"), run)


def test_it_moves_only_to_a_run_with_a_control_for_its_measurand(held):
    measurand, _run, report = held
    with pytest.raises(Refusal, match=KEEPS_ITS_RUN):
        edit(report, result(measurand, 0.4, run=control(approved("Diazinon"), failed=False, batch="B2")))
    assert holds(edit(report, result(measurand, 0.4, run=control(measurand, failed=False, batch="B3")))) == []


def test_removing_it_and_entering_it_again_changes_nothing(held):
    measurand, _run, report = held
    other = approved("Diazinon")
    edit(report, result(other, 1))
    with pytest.raises(Refusal, match=KEEPS_ITS_RUN):
        edit(report, result(other, 1), result(measurand, 0.4))


def test_nor_does_discarding_the_draft_and_starting_again(held):
    measurand, _run, report = held
    reports.discard(build.ACTOR, report, "Starting again.")
    with pytest.raises(Refusal, match=KEEPS_ITS_RUN):
        draft(result(measurand, 0.4))
    assert holds(draft(result(measurand, 0.4), sample_code="S-2")) == []


def test_an_amendment_cannot_drop_a_run_that_has_failed_since():
    measurand = approved()
    report = issued(result(measurand, 0.4, run=control(measurand, failed=False)))
    control(measurand, failed=True)
    with pytest.raises(Refusal, match=KEEPS_ITS_RUN):
        edit(issuing.amend(build.ACTOR, report, "The address."), result(measurand, 0.4))


def test_a_release_frees_it_only_once_the_event_is_closed(held):
    measurand, run, report = held
    with pytest.raises(Refusal, match=KEEPS_ITS_RUN):
        edit(release(report), result(measurand, 0.4))
    close(run, results_stand=False)
    assert stored(edit(release(report), result(measurand, 0.4))).run is None


def test_a_result_that_its_run_does_not_hold_may_drop_it(held):
    measurand, run, report = held
    close(run, results_stand=True)
    assert stored(edit(report, result(measurand, 0.4))).run is None


def test_drafts_follow_the_laboratorys_conventions():
    report, laboratory = draft(result(approved(), 0.4)), Laboratory.current()
    laboratory.decimal_mark = ","
    save_laboratory(build.APPROVER, laboratory)
    assert stored(report).statement == "0,40 ± 0,12 mg/kg"
