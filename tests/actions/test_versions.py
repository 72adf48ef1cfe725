import hashlib

import pytest

from tests import build
from uncertainty.actions import qc, versions
from uncertainty.actions.change import Actor
from uncertainty.actions.methods import save_method
from uncertainty.budgeting.frozen import fingerprint
from uncertainty.models import AuditEvent, QCResult, Role
from uncertainty.phrases import Refusal

pytestmark = pytest.mark.django_db


@pytest.fixture
def series(measurand):
    return build.chlorpyrifos(measurand)


def test_a_version_holds_every_value_with_its_id_under_its_hash(measurand, series):
    version = build.approve(measurand)
    assert version.sha256 == hashlib.sha256(version.canonical.encode()).hexdigest()
    assert {row["id"]: row["value"] for row in version.content["data"][0]["rows"]} == dict(
        series.results.values_list("pk", "value")
    )
    assert version.fingerprint == fingerprint(build.budget(measurand).live)


def test_nobody_approves_their_own_while_another_could(measurand, series, qa_manager):
    other = build.account(Role.QA_MANAGER, "deputy")
    version = versions.submit(Actor.of(qa_manager), build.budget(measurand))
    with pytest.raises(Refusal, match="another QA manager"):
        versions.approve(Actor.of(qa_manager), version)
    assert not versions.approve(Actor.of(other), version, open_reason="No data.").self_approved


def test_the_only_approver_may_and_the_version_says_so(measurand, series, qa_manager):
    actor = Actor.of(qa_manager)
    assert versions.approve(
        actor, versions.submit(actor, build.budget(measurand)), open_reason="No data."
    ).self_approved


def test_returning_needs_a_comment_and_ends_the_wait(measurand, series):
    version = versions.submit(build.ACTOR, build.budget(measurand))
    with pytest.raises(Refusal, match="what has to change"):
        versions.send_back(build.APPROVER, version, " ")
    versions.send_back(build.APPROVER, version, "Add the proficiency rounds.")
    with pytest.raises(Refusal, match="no longer awaiting"):
        versions.approve(build.APPROVER, version)


def test_a_new_approval_supersedes_the_old(measurand, series):
    build.approve(measurand)
    build.enter(series, [0.5], first=20, spike_level=0.5)
    build.approve(measurand)
    assert list(build.budget(measurand).versions.order_by("number").values_list("status", flat=True)) == [
        "superseded",
        "approved",
    ]


def test_a_new_revision_of_the_method_needs_a_new_approval(measurand, series):
    build.approve(measurand)
    measurand.method.revision = "2"
    save_method(build.ACTOR, measurand.method)
    assert build.budget(measurand).in_force is None


def test_figures_that_moved_after_the_page_was_opened_are_not_submitted(measurand, series):
    seen = fingerprint(build.budget(measurand).live)
    build.enter(series, [0.1], first=20, spike_level=0.5)
    with pytest.raises(Refusal, match="changed after you opened"):
        versions.submit(build.ACTOR, build.budget(measurand), seen)


def test_a_change_its_recalculation_and_its_event_stand_or_fall_together(series, monkeypatch):
    events = AuditEvent.objects.count()
    monkeypatch.setattr("uncertainty.actions.change.recalculate", lambda *given: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        qc.exclude_result(build.ACTOR, series.results.first(), "Spilt.")
    assert not QCResult.objects.exclude(exclusion="").exists()
    assert AuditEvent.objects.count() == events
