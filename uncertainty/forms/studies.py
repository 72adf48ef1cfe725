"""A study's form, made from its procedure's entry in the catalogue."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from uncertainty.forms.base import RecordForm, Section
from uncertainty.forms.fields import NumberField
from uncertainty.forms.grid import GridForm
from uncertainty.forms.methods import matrix_field
from uncertainty.models import Study
from uncertainty.phrases import Refusal
from uncertainty.procedures import CATALOGUE
from uncertainty.procedures.entry import Option, Procedure


def option_field(procedure: Procedure, name: str, option: Option) -> forms.Field:
    typed = procedure.inputs.model_fields[name]
    shared: dict[str, Any] = {"label": str(option.label), "help_text": str(option.help or "")}
    if typed.annotation is bool:
        return forms.BooleanField(required=False, initial=typed.default, **shared)
    shared |= {"required": typed.is_required(), "initial": None if typed.is_required() else typed.default}
    if option.choices:
        return forms.ChoiceField(choices=[(key, str(label)) for key, label in option.choices.items()], **shared)
    return NumberField(**shared)


class StudyForm(RecordForm):
    matrix_name = matrix_field(_("Matrix"), help_text=_("If it is not the measurand's own."))
    reason = forms.CharField(label=_("Reason for the change"), max_length=500)

    class Meta(RecordForm.Meta):
        model = Study
        fields = ["title", "date", "author", "level", "notes"]

    def __init__(self, data: Any = None, files: Any = None, *, instance: Study) -> None:
        super().__init__(data, instance=instance)
        self.procedure = procedure = CATALOGUE[instance.procedure]
        assert procedure.layout is not None
        self.table_layout = table = procedure.layout
        self.grid = GridForm(
            data,
            files,
            columns=table.columns,
            arrange=table.arrange,
            unit=instance.measurand.unit,
            rows=instance.table,
            widens=table.widens,
        )
        self.fields |= {name: option_field(procedure, name, option) for name, option in procedure.options.items()}
        self.initial.update({name: value for name, value in instance.inputs.items() if name in procedure.options})
        self.initial["matrix_name"] = str(instance.matrix or "")
        self.layout = (
            Section([" ".join(procedure.options)]),
            Section(["title date author", "level matrix_name", "notes", "reason"], _("About this study")),
        )
        if not instance.pk:
            del self.fields["reason"]

    def is_valid(self) -> bool:
        return self.grid.is_valid() and super().is_valid()

    def record(self) -> Study:
        study, values = super().record(), self.grid.values
        options = {name: self.cleaned_data[name] for name in self.procedure.options}
        study.inputs = self.table_layout.inputs(values) | {
            name: value for name, value in options.items() if value not in (None, "")
        }
        study.table = [[row[column.key] for column in self.grid.columns] for row in values]
        return study

    def refuse(self, refusal: Refusal) -> None:
        """A refusal about one row of the main input is shown in that row."""
        place = refusal.place
        if len(place) > 1 and place[0] == self.table_layout.key and isinstance(place[1], int):
            keys = [column.key for column in self.grid.columns]
            self.grid.flag(place[1], next((key for key in keys if key in place[2:]), keys[0]), refusal)
        else:
            super().refuse(refusal)
