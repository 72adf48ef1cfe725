import sqlite3
from contextlib import closing

from tests.installation.server import MANAGE, fetch, serving
from tests.keeping.installation import Installation


def migrations(path):
    with closing(sqlite3.connect(path)) as database:
        return {name for (name,) in database.execute("SELECT name FROM django_migrations WHERE app = 'uncertainty'")}


def test_serve_copies_before_it_migrates_and_refuses_a_newer_database(tmp_path):
    site = Installation(tmp_path)
    site.succeeds("migrate", "uncertainty", "0001")
    with serving([*MANAGE, "serve", "--port", "0"], tmp_path) as (_, address, printed):
        assert "Create the first account" in fetch(address)
    [copy] = site.database.parent.glob("incerta-before-*.sqlite3")
    assert str(copy) in printed
    assert migrations(copy) == {"0001_initial"} < migrations(site.database)

    with closing(sqlite3.connect(site.database)) as database, database:
        database.execute(
            "INSERT INTO django_migrations (app, name, applied) VALUES ('uncertainty', '9999_later', '2030-01-01')"
        )
    refused = site.run("serve", "--port", "0")
    assert (refused.returncode, "newer release" in refused.stderr) == (1, True)


def test_the_documented_server_set_up_passes_the_deployment_check(tmp_path):
    site = Installation(tmp_path, INCERTA_BEHIND_TLS_PROXY="1", INCERTA_ALLOWED_HOSTS="incerta.example")
    assert "no issues (0 silenced)" in site.succeeds("check", "--deploy", "--fail-level", "WARNING")
