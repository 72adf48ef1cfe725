import re
import time

import pytest
from django.test import Client
from django.urls import reverse

from tests import build, pages
from uncertainty.actions.accounts import save_account, set_password
from uncertainty.models import QCResult

pytestmark = pytest.mark.django_db


def signs_in(username, password=build.PASSWORD, address="127.0.0.1"):
    return (
        Client(REMOTE_ADDR=address).post(reverse("sign_in"), {"username": username, "password": password}).status_code
        == 302
    )


def is_signed_in(client):
    return client.get(reverse("methods")).status_code == 200


def test_five_wrong_passwords_lock_that_name_on_that_computer_until_a_reset(analyst, qa_manager):
    for _ in range(5):
        signs_in("analyst", "wrong")
    assert not signs_in("analyst")
    assert signs_in("qa_manager")
    assert signs_in("analyst", address="127.0.0.2")
    set_password(build.ACTOR, analyst, "a new and longer one")
    assert signs_in("analyst", "a new and longer one")


def test_a_weak_password_is_refused(as_analyst):
    form = {"present": build.PASSWORD, "new_password": "password", "repeated": "password"}
    assert "too common" in pages.text(as_analyst.post(reverse("password"), form))


def test_an_idle_hour_signs_out_and_activity_does_not(as_analyst, monkeypatch):
    start = time.time()
    for minutes, expected in ((50, True), (100, True), (161, False)):
        monkeypatch.setattr(time, "time", lambda minutes=minutes: start + 60 * minutes)
        assert is_signed_in(as_analyst) == expected


def test_a_deactivated_account_loses_its_sessions_and_tokens_for_good(as_analyst, analyst):
    build.account(analyst.role, "administrator", is_administrator=True)
    token = analyst.tokens.create(name="LIMS", sha256="0" * 64)
    for is_active in (False, True):
        analyst.is_active = is_active
        save_account(build.ACTOR, analyst)
    token.refresh_from_db()
    assert token.retired
    assert not is_signed_in(as_analyst)


def hidden_fields(response):
    fields = {}
    form = response.content.decode().partition("<main")[2]
    for name, value in re.findall(r'type="hidden" name="([^"]+)" value="([^"]*)"', form):
        fields.setdefault(name, []).append(value)
    return fields


def test_a_filled_grid_outlives_its_session(analyst, measurand):
    client, address = Client(), reverse("series_enter", args=[build.series(measurand).pk])
    kept = hidden_fields(client.post(address, pages.cells(date=["2026-03-02", "2026-03-09"], result=["1,5", "1,7"])))
    kept = hidden_fields(client.post(address, kept | {"resume_username": "analyst", "resume_password": "wrong"}))
    assert not QCResult.objects.exists()
    client.post(address, kept | {"resume_username": "analyst", "resume_password": build.PASSWORD})
    assert sorted(QCResult.objects.values_list("value", flat=True)) == [1.5, 1.7]


@pytest.mark.parametrize(("origin", "offered"), [("http://testserver", True), ("http://elsewhere.invalid", False)])
def test_a_form_with_an_outdated_token_is_offered_again_only_if_it_came_from_this_site(analyst, origin, offered):
    client = Client(enforce_csrf_checks=True, headers={"origin": origin})
    client.force_login(analyst)
    response = client.post(reverse("method_new"), {"code": "PT-012"})
    assert response.status_code == 403
    assert (hidden_fields(response).get("code") == ["PT-012"]) == offered
