"""A real server process, and what goes wrong under it."""

import io
import signal
import sys

import pytest
from django.core.management import call_command
from django.db import connection
from django.urls import reverse

from tests import build, pages, postgresql
from tests.installation.server import MANAGE, ROOT, serving
from tests.installation.visitor import Visitor
from tests.keeping.installation import Installation
from tests.needs import require
from uncertainty.actions import versions
from uncertainty.keeping.verification import verify
from uncertainty.models import AuditEvent

pytestmark = pytest.mark.django_db(transaction=True)
SERVE = ["serve", "--port", "0"]
ONE_RESULT = pages.cells(date=["2026-03-02"], result=["0.471"], level=["0.5"])


def this_database():
    given = connection.settings_dict
    if connection.vendor == "sqlite":
        return {"DATABASE_URL": f"sqlite:///{given['NAME']}", "PYTHONPATH": str(ROOT)}
    return {
        "DATABASE_URL": f"postgres://{given['USER']}@{given['HOST']}:{given['PORT']}/{given['NAME']}",
        "PYTHONPATH": str(ROOT),
    }


def killed_during(tmp_path, statement, path, fields):
    """Sends a form to a server that dies half-way through it. Gives the same visitor and form, to send again."""
    command = [sys.executable, "-m", "tests.keeping.killed", *SERVE]
    events = AuditEvent.objects.count()
    with serving(command, tmp_path, INCERTA_DIE_AFTER=statement, **this_database()) as (process, address, _):
        visitor = Visitor(address, "qa_manager")
        fields = visitor.form(path) | fields
        with pytest.raises(OSError):
            visitor.send(path, fields)
        assert process.wait() == -signal.SIGKILL
    assert AuditEvent.objects.count() == events
    assert verify().is_sound
    return visitor, fields


def send_again(tmp_path, visitor, path, fields):
    with serving([*MANAGE, *SERVE], tmp_path, **this_database()) as (_, visitor.address, _printed):
        assert visitor.send(path, fields)[0] == 200
    assert verify().is_sound


def test_an_approval_that_is_killed_half_way_leaves_the_old_version_in_force(tmp_path, qa_manager, measurand):
    series = build.chlorpyrifos(measurand)
    old = build.approve(measurand)
    build.enter(series, [0.5], first=20, spike_level=0.5)
    new = versions.submit(build.ACTOR, build.budget(measurand))
    path, fields = (
        reverse("version", args=[new.pk]),
        {"approve": "", "password": build.PASSWORD, "open_reason": "No data."},
    )
    visitor, fields = killed_during(tmp_path, 'UPDATE "uncertainty_budget" SET "approved_id"', path, fields)
    assert list(new.budget.versions.order_by("pk").values_list("status", flat=True)) == ["approved", "submitted"]
    assert build.budget(measurand).approved == old
    send_again(tmp_path, visitor, path, fields)
    assert build.budget(measurand).approved == new


@pytest.mark.skipif(sys.platform != "linux", reason="limits another process's files through prlimit")
def test_a_full_disk_saves_nothing_says_so_and_passes(tmp_path, analyst, measurand):
    import resource

    series = build.chlorpyrifos(measurand)
    call_command("backup", tmp_path / "backup.zip", stdout=io.StringIO())
    site = Installation(tmp_path)
    site.succeeds("restore", tmp_path / "backup.zip")
    path = reverse("series_enter", args=[series.pk])
    with serving([*MANAGE, *SERVE], tmp_path) as (process, address, _):
        visitor = Visitor(address, "analyst")
        fields = visitor.form(path) | ONE_RESULT
        usual = resource.prlimit(process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (0, usual[1]))  # no file can take another byte
        status, page = visitor.send(path, fields)
        assert (status, "its disk may be full" in page) == (503, True)
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, usual)
        assert "0.471" not in visitor.send(series.get_absolute_url())[1]
        assert "The results are saved" in visitor.send(path, fields)[1]
    site.succeeds("verify_records")


@pytest.mark.postgresql
def test_postgresql_may_go_away_and_come_back(tmp_path, analyst, measurand):
    require(postgresql.programs(), "PostgreSQL")
    path = reverse("series_enter", args=[build.chlorpyrifos(measurand).pk])
    call_command("backup", tmp_path / "backup.zip", stdout=io.StringIO())
    with postgresql.cluster() as cluster:
        site = Installation(tmp_path, DATABASE_URL=cluster.url)
        site.succeeds("restore", tmp_path / "backup.zip")
        with serving([*MANAGE, *SERVE], tmp_path, DATABASE_URL=cluster.url) as (_, address, _printed):
            visitor = Visitor(address, "analyst")
            fields = visitor.form(path) | ONE_RESULT
            cluster.stop()
            (status, page), health = visitor.send(path, fields), visitor.send("/healthz")[0]
            cluster.start()
            assert (status, health, "The database cannot be used just now" in page) == (503, 503, True)
            assert "The results are saved" in visitor.send(path, fields)[1]
            assert "saved once, not twice" in visitor.send(path, fields)[1]
        site.succeeds("verify_records")
