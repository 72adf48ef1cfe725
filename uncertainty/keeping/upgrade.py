"""Bringing a stored database up to this release, without putting it at risk."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from uncertainty import __version__
from uncertainty.actions.change import Actor, change
from uncertainty.keeping.backup import APP
from uncertainty.models import Laboratory, Measurand
from uncertainty.phrases import Refusal

_UPGRADE_LOCK = 0x1CE27B


def known_migrations() -> set[str]:
    return {name for app, name in MigrationLoader(None).disk_migrations if app == APP}


def refuse_newer_database() -> None:
    applied = {name for app, name in MigrationRecorder(connection).applied_migrations() if app == APP}
    if unknown := sorted(applied - known_migrations()):
        raise Refusal(
            "the database is from a newer release of Incerta (it has {migration}); install that release",
            migration=unknown[-1],
        )


def is_up_to_date() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def bring_up_to_date(copy_first: bool = True) -> Path | None:
    """Migrate, and recalculate what another release calculated. Gives the copy that was made of a SQLite database."""
    copy = None
    with _alone():
        refuse_newer_database()
        if not is_up_to_date():
            if copy_first and connection.vendor == "sqlite" and MigrationRecorder(connection).applied_migrations():
                copy = _copy_of_sqlite()
            call_command("migrate", interactive=False, verbosity=0)
        if Laboratory.objects.exclude(calculated_with=__version__).exists():
            with change(Actor(f"Incerta {__version__}")) as current:
                current.measurand_ids.update(Measurand.objects.values_list("pk", flat=True))
                Laboratory.objects.update(calculated_with=__version__)
    return copy


def _copy_of_sqlite() -> Path:
    original = Path(connection.settings_dict["NAME"])
    copy = original.with_name(f"{original.stem}-before-{timezone.now():%Y%m%d-%H%M%S}{original.suffix}")
    try:
        with closing(sqlite3.connect(copy)) as target:
            connection.connection.backup(target)  # unlike a file copy, this takes in the write-ahead log
    except sqlite3.Error as error:
        copy.unlink(missing_ok=True)
        raise Refusal(
            "the database was not upgraded, because it could not be copied first: {cause}", cause=str(error)
        ) from None
    return copy


@contextmanager
def _alone() -> Iterator[None]:
    """Several server processes may start at once on one PostgreSQL database."""
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_UPGRADE_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_UPGRADE_LOCK])
