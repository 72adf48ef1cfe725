import re

import pytest
from django.urls import reverse

from tests import build

pytestmark = pytest.mark.django_db


def marked(response):
    return re.findall(r'<a class="nav-link" href="[^"]*" aria-current="true">([^<]*)<', response.text)


@pytest.mark.parametrize(
    ("route", "sections"),
    [("home", ["Home"]), ("study_trials", ["Try a study"]), ("sampling_studies", ["Sampling"]), ("tokens", [])],
)
def test_the_navigation_marks_the_section_of_the_page(as_analyst, route, sections):
    assert marked(as_analyst.get(reverse(route))) == sections


def test_a_saved_study_lies_under_methods(as_analyst):
    study = build.study(build.measurand(), "precision", groups=[[1.0, 1.2], [1.4, 1.5]])
    assert marked(as_analyst.get(study.get_absolute_url())) == ["Methods"]


def test_cancelling_a_new_record_goes_back_to_its_list(as_analyst):
    assert f'href="{reverse("sampling_plans")}">Cancel<' in as_analyst.get(reverse("sampling_plan_new")).text


@pytest.mark.parametrize(("language", "tutorial"), [("en", "first-steps.md"), ("es", "es/first-steps.md")])
def test_an_empty_home_page_offers_importing_and_the_tutorial(as_analyst, language, tutorial):
    page = as_analyst.get(reverse("home"), headers={"accept-language": language}).text.partition("<main")[2]
    assert reverse("import_new") in page
    assert reverse("help", args=[tutorial]) in page


def test_the_check_of_the_records_is_reached_from_the_dashboard_and_prints_under_the_laboratorys_name(as_qa_manager):
    build.method()
    assert reverse("integrity") in as_qa_manager.get(reverse("home")).text.partition("<main")[2]
    page = as_qa_manager.get(reverse("integrity"), {"run": ""}).text
    assert "data-print" in page
    assert '<p class="letterhead"><span>Test laboratory<' in page


@pytest.mark.parametrize(
    ("form", "listed"),
    [("import_new", "imports"), ("specifications_import", "specifications"), ("report_new", "reports")],
)
def test_cancel_leads_back_to_the_list(as_analyst, form, listed):
    assert f'href="{reverse(listed)}">Cancel<' in as_analyst.get(reverse(form)).text
