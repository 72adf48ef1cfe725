"""Changing, submitting and approving a selection of budgets."""

import re
from collections import Counter
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from uncertainty.actions.candidates import Candidate
from uncertainty.actions.selection import Levels
from uncertainty.actions.selection_settings import Settings
from uncertainty.budgeting import routes
from uncertainty.forms.base import Form, Section
from uncertainty.forms.completeness import COMMON_ARGUMENTS
from uncertainty.forms.confirming import password_field
from uncertainty.forms.fields import NumberField, SuggestingInput
from uncertainty.models import Budget, Category, Component, Measurand
from uncertainty.models.methods import MOST_REPLICATES, NOT_NEGATIVE

_MARK = re.compile(r"([0-9]{1,9}):([0-9a-f.]{1,40})")
_KEEP = ("", _("Keep as it is"))
_ARGUED = (Category.STORAGE, Category.SUBSAMPLING, Category.COMPUTATION, Category.DEFINITION)


class SelectionForm(Form):
    """It acts on the budgets that its page listed, as they were then, whatever has come to match the filter since."""

    def __init__(self, data: Any, ready: list[Candidate]) -> None:
        super().__init__(data)
        self.marks = " ".join(f"{each.budget.pk}:{each.mark}" for each in ready)
        if "unit" in self.fields:
            units = Counter(each.budget.measurand.unit for each in self.in_need_of_unit(ready))
            self.fields["unit"].choices = [(unit, unit) for unit, _count in units.most_common()]  # type: ignore[attr-defined]

    def in_need_of_unit(self, ready: list[Candidate]) -> list[Candidate]:
        return ready

    def seen(self) -> dict[int, str]:
        marks = (_MARK.fullmatch(word) for word in self.data.get("seen", "").split())
        return {int(match[1]): match[2] for match in marks if match}

    def clean(self) -> None:
        given = self.cleaned_data
        if not self.seen():
            self.add_error(None, _("The form arrived incomplete. Open the page again."))
        self.require_ascending("range_low", "range_high")
        for end, other in (("range_low", "range_high"), ("range_high", "range_low")):
            if given.get(end, 0) is None and given.get(other) is not None:
                self.add_error(end, _("Give both ends of the range."))
        in_unit = [given.get(name) for name in ("range_low", "lod", "loq")]
        if given.get("unit") == "" and any(value is not None for value in in_unit):
            self.add_error("unit", _("Choose the unit."))

    def levels(self) -> Levels | None:
        given = self.cleaned_data
        if given.get("range_low") is None:
            return None
        return Levels(given["range_low"], given["range_high"], given["unit"])


def _unit_field() -> forms.ChoiceField:
    return forms.ChoiceField(label=_("Unit"), required=False, help_text=_("Converted to each measurand's own."))


class SubmitAllForm(SelectionForm):
    """Asks only what some of the budgets need."""

    range_low = NumberField(label=_("Holds from"), required=False)
    range_high = NumberField(label=_("Holds up to"), required=False)
    unit = _unit_field()
    uncorrected = forms.BooleanField(required=False)
    unchanged_too = forms.BooleanField(required=False)

    def __init__(self, data: Any, ready: list[Candidate]) -> None:
        super().__init__(data, ready)
        fields, rangeless = self.fields, len(self.in_need_of_unit(ready))
        title = _("The range of levels, for the budgets that have none (%(count)s)") % {"count": rangeless}
        self.layout = (Section(["uncorrected", "unchanged_too"]), Section(["range_low range_high unit"], title))
        fields["range_low"].help_text = _("A result outside the range gets no U. Budgets with none are left out.")
        if not rangeless:
            del fields["range_low"], fields["range_high"], fields["unit"]
        if count := sum(each.has_open_bias for each in ready):
            fields["uncorrected"].label = _(
                "Where the bias is significant (%(count)s), report results uncorrected, with the bias beside them"
            ) % {"count": count}
            fields["uncorrected"].help_text = _(
                "Otherwise those are left out. To correct their results instead, change their settings first."
            )
        else:
            del fields["uncorrected"]
        if count := sum(each.is_unchanged for each in ready):
            fields["unchanged_too"].label = _(
                "Also submit those that are the same as their last approved or returned version (%(count)s)"
            ) % {"count": count}
            fields["unchanged_too"].help_text = _("Approving an unchanged budget again records its review.")
        else:
            del fields["unchanged_too"]

    def in_need_of_unit(self, ready: list[Candidate]) -> list[Candidate]:
        return [each for each in ready if each.lacks_range]


