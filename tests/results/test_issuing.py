import hashlib
import io
import json
from datetime import UTC, date, datetime

import openpyxl
import pytest
from django.urls import reverse

from tests import build
from tests.pages import pdf_pages, text
from tests.results.samples import DAY, approved, control, draft, issued, limit, result, stored
from uncertainty.actions import issuing, records, reports
from uncertainty.actions.change import Stale, reload
from uncertainty.actions.methods import save_measurand
from uncertainty.actions.specifications import save_specification
from uncertainty.budgeting.frozen import fingerprint
from uncertainty.models import Laboratory, QCEvent, Report, SamplingPlan, SamplingRecord
from uncertainty.phrases import Refusal
from uncertainty.reports.pdf import pdf
from uncertainty.reports.sample_report import report_document

pytestmark = pytest.mark.django_db


def printed(client, report):
    return client.get(reverse("report_pdf", args=[report.pk])).content


def edit(report, *results, **fields):
    report = reload(report)
    for name, value in fields.items():
        setattr(report, name, value)
    return reports.save_draft(build.ACTOR, reports.Sample(report, "Tomato", results))


def test_the_pdf_carries_what_clause_7_8_asks_for(as_analyst):
    measurand = approved()
    Laboratory.objects.update(address="1 Harbour Road", accreditation="LE-042")
    limit(measurand, "residue", upper_limit=0.2)
    plan = SamplingPlan.objects.create(code="SP-1", title="Lorries")
    taken = datetime(2025, 8, 28, 9, 30, tzinfo=UTC)
    record = SamplingRecord.objects.create(plan=plan, code="SR-7", method="Spear", started_at=taken, location="Dock 4")
    described = {"customer_address": "Farm lane", "sample_description": "2 kg, cooled", "notes": "Stalks removed."}
    report = issued(result(measurand, 0.4), received_on=date(2025, 8, 29), sampling_record=record, **described)
    pages = pdf_pages(printed(as_analyst, report))
    for expected in [
        *("Test laboratory", "1 Harbour Road", "LE-042", "Test report R-00001", "Growers", "S-1", "Tomato"),
        *("Received on 2025-08-29", "Analysed 2025-09-01", "M-1, revision 1", "0.40 ± 0.12 mg/kg", "k = 2"),
        *("about 95 %", "U does not include sampling", "at most 0.2 mg/kg", "Regulation 1. Residue rule", "Fail"),
        *("SR-7", "SP-1", "2025-08-28 09:30", "Dock 4", "Authorised by Test analyst", "End of the report"),
        *described.values(),
    ]:
        assert expected in " ".join(pages)
    assert all(f"Page {n} of {len(pages)}" in page and "R-00001" in page for n, page in enumerate(pages, 1))


def test_an_issued_report_never_changes_and_renders_from_its_json_alone(as_analyst, django_assert_num_queries):
    measurand = approved()
    specification = limit(measurand, upper_limit=0.5)
    report = issued(result(measurand, 0.4))
    before = printed(as_analyst, report)
    with pytest.raises(Refusal, match="never changes"):
        edit(report, result(measurand, 0.5))
    specification.upper_limit, measurand.analyte = 0.1, "Renamed"
    save_specification(build.ACTOR, specification)
    save_measurand(build.ACTOR, measurand, "Tomato")
    Laboratory.objects.update(name="Another", decimal_mark=",", paper="letter", time_zone="Asia/Tokyo")
    issuing.issue(build.ACTOR, issuing.amend(build.ACTOR, report, "A new limit."))
    assert printed(as_analyst, report) == before
    frozen = as_analyst.get(reverse("report_json", args=[report.pk])).content
    assert hashlib.sha256(frozen).hexdigest() == report.sha256
    with django_assert_num_queries(0):
        assert pdf(report_document(json.loads(frozen), report.sha256)) == before


def test_drafts_refusals_and_examples_leave_no_gap_in_the_numbers():
    measurand, example = approved(), approved(of=build.method("EX", is_example=True))
    first = issued(result(measurand, 1))
    reports.discard(build.ACTOR, draft(result(measurand, 1)), "A slip.")
    ready, nameless = draft(result(measurand, 1)), draft(result(measurand, 1), customer="")
    with pytest.raises(Refusal, match="The customer is missing"):
        issuing.issue_all(build.ACTOR, {ready: None, nameless: None})
    numbers = [first.number, issued(result(example, 1)).number, issuing.issue(build.ACTOR, ready).number]
    assert numbers == ["R-00001", "EXAMPLE-00001", "R-00002"]


def test_what_changed_after_it_was_shown_is_not_issued():
    measurand = approved()
    report = draft(result(measurand, 0.4))
    seen = fingerprint(issuing.preview(report))
    limit(measurand, upper_limit=0.1)
    with pytest.raises(Refusal, match="changed after you opened"):
        issuing.issue(build.ACTOR, report, seen)


def test_an_edit_of_stale_results_is_refused():
    measurand = approved()
    report = draft(result(measurand, 0.4))
    edit(report, result(measurand, 0.5))
    with pytest.raises(Stale):
        reports.save_draft(build.ACTOR, reports.Sample(report, "Tomato", [result(measurand, 0.4)]))


