import csv
import hashlib
import io
import json
import os
import time
import zipfile
from datetime import UTC, date, datetime, timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from pypdf import PdfReader

from tests import build, pages
from tests.conftest import signed_in
from tests.results import samples
from uncertainty.actions import qc, records
from uncertainty.actions.methods import save_method
from uncertainty.budgeting.kinds import KINDS
from uncertainty.examples import add_examples
from uncertainty.models import AuditEvent, Measurand
from uncertainty.procedures import CATALOGUE
from uncertainty.reports.pack import archive, formulas, shelf
from uncertainty.reports.pack.scope import Depth, Scope
from uncertainty.views import pack as view

pytestmark = pytest.mark.django_db
URL = "/audit-pack/"


@pytest.fixture(autouse=True)
def _empty_shelf(settings, tmp_path):
    settings.DATA_DIR = tmp_path


class Pack:
    def __init__(self, content):
        with zipfile.ZipFile(io.BytesIO(content)) as zipped:
            self.files = {name: zipped.read(name) for name in zipped.namelist()}
        self.pdf = PdfReader(io.BytesIO(self.files["audit-pack.pdf"]))

    @property
    def text(self):
        return " ".join(pages.pdf_pages(self.files["audit-pack.pdf"]))

    def file(self, ending):
        [content] = [content for name, content in self.files.items() if name.endswith(ending)]
        return content

    def table(self, ending, separator=","):
        return list(csv.DictReader(io.StringIO(self.file(ending).decode("utf-8-sig")), delimiter=separator))


def made(method=None, first=None, last=None, depth=Depth.CONTROL):
    output = io.BytesIO()
    archive.write_pack(output, Scope(method, first, last or timezone.localdate(), depth), "Auditor")
    return Pack(output.getvalue())


def ask(client, **changed):
    return client.post(URL, {"last": timezone.localdate(), "depth": 3, "language": "en"} | changed, follow=True)


def fetched(client, response):
    address = reverse("audit_pack_file", args=[response.context["packs"][0].key])
    return Pack(b"".join(client.get(address).streaming_content))


def approve_on(day, measurand, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(timezone, "now", lambda: datetime(day.year, day.month, day.day, 12, tzinfo=UTC))
        return build.approve(measurand)


def titles(outline):
    return [title for each in outline for title in (titles(each) if isinstance(each, list) else [each.title])]


def test_an_auditor_gets_one_archival_pdf_with_its_data_and_hashes_and_changes_nothing(auditor, measurand):
    build.chlorpyrifos(measurand)
    version, client, events = build.approve(measurand), signed_in(auditor), AuditEvent.objects.count()
    pack = fetched(client, ask(client))
    assert AuditEvent.objects.count() == events
    assert b"<pdfaid:part>2</pdfaid:part>" in pack.pdf.trailer["/Root"]["/Metadata"].get_data()
    assert {"Summary", "M-1: Residues", "Chlorpyrifos in Tomato", "Procedures used"} <= set(titles(pack.pdf.outline))
    for expected in ("Contents", f"In-house method 53.7 % 1 · {version.sha256[:8]} Test QA manager", "Nordtest TR 537"):
        assert expected in pack.text
    assert hashlib.sha256(pack.file("-v1.json")).hexdigest() == version.sha256
    assert [float(row["Value"]) for row in pack.table("qc-results.csv")] == [each / 200 for each in build.RECOVERIES]
    assert pack.file("-v1.xlsx")

    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in pack.files.items() if name != "SHA256SUMS"}
    assert {line[66:]: line[:64] for line in pack.files["SHA256SUMS"].decode().splitlines()} == hashes
    del hashes["manifest.json"]
    assert {name: each["sha256"] for name, each in json.loads(pack.files["manifest.json"])["files"].items()} == hashes


