"""Sampling plans, the records of their execution, and the chain of custody (ISO/IEC 17025, 7.3)."""

from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from uncertainty.models.base import Record, name_key

MOST_TARGETS = 2_000


def _line(label: Any, blank: bool = True) -> "models.CharField[str, str]":
    return models.CharField(label, max_length=200, blank=blank)


def _paragraph(label: Any, blank: bool = True) -> "models.TextField[str, str]":
    return models.TextField(label, max_length=2_000, blank=blank)


class SamplingPlan(Record):
    """What is to be sampled, how, and what happens to the samples until the laboratory has them."""

    code = models.CharField(_("code"), max_length=50)
    key = models.CharField(max_length=400, unique=True, editable=False)
    title = _line(_("title"), blank=False)
    is_example = models.BooleanField(_("example"), default=False, editable=False)

    organisation = _line(_("organisation that samples"))
    samplers = _line(_("samplers"))
    customer = _line(_("customer"))
    objective = _paragraph(_("objective"))
    holding_time = _line(_("longest time before analysis"))
    custody_rules = _paragraph(_("rules for the chain of custody"))

    target = _paragraph(_("sampling target"))
    site = _paragraph(_("site and access"))
    measurands = _paragraph(_("what is measured"))
    sample_size = _line(_("size of a sample"))
    acceptance = _paragraph(_("when a sample is accepted or rejected"))

    technique = _line(_("sampling technique"))
    points = _paragraph(_("sampling points"))
    pattern = _line(_("pattern"))
    equipment = _paragraph(_("equipment"))
    increments = models.PositiveIntegerField(
        _("increments per sample"), null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(100_000)]
    )
    increment_size = _line(_("size of an increment"))
    schedule = _line(_("dates and times"))
    weather = _line(_("weather and surroundings"))
    coding = _paragraph(_("labelling"))
    safety = _paragraph(_("safety precautions"))

    subsampling = _paragraph(_("preparation and division"))
    subsample_size = _line(_("size of the subsample"))

    packing = _paragraph(_("packing"))
    preservation = _paragraph(_("preservation"))
    storage = _paragraph(_("storage"))
    transport = _paragraph(_("transport"))

    laboratory = _line(_("receiving laboratory"))
    contact = _line(_("who receives the samples"))
    analyses = _paragraph(_("analyses required"))

    target_count = models.PositiveIntegerField(
        _("number of targets"),
        null=True,
        blank=True,
        validators=[MinValueValidator(2), MaxValueValidator(MOST_TARGETS)],
    )
    code_prefix = models.CharField(_("start of the sample codes"), max_length=20, default="S")
    duplicated = models.JSONField(_("targets sampled twice"), default=list, editable=False)
    """Their numbers, from 1. They are drawn once and kept, so that printed labels stay true."""

    DERIVED = ("key",)

    class Meta:
        verbose_name = _("sampling plan")

    def __str__(self) -> str:
        return self.code

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.key = name_key(self.code)
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("sampling_plan", args=[self.pk])


class SamplingRecord(Record):
    """What was really done on one occasion under a plan."""

    plan = models.ForeignKey(SamplingPlan, models.PROTECT, verbose_name=_("sampling plan"), related_name="records")
    code = models.CharField(_("code"), max_length=50)
    plan_edition = models.PositiveIntegerField(_("edition of the plan"), default=1, editable=False)
    method = _line(_("sampling method"), blank=False)
    started_at = models.DateTimeField(_("started"))
    ended_at = models.DateTimeField(_("ended"), null=True, blank=True)
    samples = models.TextField(_("samples"), max_length=50_000)
    sample_description = _paragraph(_("description and amount"))
    people = _line(_("samplers"), blank=False)
    equipment = _paragraph(_("equipment"))
    conditions = _paragraph(_("weather and surroundings"))
    transport = _paragraph(_("conditions of transport"))
    location = _paragraph(_("location"), blank=False)
    deviations = _paragraph(_("deviations, additions and omissions"))

    class Meta:
        verbose_name = _("sampling record")
        constraints = [
            models.CheckConstraint(name="sampling_ends_after_it_starts", condition=Q(started_at__lte=F("ended_at")))
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("sampling_record", args=[self.pk])

    @property
    def parent(self) -> Record:
        return self.plan


class CustodyTransfer(Record):
    """One link in the chain of custody: samples pass from one person to another."""

    record = models.ForeignKey(
        SamplingRecord, models.PROTECT, verbose_name=_("sampling record"), related_name="transfers"
    )
    at = models.DateTimeField(_("date and time"))
    released_by = _line(_("handed over by"), blank=False)
    received_by = _line(_("received by"), blank=False)
    samples = _paragraph(_("samples"))
    """Empty where all of the record's samples were handed over."""
    purpose = _line(_("place and purpose"))
    condition = _line(_("condition and seals"))

    class Meta:
        verbose_name = _("custody transfer")

    def __str__(self) -> str:
        return f"{self.released_by} → {self.received_by}"

    @property
    def parent(self) -> Record:
        return self.record
