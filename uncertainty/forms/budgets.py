"""Shaping, submitting and deciding on a budget."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from uncertainty.budgeting.kinds import KINDS, STATED
from uncertainty.budgeting.stated import COVERS
from uncertainty.forms.base import Form, RecordForm, Section
from uncertainty.forms.fields import NumberField
from uncertainty.models import Budget, Component


class BudgetForm(RecordForm):
    layout = (Section(["range_low range_high", "coverage fixed_k"]),)

    class Meta(RecordForm.Meta):
        model = Budget
        fields = ["range_low", "range_high", "coverage", "fixed_k"]
        help_texts = {"range_low": _("Leave both empty to use the measurand's working range.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["fixed_k"].widget.attrs["data-when"] = f"coverage={Budget.Coverage.FIXED}"

    def clean(self) -> None:
        self.require_ascending("range_low", "range_high")
        if self.cleaned_data.get("coverage") == Budget.Coverage.FIXED and self.cleaned_data.get("fixed_k", 0) is None:
            self.add_error("fixed_k", _("Give the coverage factor."))


class ComponentForm(RecordForm):
    """Shows the fields that the component's kind uses."""

    covers = forms.ChoiceField(
        label=_("What it covers"),
        choices=lambda: [("", "…"), *((key, str(label)) for key, (label, _effects) in COVERS.items())],
        help_text=_("So that Incerta can tell what is missing, and what is counted twice."),
    )
    layout = (
        Section(
            [
                "name category",
                "covers",
                "scale stated_u stated_dof",
                "period",
                "first_date last_date months",
                "justification",
            ]
        ),
    )

    class Meta(RecordForm.Meta):
        model = Component
        fields = [
            "name",
            "category",
            "scale",
            "period",
            "first_date",
            "last_date",
            "months",
            "stated_u",
            "stated_dof",
            "justification",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        kind, fields = KINDS[self.instance.kind], self.fields
        fields["name"].widget.attrs["placeholder"] = "" if kind.key == STATED else str(kind.title)
        for name, period in (("first_date", "dates"), ("last_date", "dates"), ("months", "months")):
            fields[name].widget.attrs["data-when"] = f"period={period}"
        unused = [] if kind.has_scale else ["scale"]
        if not self.instance.series_id:
            unused += ["period", "first_date", "last_date", "months"]
        if kind.key == STATED:
            self.initial["covers"] = self.instance.options.get("covers")
            for name in ("name", "stated_u", "justification"):
                fields[name].required = True
        else:
            unused += ["covers", "stated_u", "stated_dof"]
        for name in unused:
            del fields[name]

    def clean(self) -> None:
        given = self.cleaned_data
        self.require_ascending("first_date", "last_date", may_equal=True)
        if given.get("period") == Component.Period.MONTHS and given.get("months", 0) is None:
            self.add_error("months", _("Give the number of months."))
        if given.get("period") == Component.Period.DATES and not (given.get("first_date") or given.get("last_date")):
            self.add_error("first_date", _("Give the first date, the last, or both."))
        if "covers" in given:
            self.instance.options = self.instance.options | {"covers": given["covers"]}


class SubmitForm(Form):
    seen = forms.CharField(widget=forms.HiddenInput)
    range_low = NumberField(label=_("Holds from"))
    range_high = NumberField(label=_("Holds up to"))
    layout = (Section(["range_low range_high"]),)

    def clean(self) -> None:
        self.require_ascending("range_low", "range_high")


class DecisionForm(Form):
    comment = forms.CharField(
        label=_("Comment"),
        required=False,
        max_length=2_000,
        widget=forms.Textarea(attrs={"rows": 2}),
        help_text=_("Needed to return it. It is printed with the version."),
    )
