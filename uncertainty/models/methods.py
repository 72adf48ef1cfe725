"""Methods, matrices and measurands: what the laboratory measures."""

from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from uncertainty.models.base import Record, name_key

MOST_REPLICATES = 10
NOT_NEGATIVE = [MinValueValidator(0)]


class Method(Record):
    """A measurement procedure, with the scope of its validation."""

    class Kind(models.TextChoices):
        IN_HOUSE = "in_house", _("In-house")
        STANDARD = "standard", pgettext_lazy("kind of method", "Standard")
        AD_HOC = "ad_hoc", _("Ad hoc (extends a base method)")

    class Nature(models.TextChoices):
        RATIONAL = "rational", _("Rational")
        EMPIRICAL = "empirical", _("Empirical")

    code = models.CharField(_("code"), max_length=50, help_text=_("As in your quality system, such as PT-012."))
    key = models.CharField(max_length=400, unique=True, editable=False)
    title = models.CharField(_("title"), max_length=200)
    revision = models.CharField(
        _("revision"), max_length=30, default="1", help_text=_("A new revision needs its budgets approved again.")
    )
    kind = models.CharField(_("kind"), max_length=20, choices=Kind, default=Kind.IN_HOUSE)
    base = models.ForeignKey("self", models.PROTECT, verbose_name=_("base method"), null=True, blank=True)
    nature = models.CharField(
        _("nature"),
        max_length=20,
        choices=Nature,
        default=Nature.RATIONAL,
        help_text=_("An empirical method defines what it measures, as with crude fibre. A rational one does not."),
    )
    scope_analytes = models.TextField(
        _("validated analytes"), max_length=20_000, blank=True, help_text=_("One on each line.")
    )
    scope_matrices = models.TextField(
        _("validated matrices"), max_length=5_000, blank=True, help_text=_("One on each line.")
    )
    scope_low = models.FloatField(_("validated from"), null=True, blank=True)
    scope_high = models.FloatField(_("validated up to"), null=True, blank=True)
    scope_unit = models.CharField(_("unit of the validated range"), max_length=30, blank=True)
    published_sr_pct = models.FloatField(
        _("published repeatability (%)"), null=True, blank=True, validators=NOT_NEGATIVE
    )
    published_reproducibility_pct = models.FloatField(
        _("published reproducibility (%)"), null=True, blank=True, validators=NOT_NEGATIVE
    )
    is_example = models.BooleanField(_("example"), default=False, editable=False)

    import_settings = models.JSONField(default=dict, editable=False)
    """How its files were understood last time."""

    DERIVED = ("key",)
    NOT_AUDITED = ("import_settings",)

    class Meta:
        verbose_name = _("method")
        ordering = ["key"]

    def __str__(self) -> str:
        return self.code

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.key = name_key(self.code)
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("method", args=[self.pk])


class Matrix(Record):
    """A kind of sample. A matrix that others belong to is a matrix group."""

    name = models.CharField(_("name"), max_length=100)
    key = models.CharField(max_length=400, unique=True, editable=False)
    group = models.ForeignKey(
        "self", models.PROTECT, verbose_name=_("group"), null=True, blank=True, related_name="members"
    )

    DERIVED = ("key",)

    class Meta:
        verbose_name = _("matrix")
        ordering = ["key"]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.key = name_key(self.name)
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("matrices")


class Measurand(Record):
    """A method's analyte in a matrix or matrix group, in a unit: the thing that has an uncertainty."""

    class RefersTo(models.TextChoices):
        SAMPLE = "sample", _("The laboratory sample")
        LOT = "lot", _("A lot or site (sampling counts)")

    method = models.ForeignKey(Method, models.PROTECT, verbose_name=_("method"), related_name="measurands")
    analyte = models.CharField(_("analyte"), max_length=200)
    key = models.CharField(max_length=400, editable=False, db_index=True)
    matrix = models.ForeignKey(Matrix, models.PROTECT, verbose_name=_("matrix"), related_name="measurands")
    unit = models.CharField(_("unit"), max_length=30)
    refers_to = models.CharField(_("results refer to"), max_length=10, choices=RefersTo, default=RefersTo.SAMPLE)
    corrected = models.BooleanField(_("results are corrected for recovery"), default=False)
    replicates = models.PositiveSmallIntegerField(
        _("replicates per result"),
        default=1,
        validators=[MinValueValidator(1), MaxValueValidator(MOST_REPLICATES)],
        help_text=_("How many analyses a routine result averages."),
    )
    lod = models.FloatField(_("detection limit (LOD)"), null=True, blank=True, validators=NOT_NEGATIVE)
    loq = models.FloatField(_("quantification limit (LOQ)"), null=True, blank=True, validators=NOT_NEGATIVE)
    range_low = models.FloatField(_("working range from"), null=True, blank=True)
    range_high = models.FloatField(_("working range up to"), null=True, blank=True)
    target_U_pct = models.FloatField(_("target U (%)"), null=True, blank=True, validators=NOT_NEGATIVE)

    DERIVED = ("key",)

    class Meta:
        verbose_name = _("measurand")
        constraints = [
            models.UniqueConstraint(name="one_measurand_per_analyte_and_matrix", fields=["method", "key", "matrix"]),
            models.CheckConstraint(name="lod_not_above_loq", condition=Q(lod__lte=F("loq"))),
            models.CheckConstraint(name="working_range_ascends", condition=Q(range_low__lt=F("range_high"))),
        ]

    def __str__(self) -> str:
        return _("%(analyte)s in %(matrix)s") % {"analyte": self.analyte, "matrix": self.matrix}

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.key = name_key(self.analyte)
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("measurand", args=[self.pk])

    @property
    def parent(self) -> Record:
        return self.method

    def owning_measurand(self) -> "Measurand":
        return self
