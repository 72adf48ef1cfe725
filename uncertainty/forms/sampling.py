"""Sampling plans, sampling records, their pictures and the chain of custody."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from uncertainty.forms.base import Form, RecordForm, Section
from uncertainty.models import CustodyTransfer, SamplingPlan, SamplingRecord
from uncertainty.reports.sampling import PLAN_SECTIONS

LARGEST_PICTURE_MB = 10


def _moment_input() -> forms.DateTimeInput:
    return forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")


class _Explained(RecordForm):
    """Changing a record needs a reason; making one does not."""

    reason = forms.CharField(label=_("Reason for the change"), max_length=500)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            del self.fields["reason"]

    @property
    def why(self) -> str:
        return str(self.cleaned_data.get("reason", ""))

    def clean(self) -> None:
        for name, value in list(self.cleaned_data.items()):
            if isinstance(self.fields[name], forms.DateTimeField) and value and not 1900 <= value.year <= 2999:
                self.add_error(name, _("Check the year."))


class PlanForm(_Explained):
    layout = (
        Section(["code title"]),
        Section(["target_count code_prefix"], _("Duplicate design")),
        *(Section(rows, title) for title, rows in PLAN_SECTIONS),
    )

    class Meta(RecordForm.Meta):
        model = SamplingPlan
        fields = [
            *("code", "title", "target_count", "code_prefix"),
            *(name for _title, rows in PLAN_SECTIONS for row in rows for name in row.split()),
        ]
        help_texts = {
            "code": _("As in your quality system, such as SP-004."),
            "objective": _("The decision that the results will serve."),
            "target": _("The lot, field or body of material that a sample stands for."),
            "measurands": _("Quantity, analyte and matrix."),
            "technique": _("Such as random, stratified or systematic."),
            "pattern": _("Such as a grid, a zigzag or a diagonal."),
            "points": _("How many, and where. A sketch can be added once the plan is saved."),
            "target_count": _(
                "Optional. Incerta then makes the sample codes, and draws the targets to be sampled twice. "
                "Changing the number draws them again."
            ),
        }


class SamplingRecordForm(_Explained):
    layout = (
        Section(["code method", "started_at ended_at"]),
        Section(["samples sample_description"], _("Samples")),
        Section(["people", "equipment location", "conditions transport", "deviations"], _("How it was done")),
    )

    class Meta(RecordForm.Meta):
        model = SamplingRecord
        fields = [
            *("code", "method", "started_at", "ended_at", "samples", "sample_description", "people"),
            *("equipment", "location", "conditions", "transport", "deviations"),
        ]
        widgets = {"started_at": _moment_input(), "ended_at": _moment_input()}
        help_texts = {
            "method": _("The procedure or standard that was followed."),
            "samples": _("The codes of those that were really taken."),
            "location": _("A sketch or photograph can be added once the record is saved."),
            "deviations": _("Anything that differed from the method or the plan."),
        }

    def clean(self) -> None:
        super().clean()
        started, ended = self.cleaned_data.get("started_at"), self.cleaned_data.get("ended_at")
        if started and ended and ended < started:
            self.add_error("ended_at", _("Sampling cannot end before it starts."))


class TransferForm(_Explained):
    layout = (Section(["at", "released_by received_by", "purpose condition", "samples"]),)

    class Meta(RecordForm.Meta):
        model = CustodyTransfer
        fields = ["at", "released_by", "received_by", "purpose", "condition", "samples"]
        widgets = {"at": _moment_input()}
        help_texts = {"samples": _("Leave it empty if all of them were handed over.")}


class PictureForm(Form):
    file = forms.FileField(
        label=_("Picture"),
        widget=forms.FileInput({"accept": "image/jpeg,image/png"}),
        help_text=_("JPEG or PNG, up to 10 MB."),
    )
    description = forms.CharField(label=_("Caption"), max_length=200, required=False)

    def clean_file(self) -> Any:
        """The action checks the content."""
        file = self.cleaned_data["file"]
        if file.size > LARGEST_PICTURE_MB * 2**20:
            raise forms.ValidationError(_("The picture is larger than 10 MB. Save it at a lower resolution."))
        if not file.name.lower().endswith((".jpg", ".jpeg", ".png")):
            raise forms.ValidationError(_("Only JPEG and PNG pictures can be shown. Save it as one of those."))
        return file
