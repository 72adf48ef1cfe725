import hashlib
import json
from math import hypot, sqrt
from statistics import mean, stdev

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests import build, pages
from tests.api.calling import succeeded
from tests.results import samples
from uncertainty.actions import versions
from uncertainty.examples import add_examples
from uncertainty.models import AuditEvent, Budget, BudgetVersion, Method, Report

pytestmark = pytest.mark.django_db
LISTS = ["methods", "measurands", "series", "runs", "qc-results", "budgets", "versions", "specifications", "reports"]


@pytest.mark.parametrize("language", ["en", "es"])
def test_an_edit_changes_only_what_it_names(lims, measurand, language):
    before = lims.get(f"/measurands/{measurand.pk}")
    edit = {"edition": 1, "lod": 0, "loq": 1.234, "reason": "Validated again."}
    after = succeeded(lims.send("PATCH", f"/measurands/{measurand.pk}", edit, **{"Accept-Language": language}))
    assert after == before | {"edition": 2, "lod": 0, "loq": 1.234}
    assert AuditEvent.objects.get(action="changed").reason == "Validated again."
    assert lims.fault(f"/measurands/{measurand.pk}", edit, "PATCH") == (409, "stale", "edition")


def test_the_rules_of_the_pages_hold(lims, spikes):
    measurand = spikes.measurand
    new = {"method_id": measurand.method_id, "analyte": "Diazinon", "matrix": "Tomato", "unit": "mg/kg"}
    for method, path, body, field in [
        ("POST", "/methods", {"code": "m-1", "title": "Twin"}, "code"),
        ("POST", "/methods", {"code": "M-2", "title": "Extension", "kind": "ad_hoc"}, "base_id"),
        ("POST", "/methods", {"code": "M-2", "title": "Extension", "base_id": 10**12}, "base_id"),
        ("PATCH", f"/methods/{measurand.method_id}", {"edition": 1, "base_id": measurand.method_id}, "base_id"),
        ("PATCH", f"/methods/{measurand.method_id}", {"edition": 1, "title": None}, "title"),
        ("POST", "/measurands", new | {"analyte": "chlorpyrifos"}, "analyte"),
        ("POST", "/measurands", new | {"lod": 2, "loq": 1}, "loq"),
        ("POST", "/measurands", new | {"method_id": 10**12}, "method_id"),
        ("PATCH", f"/measurands/{measurand.pk}", {"edition": 1, "unit": "µg/kg"}, "unit"),
    ]:
        assert lims.fault(path, body, method) == (422, "refused", field)
    twin = {"measurand_id": measurand.pk, "name": "spikes", "kind": "spike"}
    assert lims.fault("/series", twin) == (409, "already_entered", "name")


def test_paging_gives_each_record_once_while_more_are_added(lims):
    for number in range(5):
        build.method(f"M-{number}")
    page, codes = lims.get("/methods?limit=2"), []
    assert page["count"] == 5
    build.method("A-1")
    while codes.extend(each["code"] for each in page["items"]) or page["next"]:
        page = lims.get(page["next"])
    assert codes == ["M-0", "M-1", "M-2", "M-3", "M-4", "A-1"]
    assert [each["code"] for each in lims.get("/methods?code=m-3")["items"]] == ["M-3"]


@pytest.mark.parametrize("query", ["limit=0", "limit=501", "after=x", f"after={10**30}", "cdoe=M-1", "code=%00"])
def test_a_wrong_parameter_is_named(lims, query):
    assert lims.fault(f"/methods?{query}", method="GET") == (422, "refused", query.partition("=")[0])


def test_a_budget_is_submitted_as_it_was_read(lims, spikes):
    [budget] = lims.get(f"/budgets?measurand_id={spikes.measurand_id}")["items"]
    precision = 100 * stdev(build.RECOVERIES) / mean(build.RECOVERIES)
    bias = sqrt(mean((100 - recovery) ** 2 for recovery in build.RECOVERIES))
    assert budget["live"]["result"]["U_pct"] == pytest.approx(2 * hypot(precision, bias, spikes.spike_u_pct))
    address, seen = f"/budgets/{budget['id']}/versions", {"fingerprint": budget["fingerprint"]}
    assert lims.fault(address, {"fingerprint": "0" * 64}) == (409, "stale", "fingerprint")
    assert lims.fault(address, seen) == (422, "refused", "correct_for_bias")
    version = lims.post(address, seen | {"correct_for_bias": False})
    assert (version["status"], version["in_force"], version["submitted_by"]) == ("submitted", False, "Analyst")
    assert lims.send("POST", address, seen | {"correct_for_bias": False}).status_code in (409, 422)
    versions.approve(build.APPROVER, BudgetVersion.objects.get(), open_reason="No data.")
    assert lims.get(f"/budgets/{budget['id']}")["version_in_force_id"] == version["id"]
    content = lims.send("GET", f"/versions/{version['id']}/content").content
    assert hashlib.sha256(content).hexdigest() == version["sha256"]
    assert version["figures"]["result"]["U_pct"] == json.loads(content)["result"]["U_pct"]
    assert "Chlorpyrifos" in pages.pdf_pages(lims.send("GET", f"/versions/{version['id']}/pdf").content)[0]


def test_a_new_revision_takes_the_version_out_of_force(lims):
    measurand = samples.approved()
    assert lims.get("/versions")["items"][0]["in_force"]
    succeeded(lims.send("PATCH", f"/methods/{measurand.method_id}", {"edition": 1, "revision": "2"}))
    assert not lims.get("/versions")["items"][0]["in_force"]
    assert lims.get("/budgets")["items"][0]["version_in_force_id"] is None


def test_every_example_can_be_read_and_no_list_asks_once_for_each_record(lims):
    add_examples(build.ACTOR)
    for name in LISTS:
        with CaptureQueriesContext(connection) as queries:
            assert lims.get(f"/{name}?limit=500")["items"]
        assert len(queries) <= 5, name
    for name, model in {"methods": Method, "budgets": Budget, "versions": BudgetVersion, "reports": Report}.items():
        for pk in model.objects.values_list("pk", flat=True):
            assert lims.get(f"/{name}/{pk}")["id"] == pk
