import math
import re

import pytest
from playwright.sync_api import expect

from tests import build, pages, sampling
from tests.browser.steps import approve, fill, press, sign_in, upload

pytestmark = pytest.mark.browser


def test_the_sulfate_study_goes_from_its_file_to_a_statement_a_map_and_the_pdf(page, analyst, qa_manager):
    measurand = sampling.site()
    build.stated(build.budget(measurand), 3, "between_run", category="conditions")
    sign_in(page, analyst)
    page.goto(f"/measurands/{measurand.pk}/studies/new/")
    with page.expect_navigation():
        page.get_by_role("link", name="Uncertainty from sampling").click()
    upload(page, build.SAMPLES / "sulfate-long.csv")
    press(page, "Save")
    study = page.url
    for label, value in (("u(analysis)", "0.554"), ("u(sampling)", "2.03"), ("u(measurement)", "2.11")):
        expect(page.locator("#methods tr", has_text=f"{label} (mg/kg)").locator("td").first).to_have_text(value)
    expect(page.locator("figure.chart[data-state=drawn]")).to_have_count(4)
    press(page, "Choose the method")
    page.get_by_label(re.compile("Classical ANOVA: U")).check()
    fill(page, reason="As the INM guide does")
    press(page, "Save")

    U_pct = 2 * math.hypot(100 * 2.109 / 13.4797, 3)
    press(page, "Open the budget")
    expect(page.locator("#live")).to_contain_text(f"U = {U_pct:.1f} %")
    press(page, "Submit for approval")
    press(page, "Submit for approval")
    version = page.url
    sign_in(page, qa_manager)
    page.goto(version)
    fill(page, open_reason="The study has no data on these.")
    approve(page)
    budget_pdf = " ".join(
        pages.pdf_pages(page.request.get(page.get_by_role("link", name="PDF").get_attribute("href")).body())
    )
    assert "Classical ANOVA, chosen because: As the INM guide does" in budget_pdf
    press(page, "State a result")
    fill(page, values="12")
    press(page, "Give the statement")
    expect(page.locator("#statement .headline")).to_have_text(f"12.0 ± {12 * U_pct / 100:.1f} mg/kg")
    expect(page.locator("#statement")).to_contain_text("U includes sampling.")

    page.goto(study)
    press(page, "Draw a map")
    fill(page, threshold="10", columns="4")
    press(page, "Draw the map")
    # Above from 10/(1 − 0.319) = 14.7, which S1, S3 and S5 pass. S6, at 8.9, reaches up to 11.7.
    shares = "Below 0 0 % Possibly below 1 12.5 % Possibly above 4 50.0 % Above 3 37.5 %"
    expect(page.locator("#classes tbody")).to_have_text(shares, use_inner_text=True)
    expect(page.locator(".chart .scatterlayer .point")).to_have_count(8)
    printed = " ".join(pages.pdf_pages(page.request.get(f"{study}pdf/").body()))
    for text in ("u = 2.11 mg/kg", "Sampling bias is not covered", "version 1 of the budget", shares):
        assert text in printed
