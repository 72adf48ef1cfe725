import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests import build
from tests.browser.steps import approve, fill, press, sign_in
from tests.imports.files import imported, simulated
from uncertainty.models import BudgetVersion, Role

pytestmark = pytest.mark.browser


def serious_faults(page):
    return [each["id"] for each in Axe().run(page).response["violations"] if each["impact"] in ("serious", "critical")]


def test_an_imported_method_is_set_up_submitted_and_approved_from_its_overview(page):
    analyst, qa_manager = build.account(Role.ANALYST), build.account(Role.QA_MANAGER)
    imported(simulated(55, 12))
    build.measurand("Pesticide without data")
    sign_in(page, analyst)
    page.goto(build.method().get_absolute_url())
    expect(page.locator("figure.chart")).to_have_attribute("data-state", "drawn")
    expect(page.get_by_role("button", name="Change settings")).to_be_disabled()

    ticks = page.locator("[name=budget]")
    ticks.nth(1).click()
    ticks.nth(3).click(modifiers=["Shift"])
    expect(page.locator("[data-selected]")).to_have_text("Selected: 3")
    press(page, "Change settings")
    assert serious_faults(page) == []
    fill(page, target_U_pct="1")
    press(page, "Save")
    expect(page.locator("main")).to_contain_text("Budgets with the new settings: 3.")

    page.get_by_label("Select all (56)").check()
    press(page, "Submit for approval")
    expect(page.locator("#held")).to_contain_text("Pesticide without data")
    assert serious_faults(page) == []
    fill(page, range_low="0.01", range_high="5")
    page.check("[name=uncorrected]")
    press(page, "Submit for approval")
    expect(page.locator("main")).to_contain_text("Versions frozen, and awaiting approval: 55.")

    sign_in(page, qa_manager)
    page.goto(build.method().get_absolute_url())
    press(page, "Awaiting approval 55")
    page.get_by_label("Select all that match (55)").check()
    press(page, "Approve")
    fill(page, open_reason="Storage and subsampling were validated for the whole method.", password="a slip")
    page.get_by_role("button", name="Approve").click()
    expect(page.get_by_role("alert")).to_have_text("This is not your password.")
    assert serious_faults(page) == []
    approve(page)
    expect(page.get_by_role("link", name="Approved 55")).to_be_visible()
    assert BudgetVersion.objects.filter(status="approved").values("sha256").distinct().count() == 55
