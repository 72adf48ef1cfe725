"""Imports of whole files."""

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from uncertainty.models.base import Record
from uncertainty.models.files import StoredFile
from uncertainty.models.methods import Method


class Import(Record):
    """One uploaded table. It adds nothing until it is confirmed, and can be withdrawn whole."""

    class Kind(models.TextChoices):
        QC = "qc", _("QC results")
        ROUNDS = "rounds", _("Proficiency rounds")

    class Status(models.TextChoices):
        DRAFT = "draft", _("Not confirmed")
        DONE = "done", _("Imported")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    method = models.ForeignKey(Method, models.PROTECT, verbose_name=_("method"), related_name="imports")
    kind = models.CharField(_("kind"), max_length=20, choices=Kind, default=Kind.QC)
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.DRAFT)
    file = models.ForeignKey(StoredFile, models.PROTECT, verbose_name=_("file"), related_name="+")
    file_name = models.CharField(_("file name"), max_length=200)
    settings = models.JSONField(_("settings"), default=dict, blank=True)
    """How the table was understood, and what the user answered."""
    summary = models.JSONField(_("summary"), default=dict, blank=True)
    by_name = models.CharField(_("imported by"), max_length=150)
    at = models.DateTimeField(_("imported"), default=timezone.now)

    class Meta:
        verbose_name = _("import")

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.pk])

    @property
    def parent(self) -> Record:
        return self.method
