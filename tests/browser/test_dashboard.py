import statistics
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from tests import build
from tests.browser.steps import approve, fill, paste, press, sign_in
from uncertainty.models import Laboratory, Role

pytestmark = pytest.mark.browser
STEADY = [9.8, 10.1, 10.0, 10.3, 9.7, 9.9, 10.2, 10.0, 9.9, 10.1, 10.0, 10.0]
DRIFTING = [10.3, 10.5, 10.6, 10.8, 10.9, 11.1]


def expanded(values):
    return f"{200 * statistics.stdev(values) / statistics.mean(values):.2f} %"


def test_drifting_qc_puts_the_budget_on_the_dashboard_until_a_new_version_is_approved(page):
    analyst, qa_manager = build.account(Role.ANALYST), build.account(Role.QA_MANAGER)
    measurand = build.measurand("Cadmium", "Rice")
    series = build.series(measurand)
    weeks = (Laboratory.current().today() - build.FIRST_DAY).days // 7
    build.enter(series, STEADY, first=weeks - len(STEADY) - 1)
    build.approve(measurand)
    sign_in(page, qa_manager)
    expect(page.locator("main")).to_contain_text("Nothing needs attention today.")

    sign_in(page, analyst)
    page.goto(f"/series/{series.pk}/enter/")
    days = [build.FIRST_DAY + timedelta(weeks=weeks - 1, days=day) for day in range(len(DRIFTING))]
    paste(page.locator("[name=cell-date]").first, "\n".join(map(str, days)))
    paste(page.locator("[name=cell-result]").first, "\n".join(map(str, DRIFTING)))
    press(page, "Save")

    sign_in(page, qa_manager)
    drift = page.locator("#drift")
    expect(drift).to_contain_text("Cadmium in Rice")
    expect(drift).to_contain_text(f"The live U is {expanded(STEADY + DRIFTING)}")
    expect(drift).to_contain_text(f"above the approved {expanded(STEADY)}")
    expect(page.locator("#recent")).to_contain_text("The last 6 runs of “Control” have a mean of 10.70 mg/kg")

    press(page, "Submit again")
    press(page, "Submit for approval")
    press(page, "Home")
    expect(page.locator("#awaiting")).to_contain_text("New results: 6, making 18.")
    press(page, "Review")
    expect(page.locator("#changes")).to_contain_text("What changed since version 1")
    fill(page, open_reason="No data on these sources.")
    approve(page)
    press(page, "Home")
    expect(page.locator("main")).to_contain_text("Nothing needs attention today.")

    page.get_by_role("search").get_by_role("searchbox").fill("cadmium")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    press(page, "Cadmium in Rice")
    expect(page.locator(".over-time figure")).to_have_attribute("data-state", "drawn")
