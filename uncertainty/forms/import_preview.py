"""The questions of an import's preview. Which there are depends on the file."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext_lazy as _

from uncertainty.forms.base import Form, Section
from uncertainty.forms.fields import NumberField, SuggestingInput
from uncertainty.forms.grid import GridForm
from uncertainty.forms.methods import matrix_field, matrix_names
from uncertainty.importing.answers import ADD, KEEP, REPLACE, SKIP, Answers
from uncertainty.importing.control_kinds import KINDS, Control, UnknownControls
from uncertainty.importing.plan import COLUMNS, Plan
from uncertainty.importing.results import Results
from uncertainty.importing.wording import READ_AS, RESULTS_AS, SHEETS_AS
from uncertainty.metrology.units import COMMON_UNITS
from uncertainty.models import Import, QCSeries
from uncertainty.tables.columns import Heading
from uncertainty.tables.exports.columns import UNCLEAR, UNUSED
from uncertainty.tables.exports.roles import heading_keys
from uncertainty.tables.grid import text_of

_SPIKE_U: Any = QCSeries._meta.get_field("spike_u_pct")


class ColumnLine(NamedTuple):
    heading: Heading
    examples: list[str]
    field: forms.BoundField
    read_as: Sequence[object]


class PreviewForm(Form):
    """`plan` is None where the file cannot be read with the stored answers."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)
    sheet = forms.ChoiceField(label=_("Sheet"), required=False)
    encoding = forms.CharField(
        label=_("Encoding"), max_length=40, required=False, help_text=_("Only if names look wrong, such as cp1251.")
    )
    decimal_mark = GridForm.base_fields["decimal_mark"]
    date_order = GridForm.base_fields["date_order"]
    results = forms.ChoiceField(
        label=_("The results are"),
        required=False,
        choices=lambda: [("", _("As the table shows")), *((key, str(label)) for key, label in RESULTS_AS.items())],
    )
    analyte = forms.CharField(label=_("Analyte"), max_length=200, required=False)
    matrix = matrix_field(_("Matrix"))
    unit = forms.CharField(label=_("Unit"), max_length=30, required=False, widget=SuggestingInput(lambda: COMMON_UNITS))
    level = NumberField(label=_("Spike level"), required=False, help_text=_("In the unit of the results."))
    robust = forms.BooleanField(label=_("The assigned values are robust means or medians"), required=False)
    spike_u_pct = NumberField(
        label=_("Standard uncertainty of the spike (%)"), required=False, help_text=_SPIKE_U.help_text
    )
    conflicts = forms.ChoiceField(
        label=_("Where the file and a stored result differ"),
        required=False,
        choices=[
            ("", "…"),
            (KEEP, _("Keep the stored values")),
            (REPLACE, _("Replace them with the file's")),
            (ADD, _("Keep both: the file's are further results")),
        ],
    )
    leave_out = forms.BooleanField(label=_("Import without the results that have a problem"), required=False)

    def __init__(self, data: Any = None, *, kind: str, answers: Answers, plan: Plan | None) -> None:
        self.stored, self.plan = answers, plan
        self.found = plan.found if plan and not plan.question else None
        self._question = str(plan.question.place[0]) if plan and plan.question and plan.question.place else ""
        initial = answers.to_json() | {"leave_out": False, "seen": plan.fingerprint() if plan and self.found else ""}
        super().__init__(data, initial=initial)
        self._keyed: dict[str, dict[str, str]] = defaultdict(dict)
        """By the name of an answer that is a mapping: its fields' names, by their keys in it."""
        self.columns: list[ColumnLine] = []
        self._drop_needless(kind)
        if plan:
            self._add_columns(plan)
        self._add_groups()
        self._add_controls()
        for match in self.found.places.near_matches if self.found else []:
            choices = [("", _("Another analyte")), (match.other, _("The same as “%(name)s”") % {"name": match.other})]
            self._add(
                "same_as",
                match.key,
                forms.ChoiceField(label=_("“%(name)s” is like “%(other)s”") % match._asdict(), choices=choices),
                answers.same_as.get(match.key, ""),
            )
        self.asked = self._asked()
        rest = [name for name in ("results", "decimal_mark", "date_order", "encoding") if name not in self.asked]
        stand_ins = [name for name in ("analyte", "matrix", "unit", "level") if name not in self.asked]
        is_in_use = any(getattr(answers, name) for name in stand_ins)
        self.layout = [
            Section([" ".join(stand_ins)], _("For rows that do not say"), folded=not is_in_use),
            Section([" ".join(rest)], _("Numbers, dates and text"), folded=not answers.results),
        ]

    def _drop_needless(self, kind: str) -> None:
        plan, found = self.plan, self.found
        sheets = plan.source.sheets if plan else [self.stored.sheet] * bool(self.stored.sheet)
        choices = {"": "…"} | {name: name for name in sheets} | {key: str(each) for key, each in SHEETS_AS.items()}
        self.fields["sheet"].choices = list(choices.items())  # type: ignore[attr-defined]
        is_needed = {
            "sheet": len(sheets) > 1 or self.stored.sheet,
            "encoding": not sheets,
            "level": kind == Import.Kind.QC,
            "results": kind == Import.Kind.QC,
            "robust": kind == Import.Kind.ROUNDS,
            "spike_u_pct": plan and found and plan.needs_spike_uncertainty,
            "conflicts": found and found.conflicts,
            "leave_out": found and found.export.left_out,
        }
        self.fields = {name: field for name, field in self.fields.items() if is_needed.get(name, True)}

    def _asked(self) -> list[str]:
        """The fields that stand at the top: the answer to the open question, and the choice of sheet."""
        in_doubt = [name for name in self._keyed["controls"].values() if not self.initial[name]]
        answers = [*in_doubt, "level" if self._question == "controls" else self._question]
        names = (*answers, "sheet", *(() if self.plan else ["encoding"]))
        return [name for name in dict.fromkeys(names) if name in self.fields]

    def _add(self, answer: str, key: str, field: forms.Field, initial: str) -> forms.BoundField:
        # Named by the key, so that an answer cannot land on another column or matrix if the list has changed.
        name = self._keyed[answer][key] = f"{answer}-{hashlib.sha256(key.encode()).hexdigest()[:12]}"
        field.required = False
        self.fields[name], self.initial[name] = field, initial
        return self[name]

    def _add_columns(self, plan: Plan) -> None:
        frame = plan.source.frame
        choices = [(column.key, str(column.label)) for column in (UNUSED, *COLUMNS[plan.kind])]
        for heading, key in heading_keys(frame).items():
            label = _("What the column “%(name)s” holds") % {"name": heading}
            select = forms.Select(attrs={"class": "form-select form-select-sm", "aria-label": label})
            role = plan.roles[heading]
            own = [(role.key, str(role.label))] * (role is UNCLEAR) + choices
            field = self._add("columns", key, forms.ChoiceField(choices=own, widget=select), role.key)
            examples = [text_of(cell)[:40] for cell in frame.columns[heading.position].values[:4] if cell != ""][:3]
            convention = self.found.export.conventions.get(heading) if self.found else None
            read_as = [each for each in (heading.unit, READ_AS.get(convention or "")) if each]
            self.columns.append(ColumnLine(heading, examples, field, read_as))

    def _add_groups(self) -> None:
        places, stored = self.found.places if self.found else None, self.stored.groups
        names = {key: key for key in stored if key}
        if places:
            names = {key: each.name for key, each in places.matrices.items() if places.may_join_a_group(each)}
        if len(names) > 1 or stored.get("") or self._question == "groups":
            self._add("groups", "", matrix_field(_("One group for all of them")), stored.get("", ""))
        for key, name in names.items():
            widget = forms.TextInput(attrs={"list": "groups", "autocomplete": "off"})
            label = _("Group of “%(name)s”") % {"name": name}
            self._add("groups", key, forms.CharField(label=label, max_length=100, widget=widget), stored.get(key, ""))

    def _add_controls(self) -> None:
        named = {key: Control(key, kind) for key, kind in self.stored.controls.items()}
        choices = [*((kind.value, kind.label) for kind in KINDS), (SKIP, _("No control: skip its rows"))]
        if self.plan and isinstance(self.plan.question, UnknownControls):
            named = self.plan.question.controls
        elif self._question == "controls":
            named[""] = Control("", "")
        for key, control in (self.found.controls.named if isinstance(self.found, Results) else named).items():
            label = control.name or _("Kind of control")
            own = [("", "…")] * (not control.kind) + choices
            self._add("controls", key, forms.ChoiceField(label=label, choices=own), control.kind)

    def keyed(self) -> dict[str, list[forms.BoundField]]:
        return {
            answer: [self[name] for name in names.values() if name not in self.asked]
            for answer, names in self._keyed.items()
        }

    def asked_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.asked]

    def sections(self) -> list[dict[str, Any]]:
        """Those of the layout only. The template places the other fields."""
        return [section for section in super().sections() if section["title"]]

    group_names = staticmethod(matrix_names)

    def clean(self) -> None:
        given = self.cleaned_data
        if given.get("level") is not None and given["level"] <= 0:
            self.add_error("level", _("This must be above zero."))
        if not 0 <= (given.get("spike_u_pct") or 0) <= 100:
            self.add_error("spike_u_pct", _("Give a figure from 0 to 100."))

    def require_spike_uncertainty(self) -> None:
        if "spike_u_pct" in self.fields and self.cleaned_data["spike_u_pct"] is None:
            self.add_error("spike_u_pct", _("The budgets need it. Enter 0 if it is negligible."))

    def answers(self) -> Answers:
        given = {name: value for name, value in self.cleaned_data.items() if hasattr(self.stored, name)}
        mappings = {answer: self._mapping(getattr(self.stored, answer), names) for answer, names in self._keyed.items()}
        changes: dict[str, Any] = {"conflicts": "", "leave_out": False, **given, **mappings}
        return replace(self.stored, **changes)

    def _mapping(self, stored: Mapping[str, str], names: Mapping[str, str]) -> dict[str, str]:
        """Only what the user changed is kept, so that the rest is worked out anew from it."""
        changed = {
            key: self.cleaned_data[name]
            for key, name in names.items()
            if name in self.data and self.cleaned_data[name] != self.initial[name]
        }
        return {key: value for key, value in {**stored, **changed}.items() if value}
