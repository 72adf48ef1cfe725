"""Shaping, submitting and deciding on a budget."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from uncertainty.budgeting import routes
from uncertainty.budgeting.evidence import holds
from uncertainty.budgeting.kinds import KINDS, STATED
from uncertainty.budgeting.other_budget import OTHER_BUDGET
from uncertainty.budgeting.stated import COVERS
from uncertainty.forms.base import Form, RecordForm, Section
from uncertainty.forms.confirming import password_field
from uncertainty.forms.fields import NumberField
from uncertainty.forms.routes import BudgetChoice, other_budgets
from uncertainty.models import Budget, Component


class BudgetForm(RecordForm):
    scale = forms.ChoiceField(
        label=_("How precision depends on the level"),
        required=False,
        choices=[
            (routes.RELATIVE, _("Relative: it grows with the level")),
            (routes.ABSOLUTE, _("Absolute: it is the same at every level, as near the detection limit")),
            (routes.FUNCTION, _("Both, as the function √(s₀² + (s₁x)²), from data at several levels")),
        ],
    )
    shown_at = NumberField(
        label=_("Show U at the level"),
        required=False,
        help_text=_("Where U depends on the level. Each result still gets its own."),
    )
    make_room = forms.BooleanField(label=_("Shorten a budget that reaches into this range"), required=False)
    layout = (Section(["range_low range_high", "make_room", "scale", "coverage fixed_k", "shown_at"]),)

    class Meta(RecordForm.Meta):
        model = Budget
        fields = ["range_low", "range_high", "coverage", "fixed_k"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        budget, fields = self.instance, self.fields
        fields["fixed_k"].widget.attrs["data-when"] = f"coverage={Budget.Coverage.FIXED}"
        self.initial.update({name: budget.options.get(name) for name in ("scale", "shown_at")}, make_room=not budget.pk)
        if budget.measurand.budgets.filter(retired=False).exclude(pk=budget.pk).exists():
            fields["range_low"].required = fields["range_high"].required = True
            self.initial["range_low"], self.initial["range_high"] = budget.levels if budget.pk else (None, None)
            fields["range_low"].help_text = _("In %(unit)s. Ranges may share an end, and may not overlap.") % {
                "unit": budget.measurand.unit
            }
        else:
            fields["range_low"].help_text = _("In %(unit)s. Leave both empty to use the measurand's working range.") % {
                "unit": budget.measurand.unit
            }
            del fields["make_room"]
        if not routes.has_scale(budget):
            del fields["scale"]
        if budget.route == routes.DEFAULT:  # its k is 2 by convention
            del fields["coverage"], fields["fixed_k"]
        if budget.route and budget.route not in routes.ROUTES:
            del fields["shown_at"]

    def clean(self) -> None:
        given = self.cleaned_data
        self.require_ascending("range_low", "range_high")
        if given.get("coverage") == Budget.Coverage.FIXED and given.get("fixed_k", 0) is None:
            self.add_error("fixed_k", _("Give the coverage factor."))
        levels = (given.get("range_low"), given.get("range_high"))
        if levels == (None, None):
            levels = (self.instance.measurand.range_low, self.instance.measurand.range_high)
        if given.get("shown_at") is not None and not holds(levels, given["shown_at"]):
            self.add_error("shown_at", _("This must lie in the budget's range."))
        options = self.instance.options | {name: given[name] for name in ("scale", "shown_at") if name in given}
        self.instance.options = {
            name: value
            for name, value in options.items()
            if value not in (None, "") and (name, value) != ("scale", routes.RELATIVE)
        }


class ComponentForm(RecordForm):
    """Shows the fields that the component's kind uses."""

    source_budget = BudgetChoice(Budget.objects.none(), label=_("Other budget"), empty_label="…")
    covers = forms.ChoiceField(
        label=_("What it covers"),
        choices=lambda: [("", "…"), *((key, str(label)) for key, (label, _effects) in COVERS.items())],
        help_text=_("So that Incerta can tell what is missing, and what is counted twice."),
    )
    layout = (
        Section(
            [
                "source_budget",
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
            "source_budget",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        kind, fields = KINDS[self.instance.kind], self.fields
        fields["name"].widget.attrs["placeholder"] = "" if kind.key in (STATED, OTHER_BUDGET) else str(kind.title)
        for name, period in (("first_date", "dates"), ("last_date", "dates"), ("months", "months")):
            fields[name].widget.attrs["data-when"] = f"period={period}"
        unused = [] if kind.has_scale else ["scale"]
        if not self.instance.series_id:
            unused += ["period", "first_date", "last_date", "months"]
        if kind.key == OTHER_BUDGET:
            fields["source_budget"].queryset = other_budgets(self.instance.budget, self.instance.source_budget_id)  # type: ignore[attr-defined]
        else:
            unused.append("source_budget")
        if kind.key == STATED:
            self.initial["covers"] = self.instance.options.get("covers")
            for name in ("name", "stated_u", "justification"):
                fields[name].required = True
        else:
            unused += ["covers", "stated_u", "stated_dof"]
        for name in unused:
            del fields[name]

    def clean(self) -> None:
        given, earlier = self.cleaned_data, self.instance.source_budget
        self.require_ascending("first_date", "last_date", may_equal=True)
        if given.get("period") == Component.Period.MONTHS and given.get("months", 0) is None:
            self.add_error("months", _("Give the number of months."))
        if given.get("period") == Component.Period.DATES and not (given.get("first_date") or given.get("last_date")):
            self.add_error("first_date", _("Give the first date, the last, or both."))
        if given.get("source_budget") and given.get("name") in ("", str(earlier and earlier.measurand)):
            given["name"] = str(given["source_budget"].measurand)[: self.fields["name"].max_length]  # type: ignore[attr-defined]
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
    open_reason = forms.CharField(
        label=_("Why it can be approved with sources open"),
        required=False,
        max_length=2_000,
        widget=forms.Textarea(attrs={"rows": 2}),
    )
    password = password_field()
    layout = (Section(["open_reason", "comment", "password"]),)

    def __init__(self, data: Any, still_open: list[str]) -> None:
        super().__init__(data)
        if still_open:
            self.fields["open_reason"].help_text = _("Needed to approve it. Open: %(names)s.") % {
                "names": "; ".join(still_open)
            }
        else:
            del self.fields["open_reason"]
