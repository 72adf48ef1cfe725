import hashlib
import io
import json
import threading
import zipfile

import pytest
from django.core.management import CommandError, call_command
from django.db import connections
from django.urls import reverse

from tests import build, postgresql
from tests.conftest import signed_in
from tests.keeping.installation import Installation, members
from tests.needs import require
from uncertainty.examples import add_examples
from uncertainty.keeping import backup
from uncertainty.models import Method, Role


def tables(path):
    return {
        name: [json.loads(line) for line in content.splitlines()]
        for name, content in members(path).items()
        if name.startswith("tables/")
    }


@pytest.fixture
def archive(db, tmp_path):
    build.chlorpyrifos(build.measurand())
    call_command("backup", tmp_path / "backup.zip", stdout=io.StringIO())
    return tmp_path / "backup.zip"


@pytest.mark.postgresql
@pytest.mark.django_db
def test_a_download_restores_whole_on_postgresql_and_from_there_on_sqlite(tmp_path):
    require(postgresql.programs(), "PostgreSQL")
    client = signed_in(build.account(Role.QA_MANAGER, is_administrator=True))
    add_examples(build.ACTOR)
    first, second, third = (tmp_path / f"{number}.zip" for number in (1, 2, 3))
    first.write_bytes(b"".join(client.post(reverse("backup")).streaming_content))
    with postgresql.cluster() as cluster:
        server = Installation(tmp_path / "server", DATABASE_URL=cluster.url)
        server.succeeds("restore", first)
        server.succeeds("verify_records")
        server.succeeds("backup", second)
        server.succeeds("reset_password", "qa_manager")  # a write, for which the sequences must have moved on
    bench = Installation(tmp_path / "bench")
    bench.succeeds("restore", second)
    bench.succeeds("verify_records")
    bench.succeeds("backup", third)
    assert tables(first)["tables/budgetversion.jsonl"]
    assert tables(first) == tables(second) == tables(third)


def rewrite(path, name, change, with_checksum=False):
    contents = members(path)
    old, contents[name] = contents[name], change(contents[name])
    if with_checksum:
        sums = [hashlib.sha256(each).hexdigest().encode() for each in (old, contents[name])]
        contents["SHA256SUMS"] = contents["SHA256SUMS"].replace(*sums)
    with zipfile.ZipFile(path, "w") as archive:
        for each, content in contents.items():
            archive.writestr(each, content)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:-200]), "cut short"),
        (lambda path: path.unlink(), "Cannot read"),
        (
            lambda path: rewrite(path, "tables/qcresult.jsonl", lambda rows: rows.replace(b"0.325", b"0.425")),
            "was altered",
        ),
        (
            lambda path: rewrite(
                path, "manifest.json", lambda text: text.replace(b'"format": 1', b'"format": 2'), True
            ),
            "newer release",
        ),
        (
            lambda path: rewrite(
                path, "manifest.json", lambda text: text.replace(b'"migration": "0', b'"migration": "9'), True
            ),
            "newer release",
        ),
        (lambda path: None, "has data"),
    ],
)
def test_restore_refuses_and_changes_nothing(archive, spoil, message):
    before = tables(archive)
    spoil(archive)
    with pytest.raises(CommandError, match=message):
        call_command("restore", archive)
    call_command("backup", archive, stdout=io.StringIO())
    assert tables(archive) == before


@pytest.mark.django_db(transaction=True)
def test_a_write_during_a_backup_is_neither_held_up_nor_half_in_it(tmp_path, monkeypatch):
    build.measurand()
    chunks = backup._chunks

    def write():
        build.measurand(of=build.method("M-2"))
        connections.close_all()

    def interrupted(model, table):
        yield from chunks(model, table)
        if model is Method:
            writer = threading.Thread(target=write)
            writer.start()
            writer.join()

    monkeypatch.setattr(backup, "_chunks", interrupted)
    call_command("backup", tmp_path / "backup.zip", stdout=io.StringIO())
    written = tables(tmp_path / "backup.zip")
    assert [len(written[f"tables/{name}.jsonl"]) for name in ("method", "measurand", "budget")] == [1, 1, 1]
    assert Method.objects.count() == 2
