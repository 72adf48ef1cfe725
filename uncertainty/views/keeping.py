"""Downloading a backup, and checking the stored records."""

import tempfile

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty.keeping.backup import write_backup
from uncertainty.keeping.verification import verify
from uncertainty.views.access import Request, for_administrators, for_readers
from uncertainty.views.downloads import zip_download


@for_administrators
def backup(request: Request) -> HttpResponseBase:
    if request.method != "POST":
        return render(request, "keeping/backup.html", {"title": _("Backup")})
    archive = tempfile.TemporaryFile()  # noqa: SIM115  the response closes it
    write_backup(archive)
    archive.seek(0)
    return zip_download(archive, f"incerta-{timezone.localtime():%Y%m%d-%H%M}.zip")


@for_readers
def integrity(request: Request) -> HttpResponse:
    verification = verify() if "run" in request.GET else None
    context = {"title": _("Check the records"), "verification": verification, "now": timezone.now()}
    return render(request, "keeping/integrity.html", context)


urlpatterns = [
    path("backup/", backup, name="backup"),
    path("integrity/", integrity, name="integrity"),
]
