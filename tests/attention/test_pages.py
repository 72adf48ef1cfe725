import re
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from tests import build, pages
from tests.conftest import signed_in
from uncertainty.actions import qc, versions
from uncertainty.models import QCEvent, Report, ReportedResult, Run
from uncertainty.phrases import Phrase

pytestmark = pytest.mark.django_db


def event(measurand, batch, **fields):
    run = Run.objects.create(
        method=measurand.method, date=build.FIRST_DAY, order=100 + Run.objects.count(), batch=batch
    )
    opened = QCEvent.objects.create(run=run, **fields)
    opened.measurands.add(measurand)
    return opened


def held(measurand, sample):
    report = Report.objects.create(sample_code=sample)
    ReportedResult.objects.create(report=report, measurand=measurand, text="1", unit="mg/kg", is_held=True)
    return report


def troubled(number, method):
    """A measurand that has drifted, with altered data, a version waiting, an event and a held result."""
    measurand = build.measurand(f"Analyte {number}", f"Matrix {number}", of=method)
    series = build.series(measurand)
    results = build.enter(series, [98, 100, 102, 101])
    build.approve(measurand)
    qc.exclude_result(build.ACTOR, results[0], "Spilt.")
    versions.submit(build.ACTOR, build.budget(measurand))
    event(measurand, f"B-{number}")
    held(measurand, f"S-{number}")


@pytest.mark.parametrize("role", ["analyst", "qa_manager"])
def test_a_new_installation_leads_to_the_first_method(request, role):
    response = signed_in(request.getfixturevalue(role)).get(reverse("home"))
    assert "New method" in pages.text(response)
    assert f'href="{reverse("method_new")}"' in response.content.decode()


def test_a_laboratory_in_order_is_told_so(as_qa_manager, measurand):
    build.stated(build.budget(measurand), 5.0, "precision")
    build.approve(measurand)
    assert "Nothing needs attention today." in pages.text(as_qa_manager.get(reverse("home")))


def test_the_most_urgent_comes_first_and_every_item_leads_to_a_page_that_its_reader_may_open(as_qa_manager, auditor):
    troubled(1, build.method())
    build.measurand("No data")
    sections = as_qa_manager.get(reverse("home")).context["sections"]
    expected = ["awaiting", "altered", "drift", "events", "held", "unapproved", "quiet"]
    assert [section.topic.key for section in sections] == expected
    as_auditor = signed_in(auditor)
    for section in sections:
        [item] = section.groups[0].items
        assert as_qa_manager.get(item.cure).status_code == as_auditor.get(item.address).status_code == 200
    assert pages.text(as_auditor.get(reverse("uncertainties"))).count("Changed since approval") == 1
    assert "Enter results" not in pages.text(as_auditor.get(reverse("home")))


def test_a_large_method_takes_one_line_and_does_not_bury_a_small_one(as_qa_manager):
    large, small = build.method("A-LARGE"), build.method("B-SMALL")
    for number in range(7):
        build.measurand(f"Pesticide {number}", of=large)
    build.measurand("Cadmium", of=small)
    text = pages.text(as_qa_manager.get(reverse("home")))
    assert "Cadmium in Tomato" in text
    assert "A-LARGE Residues Show 7" in text
    assert "Pesticide" not in text
    address = reverse("attention_method", args=["unapproved", large.pk])
    assert pages.text(as_qa_manager.get(address)).count("Pesticide") == 7
    assert pages.text(as_qa_manager.get(address, {"q": "CIDE 3", "page": "x"})).count("Pesticide") == 1
    assert as_qa_manager.get(reverse("attention_topic", args=["unheard-of"])).status_code == 404


def test_an_analyst_sees_todays_entry_returned_budgets_and_only_their_own_open_events(as_analyst, analyst, measurand):
    build.chlorpyrifos(measurand)
    versions.send_back(build.APPROVER, versions.submit(build.ACTOR, build.budget(measurand)), "State the <range>.")
    event(measurand, "MINE", opened_by=analyst)
    Run.objects.filter(pk=event(measurand, "NAMED").run_id).update(analyst=analyst.full_name.upper())
    event(measurand, "THEIRS")
    event(measurand, "CLOSED", opened_by=analyst, status=QCEvent.Status.STAND)
    response = as_analyst.get(reverse("home"))
    text = pages.text(response)
    assert reverse("run_enter", args=[measurand.method_id]) in response.content.decode()
    assert "returned version 1: “State the <range>.”" in text
    assert [batch for batch in ("MINE", "NAMED", "THEIRS", "CLOSED") if batch in text] == ["MINE", "NAMED"]
    assert "THEIRS" in pages.text(as_analyst.get(reverse("attention")))


