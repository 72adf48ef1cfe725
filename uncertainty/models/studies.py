"""Saved studies. One model serves every procedure."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from uncertainty.models.base import Record
from uncertainty.models.methods import Matrix, Measurand


class Study(Record):
    """One procedure's inputs and results for a measurand."""

    measurand = models.ForeignKey(Measurand, models.PROTECT, verbose_name=_("measurand"), related_name="studies")
    procedure = models.CharField(_("procedure"), max_length=50)
    title = models.CharField(_("title"), max_length=200)
    date = models.DateField(_("date"))
    author = models.CharField(_("author"), max_length=150, blank=True)
    level = models.FloatField(_("level"), null=True, blank=True, help_text=_("The concentration that was studied."))
    matrix = models.ForeignKey(Matrix, models.PROTECT, verbose_name=_("matrix"), null=True, blank=True)
    notes = models.TextField(_("notes"), max_length=5_000, blank=True)
    table = models.JSONField(_("table"), default=list, blank=True)
    """The entry grid's values: a list of rows, each a list in the order of the layout's columns."""
    inputs = models.JSONField(_("inputs"), default=dict)
    choices = models.JSONField(_("choices"), default=dict, blank=True)
    """What the user said that is no input of the calculation, such as what the groups are."""
    left_out = models.JSONField(_("left out"), default=list, blank=True)
    """Rows of the table that the user left out, each with the reason."""
    source = models.ForeignKey(
        "Import", models.PROTECT, verbose_name=_("import"), null=True, blank=True, related_name="studies"
    )
    sampling_plan = models.ForeignKey(
        "SamplingPlan", models.PROTECT, verbose_name=_("sampling plan"), null=True, blank=True, related_name="studies"
    )
    drawn_from = models.ForeignKey(
        "self", models.PROTECT, verbose_name=_("drawn from"), null=True, blank=True, related_name="maps"
    )
    """For a probability map: the sampling study whose targets it started with."""
    result = models.JSONField(default=dict, editable=False)
    warnings = models.JSONField(default=list, editable=False)

    DERIVED = ("result", "warnings")

    class Meta:
        verbose_name = _("study")

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("study", args=[self.pk])

    @property
    def parent(self) -> Record:
        return self.measurand
