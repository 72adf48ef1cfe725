import io

import pytest
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection, transaction
from django.urls import reverse

from tests import build, pages
from tests.guards import guards_lifted
from uncertainty.actions.change import change
from uncertainty.budgeting.frozen import sha256
from uncertainty.keeping.verification import verify
from uncertainty.models import Action, AuditEvent, Report

pytestmark = pytest.mark.django_db


@pytest.fixture
def version(measurand):
    build.chlorpyrifos(measurand)
    return build.approve(measurand)


def run(sql, *values):
    with connection.cursor() as cursor:
        cursor.execute(sql, values)


@pytest.mark.parametrize(
    "sql",
    [
        "UPDATE uncertainty_auditevent SET reason = 'none'",
        "DELETE FROM uncertainty_auditevent",
        "UPDATE uncertainty_budgetversion SET canonical = '{}'",
        "UPDATE uncertainty_budgetversion SET decided_by_name = 'Another'",
        "UPDATE uncertainty_budgetversion SET status = 'submitted'",
        "DELETE FROM uncertainty_budgetversion",
        "UPDATE uncertainty_report SET canonical = '[]'",
        "UPDATE uncertainty_report SET status = 'draft'",
        "DELETE FROM uncertainty_report",
    ],
)
def test_the_database_itself_refuses(version, sql):
    Report.objects.create(sample_code="S1", status="issued", canonical="{}")
    with pytest.raises(DatabaseError, match="is frozen"), transaction.atomic():
        run(sql)


def test_sound_records_pass_on_the_page_and_the_command(version, as_analyst):
    with change(build.ACTOR) as current:  # values that a database's JSON type may rewrite
        current.log(Action.CHANGED, version, after={"b": [1e20, -0.0, 1e-7, 2.0, 10**18 + 1], "a": "µ\u2028😀"})
    call_command("verify_records", stdout=io.StringIO())
    page = pages.text(as_analyst.get(reverse("integrity"), {"run": ""}))
    assert "The records are as they were recorded." in page
    assert AuditEvent.objects.latest("pk").link in page


@pytest.mark.parametrize(
    ("sql", "named"),
    [
        ("UPDATE uncertainty_auditevent SET user_name = 'Another' WHERE action = 'approved'", "(budgetversion:"),
        ("DELETE FROM uncertainty_auditevent WHERE action = 'entered'", "one before it was removed"),
        ("UPDATE uncertainty_budgetversion SET canonical = '{}'", "Version 1 (budgetversion:"),
        (
            f"UPDATE uncertainty_budgetversion SET canonical = '{{}}', sha256 = '{sha256('{}')}'",
            "does not match its hash",
        ),
        ("UPDATE uncertainty_qcresult SET value = 0.5 WHERE value = 0.325", "Chlorpyrifos in Tomato › Budget"),
    ],
)
def test_tampering_is_found_and_named(version, sql, named):
    with guards_lifted():
        run(sql)
    output = io.StringIO()
    with pytest.raises(CommandError):
        call_command("verify_records", stdout=output)
    assert named in output.getvalue()


def test_missing_guards_are_found():
    with guards_lifted():
        assert not verify().is_sound
