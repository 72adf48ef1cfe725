"""Specifications, typed one at a time or as a table."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from uncertainty.forms.base import Form, RecordForm, Section
from uncertainty.forms.fields import NumberField
from uncertainty.forms.grid import GridForm
from uncertainty.forms.methods import matrix_field
from uncertainty.forms.reports import method_field
from uncertainty.metrology.units import convert
from uncertainty.models import Specification
from uncertainty.phrases import Refusal
from uncertainty.results import wording
from uncertainty.results.finding import Finder, UnknownAnalyte
from uncertainty.tables.columns import simplified
from uncertainty.tables.numbers import Censored
from uncertainty.tables.samples import SPECIFICATION_COLUMNS, arrange_specifications

_GUARDED = "choice=guarded_acceptance,guarded_rejection,non_binary"


def _explained() -> list[tuple[str, str]]:
    return [(key, format_html("<strong>{}.</strong> {}", *words)) for key, words in wording.CHOICES.items()]


class SpecificationForm(RecordForm):
    matrix_name = matrix_field(_("Matrix"), help_text=_("Leave it empty for every matrix of the measurand."))
    strict = forms.TypedChoiceField(
        label=_("A value on the limit"),
        choices=[("False", _("is inside: “at most”, “at least”")), ("True", _("is outside: “less than”, “more than”"))],
        coerce=lambda text: text == "True",
    )
    choice = forms.ChoiceField(label=_("Decision rule"), choices=_explained, widget=forms.RadioSelect)
    guard_pct = NumberField(label=_("Or a one-sided probability (per cent)"), required=False)
    layout = (
        Section(["source matrix_name", "lower_limit upper_limit strict", "valid_from valid_until"]),
        Section(["choice", "guard_factor guard_pct uncertainty_at"]),
    )

    class Meta(RecordForm.Meta):
        model = Specification
        fields = [
            *("source", "lower_limit", "upper_limit", "strict", "valid_from", "valid_until"),
            *("guard_factor", "uncertainty_at"),
        ]
        help_texts = {"source": _("The regulation, standard or contract, as it is to be printed.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        record = self.instance
        self.initial.update(matrix_name=record.matrix.name if record.matrix else "", choice=wording.choice_of(record))
        self.initial["guard_pct"] = record.guard_probability and 100 * record.guard_probability
        for name in ("lower_limit", "upper_limit"):
            self.fields[name].label = f"{self.fields[name].label} ({record.measurand.unit})"
        for name in ("guard_factor", "guard_pct", "uncertainty_at"):
            self.fields[name].widget.attrs["data-when"] = _GUARDED

    def clean(self) -> None:
        given = self.cleaned_data
        self.require_ascending("lower_limit", "upper_limit", may_equal=True)
        if given.get("lower_limit", 0) is None and given.get("upper_limit", 0) is None:
            self.add_error("upper_limit", _("Give a lower limit, an upper limit or both."))
        if given.get("guard_pct") is not None:
            if not 50 <= given["guard_pct"] < 100:
                self.add_error("guard_pct", _("Give a probability from 50 to under 100, such as 95."))
            elif given.get("guard_factor", 1) != 1:
                self.add_error("guard_pct", _("Give the guard band as a multiple or as a probability, not both."))

    def record(self) -> Specification:
        record, percentage = super().record(), self.cleaned_data["guard_pct"]
        record.guard_probability = percentage and round(percentage / 100, 12)
        wording.choose(record, self.cleaned_data["choice"])
        return record


class SpecificationTableForm(Form):
    method = method_field()
    source = forms.CharField(label=_("Source"), max_length=200, required=False)
    choice = forms.ChoiceField(label=_("Decision rule"), choices=_explained, widget=forms.RadioSelect, required=False)
    skip_unknown = forms.BooleanField(label=_("Skip the rows for what the laboratory does not measure"), required=False)
    layout = (Section(["source method", "choice", "skip_unknown"], _("Where the table does not say")),)

    def __init__(self, data: Any, files: Any, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        self.grid = GridForm(
            data, files, columns=lambda _width: SPECIFICATION_COLUMNS, arrange=arrange_specifications, unit=""
        )
        self.rows: list[tuple[Specification, str]] = []
        self.row_numbers: list[int] = []
        self.skipped = 0

    def is_valid(self) -> bool:
        if not self.grid.is_valid() or not super().is_valid():
            return False
        finder = Finder()
        self.rows, self.row_numbers, self.skipped = [], [], 0
        for number, values in enumerate(self.grid.values):
            try:
                found = self._specifications(values, finder)
            except Refusal as refusal:
                if isinstance(refusal, UnknownAnalyte) and self.cleaned_data["skip_unknown"]:
                    self.skipped += 1
                else:
                    self.grid.flag(number, str(refusal.place[0]), refusal)
                continue
            self.rows += [(each, values["matrix_name"] or "") for each in found]
            self.row_numbers += [number] * len(found)
        return self.grid.is_valid()

    def _specifications(self, values: Mapping[str, Any], finder: Finder) -> list[Specification]:
        """One for each method that measures the analyte in the matrix."""
        given = self.cleaned_data
        if not values["analyte"]:
            raise Refusal("name the analyte", place="analyte")
        method = given["method"].code if given["method"] else ""
        measurands = finder.covering(values["analyte"], values["matrix_name"] or "", method)
        if not values["matrix_name"] and len({each.matrix_id for each in measurands}) > 1:
            raise Refusal("it is measured in several matrices; name one", place="matrix_name")
        upper = values["upper_limit"]
        if (strict := isinstance(upper, Censored)) and (upper := upper.limit) is None:
            raise Refusal("write the limit as a number", place="upper_limit")
        choice, found = _choice_named(values["choice"]) if values["choice"] else given["choice"], []
        if not choice:
            raise Refusal("name the decision rule, here or below", place="choice")
        for measurand in measurands:
            low, high = (
                limit if limit is None else convert(limit, values["unit"] or measurand.unit, measurand.unit)
                for limit in (values["lower_limit"], upper)
            )
            record = Specification(measurand=measurand, lower_limit=low, upper_limit=high, strict=strict)
            record.source = values["source"] or given["source"]
            record.valid_from, record.valid_until = values["valid_from"], values["valid_until"]
            wording.choose(record, choice)
            found.append(record)
        return found

    def refuse(self, refusal: Refusal) -> None:
        if refusal.place and isinstance(position := refusal.place[0], int):
            known = {column.key for column in SPECIFICATION_COLUMNS}
            key = next((str(each) for each in refusal.place[1:] if each in known), "analyte")
            self.grid.flag(self.row_numbers[position], key, refusal)
        else:
            super().refuse(refusal)


def _choice_named(text: str) -> str:
    for key, (name, _meaning) in wording.CHOICES.items():
        if simplified(text) in map(simplified, (key, name.text, str(name))):
            return key
    raise Refusal("write one of {rules}", place="choice", rules=list(wording.CHOICES))
