"""An assessor's visit, signed in as the auditor."""

import zipfile

from playwright.sync_api import expect

from tests import build, pages
from tests.browser.steps import press, sign_in
from tests.imports.files import imported, spike, table
from tests.results import samples
from uncertainty.actions import qc
from uncertainty.control.entries import RunName
from uncertainty.models import Role


def search(page, words):
    page.get_by_label("Search everything").fill(words)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def test_a_report_number_leads_by_links_to_the_raw_value_as_it_was_and_to_its_row_in_the_file(page):
    auditor, measurand = build.account(Role.AUDITOR), build.measurand("Captan")
    lines = [spike(day, recovery / 2_000) for day, recovery in enumerate(build.RECOVERIES, 1)]
    imported(table(*lines), name="march.csv")
    version = build.approve(measurand)
    report = samples.issued(samples.result(measurand, 0.4))
    result = measurand.series.get().results.get(text="0.0575")
    entry = qc.Entry(RunName(result.run.date, result.run.batch), "0.0475", 0.0475, spike_level=0.05)
    qc.correct_result(build.ACTOR, result, entry, "A slip in the export.")

    sign_in(page, auditor)
    search(page, report.number)
    press(page, str(report))
    press(page, "Captan")
    expect(page.locator("main")).to_contain_text("0.40 ± 0.21 mg/kg")  # U = 53.7 %, as in CXG 59's example 5
    press(page, "Version 1")
    address = page.url
    component = page.get_by_role("heading", name="Bias, from recoveries")
    component.locator("xpath=following-sibling::p[1]/a").click()
    expect(page.locator(":target")).to_contain_text("QC series")
    row = page.get_by_role("row").filter(has_text="2026-03-11")
    expect(row).to_contain_text("0.0575")
    expect(row).not_to_contain_text("0.0475")
    press(page, "march.csv, row 12")
    expect(page.get_by_role("group", name="Row", exact=True)).to_contain_text("2026-03-11B11CaptanTomato0.050.0575")
    with page.expect_download() as download:
        page.get_by_role("definition").get_by_role("link", name="march.csv").click()
    assert download.value.path().read_bytes() == table(*lines)

    search(page, version.sha256[:8])
    press(page, "Captan in Tomato · Version 1")
    assert page.url == address
    press(page, "0.0575")
    expect(page.locator("main")).to_contain_text("A slip in the export.")


def test_the_pack_is_made_with_a_progress_bar_and_downloaded(page, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    auditor, measurand = build.account(Role.AUDITOR), build.measurand()
    build.chlorpyrifos(measurand)
    build.approve(measurand)
    sign_in(page, auditor)
    page.goto(f"/audit-pack/?method={measurand.method_id}")
    page.fill("main [name=first]", "2025-01-01")
    with page.expect_response(lambda response: response.request.method == "POST") as streamed:
        press(page, "Make the pack")
    assert streamed.value.headers["content-type"] == "application/x-ndjson"
    with page.expect_download() as download:
        page.get_by_role("link", name="audit-pack-m-1-2025-01-01").click()
    printed = pages.pdf_pages(zipfile.ZipFile(download.value.path()).read("audit-pack.pdf"))
    assert "Audit pack M-1: Residues" in printed[0]
    assert "Control chart: Spikes" in " ".join(printed)
