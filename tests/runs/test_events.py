from datetime import timedelta

import pytest
from django.urls import reverse

from tests import build
from tests.conftest import signed_in
from tests.pages import text
from tests.results import samples
from tests.runs.bench import limits, material, send, spike
from uncertainty.actions import qc
from uncertainty.control.entries import RunName
from uncertainty.models import QCEvent, Run

pytestmark = pytest.mark.django_db
ANSWER = {"cause": "The standard had evaporated.", "action": "A new one was made."}


def post(client, route, event, **fields):
    edition = QCEvent.objects.get(pk=event.pk).edition
    return client.post(reverse(route, args=[event.pk]), {"edition": edition} | fields)


def close(client, event, outcome="stand", **fields):
    fields = {"comment": "Only the control was affected.", "password": build.PASSWORD} | fields
    return post(client, "event_close", event, outcome=outcome, **fields)


@pytest.fixture
def event(as_analyst):
    send(as_analyst, {spike(samples.approved()): "0.3"})
    return QCEvent.objects.get()


def test_a_runs_failures_open_one_event_that_lists_the_measurands_affected(as_analyst):
    censored = build.series(build.measurand("Arsenic"), "spike", "Spike")
    send(as_analyst, {material("Cadmium"): "12", material("Lead"): "11.2", censored: "<0.01"})
    event = QCEvent.objects.get()
    assert sorted(event.measurands.values_list("analyte", flat=True)) == ["Arsenic", "Cadmium"]
    page = text(as_analyst.get(event.get_absolute_url()))
    assert "Measurands affected Arsenic in Tomato, Cadmium in Tomato" in page.replace(" ,", ",")
    assert "beyond an action limit" in page
    assert "Open QC events: 1" in text(as_analyst.get(reverse("control")))


def test_history_opens_no_event_and_yet_its_samples_are_not_passed_as_checked():
    series = build.series(samples.approved())
    limits(series, 10, 0.5)
    [result] = qc.enter_results(build.ACTOR, series, [qc.Entry(RunName(samples.DAY), "12", 12.0)], history=True)
    result.refresh_from_db()
    assert result.status == "out"
    assert not QCEvent.objects.exists()
    report = samples.draft(samples.result(series.measurand, 0.4, run=result.run))
    assert samples.holds(report) == ["failed_control"]
    qc.exclude_result(build.ACTOR, result, "The wrong flask was injected")
    assert samples.holds(report) == []


def test_a_failed_control_stays_in_the_budget():
    series = material()
    build.enter(series, [10, 10.2, 9.8, 12])
    assert build.component(series.measurand, "qc_precision")["source"]["n"] == 4


@pytest.mark.parametrize(("outcome", "holds"), [("stand", []), ("void", ["void"])])
def test_closing_decides_about_the_reports_that_rest_on_it(event, as_analyst, as_qa_manager, outcome, holds):
    report = samples.draft(samples.result(event.measurands.get(), 0.4, run=event.run))
    assert samples.holds(report) == [f"open_event:{event.pk}"]
    assert "Drafts: 1. Issued: 0." in text(as_analyst.get(event.get_absolute_url()))
    assert "S-1" in text(as_analyst.get(reverse("reports"), {"event": event.pk}))
    post(as_analyst, "event_answer", event, **ANSWER)
    assert "Waits for a QA manager" in text(as_analyst.get(reverse("events"), {"status": "open"}))
    close(as_qa_manager, event, outcome)
    event.refresh_from_db()
    assert (event.status, event.closed_by_name) == (outcome, "QA manager")
    assert samples.holds(report) == [f"{code}:{event.pk}" for code in holds]
    assert "None here" in text(as_analyst.get(reverse("events"), {"status": "open"}))


def test_closing_needs_the_cause_the_action_a_reason_and_the_password(event, as_analyst, as_qa_manager):
    assert "have to be recorded first" in text(close(as_qa_manager, event))
    post(as_analyst, "event_answer", event, **ANSWER)
    assert "Say why the sample results stand" in text(close(as_qa_manager, event, comment=""))
    refused = text(close(as_qa_manager, event, password="wrong"))
    assert "This is not your password" in refused
    assert "Only the control was affected." in refused
    assert close(as_analyst, event).status_code == 403
    assert QCEvent.objects.get().status == "open"


def test_an_event_that_gained_a_failure_meanwhile_is_not_closed_unseen(event, as_analyst, as_qa_manager):
    post(as_analyst, "event_answer", event, **ANSWER)
    seen = QCEvent.objects.get().edition
    send(as_analyst, {material("Lead"): "12"})
    page = text(close(as_qa_manager, event, edition=seen))
    assert "changed this while you were editing" in page
    assert "Lead in Tomato" in page
    assert QCEvent.objects.get().status == "open"


def test_a_closed_event_takes_no_changes_and_the_typing_stays(event, as_analyst, as_qa_manager):
    post(as_analyst, "event_answer", event, **ANSWER)
    close(as_qa_manager, event, "void")
    page = text(post(as_analyst, "event_answer", event, cause="A second thought", action="None"))
    assert "closed already" in page
    assert "A second thought" in page
    assert "closed already" in text(close(as_qa_manager, event, "stand"))
    assert list(QCEvent.objects.values_list("status", "cause")) == [("void", ANSWER["cause"])]


def test_an_auditor_reads_it_all_and_gets_no_form(event, as_analyst, auditor):
    post(as_analyst, "event_answer", event, **ANSWER)
    response = signed_in(auditor).get(event.get_absolute_url())
    assert ANSWER["action"] in text(response)
    assert b"<textarea" not in response.content


def test_the_list_of_runs_searches_and_keeps_to_a_method(event, as_analyst):
    other = build.series(build.measurand(of=build.method("M-2")))
    qc.enter_results(build.ACTOR, other, [qc.Entry(RunName(samples.DAY + timedelta(days=1), "Z9"), "1", 1.0)])
    assert Run.objects.count() == 2
    for query in ({"q": "b1"}, {"method": event.run.method_id}):
        page = text(as_analyst.get(reverse("runs"), query))
        assert "B1 Out of control: 1 Needs its cause and action" in page
        assert "Z9" not in page
