"""The one laboratory that an installation serves."""

from datetime import date
from zoneinfo import ZoneInfo

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from uncertainty import __version__
from uncertainty.models.base import Record


def _this_release() -> str:
    return __version__


class Laboratory(Record):
    """Its identity on reports, and its conventions."""

    name = models.CharField(_("name"), max_length=200)
    address = models.TextField(_("address"), max_length=500, blank=True)
    accreditation = models.CharField(_("accreditation number"), max_length=100, blank=True)
    time_zone = models.CharField(_("time zone"), max_length=64, default="UTC")
    paper = models.CharField(_("paper"), max_length=10, default="a4", choices=[("a4", "A4"), ("letter", _("Letter"))])
    digits = models.PositiveSmallIntegerField(_("significant digits of U"), default=2, choices=[(1, "1"), (2, "2")])
    rounding = models.CharField(
        _("rounding of U"), max_length=10, default="nearest", choices=[("nearest", _("To nearest")), ("up", _("Up"))]
    )
    decimal_mark = models.CharField(
        _("decimal mark in statements"), max_length=1, default=".", choices=[(".", _("Point")), (",", _("Comma"))]
    )
    report_prefix = models.CharField(_("prefix of report numbers"), max_length=20, blank=True, default="R-")
    drift_threshold_pct = models.FloatField(
        _("flag a drift from the approved U above (per cent of it)"), default=20, validators=[MinValueValidator(0)]
    )
    review_months = models.PositiveSmallIntegerField(
        _("review budgets after (months)"), default=12, validators=[MinValueValidator(1), MaxValueValidator(120)]
    )
    quiet_days = models.PositiveSmallIntegerField(
        _("a series is quiet after (days)"), default=60, validators=[MinValueValidator(1), MaxValueValidator(3_650)]
    )
    logo = models.ForeignKey(
        "StoredFile", models.PROTECT, verbose_name=_("logo"), null=True, editable=False, related_name="+"
    )
    calculated_with = models.CharField(max_length=30, editable=False, default=_this_release)
    """The release that calculated the live budgets. Another one calculates them again when it starts."""

    NOT_AUDITED = ("calculated_with",)

    class Meta:
        verbose_name = _("laboratory")
        constraints = [models.CheckConstraint(name="only_one_laboratory", condition=models.Q(id=1))]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("laboratory")

    @classmethod
    def current(cls) -> "Laboratory":
        """The defaults, unsaved, until somebody has described the laboratory."""
        return cls.objects.first() or cls(pk=1)

    def today(self) -> date:
        return timezone.localdate(timezone=ZoneInfo(self.time_zone))
