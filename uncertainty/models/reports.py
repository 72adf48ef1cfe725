"""Specifications, test reports and the results on them."""

import json
from functools import cached_property
from typing import Any

from django.core.validators import MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from uncertainty.models.accounts import User
from uncertainty.models.base import Figures, Record
from uncertainty.models.budgets import BudgetVersion
from uncertainty.models.methods import Matrix, Measurand
from uncertainty.models.qc import Run


class Specification(Record):
    """Limits for a measurand, in its unit, with the rule by which a result is judged against them."""

    class Rule(models.TextChoices):
        SIMPLE = "simple", _("Simple acceptance")
        GUARDED_ACCEPTANCE = "guarded_acceptance", _("Guarded acceptance")
        GUARDED_REJECTION = "guarded_rejection", _("Guarded rejection")
        NON_BINARY = "non_binary", _("Four outcomes")

    class UncertaintyAt(models.TextChoices):
        RESULT = "result", _("At the result")
        LIMIT = "limit", _("At the limit")

    measurand = models.ForeignKey(Measurand, models.PROTECT, verbose_name=_("measurand"), related_name="specifications")
    matrix = models.ForeignKey(
        Matrix, models.PROTECT, verbose_name=_("matrix"), null=True, blank=True, related_name="+"
    )
    source = models.CharField(_("source"), max_length=200)
    lower_limit = models.FloatField(_("lower limit"), null=True, blank=True)
    upper_limit = models.FloatField(_("upper limit"), null=True, blank=True)
    strict = models.BooleanField(_("a value on the limit is outside it"), default=False)
    rule = models.CharField(_("decision rule"), max_length=30, choices=Rule)
    guard_factor = models.FloatField(_("guard band, in multiples of U"), default=1, validators=[MinValueValidator(0)])
    guard_probability = models.FloatField(_("guard probability"), null=True, blank=True)
    uncertainty_at = models.CharField(
        _("where U is taken"), max_length=10, choices=UncertaintyAt, default=UncertaintyAt.RESULT
    )
    is_residue_rule = models.BooleanField(_("named as the residue rule"), default=False)
    uses_default = models.BooleanField(_("decide with the default U for residues"), default=False)
    valid_from = models.DateField(_("valid from"), null=True, blank=True)
    valid_until = models.DateField(_("valid until"), null=True, blank=True)

    class Meta:
        verbose_name = _("specification")
        constraints = [
            models.CheckConstraint(
                name="specification_has_a_limit", condition=Q(lower_limit__isnull=False) | Q(upper_limit__isnull=False)
            ),
            models.CheckConstraint(name="specification_limits_ascend", condition=Q(lower_limit__lte=F("upper_limit"))),
        ]

    def __str__(self) -> str:
        return self.source

    def get_absolute_url(self) -> str:
        return f"{reverse('specifications')}?measurand={self.measurand_id}"

    @property
    def parent(self) -> Record:
        return self.measurand


