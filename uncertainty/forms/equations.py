"""The equation's editor, and the inputs that are typed for one sample."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from uncertainty.budgeting.equations.definition import INTERVALS, Definition
from uncertainty.budgeting.equations.sources import Offer, offers_of
from uncertainty.budgeting.reporting import Measured
from uncertainty.forms.base import Form, Section
from uncertainty.forms.equation_inputs import InputForm, NumbersField
from uncertainty.forms.fields import NumberField, edition_field
from uncertainty.metrology.equations.parser import MOST_INPUTS, parse
from uncertainty.metrology.equations.tokens import Mistake, is_name
from uncertainty.metrology.monte_carlo import MOST_TRIALS
from uncertainty.models import Budget, Measurand
from uncertainty.phrases import Refusal, as_typed
from uncertainty.reports.typesetting import mathml, typeset
from uncertainty.reports.wording import sentence

MOST_CORRELATIONS = 2_000
_CORRELATION_FIELDS = ("correlation-first", "correlation-second", "correlation-r")


def _offers(measurand_id: int) -> tuple[str, list[Offer]]:
    measurand = Measurand.objects.select_related("method", "matrix").filter(pk=measurand_id).first()
    return (f"{measurand.method} · {measurand}", offers_of(measurand_id)) if measurand else ("", [])


class EquationForm(Form):
    """Has a row for each name in the equation, and keeps the rows while the equation cannot be read."""

    edition = edition_field()
    equation = forms.CharField(
        label=_("Equation"),
        strip=False,
        widget=forms.Textarea(attrs={"rows": 3, "spellcheck": "false", "autocapitalize": "off"}),
    )
    interval = forms.ChoiceField(
        label=_("What is approved and reported"), choices=lambda: [(key, str(each)) for key, each in INTERVALS.items()]
    )
    scale = forms.ChoiceField(
        label=_("At other levels"),
        choices=[("relative", _("U grows with the result")), ("absolute", _("U stays the same"))],
        help_text=_("For a typed result, where no input is per sample."),
    )
    trials = forms.IntegerField(label=_("Monte Carlo trials"), min_value=10_000, max_value=MOST_TRIALS)
    seed = forms.IntegerField(label=_("Seed"), min_value=0, max_value=10**9)
    reason = forms.CharField(label=_("Reason for the change"), max_length=500, required=False)
    layout = (Section(["interval scale", "trials seed", "reason"]),)

    def __init__(self, data: Any, budget: Budget, start: Definition) -> None:
        super().__init__(data, initial=vars(start) | {"equation": start.text, "edition": budget.edition})
        self.budget, self.typeset, self.mistake = budget, "", None
        try:
            names = parse(text := self["equation"].value() or "").input_names
            self.typeset = mathml(typeset(text))
        except Refusal as refusal:
            self.mistake = refusal
            names = list(dict.fromkeys(filter(is_name, data.getlist("row") if data else [])))[:MOST_INPUTS]
        stored, offers = {each.name: each for each in start.inputs}, cache(_offers)
        self.rows = [
            InputForm(data, name, None if data else stored.get(name), budget.measurand_id, offers) for name in names
        ]
        typed = zip(*map(data.getlist, _CORRELATION_FIELDS), strict=False) if data else []
        shown = typed if data else [(first, second, as_typed(r)) for first, second, r in start.correlations]
        self.correlations = [[cell.strip() for cell in row] for row in shown if "".join(row).strip()]
        self.correlation_errors: list[str] = []

    def sections(self) -> list[dict[str, Any]]:
        """The page places the equation itself."""
        return super().sections()[:1]

    def pointer(self) -> tuple[str, str, str] | None:
        """The words around the mistake: before it, the mistake itself, and after it."""
        if not isinstance(self.mistake, Mistake):
            return None
        at, lines = self.mistake.at, self["equation"].value().replace("\r\n", "\n").replace("\r", "\n").split("\n")
        line, start, end = lines[at.line - 1], at.column - 1, at.column - 1 + len(at.text)
        return line[max(0, start - 40) : start], line[start:end][:40] or " ", line[end : end + 40]

    def clean_equation(self) -> str:
        if self.mistake:
            raise ValidationError(sentence(self.mistake))
        return self.cleaned_data["equation"].replace("\r\n", "\n").rstrip()

    def clean(self) -> None:
        if unfinished := [row.name for row in self.rows if not row.is_valid()]:
            self.add_error(
                None, _("These inputs are not fully described yet: %(names)s.") % {"names": ", ".join(unfinished)}
            )
        if len(self.correlations) > MOST_CORRELATIONS:
            self.correlation_errors.append(_("Give at most %(count)s values.") % {"count": MOST_CORRELATIONS})
        self.cleaned_data["correlations"] = pairs = []
        seen = set()
        for first, second, r in self.correlations[:MOST_CORRELATIONS]:
            pair = f"{first[:100]}, {second[:100]}"
            try:
                pairs.append([first, second, NumberField().clean(r)])
            except ValidationError as error:
                self.correlation_errors.append(f"{pair}: {' '.join(error.messages)}")
            if frozenset((first, second)) in seen:
                self.correlation_errors.append(_("The pair %(pair)s is given twice.") % {"pair": pair})
            seen.add(frozenset((first, second)))
        if self.correlation_errors:
            self.add_error(None, _("The correlations need correcting."))

    def definition(self) -> Definition:
        given = self.cleaned_data
        settings = {name: given[name] for name in ("correlations", "trials", "seed", "interval", "scale")}
        return Definition(given["equation"], [row.described() for row in self.rows], **settings)

    def record(self) -> Budget:
        self.budget.edition = self.cleaned_data["edition"]
        return self.budget

    def refuse(self, refusal: Refusal) -> None:
        place, rows = refusal.place, {row.name: row for row in self.rows}
        if place[:1] == ("inputs",) and place[1] in rows:
            rows[str(place[1])].add_error(None, sentence(refusal))
            self.add_error(None, f"{place[1]}: {sentence(refusal)}")
            return
        if place[:1] == ("correlations",):
            self.correlation_errors.append(sentence(refusal))
        if isinstance(refusal, Mistake):
            self.mistake = refusal
        super().refuse(refusal)


class SampleForm(Form):
    """Asks for the inputs that are marked "per sample"."""

    def __init__(self, data: Any, asked: Sequence[dict[str, Any]]) -> None:
        super().__init__(data)
        for each in asked:
            label = f"{each['name']}: {each['label']}" if each["label"] else each["name"]
            label += f" ({each['unit']})" if each["unit"] else ""
            help_text = _("The sample's responses. Put semicolons between replicates.")
            self.fields[f"input-{each['name']}"] = (
                NumbersField(label=label, max_length=2_000, help_text=help_text)
                if each["several"]
                else NumberField(label=label)
            )

    def measured(self, unit: str) -> Measured:
        inputs = {
            name.removeprefix("input-"): value if isinstance(value, list) else [value]
            for name, value in self.cleaned_data.items()
        }
        return Measured([], unit, inputs=inputs)

    def refuse(self, refusal: Refusal) -> None:
        if refusal.place[:1] == ("inputs",):
            refusal.place = (f"input-{refusal.place[1]}",)
        super().refuse(refusal)
