"""A study's form, made from its procedure's entry in the catalogue."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.forms.utils import ErrorDict
from django.utils.translation import gettext_lazy as _

from uncertainty.actions.studies import calculate_study, fill_study
from uncertainty.forms.base import Form, RecordForm, Section
from uncertainty.forms.fields import SuggestingInput
from uncertainty.forms.grid import GridForm
from uncertainty.forms.methods import matrix_field
from uncertainty.forms.study_options import choice_field, option_field
from uncertainty.metrology.units import COMMON_UNITS, same_unit
from uncertainty.models import Measurand, Study
from uncertainty.phrases import Refusal
from uncertainty.procedures import CATALOGUE
from uncertainty.procedures.study_rows import used_rows
from uncertainty.reports.wording import sentence

FIELDS_IN_A_ROW = 3
MOST_ROWS_FLAGGED = 50
"""Each one costs another try at the calculation."""


class OptionalGrid(GridForm):
    def clean(self) -> None:
        if self.rows or self.is_review:
            super().clean()


class CalculationForm(Form):
    """A procedure's table and options."""

    grid: GridForm | None = None

    def ask_for(self, study: Study, unit: str, data: Any, files: Any, presets: Mapping[str, str]) -> list[Section]:
        """Add the grid and the fields. `presets` are options' first values, as an address gives them."""
        self.study, self.unit = study, unit
        self.procedure = procedure = CATALOGUE[study.procedure]
        if layout := procedure.layout_for(study.choices):
            self.grid = (OptionalGrid if procedure.table_optional else GridForm)(
                data,
                files,
                columns=layout.columns,
                arrange=layout.arrange,
                unit=unit,
                rows=study.table,
                widens=layout.widens,
            )
        self.fields |= {name: option_field(procedure, name, unit) for name in procedure.options}
        self.fields |= {name: choice_field(option, unit) for name, option in procedure.choices.items()}
        asked = {**procedure.options, **procedure.choices}
        known = {**presets, **study.choices, **procedure.given_options(study.inputs)}
        self.initial.update({name: value for name, value in known.items() if name in asked})
        folded = [name for name, option in asked.items() if option.folded]
        # Nothing that counts may be hidden: a folded option with a value of its own opens its section.
        is_set = any(self[name].value() not in (None, "", False, *self._default_as_shown(name)) for name in folded)
        return [
            Section(self._rows([name for name in asked if name not in folded])),
            Section(self._rows(folded), _("More settings"), folded=not is_set),
        ]

    def _default_as_shown(self, name: str) -> tuple[Any, ...]:
        field = self.fields[name]
        return field.initial, field.prepare_value(field.initial)

    def _rows(self, names: list[str]) -> list[str]:
        boxes = [name for name in names if isinstance(self.fields[name], forms.BooleanField)]
        rest = [name for name in names if name not in boxes]
        across = 2 if len(rest) == 4 else FIELDS_IN_A_ROW
        return [" ".join(rest[start : start + across]) for start in range(0, len(rest), across)] + boxes

    def full_clean(self) -> None:
        """Loading a file is no attempt to save, so fields that are still empty are no fault yet."""
        if self.grid and self.grid.is_review:
            self._errors, self.cleaned_data = ErrorDict(), {}
        else:
            super().full_clean()

    def is_valid(self) -> bool:
        return (self.grid is None or self.grid.is_valid()) and super().is_valid()

    def filled(self) -> Study:
        """The study with what was entered, neither calculated nor saved."""
        study, given, grid = self.study, self.cleaned_data, self.grid
        table = [[row[column.key] for column in grid.columns] for row in grid.values] if grid else []
        study.choices = study.choices | {name: given[name] for name in self.procedure.choices}
        fill_study(study, table, self._options(), self.unit)
        return study

    def _options(self) -> dict[str, Any]:
        given = self.cleaned_data
        return {name: given[name] for name in self.procedure.options if "." not in name or given[name] is not False}

    def refuse(self, refusal: Refusal) -> None:
        """A refusal about one row of the table is shown in that row."""
        used = used_rows(self.study.table, self.study.left_out)
        if self.grid and _row_of(refusal, used) is not None:
            self._flag_rows(self.grid, refusal, used)
        elif len(refusal.place) > 1 and (dotted := ".".join(map(str, refusal.place))) in self.fields:
            self.add_error(dotted, sentence(refusal))
        else:
            super().refuse(refusal)

    def _flag_rows(self, grid: GridForm, refusal: Refusal, rows: list[int]) -> None:
        """A calculation stops at its first bad row, so it is tried again without that one to find the next."""
        keys, rest = [column.key for column in grid.columns], Study(procedure=self.study.procedure)
        while (row := _row_of(refusal, rows)) is not None and len(grid.problems) < MOST_ROWS_FLAGGED:
            grid.flag(row, next((key for key in keys if key in refusal.place), keys[0]), refusal)
            rows.remove(row)
            try:
                fill_study(rest, [self.study.table[index] for index in rows], self._options(), self.unit)
                calculate_study(rest)
            except Refusal as next_refusal:
                refusal = next_refusal
            else:
                break


