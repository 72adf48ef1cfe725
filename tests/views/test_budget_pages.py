"""The guide, the budget's page and its print, and approving with a password."""

import pytest
from django.urls import reverse

from tests import build
from tests.budgeting import given
from tests.build import ACTOR, PASSWORD
from tests.pages import pdf_pages, text
from uncertainty.actions import versions
from uncertainty.actions.change import reload
from uncertainty.budgeting.routes import ROUTES

pytestmark = pytest.mark.django_db


def address(name, measurand, query=""):
    return reverse(name, args=[build.budget(measurand).pk]) + query


def post(client, name, measurand, query="", **fields):
    return client.post(address(name, measurand, query), {"edition": build.budget(measurand).edition} | fields)


@pytest.mark.parametrize(
    ("password", "said"), [("", "Give your password to approve."), ("wrong", "This is not your password.")]
)
def test_approval_asks_for_the_password_again(as_qa_manager, measurand, password, said):
    build.chlorpyrifos(measurand)
    version = versions.submit(ACTOR, build.budget(measurand))
    form = {"approve": "", "open_reason": "Milled whole."}
    page = text(as_qa_manager.post(version.get_absolute_url(), form | {"password": password}))
    assert said in page
    assert "Milled whole." in page
    assert reload(version).status == "submitted"
    as_qa_manager.post(version.get_absolute_url(), form | {"password": PASSWORD})
    assert reload(version).status == "approved"


def test_submitting_asks_what_to_do_about_a_significant_bias(as_analyst, measurand):
    build.chlorpyrifos(measurand)
    form = as_analyst.get(address("budget_submit", measurand)).context["form"].initial
    assert "is significant" in text(post(as_analyst, "budget_submit", measurand, **form))
    assert not build.budget(measurand).versions.exists()
    post(as_analyst, "budget_submit", measurand, **form, bias="corrected")
    assert build.budget(measurand).versions.get().content["result"]["correction_factor"] == pytest.approx(1400 / 1201)


def test_looking_at_routes_changes_nothing(as_analyst, measurand):
    build.chlorpyrifos(measurand)
    before = build.budget(measurand).live
    assert "U = 53.7 %" in text(as_analyst.get(address("budget_guide", measurand)))
    for route in ROUTES:
        assert as_analyst.get(address("budget_route", measurand, f"?route={route}")).status_code == 200
    assert as_analyst.get(address("budget_route", measurand, "?route=other")).status_code == 404
    assert build.budget(measurand).live == before


@pytest.mark.parametrize(
    "figures", [{"s_r": "5", "s_R": "3"}, {"s_r": "3"}, {"s_r": "0", "s_R": "3"}, {"s_r": "nan", "s_R": "3"}]
)
def test_impossible_published_figures_are_refused(as_analyst, measurand, figures):
    response = post(as_analyst, "budget_route", measurand, "?route=standard", published_scale="relative", **figures)
    assert set(response.context["form"].errors) & {"s_r", "s_R"}
    assert build.budget(measurand).route == ""


def test_the_defaults_range_can_be_changed_and_its_k_cannot(as_analyst, measurand):
    given.take(measurand, "default")
    post(as_analyst, "budget_edit", measurand, range_low="0,1", range_high="2", coverage="fixed", fixed_k="3")
    budget = build.budget(measurand)
    assert (budget.levels, budget.U_pct, budget.coverage) == ((0.1, 2), 50, "codex")


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("levels", [(None, None), (0.0, 20.0), (-5.0, 20.0)], ids=["no range", "from 0", "below 0"])
def test_every_route_shows_and_prints_with_no_data_and_with_all(as_analyst, route, levels):
    measurand, base = build.measurand(range_low=levels[0], range_high=levels[1]), build.measurand("Lead")
    build.chlorpyrifos(base)
    given.take(measurand, route, **{"base_budget": build.budget(base).pk} if route == "modified" else {})

    def looks():
        names = ("budget", "budget_print", "budget_guide", "budget_sources", "budget_bias", "budget_submit")
        return {as_analyst.get(address(name, measurand)).status_code for name in names}

    assert looks() == {200}
    given.groups(measurand, "laboratories")
    given.groups(measurand, "days")
    given.rounds(measurand, [9, 11, 10.2])
    assert looks() == {200}


def test_the_print_gives_the_answer_first_and_then_its_defence(as_analyst, measurand):
    given.take(measurand, "proficiency")
    given.rounds(measurand, [9, 11] * 3)
    pages = pdf_pages(as_analyst.get(reverse("version_pdf", args=[build.approve(measurand).pk])).content)
    parts = ["U = 40.0 %", "Approved with open sources", "Components", "Completeness", "U by level", "from outside"]
    places = [" ".join(pages).index(part) for part in parts]
    assert places == sorted(places)
