"""Opening a form and saving it at once changes no value, whatever the decimal mark."""

from django.apps import apps
from django.db import transaction
from django.db.models import Min
from django.urls import reverse
from django.utils import translation

from tests import build
from tests.conftest import signed_in
from tests.crawling import unchanged_form
from tests.routes.site import all_routes, small_laboratory
from uncertainty.actions.qc import save_lot
from uncertainty.examples import add_examples
from uncertainty.keeping.verification import verify
from uncertainty.models import Budget, ControlLot, QCSeries, Record, Study
from uncertainty.procedures import CATALOGUE

OTHER_EDITORS = {"laboratory", "result_correct", "budget_sources"}
AS_TYPED = {"edition", "text", "table"}
"""These keep the typing itself, so they follow the decimal mark."""


def edits(route):
    """The routes' own studies have no table, so those of the examples stand in."""
    return (route.endswith("_edit") and route != "study_edit") or route in OTHER_EDITORS


def stored():
    values = {}
    for model in (each for each in apps.get_models() if issubclass(each, Record)):
        left_out = AS_TYPED | set(model.DERIVED) - {"result"}
        names = {field.attname for field in model._meta.concrete_fields} - left_out
        for row in model.objects.values(*names):
            if model is Study:  # a form writes out the defaults that an example leaves unsaid
                row["inputs"] = CATALOGUE[row["procedure"]].inputs(**row["inputs"]).model_dump()
            if model is Budget:
                row["live"] = row["live"]["result"]
            values.update({(model.__name__, row["id"], name): row[name] for name in names})
    return values


def forms_with_numbers_that_look_like_thousands():
    measurand = build.measurand("Looks like thousands", lod=1.234, loq=12.345, range_low=12.345, range_high=1234.0)
    series = build.series(measurand, QCSeries.Kind.REFERENCE)
    lot = save_lot(build.ACTOR, ControlLot(series=series, code="L", reference_value=123.456, reference_U=1.234))
    result, *_ = build.enter(series, [123.456, 124.001, 122.999], lot="L")
    groups = [[1.234, 1.235], [1234.0, 1.236], [12.345, 1234.5]]
    study = build.study(measurand, "precision", groups=groups)
    table = [[f"Day {day}", *group] for day, group in enumerate(groups)]
    Study.objects.filter(pk=study.pk).update(table=table, choices={"groups": "days"})
    component = build.stated(build.budget(measurand), 1.234)
    records = {"measurand": measurand, "lot": lot, "study": study, "component": component}
    return [*((f"{name}_edit", (record.pk,)) for name, record in records.items()), ("result_correct", (result.pk,))]


def forms_of_the_examples():
    studies = Study.objects.filter(measurand__method__is_example=True)
    studies = studies.values("procedure").annotate(first=Min("pk")).values_list("first", flat=True)
    equations = [budget.pk for budget in Budget.objects.all() if budget.equation]
    return [*(("study_edit", (pk,)) for pk in studies), *(("equation_edit", (pk,)) for pk in equations)]


def test_saving_each_form_unchanged_keeps_its_values_in_both_languages(db):
    site = small_laboratory()
    forms = [(route.name, route.args) for route in all_routes(site) if edits(route.name) and "qa_manager" in route.get]
    add_examples(build.ACTOR)
    forms += forms_of_the_examples() + forms_with_numbers_that_look_like_thousands()
    user, faults = site.users["qa_manager"], []
    for user.language in ("en", "es"):
        user.save()
        client, before = signed_in(user), stored()
        for address in (reverse(name, args=args) for name, args in forms):
            with transaction.atomic():
                answer = client.post(address, unchanged_form(client.get(address)) | {"reason": "No change."})
                after = stored()
                transaction.set_rollback(True)
            found = [(key, before.get(key), after[key]) for key in after if after[key] != before.get(key)][:3]
            if answer.status_code != 302:
                found.append(answer.context["form"].errors.as_text() or "refused")
            faults += [(user.language, address, fault) for fault in found]
    assert not faults, "\n".join(map(str, faults))


def test_what_is_calculated_and_stored_does_not_depend_on_the_language(db):
    with translation.override("es"):
        all_routes(small_laboratory())
        add_examples(build.ACTOR)
    assert [str(fault) for check in verify().checks for fault in check.faults] == []