def _row_of(refusal: Refusal, rows: list[int]) -> int | None:
    """Which of the table's `rows`, as they were given to the calculation, the refusal is about."""
    place = refusal.place
    return rows[place[1]] if len(place) > 1 and isinstance(place[1], int) and place[1] < len(rows) else None


class TrialForm(CalculationForm):
    """A calculation with no measurand, which is never saved."""

    def __init__(self, data: Any, files: Any, *, study: Study, presets: Mapping[str, str]) -> None:
        super().__init__(data)
        procedure = CATALOGUE[study.procedure]
        self.fields["unit"] = forms.CharField(
            label=_("Unit"), max_length=30, required=procedure.takes_unit, widget=SuggestingInput(lambda: COMMON_UNITS)
        )
        self.initial["unit"] = presets.get("unit", "mg/kg")
        unit = str(self["unit"].value() or "").replace("\0", "").strip()[:30]
        # The unit can still be changed here, so a label that named it could be wrong.
        sections = self.ask_for(study, "", data, files, presets)
        self.layout = sections if "unit" in procedure.options else [Section(["unit"]), *sections]
        self.unit = unit
        if self.grid:
            self.grid.unit = unit


class KeepForm(Form):
    """Takes a trial to a measurand. Only those in its unit are offered, since no number is converted."""

    measurand = forms.ModelChoiceField(Measurand.objects.none(), label=_("Keep it as a study of"), empty_label="…")

    def __init__(self, data: Any, unit: str) -> None:
        super().__init__(data, prefix="keep")
        in_use = Measurand.objects.filter(retired=False, method__retired=False)
        units = [each for each in in_use.order_by().values_list("unit", flat=True).distinct() if same_unit(each, unit)]
        field: Any = self.fields["measurand"]
        field.queryset = in_use.filter(unit__in=units).select_related("method", "matrix").order_by("method__code", "pk")
        field.required = self.is_bound  # until then, its asterisk would suggest that calculating needs it
        field.label_from_instance = lambda measurand: f"{measurand.method.code} · {measurand}"
        field.error_messages["invalid_choice"] = _("Choose a measurand in the unit of these data.")
        self.is_offered = field.queryset.exists()


class StudyForm(CalculationForm, RecordForm):
    matrix_name = matrix_field(_("Matrix"), help_text=_("If it is not the measurand's own."))
    reason = forms.CharField(label=_("Reason for the change"), max_length=500)

    class Meta(RecordForm.Meta):
        model = Study
        fields = ["title", "date", "author", "level", "notes"]

    def __init__(
        self, data: Any = None, files: Any = None, *, instance: Study, presets: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(data, instance=instance)
        sections = self.ask_for(instance, instance.measurand.unit, data, files, presets or {})
        procedure = self.procedure
        self.initial["matrix_name"] = str(instance.matrix or "")
        self.fields["level"].label = f"{self.fields['level'].label} ({self.unit})"
        if procedure.level_from:
            self.fields["level"].help_text = _("Left empty, it is taken from the data.")
        for name in procedure.record_fields:
            self._offer(name)
        if instance.pk and procedure.designs:
            designs = [(name, str(design.title)) for name, design in procedure.designs.items()]
            self.fields["design"] = forms.ChoiceField(label=_("Kind of study"), choices=designs, required=False)
            self.initial["design"] = procedure.design_name(instance.choices)
        about = ["title date author", "level matrix_name design", " ".join(procedure.record_fields), "notes", "reason"]
        self.layout = [*sections, Section(about, _("About this study"))]
        if not instance.pk:
            del self.fields["reason"]
        elif data is not None and "preview" in data:
            self.fields["reason"].required = False

    def _offer(self, name: str) -> None:
        model_field: Any = Study._meta.get_field(name)
        field, current = model_field.formfield(), model_field.value_from_object(self.instance)
        if isinstance(field, forms.ModelChoiceField):
            offered = model_field.related_model.objects.complex_filter(model_field.get_limit_choices_to())
            field.empty_label = "…"
            field.queryset = offered.filter(retired=False) | model_field.related_model.objects.filter(pk=current)
        self.fields[name], self.initial[name] = field, current

    def filled(self) -> Study:
        study, given = self.record(), self.cleaned_data
        for name in self.procedure.record_fields:
            setattr(study, name, given[name])
        if given.get("design"):
            study.choices = study.choices | {self.procedure.design_key: given["design"]}
        return super().filled()
