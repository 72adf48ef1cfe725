"""The live budget, its components, and its frozen versions."""

import json
from functools import cached_property
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from uncertainty.models.accounts import User
from uncertainty.models.base import Figures, Record
from uncertainty.models.methods import Measurand
from uncertainty.models.qc import QCSeries
from uncertainty.models.studies import Study


class Category(models.TextChoices):
    """The sources of uncertainty that CXG 54 lists."""

    SAMPLING = "sampling", _("Sampling")
    STORAGE = "storage", _("Storage and transport")
    SUBSAMPLING = "subsampling", _("Subsampling")
    CONDITIONS = "conditions", _("Measurement conditions")
    PROCEDURE = "procedure", _("Measurement procedure")
    COMPUTATION = "computation", _("Computation")
    BIAS = "bias", _("Bias")
    DEFINITION = "definition", _("Definition of the measurand")


class Budget(Record):
    """A measurand's uncertainty over a range of levels, recalculated whenever anything under it is saved."""

    class Coverage(models.TextChoices):
        CODEX = "codex", _("Codex: k = 2, or Student's t under 6 degrees of freedom")
        STUDENT = "student", _("Always Student's t for 95 %")
        FIXED = "fixed", _("A fixed k")

    measurand = models.ForeignKey(Measurand, models.PROTECT, verbose_name=_("measurand"), related_name="budgets")
    range_low = models.FloatField(_("holds from"), null=True, blank=True)
    range_high = models.FloatField(_("holds up to"), null=True, blank=True)
    coverage = models.CharField(_("coverage factor"), max_length=10, choices=Coverage, default=Coverage.CODEX)
    fixed_k = models.FloatField(
        _("fixed k"), null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(20)]
    )

    route = models.CharField(_("route"), max_length=30, blank=True)
    """The way in which its components are proposed."""
    options = models.JSONField(_("options"), default=dict, blank=True)
    negligible = models.JSONField(_("argued to be negligible"), default=dict, blank=True)
    """By category, the argument."""
    equation = models.JSONField(_("equation"), default=dict, blank=True)
    """Filled for a bottom-up budget: the equation, its inputs and its settings."""

    simulation = models.JSONField(default=dict, editable=False, decoder=Figures)
    """The latest Monte Carlo run of its equation. That is too slow to repeat with every recalculation."""
    draws_on = models.ManyToManyField(Measurand, editable=False, related_name="dependent_budgets")
    """Other measurands, whose changes recalculate it too."""
    live = models.JSONField(default=dict, editable=False, decoder=Figures)
    """The latest calculation, in the form of a version's content without the raw data."""
    # Copies of the latest figures, for lists to sort by.
    U_pct = models.FloatField(null=True, editable=False)
    U = models.FloatField(null=True, editable=False)
    overview = models.JSONField(default=dict, editable=False, decoder=Figures)
    """The few figures that its method's overview shows."""
    is_blocked = models.BooleanField(default=True, editable=False)
    approved = models.OneToOneField("BudgetVersion", models.PROTECT, null=True, editable=False, related_name="+")

    NOT_AUDITED = ("simulation", "overview", "live", "U_pct", "U", "is_blocked", "approved")

    class Meta:
        verbose_name = _("budget")
        constraints = [models.CheckConstraint(name="budget_range_ascends", condition=Q(range_low__lt=F("range_high")))]

    def __str__(self) -> str:
        return str(_("Budget"))

    def get_absolute_url(self) -> str:
        return reverse("budget", args=[self.pk])

    @property
    def parent(self) -> Record:
        return self.measurand

    @property
    def levels(self) -> tuple[float | None, float | None]:
        """Its own range, or else the measurand's working range."""
        if self.range_low is not None or self.range_high is not None:
            return self.range_low, self.range_high
        return self.measurand.range_low, self.measurand.range_high

    @property
    def in_force(self) -> "BudgetVersion | None":
        """The approved version, unless the method has been revised since."""
        version = self.approved
        return version if version and version.method_revision == self.measurand.method.revision else None


