import pytest
from playwright.sync_api import expect

from tests import build
from tests.browser.steps import press, sign_in
from uncertainty.models import Role

pytestmark = pytest.mark.browser


def test_the_budget_follows_the_typing_and_rows_keep_what_was_typed(page):
    measurand, balance = build.measurand(), build.measurand("Check weight")
    controls = build.series(balance)
    build.enter(controls, [96, 100, 104])
    sign_in(page, build.account(Role.ANALYST))
    page.goto(f"/budgets/{build.budget(measurand).pk}/equation/")

    page.fill("[name=equation]", "c = m / V")
    expect(page.locator("#typeset mfrac")).to_be_visible()
    for name, value in {"m-value": "100", "m-amount": "6", "V-value": "10", "V-amount": "0,8"}.items():
        page.fill(f"[name=input-{name}]", value)
    expect(page.locator("#answer")).to_contain_text("U = 10.0 %")
    expect(page.locator("#preview figure.chart[data-state=drawn]")).to_have_count(2)

    page.fill("[name=equation]", "c = m / (")
    expect(page.locator("#typeset")).to_contain_text("character 10")
    expect(page.locator("#answer")).not_to_contain_text("U =")
    page.fill("[name=equation]", "c = m * f")
    expect(page.locator("[name=input-V-value]")).to_be_hidden()
    page.select_option("[name=input-f-kind]", "link")
    page.select_option("[name=input-f-measurand]", str(balance.pk))
    page.select_option("[name=input-f-link]", f"series:{controls.pk}:relative")
    page.fill("[name=input-f-value]", "1")
    page.fill("[name=equation]", "c = m * f / V")
    expect(page.locator("[name=input-V-amount]")).to_have_value("0,8")
    expect(page.locator("#answer")).to_contain_text("U = 12.8 %")

    for name, value in {"first": "m", "second": "V", "r": "1"}.items():
        page.locator(f"[name=correlation-{name}]").first.fill(value)
    expect(page.locator(".correlation")).to_have_count(2)
    expect(page.locator("#preview")).to_contain_text("Correlated with")
    press(page, "Save")
    expect(page.locator("#monte-carlo")).to_contain_text("1000000")
    assert build.budget(measurand).live["result"]["u_pct"] == pytest.approx(17**0.5)
