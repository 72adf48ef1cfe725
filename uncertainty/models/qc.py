"""Quality control: control materials, their lots, and the results of each run."""

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from uncertainty.models.base import Record
from uncertainty.models.methods import NOT_NEGATIVE, Matrix, Measurand, Method
from uncertainty.phrases import as_date


class QCSeries(Record):
    """One control material, analysed again and again for one measurand."""

    class Kind(models.TextChoices):
        SPIKE = "spike", _("Spiked sample")
        REFERENCE = "reference", _("Reference material")
        IN_HOUSE = "in_house", _("In-house material")
        BLANK = "blank", _("Blank")
        DUPLICATES = "duplicates", _("Duplicates of routine samples")

    measurand = models.ForeignKey(Measurand, models.PROTECT, verbose_name=_("measurand"), related_name="series")
    name = models.CharField(_("name"), max_length=100)
    kind = models.CharField(_("kind of control"), max_length=20, choices=Kind, default=Kind.SPIKE)
    spike_u_pct = models.FloatField(
        _("standard uncertainty of the spike (%)"),
        null=True,
        blank=True,
        validators=NOT_NEGATIVE,
        help_text=_("From the standard's purity and the volumes. A purity stated ± 2 % at k = 2 gives 1 %."),
    )
    separate_runs = models.BooleanField(_("the two halves go through separate runs"), default=False)
    options = models.JSONField(_("options"), default=dict, blank=True)

    class Meta:
        verbose_name = _("QC series")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("series", args=[self.pk])

    @property
    def parent(self) -> Record:
        return self.measurand

    @property
    def must_be_quantified(self) -> bool:
        """Whether a censored result is a failed control. In a blank or a routine sample it is normal."""
        return self.kind not in (self.Kind.BLANK, self.Kind.DUPLICATES)

    @property
    def has_lots(self) -> bool:
        return self.kind in (self.Kind.REFERENCE, self.Kind.IN_HOUSE, self.Kind.BLANK)


class ControlLot(Record):
    """One batch of a control material, with its reference value if it has one."""

    series = models.ForeignKey(QCSeries, models.PROTECT, verbose_name=_("QC series"), related_name="lots")
    code = models.CharField(_("lot"), max_length=100)
    reference_value = models.FloatField(_("reference value"), null=True, blank=True)
    reference_U = models.FloatField(_("its expanded uncertainty U"), null=True, blank=True, validators=NOT_NEGATIVE)
    reference_k = models.FloatField(_("its coverage factor k"), default=2)
    expires = models.DateField(_("expires"), null=True, blank=True)

    class Meta:
        verbose_name = _("lot")
        constraints = [
            models.UniqueConstraint(name="one_lot_per_code", fields=["series", "code"]),
            models.CheckConstraint(name="reference_is_positive", condition=Q(reference_value__gt=0, reference_k__gt=0)),
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("series", args=[self.series_id])

    @property
    def parent(self) -> Record:
        return self.series


class Run(Record):
    """One batch of analyses by a method. Results of one control in one run are replicates."""

    method = models.ForeignKey(Method, models.PROTECT, verbose_name=_("method"), related_name="runs")
    date = models.DateField(_("date"))
    order = models.PositiveIntegerField(_("order in the day"), default=1)
    batch = models.CharField(_("batch"), max_length=100, blank=True)
    instrument = models.CharField(_("instrument"), max_length=100, blank=True)
    analyst = models.CharField(_("analyst"), max_length=100, blank=True)

    class Meta:
        verbose_name = _("run")
        constraints = [models.UniqueConstraint(name="one_run_per_place_in_the_day", fields=["method", "date", "order"])]

    def __str__(self) -> str:
        return " · ".join(filter(None, [as_date(self.date), self.batch, self.instrument, self.analyst]))

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def parent(self) -> Record:
        return self.method


class QCResult(Record):
    """One result on a control, in the measurand's unit, with the text that was typed for it."""

    series = models.ForeignKey(QCSeries, models.PROTECT, verbose_name=_("QC series"), related_name="results")
    run = models.ForeignKey(Run, models.PROTECT, verbose_name=_("run"), related_name="results")
    # No index on the links below: nothing looks results up by them, and each index slows an import.
    # Every imported row has a matrix and a source, and PostgreSQL's check of those two took a fifth of an import.
    # Neither is ever deleted once it has results, which Django also refuses.
    lot = models.ForeignKey(ControlLot, models.PROTECT, verbose_name=_("lot"), null=True, blank=True, db_index=False)
    matrix = models.ForeignKey(
        Matrix, models.PROTECT, verbose_name=_("matrix"), null=True, blank=True, db_index=False, db_constraint=False
    )
    text = models.CharField(_("as typed"), max_length=220)
    value = models.FloatField(_("value"), null=True, blank=True)
    """For a censored result, its limit, where that is known."""
    censored = models.BooleanField(_("censored"), default=False)
    counted_at_limit = models.BooleanField(_("counted at its limit"), default=False)
    exclusion = models.CharField(_("excluded because"), max_length=500, blank=True)
    spike_level = models.FloatField(_("spike level"), null=True, blank=True)
    sample = models.CharField(_("sample"), max_length=100, blank=True)
    pair = models.PositiveIntegerField(_("pair"), null=True, blank=True)
    """Shared by the two halves of a duplicate."""
    source = models.ForeignKey(
        "Import",
        models.PROTECT,
        verbose_name=_("import"),
        null=True,
        blank=True,
        db_index=False,
        db_constraint=False,
        related_name="results",
    )
    source_row = models.PositiveIntegerField(_("row in the file"), null=True, blank=True)
    limits = models.ForeignKey(
        "ControlLimits", models.PROTECT, null=True, editable=False, db_index=False, related_name="results"
    )
    """Those that it was judged against. With none, it has no status."""
    status = models.CharField(_("status"), max_length=12, blank=True, editable=False)
    broken_rules = models.CharField(_("rules broken"), max_length=100, blank=True, editable=False)

    NOT_AUDITED = ("limits", "status", "broken_rules")

    class Meta:
        verbose_name = _("QC result")
        indexes = [models.Index(name="results_with_a_sample", fields=["sample"], condition=Q(sample__gt=""))]
        constraints = [
            models.CheckConstraint(
                name="a_counted_result_has_a_value",
                condition=Q(value__isnull=False) | Q(censored=True, counted_at_limit=False),
            ),
            models.CheckConstraint(name="spike_level_is_positive", condition=Q(spike_level__gt=0)),
        ]

    def __str__(self) -> str:
        return f"{as_date(self.run.date)}: {self.text}"

    def get_absolute_url(self) -> str:
        return reverse("result", args=[self.pk])

    @property
    def parent(self) -> Record:
        return self.series

    @property
    def is_failed_control(self) -> bool:
        return self.censored and not self.counted_at_limit and not self.exclusion and self.series.must_be_quantified
