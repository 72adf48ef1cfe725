from urllib.parse import unquote, urljoin

import lxml.html
import pytest
from django.urls import reverse

from tests.pages import text
from tests.routes.site import all_routes, small_laboratory
from uncertainty import manual

PAGES = sorted(name for name in manual.files() if name.endswith(".md"))


def links(name):
    found = lxml.html.fromstring(manual.page(name).html).xpath("//@href | //@src")
    return [urljoin(name, unquote(link)) for link in found if "://" not in link]


def exists(link):
    name, _, anchor = link.partition("#")
    return name in manual.files() and (not anchor or f'id="{anchor}"' in manual.page(name).html)


def test_every_link_in_the_manual_and_to_it_leads_somewhere():
    assert [(name, link) for name in PAGES for link in links(name) if not exists(link)] == []
    assert [topic for topic in manual.TOPICS if not exists(topic)] == []


def test_the_contents_list_every_page():
    assert set(PAGES) - {link.partition("#")[0] for link in links(manual.CONTENTS)} == {manual.CONTENTS}


def test_every_page_of_the_app_has_a_topic(db):
    pages = {route.name for route in all_routes(small_laboratory()) if route.get and ":" not in route.name}
    general = {"help", "healthz", "setup", "sign_in", "work_done", "retire", "restore"}
    assert {name for name in pages - general if manual.topic_of(name) == manual.CONTENTS} == set()


def test_a_page_links_to_its_help(as_analyst):
    (link,) = lxml.html.fromstring(as_analyst.get(reverse("study_trials")).content).xpath("//a[.='Help']/@href")
    assert "Which study" in text(as_analyst.get(link))


@pytest.mark.parametrize("name", ["../README.md", "../pyproject.toml", "images", "/etc/hostname", "missing.md"])
def test_nothing_but_the_manual_is_served(as_analyst, name):
    assert as_analyst.get(f"/help/{name}").status_code == 404