class Report(Record):
    """One sample's test report. Issuing freezes it; after that only an amendment can replace it."""

    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        ISSUED = "issued", _("Issued")
        REPLACED = "replaced", _("Replaced")

    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.DRAFT, db_index=True)
    sequence = models.PositiveIntegerField(null=True, editable=False)
    """Counts the issued reports, with no gaps. Examples are counted apart."""
    number = models.CharField(_("number"), max_length=50, blank=True, editable=False, db_index=True)
    customer = models.CharField(_("customer"), max_length=200, blank=True)
    customer_address = models.TextField(_("customer's address"), max_length=500, blank=True)
    sample_code = models.CharField(_("sample"), max_length=100, db_index=True)
    sample_description = models.TextField(_("description and condition"), max_length=1_000, blank=True)
    matrix = models.ForeignKey(
        Matrix, models.PROTECT, verbose_name=_("matrix"), null=True, blank=True, related_name="+"
    )
    sampling_record = models.ForeignKey(
        "SamplingRecord",
        models.PROTECT,
        verbose_name=_("sampling record"),
        null=True,
        blank=True,
        related_name="reports",
    )
    sampled_on = models.DateField(_("sampled on"), null=True, blank=True)
    received_on = models.DateField(_("received on"), null=True, blank=True)
    analysed_from = models.DateField(_("analysed from"), null=True, blank=True)
    analysed_until = models.DateField(_("analysed until"), null=True, blank=True)
    notes = models.TextField(_("remarks and deviations"), max_length=5_000, blank=True)
    sampling = models.TextField(_("sampling"), max_length=1_000, blank=True)
    states_conformity = models.BooleanField(_("state conformity with the specifications"), default=True)
    language = models.CharField(_("language"), max_length=10, default="en")
    replaces = models.ForeignKey(
        "self", models.PROTECT, verbose_name=_("replaces"), null=True, editable=False, related_name="amendments"
    )
    amendment_reason = models.TextField(_("reason for the amendment"), max_length=2_000, blank=True)
    is_example = models.BooleanField(_("example"), default=False, editable=False)
    prepared_by = models.ForeignKey(User, models.PROTECT, null=True, editable=False, related_name="+")
    prepared_by_name = models.CharField(_("prepared by"), max_length=150, editable=False)

    canonical = models.TextField(blank=True, editable=False)
    """The frozen content, from which an issued report is rendered."""
    sha256 = models.CharField("SHA-256", max_length=64, blank=True, editable=False, db_index=True)
    authorised_by = models.ForeignKey(User, models.PROTECT, null=True, editable=False, related_name="+")
    authorised_by_name = models.CharField(_("authorised by"), max_length=150, blank=True, editable=False)
    issued_at = models.DateTimeField(_("issued"), null=True, editable=False)

    DERIVED = ("canonical", "sequence", "authorised_by")
    NOT_AUDITED = ("prepared_by",)

    class Meta:
        verbose_name = _("test report")
        constraints = [
            models.UniqueConstraint(name="one_report_per_number", fields=["is_example", "sequence"]),
            models.UniqueConstraint(name="one_amendment_per_report", fields=["replaces"], condition=Q(retired=False)),
        ]

    def __str__(self) -> str:
        return f"{self.number} · {self.sample_code}" if self.number else self.sample_code

    def get_absolute_url(self) -> str:
        return reverse("report", args=[self.pk])

    @cached_property
    def content(self) -> dict[str, Any]:
        return json.loads(self.canonical)


class ReportedResult(Record):
    """One measurand's result on a report: what was measured, and the statement and decision that follow."""

    report = models.ForeignKey(Report, models.PROTECT, verbose_name=_("test report"), related_name="results")
    measurand = models.ForeignKey(Measurand, models.PROTECT, verbose_name=_("measurand"), related_name="reported")
    run = models.ForeignKey(Run, models.PROTECT, verbose_name=_("run"), null=True, blank=True, related_name="reported")
    text = models.CharField(_("as typed"), max_length=1_000)
    values = models.JSONField(_("values"), default=list, blank=True)
    unit = models.CharField(_("unit"), max_length=30)
    already_corrected = models.BooleanField(_("already corrected"), default=False)
    inputs = models.JSONField(_("inputs"), default=dict, blank=True)
    """Whatever else was entered, such as an equation's inputs or the number of samples."""

    version = models.ForeignKey(BudgetVersion, models.PROTECT, null=True, editable=False, related_name="reported")
    value = models.FloatField(_("value"), null=True, editable=False)
    """Averaged and corrected, in the measurand's unit, and not rounded."""
    statement = models.CharField(_("statement"), max_length=300, blank=True, editable=False)
    decision = models.CharField(_("decision"), max_length=30, blank=True, editable=False)
    outcome = models.JSONField(default=dict, editable=False, decoder=Figures)
    is_held = models.BooleanField(_("held"), default=False, editable=False)

    released = models.JSONField(_("released holds"), default=list, blank=True)
    released_by_name = models.CharField(_("released by"), max_length=150, blank=True)
    release_reason = models.CharField(_("reason for the release"), max_length=500, blank=True)

    DERIVED = ("version", "value", "statement", "decision", "outcome", "is_held")

    class Meta:
        verbose_name = _("reported result")
        constraints = [
            models.UniqueConstraint(
                name="one_result_per_measurand", fields=["report", "measurand"], condition=Q(retired=False)
            )
        ]
        indexes = [models.Index(name="held_results", fields=["report"], condition=Q(is_held=True, retired=False))]

    def __str__(self) -> str:
        return f"{self.measurand.analyte}: {self.text}"

    def get_absolute_url(self) -> str:
        return reverse("reported_result", args=[self.pk])

    @property
    def parent(self) -> Record:
        return self.report
