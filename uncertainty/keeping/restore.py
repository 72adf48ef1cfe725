"""Setting up an empty installation from a backup."""

import hashlib
import json
import zipfile
import zlib
from itertools import islice
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, connections, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model

from uncertainty.keeping import upgrade
from uncertainty.keeping.backup import APP, CHECKSUMS, FORMAT, MANIFEST, kept_models
from uncertainty.phrases import Refusal

_UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, NotImplementedError, RuntimeError)
_CONVERTED = ("BinaryField", "DateField", "DateTimeField", "JSONField")


def restore(path: Path) -> dict[str, Any]:
    """Gives the manifest. The rows go into the tables of the backup's own release, which are then migrated."""
    manifest = _checked_manifest(path)
    upgrade.refuse_newer_database()
    if _has_data():
        raise Refusal("this installation has data; restore into an empty data folder or database")
    call_command("migrate", APP, manifest["migration"], interactive=False, verbosity=0)
    models = kept_models(MigrationLoader(connection).project_state((APP, manifest["migration"])).apps)
    try:
        with zipfile.ZipFile(path) as archive, transaction.atomic():
            for model in models:
                _load(archive, model, manifest["tables"][model._meta.model_name])
            with connection.cursor() as cursor:
                for statement in connection.ops.sequence_reset_sql(no_style(), models):
                    cursor.execute(statement)
    except (*_UNREADABLE, IntegrityError, DataError, ValidationError) as error:
        raise Refusal(
            "the backup's rows do not fit together, so none was restored: {cause}", cause=str(error)
        ) from None
    upgrade.bring_up_to_date(copy_first=False)
    return manifest


def _checked_manifest(path: Path) -> dict[str, Any]:
    try:
        with zipfile.ZipFile(path) as archive:
            sums = {line[66:]: line[:64] for line in archive.read(CHECKSUMS).decode().splitlines()}
            intact = sorted(archive.namelist()) == sorted([*sums, CHECKSUMS]) and all(
                hashlib.file_digest(archive.open(name), "sha256").hexdigest() == digest  # type: ignore[arg-type]
                for name, digest in sums.items()
            )
            manifest = json.loads(archive.read(MANIFEST))
            is_newer = manifest["format"] > FORMAT or manifest["migration"] not in upgrade.known_migrations()
    except OSError as error:
        raise Refusal("cannot read {path}: {cause}", path=str(path), cause=error.strerror or str(error)) from None
    except (*_UNREADABLE, TypeError):
        raise Refusal("{path} is cut short, damaged, or not a backup of Incerta", path=str(path)) from None
    if not intact:
        raise Refusal("{path} was altered: its contents do not match their checksums", path=str(path))
    if is_newer:
        raise Refusal(
            "the backup is from a newer release ({release}); upgrade Incerta first",
            release=str(manifest.get("software")),
        )
    return manifest


def _has_data() -> bool:
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            if table.startswith(f"{APP}_"):
                cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
                if cursor.fetchone():
                    return True
    return False


def _load(archive: zipfile.ZipFile, model: type[Model], table: dict[str, Any]) -> None:
    database, quote = connections["default"], connection.ops.quote_name
    fields: list[Any] = [model._meta.get_field(name) for name in table["columns"]]
    converted = [(index, field) for index, field in enumerate(fields) if field.get_internal_type() in _CONVERTED]
    columns = ", ".join(quote(field.column) for field in fields)
    insert = f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({', '.join(['%s'] * len(fields))})"
    size = 1 if any(field.get_internal_type() == "BinaryField" for field in fields) else 200
    with archive.open(f"tables/{model._meta.model_name}.jsonl") as lines, database.cursor() as cursor:
        while rows := [json.loads(line) for line in islice(lines, size)]:
            for row in rows:
                for index, field in converted:
                    row[index] = field.get_db_prep_save(field.to_python(row[index]), database)
            cursor.executemany(insert, rows)
    if model._base_manager.count() != table["rows"]:
        raise ValueError(model._meta.model_name)
