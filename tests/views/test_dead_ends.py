"""Pages of methods, budgets and studies offer only what can be done, and say what cannot before it is tried."""

import lxml.html
import pytest
from django.urls import resolve, reverse

from tests import build
from tests.budgeting.given import PAIRS
from tests.equations.building import from_starter
from tests.pages import text
from uncertainty.actions import records
from uncertainty.actions.budgets import set_route
from uncertainty.models import Component, Matrix

pytestmark = pytest.mark.django_db


def links(client, record):
    page = lxml.html.fromstring(client.get(record.get_absolute_url()).content)
    found = [each.split("?")[0].split("#")[0] for each in page.xpath("//main//a/@href")]
    return {resolve(each).view_name: each for each in found if each}


def test_a_retired_measurand_and_method_offer_no_change(as_analyst, measurand):
    changes = {"measurand_edit", "series_new", "study_choose", "budget_guide", "method_edit", "measurand_new"}
    assert changes <= {*links(as_analyst, measurand), *links(as_analyst, measurand.method)}
    records.retire(build.ACTOR, measurand.method, "Replaced")
    assert not changes & {*links(as_analyst, measurand), *links(as_analyst, measurand.method)}


def test_an_unused_study_leads_straight_to_its_component(as_analyst, measurand):
    build.study(measurand, "precision", groups=PAIRS)
    study = build.study(measurand, "consensus", values=[9.0, 10.0, 11.0, 10.5, 9.5])
    assert not Component.objects.filter(study=study).exists()
    form = as_analyst.get(links(as_analyst, study)["component_new"]).context["form"]
    assert (form.instance.study, form.instance.budget) == (study, build.budget(measurand))


def test_an_equation_takes_no_study_as_a_component(as_analyst, measurand):
    from_starter(measurand, "standard-solution")
    study = build.study(measurand, "precision", groups=PAIRS)
    assert "as a component" not in text(as_analyst.get(study.get_absolute_url()))


@pytest.mark.parametrize(("route", "has_settings"), [("default", False), ("horwitz", True)])
def test_only_a_route_with_settings_links_to_them(as_analyst, measurand, route, has_settings):
    set_route(build.ACTOR, build.budget(measurand), route)
    assert ("budget_route" in links(as_analyst, build.budget(measurand))) == has_settings


def test_a_budget_with_no_range_says_how_to_get_one_for_another_range(as_analyst):
    measurand = build.measurand(range_low=None, range_high=None)
    build.stated(build.budget(measurand), 5, "precision")
    budget = build.budget(measurand)
    assert "or to add a budget for another range" in text(as_analyst.get(budget.get_absolute_url()))
    assert "budget_new" not in links(as_analyst, budget)


def test_the_statement_page_says_that_there_is_no_U_before_anything_is_typed(as_analyst, measurand):
    address = reverse("statement", args=[measurand.pk])
    assert "The budget has no U yet" in text(as_analyst.get(address))
    build.chlorpyrifos(measurand)
    assert "Open the budget" not in text(as_analyst.get(address))


@pytest.mark.parametrize("route", ["methods", "matrices", "sampling_plans", "sampling_studies", "sampling_start"])
def test_a_search_that_finds_nothing_does_not_say_that_the_list_is_empty(as_analyst, measurand, route):
    assert "Nothing matches." in text(as_analyst.get(reverse(route), {"q": "zzz"}))


def test_many_sampling_studies_need_their_matrix(as_analyst, measurand):
    table = "Analyte,Target,S1A1,S1A2,S2A1,S2A2\nLead,A,1,2,3,4\nLead,B,2,3,5,6\nLead,C,4,5,3,2"
    given = {"method": measurand.method_id, "pasted": table, "unit": "mg/kg", "unknown": "add", "runs": "same"}
    response = as_analyst.post(reverse("sampling_batch"), given | {"title": "Field", "date": "2025-03-03"})
    assert not Matrix.objects.filter(name="").exists()
    assert list(response.context["form"].errors) == ["matrix_name"]
