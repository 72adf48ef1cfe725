import pytest
from playwright.sync_api import expect

from tests import build
from tests.browser.steps import fill, paste, press, sign_in
from tests.pages import pdf_pages
from tests.results.samples import approved, control, limit
from uncertainty.models import Role

pytestmark = pytest.mark.browser
READ = {"Acetamiprid": "0,004", "Boscalid": "0,2", "Cyprodinil": "0,6", "Dimethoate": "1,5"}
"""Against a limit of 0.5 mg/kg with U of 30 %: below the LOQ, under the limit, in the guard band, clearly above."""


def pdf_text(page):
    address = page.get_by_role("link", name="PDF", exact=True).get_attribute("href")
    return " ".join(pdf_pages(page.request.get(address).body()))


def issue(page):
    press(page, "Check and issue")
    press(page, "Authorise and issue")


def test_a_sample_is_reported_held_by_a_failed_control_released_issued_and_amended(page):
    analyst, qa_manager = build.account(Role.ANALYST), build.account(Role.QA_MANAGER)
    for analyte in READ:
        measurand = approved(analyte)
        limit(measurand, "non_binary", upper_limit=0.5)
        control(measurand, failed=analyte == "Boscalid")

    sign_in(page, analyst)
    page.goto("/reports/")
    press(page, "Report a sample")
    fill(page, sample_code="TOM-1", matrix_name="Tomato", customer="Growers", run="B1")
    paste(page.locator("[name=cell-analyte]").first, "\n".join(map("\t".join, READ.items())))
    press(page, "Save the draft")
    expect(page.get_by_role("row", name="Boscalid")).to_contain_text("A control failed in run 2025-09-01 #1 B1")
    expect(page.get_by_role("row", name="Cyprodinil")).not_to_contain_text("Held")
    for name in ("Check and issue", "Release held results"):
        expect(page.get_by_role("link", name=name)).to_have_count(0)
    address = page.url

    sign_in(page, qa_manager)
    page.goto(address)
    press(page, "Release held results")
    fill(page, reason="The spike was never added.")
    press(page, "Release")
    issue(page)
    first = pdf_text(page)
    for row in (
        "Acetamiprid < 0.01 mg/kg at most 0.5 mg/kg (A) Pass",
        "Boscalid 0.200 ± 0.060 mg/kg at most 0.5 mg/kg (A) Pass > 99.9 %",
        "Cyprodinil 0.60 ± 0.18 mg/kg at most 0.5 mg/kg (A) Conditional fail 13 %",  # Φ(−0.1/0.09) = 0.133
        "Dimethoate 1.50 ± 0.45 mg/kg at most 0.5 mg/kg (A) Fail < 0.1 %",
        "Released by QA manager: The spike was never added.",
        "Test report R-00001",
        "Authorised by QA manager",
    ):
        assert row in first
    press(page, "Cyprodinil")
    expect(page.locator("figure.chart[data-state=drawn]")).to_contain_text("Edge of the guard band")

    page.goto(address)
    press(page, "Amend")
    fill(page, reason="A wrong dilution factor.")
    press(page, "Start the amendment")
    page.locator("[name=cell-result]").nth(3).fill("0.15")
    press(page, "Save the draft")
    issue(page)
    second = pdf_text(page)
    assert "Amended test report R-00002" in second and "This report replaces report R-00001" in second
    assert "Dimethoate: result 1.50 ± 0.45 mg/kg 0.150 ± 0.045 mg/kg Dimethoate: decision Fail Pass" in second
    press(page, "R-00001")
    expect(page.locator("main")).to_contain_text("no longer in force")
    assert pdf_text(page) == first