class ApproveAllForm(SelectionForm):
    open_reason = forms.CharField(
        label=_("Why they can be approved with sources open"), max_length=2_000, widget=forms.Textarea({"rows": 2})
    )
    comment = forms.CharField(
        label=_("Comment"),
        required=False,
        max_length=2_000,
        widget=forms.Textarea({"rows": 2}),
        help_text=_("It is printed with each version."),
    )
    password = password_field()

    def __init__(self, data: Any, ready: list[Candidate]) -> None:
        super().__init__(data, ready)
        if counts := Counter(name for each in ready for name in each.open_sources):
            names = "; ".join(f"{name} ({count})" for name, count in counts.most_common())
            self.fields["open_reason"].help_text = _("It is kept with the versions that need it. Open: %(names)s.") % {
                "names": names
            }
        else:
            del self.fields["open_reason"]


def _choice(label: Any, *choices: tuple[Any, Any]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, required=False, choices=[_KEEP, *choices])


def _number(model: Any, name: str, **attributes: str) -> forms.Field:
    stored = model._meta.get_field(name)
    field = stored.formfield(
        required=False,
        initial=None,
        validators=stored.validators,
        **({} if "Integer" in stored.get_internal_type() else {"form_class": NumberField}),
    )
    field.widget.attrs |= attributes
    return field


class SettingsForm(SelectionForm):
    """An empty field leaves that setting alone."""

    range_low = NumberField(label=_("Holds from"), required=False)
    range_high = NumberField(label=_("Holds up to"), required=False)
    unit = _unit_field()
    lod, loq, target_U_pct = (_number(Measurand, name) for name in ("lod", "loq", "target_U_pct"))
    emptied = forms.MultipleChoiceField(
        label=_("Empty these"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        choices=[("lod", _("LOD")), ("loq", _("LOQ")), ("target_U_pct", _("Target U"))],
    )
    replicates = forms.IntegerField(
        label=_("Replicates per result"), required=False, min_value=1, max_value=MOST_REPLICATES
    )
    corrected = _choice(_("Results are corrected for recovery"), ("yes", _("Yes")), ("no", _("No")))
    refers_to = _choice(_("Results refer to"), *Measurand.RefersTo.choices)
    route = _choice(_("Route"), *((key, routes.ROUTES[key].title) for key in (routes.IN_HOUSE, routes.DEFAULT)))
    coverage = _choice(_("Coverage factor"), *Budget.Coverage.choices)
    fixed_k = _number(Budget, "fixed_k", **{"data-when": "coverage=fixed"})
    period = _choice(_("QC results to use"), *(each for each in Component.Period.choices if each[0] != "dates"))
    months = _number(Component, "months", **{"data-when": "period=months"})
    spike_u_pct = NumberField(
        label=_("Standard uncertainty of the spikes (%)"), required=False, validators=NOT_NEGATIVE
    )
    reason = forms.CharField(
        label=_("Reason"), required=False, max_length=500, help_text=_("It is kept in the history.")
    )
    layout = (
        Section(["range_low range_high lod loq unit"], _("Levels")),
        Section(["corrected replicates refers_to target_U_pct"], _("How results are reported")),
        Section(["route spike_u_pct", "coverage fixed_k period months"], _("How U is calculated")),
        Section([each.value for each in _ARGUED], _("Argue that sources are negligible"), folded=True),
        Section(["emptied"], _("Remove a limit or the target"), folded=True),
    )

    def __init__(self, data: Any, ready: list[Candidate]) -> None:
        super().__init__(data, ready)
        for category in _ARGUED:
            widget = SuggestingInput(COMMON_ARGUMENTS[category].copy)  # type: ignore[arg-type]
            self.fields[category.value] = forms.CharField(
                label=category.label, required=False, max_length=1_000, widget=widget
            )

    def clean(self) -> None:
        super().clean()
        given = self.cleaned_data
        self.require_ascending("lod", "loq", may_equal=True)
        if given.get("coverage") == Budget.Coverage.FIXED and given.get("fixed_k", 0) is None:
            self.add_error("fixed_k", _("Give the coverage factor."))
        if given.get("period") == Component.Period.MONTHS and given.get("months", 0) is None:
            self.add_error("months", _("Give the number of months."))
        for name in given.get("emptied", ()):
            if given.get(name) is not None:
                self.add_error(name, _("Give a value or empty it, not both."))
        if not self.errors and self.settings() == Settings(unit=given["unit"]):
            self.add_error(None, _("Fill in at least one setting."))

    def _given(self, *names: str) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in names if self.cleaned_data[name] not in (None, "")}

    def settings(self) -> Settings:
        given = self.cleaned_data
        measurand = self._given("lod", "loq", "target_U_pct", "replicates", "refers_to")
        if given["corrected"]:
            measurand["corrected"] = given["corrected"] == "yes"
        return Settings(
            measurand=measurand | dict.fromkeys(given["emptied"]),
            budget=self._given("route", "coverage", *(["fixed_k"] if given["coverage"] == "fixed" else [])),
            qc_components=self._given("period", *(["months"] if given["period"] == "months" else [])),
            spikes=self._given("spike_u_pct"),
            negligible=self._given(*(each.value for each in _ARGUED)),
            levels=self.levels(),
            unit=given["unit"],
        )
