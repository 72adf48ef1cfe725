"""Writing a backup: a zip with a file of JSON lines for each table. `docs/formats.md` describes it."""

import base64
import hashlib
import json
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import islice
from typing import IO, Any

from django.apps import apps
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import BinaryField, Model
from django.utils import timezone

from uncertainty import __version__
from uncertainty.keeping.snapshot import snapshot

FORMAT = 1
APP = "uncertainty"
MANIFEST, CHECKSUMS = "manifest.json", "SHA256SUMS"
PASSING = ("sentform", "answeredrequest")
"""They only guard against a request that is sent twice."""


def kept_models(registry: Any = apps) -> list[type[Model]]:
    models = registry.get_app_config(APP).get_models(include_auto_created=True)
    return [model for model in models if model._meta.model_name not in PASSING]


def _plain(value: Any) -> str:
    return value.isoformat() if isinstance(value, date) else base64.b64encode(value).decode()


def _chunks(model: type[Model], table: dict[str, Any]) -> Iterator[bytes]:
    size = 1 if any(isinstance(field, BinaryField) for field in model._meta.concrete_fields) else 200
    encode = json.JSONEncoder(default=_plain, separators=(",", ":"), allow_nan=False).encode
    rows = model._base_manager.order_by("pk").values_list(*table["columns"]).iterator(size)
    while batch := list(islice(rows, size)):
        table["rows"] += len(batch)
        yield "".join(f"{encode(row)}\n" for row in batch).encode()


def write_backup(target: IO[bytes]) -> dict[str, Any]:
    """Gives the manifest."""
    sums: dict[str, str] = {}
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive, snapshot():

        def add(name: str, chunks: Iterable[bytes]) -> None:
            digest = hashlib.sha256()
            with archive.open(name, "w", force_zip64=True) as member:
                for chunk in chunks:
                    member.write(chunk)
                    digest.update(chunk)
            sums[name] = digest.hexdigest()

        manifest: dict[str, Any] = {
            "format": FORMAT,
            "software": __version__,
            "created": timezone.now().isoformat(timespec="seconds"),
            "migration": max(name for app, name in MigrationRecorder(connection).applied_migrations() if app == APP),
            "tables": {},
        }
        for model in kept_models():
            table = {"columns": [field.attname for field in model._meta.concrete_fields], "rows": 0}
            manifest["tables"][model._meta.model_name] = table
            add(f"tables/{model._meta.model_name}.jsonl", _chunks(model, table))
        add(MANIFEST, [json.dumps(manifest, indent=1).encode()])
        archive.writestr(CHECKSUMS, "".join(f"{digest}  {name}\n" for name, digest in sums.items()))
    return manifest
