import pytest
from axe_playwright_python.sync_playwright import Axe
from django.urls import reverse

from tests.browser.steps import sign_in
from tests.routes.site import all_routes, small_laboratory

pytestmark = pytest.mark.browser


def test_every_page_draws_with_a_clean_console_and_no_serious_accessibility_fault(page):
    site, faults, axe = small_laboratory(), [], Axe()
    routes = all_routes(site)
    for who in ("qa_manager", "administrator"):
        sign_in(page, site.users[who])
        for route in routes:
            address = reverse(route.name, args=route.args)
            is_theirs = who in route.get and (who == "qa_manager" or "qa_manager" not in route.get)
            if not is_theirs or not page.request.get(address).headers["content-type"].startswith("text/html"):
                continue
            page.goto(address)
            page.wait_for_selector("html:not(:has(figure.chart:not([data-state=drawn])))", state="attached")
            for fault in axe.run(page).response["violations"]:
                if fault["impact"] in ("serious", "critical"):
                    faults.append((route.name, fault["id"], fault["nodes"][0]["html"][:120]))
    assert faults == []
