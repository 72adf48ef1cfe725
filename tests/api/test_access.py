import hashlib
import re

import pytest
from django.db import OperationalError, transaction
from django.test import Client
from django.urls import reverse

from tests import build, pages
from tests.api.calling import Caller, draft, run, sample, spike
from tests.conftest import signed_in
from tests.results import samples
from tests.routes.site import small_laboratory
from uncertainty.actions.accounts import save_account
from uncertainty.api.urls import api
from uncertainty.budgeting.frozen import fingerprint
from uncertainty.models import AuditEvent, BudgetVersion, Laboratory, QCResult, Role, Token

pytestmark = pytest.mark.django_db
UNAUTHENTICATED = (401, "unauthenticated", None)


def operations():
    paths = api.get_openapi_schema(path_prefix="/api/v1/")["paths"]
    return {each["operationId"]: (verb.upper(), path) for path, verbs in paths.items() for verb, each in verbs.items()}


def calls(site, reader):
    """For each operation but the procedures: a record's id, and a body that a permitted role succeeds with."""
    measurand, result = site.measurand, site.series.results.first()
    issued = samples.issued(samples.result(measurand, 0.4))
    drafted = samples.draft(samples.result(measurand, 0.4), sample_code="S-2")
    material = build.series(build.measurand("Diazinon"))
    build.enter(site.series, [0.46], first=21, spike_level=0.5)
    budget, reasoned = build.budget(measurand), {"edition": 1, "reason": "A slip."}
    reads = {
        **dict.fromkeys(["get_caller", "list_procedures", "list_methods", "list_measurands", "list_series"]),
        **dict.fromkeys(["list_runs", "list_qc_results", "list_budgets", "list_versions", "list_reports"]),
        **dict.fromkeys(["get_budget", "get_budget_pdf"], budget.pk),
        **dict.fromkeys(["get_version", "get_version_pdf", "get_version_content"], site.approved.pk),
        **dict.fromkeys(["get_report", "get_report_pdf", "get_report_content"], issued.pk),
        "list_specifications": None,
        "get_method": measurand.method_id,
        "get_measurand": measurand.pk,
        "get_series": site.series.pk,
        "get_run": result.run_id,
        "get_qc_result": result.pk,
    }
    changes = {
        "create_method": (None, {"code": "M-2", "title": "Metals"}),
        "edit_method": (measurand.method_id, {"edition": 1, "title": "Pesticides"}),
        "create_measurand": (None, {"method_id": measurand.method_id, "analyte": "Pb", "matrix": "Soil", "unit": "%"}),
        "edit_measurand": (measurand.pk, {"edition": 1, "loq": 0.02}),
        "create_series": (None, {"measurand_id": measurand.pk, "name": "Blank", "kind": "blank"}),
        "create_lot": (material.pk, {"code": "L1"}),
        "push_run": (None, run(spike(0.45))),
        "correct_qc_result": (result.pk, reasoned | {"value": 0.44}),
        "exclude_qc_result": (result.pk, reasoned),
        "include_qc_result": (result.pk, reasoned),
        "submit_budget": (budget.pk, {"fingerprint": fingerprint(budget.live), "correct_for_bias": False}),
        "create_report": (None, draft({"values": [0.4]}, sample_code="S-3")),
        "replace_draft": (drafted.pk, draft({"values": [0.5]}, edition=1)),
        "issue_report": (drafted.pk, {"fingerprint": reader.get(f"/reports/{drafted.pk}")["fingerprint"]}),
        "amend_report": (issued.pk, {"reason": "A wrong address."}),
        "discard_draft": (drafted.pk, reasoned),
    }
    return {name: (pk, None) for name, pk in reads.items()} | {
        "state_results": (None, sample({"values": [1]}))
    }, changes


@pytest.mark.parametrize("who", ["analyst", "qa_manager", "auditor", "administrator"])
def test_each_operation_admits_only_its_roles(who):
    site, served, found = small_laboratory(), operations(), {}
    caller = Caller(site.users[who])
    reads, changes = calls(site, caller)
    assert {name for name in served if not name.startswith("calculate_")} == {*reads, *changes, "import_file"}
    # It takes a form, not JSON: a permitted role gets as far as being asked for the file.
    status, _, _ = caller.fault(f"/methods/{site.measurand.method_id}/imports")
    assert status == (422 if who in ("analyst", "qa_manager") else 403)
    for name, (pk, body) in (reads | changes).items():
        verb, path = served[name]
        with transaction.atomic():
            events = AuditEvent.objects.count()
            status = caller.send(verb, path.format(id=pk), body).status_code
            if name in reads or status == 403:
                assert AuditEvent.objects.count() == events, name
            transaction.set_rollback(True)
        found[name] = "admitted" if status in (200, 201) else status
    may_edit = who in ("analyst", "qa_manager")
    assert found == dict.fromkeys(reads, "admitted") | dict.fromkeys(changes, "admitted" if may_edit else 403)