def test_an_amendment_names_the_report_that_it_replaces_and_what_changed(as_analyst):
    changed, withdrawn, added = approved(), approved("Diazinon"), approved("Boscalid")
    limit(changed, "simple", upper_limit=0.5)
    report = issued(result(changed, 0.4), result(withdrawn, 1))
    copy = issuing.amend(build.ACTOR, report, "A dilution was missed.")
    with pytest.raises(Refusal, match="being drafted already"):
        issuing.amend(build.ACTOR, report, "Again.")
    assert reload(report).status == "issued"
    amendment = issuing.issue(build.ACTOR, edit(copy, result(changed, 0.8), result(added, 2), customer="Packers"))
    assert amendment.content["replaces"]["changes"] == [
        ["Customer", "Growers", "Packers"],
        ["Chlorpyrifos: result", "0.40 ± 0.12 mg/kg", "0.80 ± 0.24 mg/kg"],
        ["Chlorpyrifos: decision", "Pass", "Fail"],
        ["Diazinon", "1.00 ± 0.30 mg/kg", "withdrawn"],
        ["Boscalid", "", "2.00 ± 0.60 mg/kg"],
    ]
    assert (amendment.number, reload(report).status) == ("R-00002", "replaced")
    assert "replaces report R-00001. Reason: A dilution was missed." in pdf_pages(printed(as_analyst, amendment))[0]
    assert "It was replaced by: R-00002" in text(as_analyst.get(report.get_absolute_url()))


def test_an_amendment_keeps_the_budget_version_unless_told_otherwise():
    measurand = approved()
    report = issued(result(measurand, 1))
    build.stated(build.budget(measurand), 20)
    build.approve(measurand)
    kept = issuing.amend(build.ACTOR, report, "The address.")
    assert stored(edit(kept, result(measurand, 2))).statement == "2.00 ± 0.60 mg/kg"
    reports.discard(build.ACTOR, reload(kept), "Not needed.")
    assert stored(issuing.amend(build.ACTOR, report, "The budget.", True)).statement == "1.00 ± 0.50 mg/kg"


def test_one_address_lists_the_reports_on_a_version_a_run_or_an_event(as_analyst):
    failing, sound = approved(), approved("Diazinon")
    run = control(failing, failed=False)
    doubtful = issued(result(failing, 1, run=run), sample_code="DOUBTFUL")
    issued(result(sound, 1, run=run), sample_code="BESIDE")
    issued(result(failing, 1), sample_code="RUNLESS")
    control(failing, failed=True)

    def listed(**wanted):
        return {report.sample_code for report, *_ in as_analyst.get(reverse("reports"), wanted).context["rows"]}

    assert listed(version=build.budget(failing).approved_id) == {"DOUBTFUL", "RUNLESS"}
    assert listed(run=run.pk) == {"DOUBTFUL", "BESIDE"}
    assert listed(event=QCEvent.objects.get().pk) == {"DOUBTFUL"}
    assert "Consider amending it" in text(as_analyst.get(doubtful.get_absolute_url()))
    assert as_analyst.get(reverse("reports"), {"run": "²"}).status_code == 404


def test_the_workbook_has_the_unrounded_numbers_and_keeps_text_as_text(as_analyst):
    measurand = approved("=1+1")
    limit(measurand, upper_limit=0.5)
    report = issued(result(measurand, 0.4123))
    workbook = openpyxl.load_workbook(io.BytesIO(as_analyst.get(reverse("report_xlsx", args=[report.pk])).content))
    row = {name.value: cell for name, cell in zip(*workbook["Results"].rows, strict=True)}
    assert (row["Analyte"].value, row["Analyte"].data_type) == ("=1+1", "s")
    assert (row["Unrounded value"].value, row["U"].value) == pytest.approx((0.4123, 0.12369))
    assert (row["Result"].value, row["Decision"].value) == ("0.41 ± 0.12 mg/kg", "Conditional pass")
    assert ("Authorised by", "Test analyst") in workbook["Report"].values


def test_a_draft_prints_as_a_draft(as_analyst):
    assert "DRAFT: not a test report" in pdf_pages(printed(as_analyst, draft(result(approved(), 1))))[0]


def test_what_does_not_fit_the_sample_is_refused_and_nothing_is_saved():
    measurand, example = approved(), approved("Diazinon", of=build.method("EX", is_example=True))
    one, run = result(measurand, 1), control(example, failed=False)
    for results, fields, cause in [
        ([one], {"matrix": "Milk"}, "does not cover Milk"),
        ([one, result(measurand, 2)], {}, "twice"),
        ([one, result(example, 2)], {}, "cannot share a report"),
        ([result(measurand, 1, run=run)], {}, "another method"),
        ([result(measurand, 1, unit="mg/L")], {}, "does not convert"),
        ([one], {"received_on": date(2025, 9, 2), "analysed_from": DAY}, "in that order"),
        ([], {}, "at least one result"),
    ]:
        with pytest.raises(Refusal, match=cause):
            draft(*results, **fields)
    records.retire(build.ACTOR, measurand, "No longer offered.")
    with pytest.raises(Refusal, match="retired"):
        draft(one)
    assert not Report.objects.exists()


def test_an_amendment_lists_only_the_notes_that_changed():
    measurand = approved()
    copy = issuing.amend(build.ACTOR, issued(result(measurand, 0.4)), "A replicate was missed.")
    changes = issuing.issue(build.ACTOR, edit(copy, result(measurand, 0.39, 0.41))).content["replaces"]["changes"]
    assert changes == [["Chlorpyrifos: notes", "", "The result is the mean of 2 replicates."]]


@pytest.mark.parametrize("sampling", ["", "By plan SP-1."])
def test_a_u_that_includes_sampling_is_qualified_unless_the_sampling_is_described(sampling):
    measurand = approved(refers_to="lot")
    build.stated(build.budget(measurand), 8, category="sampling")
    build.approve(measurand)
    found = " ".join(pdf_pages(pdf(report_document(issued(result(measurand, 0.4), sampling=sampling).content))))
    assert ("only if the sample was taken as the method prescribes" in found) == (not sampling)
