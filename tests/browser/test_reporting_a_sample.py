import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests import build
from tests.browser.steps import fill, paste, press, sign_in
from tests.pages import pdf_pages
from tests.results.samples import DAY, approved, control, limit
from uncertainty.actions.limits import set_limits
from uncertainty.control.proposal import Wanted
from uncertainty.models import ControlLimits, QCSeries, Role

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
        control(measurand, failed=False, batch="B0")
    recoveries = Wanted(DAY, ControlLimits.Basis.FIXED, lower=60, upper=140)
    set_limits(build.APPROVER, list(QCSeries.objects.all()), recoveries, "The method's criterion.")

    sign_in(page, analyst)
    press(page, "Enter a run")
    fill(page, batch="B1")
    for analyte in READ:
        page.get_by_label(f"{analyte}, Spike", exact=True).fill("0,27" if analyte == "Boscalid" else "0,48")
    press(page, "Save the run")
    run = page.url
    press(page, "Report a sample of this run")
    fill(page, sample_code="TOM-1", matrix_name="Tomato", customer="Growers")
    paste(page.locator("[name=cell-analyte]").first, "\n".join(map("\t".join, READ.items())))
    press(page, "Save the draft")
    expect(page.get_by_role("row", name="Boscalid")).to_contain_text("#1 B1, and its QC event is open")
    expect(page.get_by_role("row", name="Cyprodinil")).not_to_contain_text("Held")
    expect(page.locator("main")).not_to_contain_text("Not checked against QC")
    for name in ("Check and issue", "Release held results"):
        expect(page.get_by_role("link", name=name)).to_have_count(0)
    address = page.url

    sign_in(page, qa_manager)
    expect(page.locator("#events")).to_contain_text("B1")
    press(page, "Sample TOM-1 · Growers")
    press(page, "Release held results")
    fill(page, reason="Half of the spike was spilt.")
    press(page, "Release")
    issue(page)
    first = pdf_text(page)
    for row in (
        "Acetamiprid < 0.01 mg/kg at most 0.5 mg/kg (A) Pass",
        "Boscalid 0.200 ± 0.060 mg/kg at most 0.5 mg/kg (A) Pass > 99.9 %",
        "Cyprodinil 0.60 ± 0.18 mg/kg at most 0.5 mg/kg (A) Conditional fail 13 %",  # Φ(−0.1/0.09) = 0.133
        "Dimethoate 1.50 ± 0.45 mg/kg at most 0.5 mg/kg (A) Fail < 0.1 %",
        "Released by QA manager: Half of the spike was spilt.",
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

    page.goto(run)
    press(page, "Record the cause and the action")
    press(page, "Drafts: 0. Issued: 1.")  # the one in force; the list has both
    expect(page.locator("main tbody tr")).to_contain_text(["R-00002", "R-00001"])


def test_a_pasted_table_fills_in_its_sample_and_keeps_what_was_typed(page):
    approved("Captan")
    sign_in(page, build.account(Role.ANALYST))
    page.goto(reverse("report_new"))
    fill(page, customer="Packers")
    table = "Muestra\tProducto\tCliente\tPlaguicida\tResultado\nE-1\tTomato\tGrowers\tCaptan\t0,4"
    paste(page.locator("[name=cell-analyte]").first, table)
    for name, value in {"sample_code": "E-1", "matrix_name": "Tomato", "customer": "Packers"}.items():
        expect(page.locator(f"[name={name}]")).to_have_value(value)
