"""A sample's result, to be stated with its U."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from uncertainty.budgeting.reporting import Measured
from uncertainty.forms.base import Form, Section
from uncertainty.forms.fields import NumberField, SuggestingInput
from uncertainty.metrology.units import COMMON_UNITS
from uncertainty.models import Measurand
from uncertainty.models.methods import MOST_REPLICATES


class StatementForm(Form):
    values = forms.CharField(
        label=_("Measured result"),
        max_length=1_500,
        help_text=_("Put semicolons between replicates: 0.39; 0.41"),
        widget=forms.TextInput(attrs={"autocomplete": "off", "autofocus": True}),
    )
    unit = forms.CharField(label=_("Unit"), max_length=30, required=False, widget=SuggestingInput(lambda: COMMON_UNITS))
    is_mean = forms.BooleanField(required=False)
    samples = forms.IntegerField(
        label=_("Samples of the lot"),
        required=False,
        min_value=1,
        max_value=1_000,
        help_text=_("Give all their results, or else their mean."),
    )
    already_corrected = forms.BooleanField(label=_("It is already corrected for recovery"), required=False)
    layout = (Section(["values unit samples", "is_mean", "already_corrected"]),)

    def __init__(self, data: Any = None, *, measurand: Measurand, corrected: bool) -> None:
        super().__init__(data, initial={"unit": measurand.unit, "samples": 1})
        self.measurand = measurand
        self.fields["is_mean"].label = _("It is already the mean of %(count)s replicates") % {
            "count": measurand.replicates
        }
        if measurand.replicates == 1:
            del self.fields["is_mean"]
        if measurand.refers_to != Measurand.RefersTo.LOT:
            del self.fields["samples"]
        if not corrected:
            del self.fields["already_corrected"]

    def clean_values(self) -> list[float]:
        texts = [text for text in self.cleaned_data["values"].replace("\t", ";").split(";") if text.strip()]
        most = MOST_REPLICATES**2 if "samples" in self.fields else MOST_REPLICATES
        if not 1 <= len(texts) <= most:
            raise ValidationError(_("Give between 1 and %(count)s values.") % {"count": most})
        if any(len(text.split()) > 1 for text in texts):  # "120 125" would otherwise be read as 120125
            raise ValidationError(_("Type numbers alone, without spaces, and put semicolons between replicates."))
        return [NumberField().clean(text) for text in texts]

    def measured(self) -> Measured:
        given = self.cleaned_data
        mean_of = self.measurand.replicates if given.get("is_mean") and len(given["values"]) == 1 else None
        return Measured(
            given["values"],
            given["unit"] or self.measurand.unit,
            given.get("already_corrected", False),
            mean_of,
            given.get("samples") or 1,
        )
