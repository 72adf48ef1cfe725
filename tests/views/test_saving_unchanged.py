"""Opening a form and saving it at once changes no value, whatever the decimal mark."""

import pytest
from django.apps import apps
from django.db import transaction
from django.utils import translation

from tests import build
from tests.conftest import signed_in
from tests.crawling import crawl, unchanged_form
from tests.routes.site import all_routes, small_laboratory
from uncertainty.actions.qc import save_lot
from uncertainty.examples import add_examples
from uncertainty.keeping.verification import verify
from uncertainty.models import ControlLot, QCSeries, Record

OTHER_EDITORS = {"laboratory", "result_correct", "budget_sources"}
AS_TYPED = {"edition", "text", "table"}
"""These keep the typing itself, so they follow the decimal mark."""


def edits(route):
    return route.endswith("_edit") or route in OTHER_EDITORS


def stored():
    values = {}
    for model in (each for each in apps.get_models() if issubclass(each, Record)):
        left_out = AS_TYPED | set(model.DERIVED) - {"result"}
        for row in model.objects.values():
            values |= {(model.__name__, row["id"], name): row[name] for name in row.keys() - left_out}
    return values


def numbers_that_look_like_thousands():
    measurand = build.measurand("Looks like thousands", lod=1.234, loq=12.345, range_low=12.345, range_high=1234.0)
    series = build.series(measurand, QCSeries.Kind.REFERENCE)
    save_lot(build.ACTOR, ControlLot(series=series, code="L", reference_value=123.456, reference_U=1.234))
    build.enter(series, [123.456, 124.001, 122.999], lot="L")
    build.study(measurand, "precision", groups=[[1.234, 1.235], [1234.0, 1.236], [12.345, 1234.5]])
    build.stated(build.budget(measurand), 1.234)
    return measurand


@pytest.mark.parametrize("language", ["en", "es"])
def test_saving_each_form_unchanged_keeps_its_values(db, language):
    site = small_laboratory()
    editors = {route.name for route in all_routes(site) if edits(route.name) and "qa_manager" in route.get}
    add_examples(build.ACTOR)
    awkward = numbers_that_look_like_thousands()
    user = site.users["qa_manager"]
    user.language = language
    user.save()
    client, before, faults, tried = signed_in(user), stored(), [], set()

    def most(route):
        leads_to_forms = route in ("method", "measurand", "study", "budget", "series", "report", "sampling_plan")
        return 100 if leads_to_forms or route in ("study_edit", "component_edit", "equation_edit") else 3

    def pages_only(route):
        return 0 if route.endswith(("_pdf", "_print", "_new", "_try", "_worksheet", "history")) else most(route)

    forms = {
        address: (route, response)
        for start, limit in ((awkward.get_absolute_url(), lambda route: min(2, pages_only(route))), ("/", pages_only))
        for address, route, response in crawl(client, limit, start)
        if edits(route)
    }
    for address, (route, response) in forms.items():
        with transaction.atomic():
            answer = client.post(address, unchanged_form(response) | {"reason": "No change."})
            after = stored()
            transaction.set_rollback(True)
        tried.add(route)
        if answer.status_code != 302:
            faults.append((address, answer.context["form"].errors if "form" in answer.context else "refused"))
        faults += [(address, key, before.get(key), after[key]) for key in after if after[key] != before.get(key)][:3]
    assert faults == []
    assert editors - tried == set()


def test_what_is_calculated_and_stored_does_not_depend_on_the_language(db):
    with translation.override("es"):
        all_routes(small_laboratory())
        add_examples(build.ACTOR)
    assert [str(fault) for check in verify().checks for fault in check.faults] == []
