"""Uploaded files. They live in the database, so that they share its transactions and its backups."""

import zlib

from django.db import models
from django.utils.translation import gettext_lazy as _

from uncertainty.models.base import Record


class StoredFile(models.Model):
    """A file's bytes, kept once however often they are uploaded."""

    sha256 = models.CharField(max_length=64, primary_key=True)
    size = models.PositiveBigIntegerField()
    packed = models.BinaryField()
    """Compressed with zlib."""

    def __str__(self) -> str:
        return self.sha256

    @property
    def content(self) -> bytes:
        return zlib.decompress(self.packed)


class Attachment(Record):
    """A certificate, report or picture, as evidence for one record."""

    study = models.ForeignKey(
        "Study", models.PROTECT, verbose_name=_("study"), null=True, blank=True, related_name="attachments"
    )
    lot = models.ForeignKey(
        "ControlLot", models.PROTECT, verbose_name=_("lot"), null=True, blank=True, related_name="attachments"
    )
    sampling_plan = models.ForeignKey(
        "SamplingPlan",
        models.PROTECT,
        verbose_name=_("sampling plan"),
        null=True,
        blank=True,
        related_name="attachments",
    )
    sampling_record = models.ForeignKey(
        "SamplingRecord",
        models.PROTECT,
        verbose_name=_("sampling record"),
        null=True,
        blank=True,
        related_name="attachments",
    )
    file = models.ForeignKey(StoredFile, models.PROTECT, verbose_name=_("file"), related_name="+")
    name = models.CharField(_("file name"), max_length=200)
    content_type = models.CharField(_("kind"), max_length=100)
    size = models.PositiveBigIntegerField(_("size"))
    description = models.CharField(_("description"), max_length=200, blank=True)

    class Meta:
        verbose_name = _("attachment")

    def __str__(self) -> str:
        return self.name

    @property
    def parent(self) -> Record | None:
        return self.study or self.lot or self.sampling_plan or self.sampling_record