def test_no_operation_takes_a_session_or_an_unknown_token(as_qa_manager):
    for verb, path in operations().values():
        response = as_qa_manager.generic(verb, path.format(id=1))
        assert (response.status_code, response["WWW-Authenticate"]) == (401, "Bearer"), path
        assert Caller(secret="incerta_0").fault(path.format(id=1), method=verb) == UNAUTHENTICATED


def test_a_token_neither_approves_nor_opens_a_page():
    site = small_laboratory()
    caller = Caller(site.users["qa_manager"])
    assert caller.fault(f"/versions/{site.version.pk}/approve", {}) == (404, "not_found", None)
    assert caller.fault(f"/versions/{site.version.pk}", {"status": "approved"}, "PATCH") == (405, "wrong_method", None)
    program = Client(headers={"Authorization": f"Bearer {caller.secret}"})
    program.post(site.version.get_absolute_url(), {"approve": "", "open_reason": "None."})
    assert BudgetVersion.objects.get(pk=site.version.pk).status == "submitted"
    assert program.get(reverse("tokens")).status_code == 302


def test_a_token_follows_its_role_and_ends_with_its_account(lims, analyst, spikes):
    build.account(Role.QA_MANAGER, is_administrator=True)
    analyst.role = Role.AUDITOR
    save_account(build.ACTOR, analyst)
    assert lims.fault("/runs", run(spike(0.45))) == (403, "forbidden", None)
    for analyst.is_active in (False, True):
        save_account(build.ACTOR, analyst)
        assert lims.fault("/me", method="GET") == UNAUTHENTICATED


def test_a_token_is_shown_once_stored_as_a_hash_and_revoked(as_analyst):
    typed = {"name": "LIMS", "password": build.PASSWORD}
    made = as_analyst.post(reverse("tokens"), typed)
    secret = re.search(r"incerta_[0-9a-f]{64}", pages.text(made))[0]
    assert "no-store" in made["Cache-Control"]
    assert secret not in pages.text(as_analyst.post(reverse("tokens"), typed, follow=True))
    token = Token.objects.get()
    assert token.sha256 == hashlib.sha256(secret.encode()).hexdigest()
    kept = str([*Token.objects.values(), *AuditEvent.objects.values(), dict(as_analyst.session), as_analyst.cookies])
    assert secret not in kept
    assert Caller(secret=secret).get("/me")["role"] == "analyst"
    as_analyst.post(reverse("token_revoke", args=[token.pk]))
    assert Caller(secret=secret).fault("/me", method="GET") == UNAUTHENTICATED
    assert [each.action for each in AuditEvent.objects.filter(label="LIMS").order_by("pk")] == ["created", "retired"]


@pytest.mark.parametrize("password", ["", "a guess"])
def test_making_a_token_needs_the_password(as_analyst, password):
    assert "password" in as_analyst.post(reverse("tokens"), {"name": "A", "password": password}).context["form"].errors
    assert not Token.objects.exists()


def test_only_an_administrator_sees_and_revokes_the_tokens_of_others(lims, as_qa_manager):
    administrator = signed_in(build.account(Role.AUDITOR, is_administrator=True))
    assert "Test 0" not in pages.text(as_qa_manager.get(reverse("tokens")))
    assert "Test 0" in pages.text(administrator.get(reverse("tokens")))
    administrator.post(reverse("token_revoke", args=[Token.objects.get().pk]))
    assert lims.fault("/me", method="GET") == UNAUTHENTICATED


def test_calls_neither_time_out_nor_keep_a_session_alive(lims, as_qa_manager, settings):
    for settings.IDLE_MINUTES in (60, -1):
        response = as_qa_manager.get("/api/v1/me", headers={"Authorization": f"Bearer {lims.secret}"})
        assert (response.json()["username"], dict(response.cookies)) == ("analyst", {})


@pytest.mark.parametrize("failing", [(Laboratory, "current"), (AuditEvent, "save")])
def test_a_failing_database_is_a_503_and_the_retry_succeeds(lims, spikes, monkeypatch, failing):
    def fail(*arguments):
        raise OperationalError("the connection was closed")

    with monkeypatch.context() as patch:
        patch.setattr(*failing, fail)
        response = lims.send("POST", "/runs", run(spike(0.45)), "key")
    assert (response.status_code, response["Retry-After"]) == (503, "10")
    assert response.json()["error"]["code"] == "unavailable"
    lims.post("/runs", run(spike(0.45)), "key")
    assert QCResult.objects.filter(run__batch="B1").count() == 1
