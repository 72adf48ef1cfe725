import pytest
from playwright.sync_api import expect

from tests import build
from tests.browser.steps import fill, press, sign_in
from uncertainty.models import Role

pytestmark = pytest.mark.browser


def test_a_token_is_made_and_tried_on_the_reference_page(page, live_server):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    sign_in(page, build.account(Role.ANALYST))
    page.goto("/tokens/")
    fill(page, name="LIMS", password=build.PASSWORD)
    press(page, "Make the token")
    secret = page.inner_text("#secret")

    press(page, "API reference")
    page.get_by_role("button", name="Authorize", exact=True).click()
    page.locator(".modal-ux input").fill(secret)
    page.locator(".modal-ux button[type=submit]").click()
    page.locator(".modal-ux .btn-done").click()
    route = page.locator(".opblock", has=page.locator("[data-path='/api/v1/procedures/precision']"))
    route.locator(".opblock-summary-control").click()
    route.get_by_role("button", name="Try it out").click()
    route.get_by_role("button", name="Execute").click()
    expect(route.locator(".live-responses-table")).to_contain_text('"s_r": 1.2232')  # Codex's own example
    assert [url for url in asked if not url.startswith((live_server.url, "data:"))] == []
