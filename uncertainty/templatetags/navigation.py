"""The site's sections, and the one in which a page lies."""

from typing import NamedTuple

from django import template
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from uncertainty.models import Laboratory, Record, User

register = template.Library()


class Section(NamedTuple):
    label: str
    address: str
    is_current: bool


@register.simple_tag
def sections(request: HttpRequest | str) -> list[Section]:
    """The page for a server's error is rendered with no request."""
    path = request.path if isinstance(request, HttpRequest) else ""
    listed = {
        "home": (_("Home"), "attention"),
        "methods": (_("Methods"), "methods measurands series lots results studies budgets components versions"),
        "control": (_("Quality control"), "control runs events"),
        "uncertainties": (_("Uncertainties"), "uncertainties"),
        "reports": (_("Test reports"), "reports reported"),
        "sampling_plans": (_("Sampling"), "sampling"),
        "study_trials": (_("Try a study"), "studies/try"),
    }
    routes = {f"/{start}/": route for route, (_label, starts) in listed.items() for start in starts.split()}
    longest = max(filter(path.startswith, routes), key=len, default="")
    current = "home" if path == "/" else routes.get(longest)
    return [Section(label, reverse(route), route == current) for route, (label, _starts) in listed.items()]


@register.simple_tag
def current_section(request: HttpRequest) -> Section | None:
    return next((section for section in sections(request) if section.is_current), None)


@register.filter
def may_open(user: User, record: Record) -> bool:
    """Anybody may read the history of an account or of the laboratory's settings, but their only page is a form."""
    if isinstance(record, User):
        return user.is_administrator
    return not isinstance(record, Laboratory) or user.may_approve
