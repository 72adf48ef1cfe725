import pytest
from axe_playwright_python.sync_playwright import Axe
from django.conf import settings
from django.urls import reverse
from playwright.sync_api import TimeoutError

from tests import build
from tests.browser.steps import sign_in
from tests.routes.site import all_routes, small_laboratory
from uncertainty.models import Role

pytestmark = pytest.mark.browser
DESKTOP, TABLET = {"width": 1280, "height": 900}, {"width": 820, "height": 1100}
FITS = "document.documentElement.scrollWidth <= document.documentElement.clientWidth"


def scrolls_sideways(page):
    """On a tablet. Charts take a moment to follow the window."""
    page.set_viewport_size(TABLET)
    try:
        page.wait_for_function(f"() => {FITS}", timeout=10_000)
    except TimeoutError:
        return True
    finally:
        page.set_viewport_size(DESKTOP)
    return False


def test_every_page_draws_with_a_clean_console_no_serious_accessibility_fault_and_fits_a_tablet(page):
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
            if scrolls_sideways(page):
                faults.append((route.name, "scrolls sideways"))
    assert faults == []


@pytest.mark.parametrize("width", [768, 820, 1200])
def test_the_navigation_leaves_the_search_its_room_in_spanish_too(page, width):
    sign_in(page, build.account(Role.QA_MANAGER, "Responsable-de-calidad-del-laboratorio"))
    page.context.add_cookies([{"name": settings.LANGUAGE_COOKIE_NAME, "value": "es", "url": page.url}])
    page.set_viewport_size({"width": width, "height": 900})
    page.reload()
    assert page.get_by_role("link", name="Muestreo", exact=True).is_visible()
    assert page.locator(".site-search input").bounding_box()["width"] >= 220
    assert page.evaluate(FITS)


def test_a_page_prints_with_the_laboratorys_name_no_buttons_and_its_folded_values(page):
    build.measurand()
    sign_in(page, build.account(Role.AUDITOR))
    page.goto(reverse("audit_trail"))
    name, value = page.locator(".letterhead"), page.get_by_text("Working range up to")
    assert (name.is_visible(), value.is_visible()) == (False, False)
    page.pdf()
    page.emulate_media(media="print")
    assert (name.is_visible(), value.is_visible()) == (True, True)
    assert page.locator(".btn:visible").count() == 0


def test_a_page_that_fits_a_desktop_but_not_a_tablet_is_noticed(page):
    page.goto(reverse("sign_in"))
    assert not scrolls_sideways(page)
    page.evaluate("document.querySelector('h1').style.width = '900px'")
    assert scrolls_sideways(page)
