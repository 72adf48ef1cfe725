"""Keeping a method in control: limits, notes on charts, and what was done about failures."""

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from uncertainty.models.base import Record
from uncertainty.models.methods import Measurand
from uncertainty.models.qc import ControlLot, QCResult, QCSeries, Run
from uncertainty.phrases import as_date


class ControlLimits(Record):
    """A series' limits from a date on. They are never edited: newer ones take over."""

    class Basis(models.TextChoices):
        STATISTICAL = "statistical", _("From the results of a period")
        TARGET = "target", _("From a target")
        BUDGET = "budget", _("From the approved budget")
        FIXED = "fixed", _("Fixed recovery limits")

    class Rules(models.TextChoices):
        NORDTEST = "nordtest", _("Nordtest")
        WESTGARD = "westgard", _("Westgard")
        NONE = "none", _("No run rules")

    class Quantity(models.TextChoices):
        VALUE = "value", _("Result")
        RECOVERY = "recovery", _("Recovery")
        RANGE = "range", pgettext_lazy("of duplicates", "Range")
        RELATIVE_RANGE = "relative_range", _("Relative range")

    series = models.ForeignKey(QCSeries, models.PROTECT, verbose_name=_("QC series"), related_name="limits")
    lot = models.ForeignKey(ControlLot, models.PROTECT, verbose_name=_("lot"), null=True, blank=True, related_name="+")
    valid_from = models.DateField(_("valid from"))
    basis = models.CharField(_("basis"), max_length=20, choices=Basis, default=Basis.STATISTICAL)
    rules = models.CharField(_("rules"), max_length=20, choices=Rules, default=Rules.NORDTEST)
    quantity = models.CharField(_("quantity"), max_length=20, choices=Quantity)
    centre = models.FloatField(_("centre"), null=True, blank=True)
    s = models.FloatField(_("standard deviation"), null=True, blank=True)
    lower = models.FloatField(_("lower limit"), null=True, blank=True)
    upper = models.FloatField(_("upper limit"), null=True, blank=True)
    first_date = models.DateField(_("first date"), null=True, blank=True)
    last_date = models.DateField(_("last date"), null=True, blank=True)
    details = models.JSONField(_("details"), default=dict, blank=True)
    reason = models.CharField(_("reason"), max_length=500)
    set_by_name = models.CharField(_("set by"), max_length=150)
    set_at = models.DateTimeField(_("set"), default=timezone.now)

    class Meta:
        verbose_name = _("control limits")

    def __str__(self) -> str:
        return _("Limits from %(date)s") % {"date": as_date(self.valid_from)}

    @property
    def parent(self) -> Record:
        return self.series


class ChartNote(Record):
    """Something that happened on a date, shown on the series' chart."""

    series = models.ForeignKey(QCSeries, models.PROTECT, verbose_name=_("QC series"), related_name="notes")
    date = models.DateField(_("date"))
    text = models.CharField(_("note"), max_length=200)

    class Meta:
        verbose_name = _("note")

    def __str__(self) -> str:
        return self.text

    @property
    def parent(self) -> Record:
        return self.series


class QCEvent(Record):
    """A run's failed controls. While it is open, or closed as void, the run's results for its measurands are held."""

    class Status(models.TextChoices):
        OPEN = "open", pgettext_lazy("QC event", "Open")
        STAND = "stand", _("Closed: the results stand")
        VOID = "void", _("Closed: the results are void")

    run = models.ForeignKey(Run, models.PROTECT, verbose_name=_("run"), related_name="events")
    measurands = models.ManyToManyField(Measurand, related_name="qc_events")
    results = models.ManyToManyField(QCResult, related_name="events")
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.OPEN, db_index=True)
    cause = models.TextField(_("cause"), max_length=2_000, blank=True)
    action = models.TextField(_("action taken"), max_length=2_000, blank=True)
    comment = models.TextField(_("comment"), max_length=2_000, blank=True)
    opened_by = models.ForeignKey("User", models.PROTECT, verbose_name=_("account"), null=True, related_name="+")
    opened_by_name = models.CharField(_("opened by"), max_length=150)
    opened_at = models.DateTimeField(_("opened"), default=timezone.now)
    closed_by_name = models.CharField(_("closed by"), max_length=150, blank=True)
    closed_at = models.DateTimeField(_("closed"), null=True, blank=True)

    HOLDING = (Status.OPEN, Status.VOID)

    class Meta:
        verbose_name = _("QC event")
        constraints = [
            models.UniqueConstraint(name="one_open_event_per_run", fields=["run"], condition=Q(status="open"))
        ]

    def __str__(self) -> str:
        return _("QC event of %(run)s") % {"run": self.run}

    def get_absolute_url(self) -> str:
        return reverse("event", args=[self.pk])

    @property
    def parent(self) -> Record:
        return self.run.method