def test_each_depth_adds_to_the_one_before_and_the_files_stay(measurand):
    build.chlorpyrifos(measurand)
    build.approve(measurand)
    packs = [made(depth=depth) for depth in Depth]
    signs = ("53.7 %", "History of versions", "Control chart: Spikes", "2025-03-17 0.575")
    assert [sum(sign in pack.text for sign in signs) for pack in packs] == [1, 2, 3, 4]
    assert len({frozenset(pack.files) for pack in packs}) == 1


def test_it_shows_exclusions_events_proficiency_and_rules(measurand):
    series = build.chlorpyrifos(measurand)
    qc.exclude_result(build.ACTOR, series.results.order_by("pk").first(), "The vial broke.")
    rounds = [{"assigned": 1.0, "result": 1.2, "sR_pct": 25.0, "labs": 16}]
    build.study(measurand, "bias_from_comparisons", rounds=rounds)
    samples.close(samples.control(measurand, failed=True), results_stand=False)
    samples.limit(measurand, "guarded_rejection", upper_limit=0.5)
    samples.limit(measurand, "simple", upper_limit=9, valid_until=date(2020, 1, 1), source="Repealed")
    pack = made(first=date(2025, 1, 1))
    for expected in (
        "Spikes 0.45 The vial broke. Test analyst",
        "Spikes: <0.01 No spike was added. Retrained. Closed: the results are void",
        "1.000 20.0 0.80",  # z = 20 % / 25 %
        "Guarded rejection",
        "Regulation 1 at most 0.5 mg/kg",
        "NOT APPROVED",
    ):
        assert expected in pack.text
    assert [row["Source"] for row in pack.table("specifications.csv")] == ["Regulation 1"]


def test_a_past_period_shows_the_version_and_the_results_of_that_time(measurand, monkeypatch):
    series, versions = build.chlorpyrifos(measurand), []
    for week, day in enumerate([date(2025, 5, 1), date(2025, 7, 1), date(2025, 9, 1), date(2025, 11, 1)]):
        versions.append(approve_on(day, measurand, monkeypatch))
        build.enter(series, [0.4], first=20 + 9 * week, spike_level=0.5)
    pack = made(first=date(2025, 7, 2), last=date(2025, 9, 30), depth=Depth.EVERYTHING)
    [line] = pack.table("summary.csv")
    assert (line["SHA-256"], line["Remark"]) == (versions[2].sha256, "Superseded after the period, on 2025-11-01.")
    assert [f"Budget, version {number}" in pack.text for number in (1, 2, 3, 4)] == [False, True, True, False]
    assert [row["Date"] for row in pack.table("qc-results.csv")] == ["2025-07-28", "2025-09-29"]
    assert len(pack.table(f"-v3-data-1-series-{series.pk}.csv")) == 16
    assert made(last=date(2025, 4, 30)).table("summary.csv")[0]["Version"] == ""


def test_a_revised_method_is_said_to_lack_its_approval(measurand):
    build.chlorpyrifos(measurand)
    build.approve(measurand)
    measurand.method.revision = "2"
    save_method(build.ACTOR, measurand.method)
    assert "Approved for revision 1 of the method, which is now at revision 2." in made(depth=Depth.SUMMARY).text


def test_the_summary_says_where_the_live_U_has_drifted_past_the_threshold(measurand):
    series = build.chlorpyrifos(measurand)
    build.approve(measurand)
    build.enter(series, [0.25], first=20, spike_level=0.5)  # 62.5 % against 53.7 %: within 20 %
    assert "above the approved" not in made(depth=Depth.SUMMARY).text
    build.enter(series, [0.1], first=21, spike_level=0.5)
    assert "above the approved 53.7 %" in made(depth=Depth.SUMMARY).text


