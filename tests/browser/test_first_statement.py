import pytest
from playwright.sync_api import expect

from mu_site import data_folder
from tests import build, pages
from tests.browser.steps import approve, fill, keys, paste, press, sign_in, upload
from uncertainty.models import QCResult

pytestmark = pytest.mark.browser


def test_from_an_empty_installation_to_a_statement_and_its_pdf(page):
    page.goto(f"/setup/?code={data_folder.setup_code()}")
    fill(page, laboratory="Residue laboratory", full_name="QA manager", username="qa")
    fill(page, new_password=build.PASSWORD, repeated=build.PASSWORD)
    page.uncheck("[name=examples]")
    press(page, "Create the account")
    press(page, "New method")
    fill(page, code="PT-012", title="Pesticides by GC-MS/MS")
    press(page, "Save")
    fill(page, analyte="Chlorpyrifos", matrix_name="Tomato", unit="mg/kg")
    press(page, "Save")
    press(page, "New QC series")
    fill(page, name="Spikes", spike_u_pct="1")
    press(page, "Save")
    entry = page.url
    upload(page, build.SAMPLES / "chlorpyrifos-recoveries.csv")
    press(page, "Save")
    expect(page.locator(".chart .scatterlayer .point")).to_have_count(14)

    press(page, "Open the budget")
    budget = page.url
    expect(page.locator("#live")).to_contain_text("U = 53.7 %")
    press(page, "Submit for approval")
    fill(page, range_low="0,01", range_high="5")
    page.get_by_label("Report results uncorrected").check()
    press(page, "Submit for approval")
    fill(page, open_reason="Samples are frozen, and milled whole.")
    approve(page)
    pdf_address = page.get_by_role("link", name="PDF").get_attribute("href")
    press(page, "State a result")
    fill(page, values="0.40")
    press(page, "Give the statement")
    expect(page.locator("#statement .headline")).to_have_text("0.40 ± 0.21 mg/kg")
    expect(page.locator("#statement")).not_to_contain_text("PROVISIONAL")
    pdf = page.request.get(pdf_address).body()
    assert "U = 53.7 %" in pages.pdf_pages(pdf)[0]

    page.goto(entry)
    page.locator("[name=cell-date]").first.focus()
    keys(page, "2026-10-12\t0,250\t0,5")
    press(page, "Save")
    page.goto(budget)
    expect(page.locator("#live")).to_contain_text("U = 62.5 %")  # 2·√(20.60² + 23.47² + 1²)
    expect(page.locator("#approved")).to_contain_text("U = 53.7 %")
    assert page.request.get(pdf_address).body() == pdf


def test_the_grid_works_by_keyboard_and_takes_pasted_blocks(page, analyst, measurand):
    sign_in(page, analyst)
    page.goto(f"/series/{build.series(measurand).pk}/enter/")
    page.locator("[name=cell-date]").first.focus()
    keys(page, "2026-03-02\t1,5\n")
    page.keyboard.press("Control+d")
    keys(page, "\t1,6\n")
    paste(page.locator("input:focus"), "".join(f"2026-04-{day:02}\t2,{day}\r\n" for day in range(1, 13)))
    with page.expect_navigation():
        paste(page.locator("input:focus"), "Resultado\tFecha\n3,5\t2026-05-04")
    page.locator("[name=cell-date]").first.focus()
    with page.expect_navigation():
        page.keyboard.press("Control+Enter")
    found = [(str(day), value) for day, value in QCResult.objects.order_by("pk").values_list("run__date", "value")]
    pasted = [(f"2026-04-{day:02}", float(f"2.{day}")) for day in range(1, 13)]
    assert found == [("2026-03-02", 1.5), ("2026-03-02", 1.6), *pasted, ("2026-05-04", 3.5)]
