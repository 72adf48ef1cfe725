import pytest
from django.urls import reverse

from mu_site import data_folder
from tests import build, pages
from tests.conftest import signed_in
from uncertainty.models import Budget, Method, Role, User

pytestmark = pytest.mark.django_db


def test_the_second_of_two_editors_is_told_keeps_the_typing_and_may_save_again(as_analyst, as_qa_manager):
    method = build.method()
    address = reverse("method_edit", args=[method.pk])
    form = {"code": "M-1", "revision": "1", "kind": "in_house", "nature": "rational", "edition": 1}
    as_qa_manager.post(address, form | {"title": "Theirs"})
    response = as_analyst.post(address, form | {"title": "Mine"})
    assert "QA manager changed this while you were editing" in pages.text(response)
    assert "Residues → Theirs" in pages.text(response)
    assert Method.objects.get().title == "Theirs"
    as_analyst.post(address, {name: response.context["form"][name].value() for name in (*form, "title")})
    assert Method.objects.get().title == "Mine"


def test_a_correction_shows_in_the_history_with_both_values_and_its_reason(as_analyst, measurand):
    result = build.chlorpyrifos(measurand).results.order_by("pk").first()
    form = {"result": "0,54", "spike_level": "0.5", "date": "2025-01-06", "edition": 1}
    address = reverse("result_correct", args=[result.pk])
    assert "This field is required" in pages.text(as_analyst.post(address, form))
    as_analyst.post(address, form | {"reason": "Digits swapped."})
    history = pages.text(as_analyst.get(reverse("history", args=["measurand", measurand.pk])))
    assert "Value: 0.45 → 0.54 Digits swapped." in history
    assert "Recalculated" in history


def test_a_stated_component_needs_its_justification(as_analyst, measurand):
    address = reverse("component_state", args=[build.budget(measurand).pk])
    form = {"name": "u(Rw)", "category": "conditions", "covers": "precision", "scale": "relative", "stated_u": "7,5"}
    assert as_analyst.post(address, form).context["form"].errors.keys() == {"justification"}
    as_analyst.post(address, form | {"justification": "From the validation report."})
    assert Budget.objects.get().U_pct == 15


def test_the_first_account_needs_the_code_and_gets_the_examples(client):
    assert client.get(reverse("home"), follow=True).redirect_chain[-1][0] == reverse("setup")
    form = {"laboratory": "Lab", "full_name": "QA manager", "username": "qa", "examples": "on"}
    form |= {"new_password": build.PASSWORD, "repeated": build.PASSWORD}
    assert "This is not the code" in pages.text(client.post(reverse("setup"), form | {"code": "guess"}))
    assert not User.objects.exists()

    assert "New method" in pages.text(
        client.post(reverse("setup"), form | {"code": data_folder.setup_code()}, follow=True)
    )
    assert "53.7 %" in pages.text(client.get(reverse("uncertainties"), {"q": "chlorpyrifos"}))
    assert (User.objects.get().role, User.objects.get().is_administrator) == (Role.QA_MANAGER, True)
    client.post(reverse("examples_put_away"))
    assert "53.7 %" not in pages.text(client.get(reverse("uncertainties"), {"q": "chlorpyrifos"}))


def test_the_last_administrator_stays():
    administrator = build.account(Role.QA_MANAGER, is_administrator=True)
    form = {"full_name": "QA", "username": "qa", "role": "qa_manager", "is_active": "on", "edition": 1}
    response = signed_in(administrator).post(reverse("account_edit", args=[administrator.pk]), form)
    assert "last administrator" in pages.text(response)