def test_it_covers_one_method_or_all_and_what_was_retired_only_in_its_time(measurand):
    lead = samples.approved("Lead", of=build.method("M-2"))
    records.retire(build.ACTOR, Measurand.objects.get(pk=lead.pk), "No longer offered.")
    tomorrow = timezone.localdate() + timedelta(days=1)

    def analytes(**scope):
        return [row["Analyte"] for row in made(depth=Depth.SUMMARY, **scope).table("summary.csv")]

    assert analytes() == ["Chlorpyrifos", "Lead"]
    assert analytes(method=lead.method) == ["Lead"]
    assert analytes(first=tomorrow, last=tomorrow) == ["Chlorpyrifos"]
    assert "Retired on" in made(lead.method).text


def test_the_examples_make_a_pack_and_stay_out_of_a_real_laboratorys(auditor):
    add_examples(build.ACTOR)
    pack = made(depth=Depth.EVERYTHING)
    assert {row["Method"] for row in pack.table("summary.csv")} >= {"EX-59-5", "EX-EQUATIONS", "EX-INM-SULFATE"}
    assert "EXAMPLE DATA" in pack.pdf.pages[-1].extract_text()
    build.measurand()
    assert [row["Method"] for row in made().table("summary.csv")] == ["M-1"]


def test_it_has_a_language_of_its_own(as_analyst, measurand):
    build.chlorpyrifos(measurand)
    response = ask(as_analyst, language="es")
    assert "The pack is ready" in pages.text(response)
    pack = fetched(as_analyst, response)
    assert "53,7 %" in pack.text and "06/01/2025" in pack.text
    assert ";0,45;" in pack.file("qc-results.csv").decode()


def test_no_name_breaks_it_or_leaves_its_folder():
    name = "../铅 الرصاص 😀 #panic() " + "W" * 70
    measurand = build.measurand(name, name, of=build.method(name[:50]))
    build.enter(build.series(measurand, name=f"={name}"), [10, 11, 12])
    pack = made(depth=Depth.EVERYTHING)
    assert all(each.isascii() and ".." not in each and len(each) < 150 for each in pack.files)
    assert pack.table("qc-results.csv")[0]["QC series"].startswith("'=")
    assert "#panic()" in pack.text


@pytest.mark.parametrize(
    ("changed", "said"),
    [
        ({"first": "2031-01-01", "last": "2030-01-01"}, "must be above"),
        ({"last": "9999-12-31"}, "Check the year"),
        ({"method": "99999999999999999999"}, "Select a valid choice"),
        ({}, "There is no measurand"),
    ],
)
def test_a_request_that_cannot_be_met_says_why_and_leaves_no_file(as_analyst, tmp_path, changed, said):
    assert said in pages.text(ask(as_analyst, **changed))
    assert not list(tmp_path.glob("packs/*"))


@pytest.mark.parametrize("limit", ["MOST_SECTIONS", "MOST_CELLS"])
def test_a_pdf_past_the_limits_is_refused_and_its_summary_is_not(as_analyst, measurand, monkeypatch, limit):
    monkeypatch.setattr(archive, limit, 0)
    assert "Choose less depth" in pages.text(ask(as_analyst))
    assert ask(as_analyst, depth=1).context["packs"]


def test_only_one_is_made_at_a_time(as_analyst, measurand):
    with view._ONE_AT_A_TIME:
        assert "Another pack is being made" in pages.text(ask(as_analyst))


def test_a_pack_is_its_makers_alone_and_goes_after_a_day(as_analyst, as_qa_manager, measurand):
    [kept] = ask(as_analyst, depth=1).context["packs"]
    address = reverse("audit_pack_file", args=[kept.key])
    assert as_qa_manager.get(address).status_code == 404
    os.utime(kept.path, (0, time.time() - shelf.KEPT_SECONDS - 1))
    assert as_analyst.get(address).status_code == 404
    ask(as_qa_manager, depth=1)
    assert not kept.path.exists()


def test_every_study_and_kind_of_component_has_its_formula():
    assert [name for name, each in CATALOGUE.items() if each.purpose and not each.formulas] == []
    own = {key for key, kind in KINDS.items() if not kind.procedure}
    assert own <= {*formulas.COMPONENTS, *formulas.PROCEDURE_OF_KIND}
