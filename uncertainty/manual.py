"""The manual in docs/, and which part of it explains each page."""

from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import get_language
from markdown_it import MarkdownIt
from mdit_py_plugins.anchors import anchors_plugin

CONTENTS = "README.md"
TOPICS = {
    "dashboard.md": "home attention* uncertainties",
    "dashboard.md#search": "search",
    "quality-control.md#correcting": "run_correct result result_*",
    "quality-control.md#when-a-control-fails": "event*",
    "quality-control.md#do-two-results-agree": "agreement",
    "quality-control.md": "control run*",
    "overview.md": "method method_xlsx method_csv",
    "overview.md#many-budgets-at-once": "selection*",
    "control-charts.md": "series series_p* series_note",
    "control-charts.md#setting-limits": "series_limits method_limits",
    "control-charts.md#the-heat-map": "heat_map",
    "control-charts.md#reviewing-a-series": "series_review",
    "importing.md": "import*",
    "first-steps.md": "methods method_new measurand_new examples*",
    "basics.md": "method_edit measurand* matri* series* lot*",
    "api.md": "token*",
    "routes.md": "budget_guide budget_route budget_bias",
    "budgets.md": "budget* component* version* statement",
    "studies.md": "study* attachment*",
    "equations.md": "equation*",
    "test-reports.md": "report*",
    "decisions.md": "specification*",
    "sampling-plans.md": "sampling_plan* sampling_record* transfer* *picture* field_sheet",
    "sampling.md": "sampling*",
    "assessors.md": "audit* history validation",
    "keeping.md": "backup integrity",
    "installing.md": "account* password laboratory",
}
"""Patterns of route names. The first that fits wins."""


class Page(NamedTuple):
    title: str
    html: str


@cache
def files() -> dict[str, Path]:
    """Only these are ever served, so a name from an address never reaches the file system."""
    found = [*settings.MANUAL.rglob("*.md"), *settings.MANUAL.rglob("*.png")]
    return {path.relative_to(settings.MANUAL).as_posix(): path for path in found}


@cache
def page(name: str) -> Page:
    parser = MarkdownIt("js-default").use(anchors_plugin, max_level=3)  # tables on, raw HTML off
    _opening, title, _closing, *body = parser.parse(files()[name].read_text(encoding="utf-8"))
    for token in body:
        if token.type == "table_open":
            token.attrSet("tabindex", "0")  # it scrolls sideways, also by keyboard
    return Page(title.content.replace("`", ""), parser.renderer.render(body, parser.options, {}))


def topic_of(route: str) -> str:
    fitting = (name for name, patterns in TOPICS.items() if any(fnmatchcase(route, each) for each in patterns.split()))
    return next(fitting, CONTENTS)


def help_link(request: HttpRequest) -> dict[str, str]:
    """A context processor: the address of this page's help, in the reader's language where there is one."""
    name, mark, anchor = topic_of(request.resolver_match.view_name if request.resolver_match else "").partition("#")
    if (translated := f"{get_language()}/{name}") in files():
        return {"help_link": reverse("help", args=[translated])}
    return {"help_link": reverse("help", args=[name]) + mark + anchor}