class Component(Record):
    """One line of a budget. A retired component was removed by a user, and is not proposed again."""

    class Scale(models.TextChoices):
        RELATIVE = "relative", _("Relative: grows with the level")
        ABSOLUTE = "absolute", _("Absolute: the same at every level")

    class Period(models.TextChoices):
        ALL = "all", _("All results")
        DATES = "dates", _("Fixed dates")
        MONTHS = "months", _("The last months, counted back from the newest result")

    budget = models.ForeignKey(Budget, models.PROTECT, verbose_name=_("budget"), related_name="components")
    kind = models.CharField(_("kind"), max_length=50)
    """A key of `uncertainty.budgeting.kinds.KINDS`."""
    proposed = models.BooleanField(default=False, editable=False)
    """Incerta chose it, and may replace it when better data arrive. Editing it makes it the user's own."""
    name = models.CharField(_("name"), max_length=150, blank=True)
    category = models.CharField(_("category"), max_length=20, choices=Category, default=Category.PROCEDURE)
    series = models.ForeignKey(QCSeries, models.PROTECT, verbose_name=_("QC series"), null=True, blank=True)
    study = models.ForeignKey(Study, models.PROTECT, verbose_name=_("study"), null=True, blank=True)
    source_budget = models.ForeignKey(
        Budget, models.PROTECT, verbose_name=_("other budget"), null=True, blank=True, related_name="+"
    )
    scale = models.CharField(_("scale"), max_length=10, choices=Scale, default=Scale.RELATIVE)
    period = models.CharField(_("period"), max_length=10, choices=Period, default=Period.ALL)
    first_date = models.DateField(_("first date"), null=True, blank=True)
    last_date = models.DateField(_("last date"), null=True, blank=True)
    months = models.PositiveSmallIntegerField(
        _("months"), null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(600)]
    )
    stated_u = models.FloatField(
        _("standard uncertainty"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
        help_text=_("In per cent if relative, else in the measurand's unit. Divide an expanded U by its k first."),
    )
    stated_dof = models.FloatField(
        _("degrees of freedom"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1)],
        help_text=_("The number of results less one. Leave it empty if the value is taken as exactly known."),
    )
    justification = models.TextField(_("justification"), max_length=2_000, blank=True)
    options = models.JSONField(_("options"), default=dict, blank=True)
    """Settings that only its kind understands."""

    DERIVED = ("proposed",)

    class Meta:
        verbose_name = _("component")

    def __str__(self) -> str:
        return self.name or f"{self.get_category_display()}: {self.series or self.study or ''}".rstrip(": ")

    def get_absolute_url(self) -> str:
        return reverse("budget", args=[self.budget_id])

    @property
    def parent(self) -> Record:
        return self.budget


class BudgetVersion(Record):
    """The copy that submitting freezes. Its content never changes; only its status does."""

    class Status(models.TextChoices):
        SUBMITTED = "submitted", _("Awaiting approval")
        APPROVED = "approved", pgettext_lazy("a version", "Approved")
        RETURNED = "returned", pgettext_lazy("a version", "Returned")
        REPLACED = "replaced", _("Replaced before approval")
        SUPERSEDED = "superseded", pgettext_lazy("a version", "Superseded")

    budget = models.ForeignKey(Budget, models.PROTECT, verbose_name=_("budget"), related_name="versions")
    number = models.PositiveIntegerField(_("number"))
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.SUBMITTED, db_index=True)
    canonical = models.TextField(editable=False)
    """Text, because PostgreSQL's JSON type would rewrite the bytes that were hashed."""
    sha256 = models.CharField("SHA-256", max_length=64, db_index=True)
    # Copies from the content, for lists that need not load it.
    method_revision = models.CharField(_("method revision"), max_length=30)
    U_pct = models.FloatField(_("U (%)"), null=True)
    U = models.FloatField(_("U"), null=True)
    fingerprint = models.CharField(max_length=64)
    """Of the calculation and its data. The live budget has the same one until something moves."""

    digest = models.JSONField(default=dict, editable=False, decoder=Figures)
    """The little of the content that the live budget is compared with."""

    submitted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    submitted_by_name = models.CharField(_("prepared by"), max_length=150)
    submitted_at = models.DateTimeField(_("submitted"))
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_by_name = models.CharField(_("decided by"), max_length=150, blank=True)
    decided_at = models.DateTimeField(_("decided"), null=True)
    comment = models.TextField(_("comment"), max_length=2_000, blank=True)
    open_reason = models.TextField(_("reason for approving with open sources"), max_length=2_000, blank=True)
    self_approved = models.BooleanField(_("approved by its author"), default=False)

    DERIVED = ("decided_by", "decided_at")
    NOT_AUDITED = ("digest", "canonical", "fingerprint", "submitted_by", "submitted_at")

    class Meta:
        verbose_name = _("budget version")
        constraints = [
            models.UniqueConstraint(name="one_version_per_number", fields=["budget", "number"]),
            models.UniqueConstraint(
                name="one_submitted_and_one_approved_version",
                fields=["budget", "status"],
                condition=Q(status__in=["submitted", "approved"]),
            ),
        ]

    def __str__(self) -> str:
        return _("Version %(number)s") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("version", args=[self.pk])

    @property
    def parent(self) -> Record:
        return self.budget

    @cached_property
    def content(self) -> dict[str, Any]:
        return json.loads(self.canonical)

    @property
    def was_approved(self) -> bool:
        return self.status in (self.Status.APPROVED, self.Status.SUPERSEDED)
