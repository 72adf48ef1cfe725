"""No value in an address or a form brings a server error."""

import lxml.html
import pytest
from django.db import transaction
from django.http import QueryDict
from django.urls import reverse

from tests import build
from tests.conftest import signed_in
from tests.crawling import is_html
from tests.routes.site import all_routes, small_laboratory
from uncertainty.models import Role

pytestmark = pytest.mark.django_db

LEFT_OUT = ("sign_out", "backup", "validation", "integrity")
"""These read no value, and end the session or take long."""
HUGE = "9" * 30
ODD = {
    "date": ["0001-01-01", "9999-12-31"],
    "datetime-local": ["0001-01-01T00:00", "9999-12-31T23:59"],
    "number": ["0", "-1", "1e-30", "1e30"],
    "text": ["a\0b", "²", HUGE],
}
ODD_IN_ADDRESSES = ["0", "-1", "²", HUGE, "a\0b", *ODD["date"]]
ORDINARY = {"date": "2025-06-02", "datetime-local": "2025-06-02T10:00", "number": "1", "text": "x"}


@pytest.fixture
def routes():
    site = small_laboratory()
    return [route for route in all_routes(site) if ":" not in route.name and route.name not in LEFT_OUT]


@pytest.fixture
def client(routes):
    return signed_in(build.account(Role.QA_MANAGER, "both", is_administrator=True))


def fault_of(send, address, values):
    with transaction.atomic():
        try:
            status = send(address, values).status_code
        except Exception as error:
            status, fault = 500, repr(error)[:200]
        else:
            fault = status
        transaction.set_rollback(True)
    return [(address, fault)] * (status >= 500)


def names_asked_for(client, address):
    """The parameters that the view and its templates look for."""
    asked = set()

    def noting(look_up):
        def noted(query, name, *args, **kwargs):
            asked.add(name)
            return look_up(query, name, *args, **kwargs)

        return noted

    with pytest.MonkeyPatch.context() as patch:
        for method in ("__getitem__", "__contains__", "getlist"):
            patch.setattr(QueryDict, method, noting(getattr(QueryDict, method)))
        page = client.get(address)
    if is_html(page) and page.content:
        asked.update(lxml.html.fromstring(page.content).xpath("//main//form[not(@method='post')]//@name"))
    return asked


def test_odd_values_in_an_address(client, routes):
    faults, tried = [], set()
    for address in (reverse(route.name, args=route.args) for route in routes if route.get):
        names = names_asked_for(client, address)
        tried |= names
        for value in ODD_IN_ADDRESSES if names else []:
            faults += [(*each, value) for each in fault_of(client.get, address, dict.fromkeys(names, value))]
    assert not faults, "\n".join(map(str, faults))
    assert {"page", "sort", "method", "first", "row", "values"} <= tried


def test_odd_ids_in_a_path(client, routes):
    faults = []
    for route in routes:
        for place in (place for place, each in enumerate(route.args) if isinstance(each, int)):
            for number in (0, HUGE):
                address = reverse(route.name, args=[*route.args[:place], number, *route.args[place + 1 :]])
                status = (client.get if route.get else client.post)(address).status_code
                faults += [(address, status)] * (status != 404)
    assert not faults, "\n".join(map(str, faults))


def kind_of(field):
    if field.get("inputmode") == "decimal":
        return "number"
    return field.get("type") if field.get("type") in ODD else "text"


def filled_in(form):
    """As the page offers it, with something ordinary in each required field."""
    values = {}
    for name, value in form.form_values():
        values.setdefault(name, []).append(value or "")
    for field in form.xpath(".//*[@name and @required]"):
        if not any(values.get(field.name, [])):
            choices = field.xpath(".//option/@value") or field.xpath("@value")
            values[field.name] = [choices[-1] if choices else ORDINARY[kind_of(field)]]
    return values


def test_odd_values_in_a_form(client, routes):
    faults, tried = [], set()
    for address in (reverse(route.name, args=route.args) for route in routes if route.get and route.post):
        page = client.get(address)
        if page.status_code != 200:
            continue
        for form in lxml.html.fromstring(page.content).xpath("//main//form[@method='post']"):
            target, ordinary = form.get("action") or address, filled_in(form)
            fields = form.xpath(".//*[self::input or self::select or self::textarea][@name][not(@type='file')]")
            for kind, values in ODD.items():
                names = {field.name for field in fields if kind_of(field) == kind} - {"csrfmiddlewaretoken"}
                tried |= names
                for value in values if names else []:
                    sent = ordinary | dict.fromkeys(names, value)
                    faults += [(*each, value) for each in fault_of(client.post, target, sent)]
    assert not faults, "\n".join(map(str, faults))
    assert {"valid_from", "edition", "range_low", "started_at"} <= tried
