"""Keep a database and a backup of this release, with the figures that it prints from them."""

import json
import lzma
import os
import tempfile
from pathlib import Path

import django

from tests.releases import BACKUP, DATABASE, FOLDER, INTERFACE, PRINTED, figures


def keep(scratch):
    from django.core.management import call_command
    from django.db import connection
    from django.test import Client
    from django.urls import reverse

    from tests import build
    from tests.releases.interface import interface
    from tests.routes.site import all_routes, small_laboratory
    from uncertainty import __version__
    from uncertainty.examples import add_examples
    from uncertainty.keeping.upgrade import bring_up_to_date
    from uncertainty.models import BudgetVersion, Report

    folder = FOLDER / __version__
    folder.mkdir()  # fails if this release has one
    bring_up_to_date()
    site = small_laboratory()
    all_routes(site)  # each area adds its records
    add_examples(build.ACTOR)
    bring_up_to_date()
    call_command("backup", folder / BACKUP)
    with connection.cursor() as cursor:
        cursor.execute("VACUUM INTO %s", [str(scratch / "copy")])
    (folder / DATABASE).write_bytes(lzma.compress((scratch / "copy").read_bytes()))

    client = Client(headers={"host": "localhost"})
    client.force_login(site.users["auditor"])
    frozen = {"version_print": BudgetVersion.objects, "report_print": Report.objects.exclude(status="draft")}
    pages = [reverse(route, args=[each.pk]) for route, records in frozen.items() for each in records.order_by("pk")]
    printed = {address: " ".join(figures(client.get(address).content)) for address in pages}
    (folder / PRINTED).write_text(json.dumps(printed, indent=1) + "\n")
    (folder / INTERFACE).write_text("".join(f"{line}\n" for line in sorted(interface())))


with tempfile.TemporaryDirectory() as data:
    os.environ.pop("DATABASE_URL", None)
    os.environ.update(DJANGO_SETTINGS_MODULE="mu_site.settings", INCERTA_DATA_DIR=data)
    django.setup()
    keep(Path(data))
