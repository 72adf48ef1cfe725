"""Choosing a sampling study's method, drawing its map, and loading many analytes at once."""

from dataclasses import fields
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from uncertainty.actions.sampling_batch import Batch
from uncertainty.budgeting.sampling_map import versions_with_sampling
from uncertainty.forms.base import Form, Section
from uncertainty.forms.fields import DateInput, NumberField, edition_field
from uncertainty.forms.methods import matrix_field
from uncertainty.models import Method, SamplingPlan, Study
from uncertainty.phrases import Phrase
from uncertainty.procedures.sampling import METHODS, UNCERTAINTY_AT
from uncertainty.procedures.wording import RUNS
from uncertainty.reports.wording import expanded_text
from uncertainty.tables import sheets


def _choices(phrases: dict[str, Phrase]) -> list[tuple[str, str]]:
    return [(key, str(label)) for key, label in phrases.items()]


class MethodChoiceForm(Form):
    edition = edition_field()

    def __init__(self, data: Any, study: Study) -> None:
        initial = {"method": study.choices.get("method", ""), "reason": study.choices.get("method_reason")}
        super().__init__(data, initial=initial | {"edition": study.edition})
        result = study.result
        options = {"": Phrase("Whichever is recommended (now: {method})", method=METHODS[result["recommended"]])}
        for key, name in METHODS.items():
            if key == "log" and result[key]:
                options[key] = Phrase(
                    "{method}: factor {factor}", method=name, factor=result[key]["factor_measurement"]
                )
            elif result[key]:
                options[key] = Phrase("{method}: U = {U} %", method=name, U=result[key]["U_measurement_pct"])
        self.fields["method"] = forms.ChoiceField(
            label=_("Method"), choices=_choices(options), required=False, widget=forms.RadioSelect
        )
        self.fields["reason"] = forms.CharField(
            label=_("Reason"), max_length=500, help_text=_("It is printed with the study and the budget.")
        )


class MapForm(Form):
    layout = (Section(["threshold", "basis", "correct", "uncertainty_at columns"]),)

    def __init__(self, data: Any, study: Study) -> None:
        super().__init__(data)
        versions, measurand = versions_with_sampling(study), study.measurand
        bases = {"study": Phrase("This study's: the random effects of sampling and analysis")}
        if versions:
            texts = [expanded_text(version.content) for version in versions]
            bases = {"budget": Phrase("The approved budget's, as in statements: {U:; }", U=texts)} | bases
        self.fields = {
            "threshold": NumberField(label=str(Phrase("Threshold ({unit})", unit=measurand.unit))),
            "basis": forms.ChoiceField(
                label=_("Which U?"), choices=_choices(bases), initial=next(iter(bases)), widget=forms.RadioSelect
            ),
            "uncertainty_at": forms.ChoiceField(
                label=_("Where U is taken"),
                choices=_choices(UNCERTAINTY_AT),
                help_text=_("Statements take it at each result, and the INM guide at the threshold."),
            ),
        }
        if versions and measurand.corrected:
            label = _("With the budget's U, correct the study's values for recovery (unless they already are)")
            self.fields["correct"] = forms.BooleanField(label=label, required=False, initial=True)
        if not any("x" in site or "y" in site for site in study.inputs.get("sites") or []):
            self.fields["columns"] = forms.IntegerField(
                label=_("Targets in a row of the grid"),
                required=False,
                min_value=1,
                max_value=1_000,
                help_text=_("The study has no coordinates, so its targets fill a grid row by row."),
            )


class BatchForm(Form):
    method = forms.ModelChoiceField(Method.objects.filter(retired=False), label=_("Method"), empty_label="…")
    matrix_name = matrix_field(_("Matrix"), required=True)
    unit = forms.CharField(
        label=_("Unit"),
        max_length=30,
        required=False,
        help_text=_("If the table names none. Left empty, it is each measurand's own."),
    )
    file = forms.FileField(label=_("Upload a file"), required=False, allow_empty_file=True)
    pasted = forms.CharField(
        label=_("Or paste the table, with its headers"), required=False, strip=False, widget=forms.Textarea({"rows": 5})
    )
    decimal_mark = forms.ChoiceField(
        label=_("Decimal mark"),
        required=False,
        choices=[("", _("As the table shows")), (".", _("Point")), (",", _("Comma"))],
    )
    unknown = forms.ChoiceField(
        label=_("Analytes that the method lacks"),
        choices=[("refuse", _("Stop, and name them")), ("add", _("Add them as measurands")), ("skip", _("Skip them"))],
    )
    runs = forms.ChoiceField(label=_("The two analyses of a sample were made"), choices=lambda: _choices(RUNS))
    title = forms.CharField(label=_("Title"), max_length=200, initial=_("Uncertainty from sampling"))
    date = forms.DateField(label=_("Date"), widget=DateInput())
    author = forms.CharField(label=_("Author"), max_length=150, required=False)
    sampling_plan = forms.ModelChoiceField(
        SamplingPlan.objects.filter(retired=False).order_by("key"),
        label=_("Sampling plan"),
        required=False,
        empty_label="…",
    )

    layout = (
        Section(["method matrix_name unit", "file", "pasted", "decimal_mark unknown", "runs"]),
        Section(["title date", "author sampling_plan"], _("About these studies")),
    )

    def clean(self) -> None:
        if (self.cleaned_data.get("file") is not None) == bool(self.cleaned_data.get("pasted", "").strip()):
            self.add_error("file", _("Either upload a file or paste a table."))

    def batch(self) -> Batch:
        return Batch(**{each.name: self.cleaned_data[each.name] for each in fields(Batch)})

    def sheet(self) -> sheets.Sheet:
        if (file := self.cleaned_data["file"]) is not None:
            return sheets.read_file(file.read(sheets.LARGEST_FILE + 1))
        return sheets.read_text(self.cleaned_data["pasted"])