def test_an_issued_report_is_listed_only_if_its_own_results_were_declared_void_after_it_went_out(
    as_qa_manager, measurand
):
    now, other = timezone.now(), build.measurand("Lead")
    run = event(measurand, "B-1", status=QCEvent.Status.VOID, closed_at=now).run
    for sample, of, days, status in [
        ("BEFORE", measurand, -1, Report.Status.ISSUED),
        ("RELEASED", measurand, 1, Report.Status.ISSUED),
        ("AMENDED", measurand, -1, Report.Status.REPLACED),
        ("UNAFFECTED", other, -1, Report.Status.ISSUED),
    ]:
        report = Report.objects.create(sample_code=sample)
        ReportedResult.objects.create(report=report, measurand=of, run=run, text="1", unit="mg/kg")
        Report.objects.filter(pk=report.pk).update(status=status, issued_at=now + timedelta(days=days))
    for address in (reverse("home"), reverse("attention_topic", args=["voided"])):
        assert re.findall(r"Sample ([A-Z]+)", pages.text(as_qa_manager.get(address))) == ["BEFORE"]


def test_each_page_takes_its_pinned_queries_however_much_it_lists(as_qa_manager, as_analyst):
    method = build.method()
    pinned = {
        reverse("home"): 14,
        reverse("attention_topic", args=["awaiting"]): 9,
        reverse("attention_method", args=["drift", method.pk]): 7,
        reverse("attention_topic", args=["events"]): 6,
        reverse("attention_topic", args=["held"]): 7,
        reverse("uncertainties"): 5,
        reverse("methods"): 5,
        reverse("matrices"): 5,
        reverse("search") + "?q=analyte": 9,
    }

    def counted(client, address):
        with CaptureQueriesContext(connection) as queries:
            assert client.get(address).status_code == 200
        assert not any('"canonical"' in query["sql"] for query in queries)
        return len(queries)

    for numbers in ([0], [1, 2, 3]):
        for number in numbers:
            troubled(number, method if number < 3 else build.method("M-2"))
        assert {address: counted(as_qa_manager, address) for address in pinned} == pinned
        assert counted(as_analyst, reverse("home")) == 7


def test_events_and_held_results_name_their_analyte_and_the_cause(as_qa_manager, measurand):
    event(measurand, "B-1").measurands.add(build.measurand("Diazinon"))
    cause = Phrase("Run {run} was withdrawn.", run="B-9").to_json()
    held(measurand, "S-1").results.update(outcome={"holds": [cause]})
    text = pages.text(as_qa_manager.get(reverse("home")))
    assert "B-1 Chlorpyrifos, and 1 more." in text
    assert "Sample S-1 Chlorpyrifos. Run B-9 was withdrawn." in text


def test_a_large_methods_budgets_go_from_the_dashboard_to_one_page_that_lists_just_them(as_qa_manager, as_analyst):
    every = [build.measurand(f"Pesticide {number}") for number in range(15)]
    for measurand in every:
        build.stated(build.budget(measurand), 5.0, "precision")
    for measurand in every[:7]:
        versions.submit(build.ACTOR, build.budget(measurand))
    for route, topic, wanted in [
        ("selection_approve", "awaiting", every[:7]),
        ("selection_submit", "unapproved", every[7:]),
    ]:
        address = f"{reverse(route, args=[build.method().pk])}?topic={topic}"
        assert address in as_qa_manager.get(reverse("home")).text
        assert (address in as_analyst.get(reverse("attention")).text) == (route == "selection_submit")
        assert {each.budget.measurand for each in as_qa_manager.get(address).context["ready"]} == set(wanted)


def test_uncertainties_are_listed_by_method_and_analyte_with_the_examples_last(as_analyst):
    build.measurand("Lead", of=build.method("A-1", is_example=True))
    build.measurand("Zinc"), build.measurand("Arsenic")
    listed = as_analyst.get(reverse("uncertainties")).context["budgets"].page
    assert [each.measurand.analyte for each in listed] == ["Arsenic", "Zinc", "Lead"]
