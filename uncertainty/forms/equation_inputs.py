"""The row in which one input of an equation is described."""

import re
from collections.abc import Callable
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.translation import gettext_lazy as _

from uncertainty.budgeting.equations import definition
from uncertainty.budgeting.equations.definition import (
    CERTIFICATE,
    EXACT,
    LINK,
    READINGS,
    RESOLUTION,
    STANDARD,
    TOLERANCE,
    Input,
)
from uncertainty.budgeting.equations.sources import NEEDS_VALUE, RESPONSE, Offer
from uncertainty.forms.fields import NumberField
from uncertainty.metrology.equations.quantities import DIVISORS
from uncertainty.models import Category
from uncertainty.phrases import as_typed
from uncertainty.reports.typesetting import mathml, name_part

MOST_READINGS = 1_000
_GROUPED_DIGITS = re.compile(r"(?<![0-9.,])[0-9]{1,3}\s[0-9]{3}(?![0-9])")
"""As in 12 345, which could be one number or two."""
_STATED = ("value", "amount", "relative", "per_sample")
FIELDS_OF = {
    CERTIFICATE: (*_STATED, "k", "dof"),
    TOLERANCE: (*_STATED, "shape"),
    RESOLUTION: ("value", "amount", "per_sample"),
    STANDARD: (*_STATED, "distribution", "dof"),
    READINGS: ("readings",),
    EXACT: ("value", "per_sample"),
    LINK: ("measurand", "link"),
}
"""By kind. A link's own fields come on top. The page's script shows these, and the rest are ignored."""
_AMOUNTS = {CERTIFICATE: _("U"), TOLERANCE: _("Tolerance ±"), RESOLUTION: _("Smallest step"), STANDARD: _("u")}
_REQUIRED = ("value", "amount", "k", "readings", "link")


class NumbersField(forms.CharField):
    """Several numbers, with semicolons or spaces between them; so a column pasted from a spreadsheet works."""

    def prepare_value(self, value: Any) -> Any:
        return "; ".join(map(as_typed, value)) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[float]:
        typed = super().clean(value)
        if _GROUPED_DIGITS.search(typed):
            raise ValidationError(_("Put semicolons between the values, and no spaces inside a number."))
        texts = [text for text in re.split(r"[;\s]+", typed) if text]
        if len(texts) > MOST_READINGS:
            raise ValidationError(_("Give at most %(count)s values.") % {"count": MOST_READINGS})
        return [NumberField().clean(text.rstrip(",")) for text in texts]


def _fields_of(offer: Offer) -> tuple[str, ...]:
    months = ("months",) if offer.link.type == "series" else ()
    if offer.link.aspect == RESPONSE:
        return ("readings", "per_sample")
    return ("value", "per_sample", *months) if offer.link.aspect in NEEDS_VALUE else months


def _choices(labels: dict[str, Any]) -> Callable[[], list[tuple[str, str]]]:
    return lambda: [(key, str(label)) for key, label in labels.items()]


class InputForm(forms.Form):
    use_required_attribute = False

    label = forms.CharField(label=_("What it is"), max_length=100, required=False)
    unit = forms.CharField(label=_("Unit"), max_length=30, required=False)
    kind = forms.ChoiceField(label=_("Known from"), choices=_choices(definition.KINDS), initial=CERTIFICATE)
    measurand = forms.IntegerField(label=_("Of the measurand"), required=False, widget=forms.Select)
    link = forms.CharField(label=_("Source"), required=False, max_length=400, strip=False, widget=forms.Select)
    months = forms.IntegerField(label=_("Last months only"), required=False, min_value=1, max_value=600)
    value = NumberField(label=_("Value"), required=False)
    readings = NumbersField(label=_("Readings, as 9.9; 10.1"), required=False, max_length=30_000)
    amount = NumberField(label=_("U"), required=False, validators=[MinValueValidator(0)])
    relative = forms.BooleanField(label=_("in per cent"), required=False)
    k = NumberField(label=_("k"), required=False, initial=2, validators=[MinValueValidator(1), MaxValueValidator(20)])
    shape = forms.ChoiceField(
        label=_("Distribution"),
        required=False,
        choices=_choices({key: definition.DISTRIBUTIONS[key] for key in DIVISORS}),
    )
    distribution = forms.ChoiceField(
        label=_("Distribution"), required=False, choices=_choices(definition.DISTRIBUTIONS)
    )
    dof = NumberField(label=_("Degrees of freedom"), required=False, validators=[MinValueValidator(1)])
    per_sample = forms.BooleanField(label=_("Per sample"), required=False)
    category = forms.ChoiceField(label=_("Category"), choices=Category, required=False, initial=Category.PROCEDURE)
    note = forms.CharField(label=_("Justification"), max_length=500, required=False)

    def __init__(
        self,
        data: Any,
        name: str,
        stored: Input | None,
        own_measurand: int,
        offers_of: Callable[[int], tuple[str, list[Offer]]],
    ) -> None:
        """`offers_of` gives a measurand's name and what can be linked to there."""
        prefix = f"input-{name}"
        initial = {} if stored is None else {key: each for key, each in vars(stored).items() if each is not None}
        initial |= {"shape": initial.get("distribution"), "measurand": own_measurand}
        if stored and stored.link:
            initial |= {"link": stored.link.key, "measurand": stored.link.measurand}
        super().__init__(data if data and f"{prefix}-kind" in data else None, initial=initial, prefix=prefix)
        self.name, self.symbol = name, mathml([name_part(name)])
        chosen = str(self["measurand"].value())
        self.measurand_id = int(chosen) if re.fullmatch("[0-9]{1,9}", chosen) else own_measurand
        self.measurand_name, offers = offers_of(self.measurand_id)
        self.offers = {offer.link.key: offer for offer in offers}
        self.fields["amount"].label = _AMOUNTS.get(self["kind"].value(), _("U"))
        for field in self.fields.values():
            is_box, is_list = isinstance(field, forms.BooleanField), isinstance(field.widget, forms.Select)
            field.widget.attrs["class"] = "form-check-input" if is_box else "form-select" if is_list else "form-control"

    def kinds(self) -> list[tuple[str, str, str, str]]:
        """Each with its label, its fields, and what its amount is called."""
        return [
            (key, str(label), " ".join(FIELDS_OF[key]), str(_AMOUNTS.get(key, "")))
            for key, label in definition.KINDS.items()
        ]

    def links(self) -> list[tuple[str, str, str]]:
        return [(key, f"{each.source}: {each.label}", " ".join(_fields_of(each))) for key, each in self.offers.items()]

    def used(self) -> tuple[str, ...]:
        kind, offer = self["kind"].value(), self.offers.get(self["link"].value())
        own = _fields_of(offer) if offer and kind == LINK else ()
        return ("label", "unit", "kind", "category", "note", *FIELDS_OF.get(kind, ()), *own)

    def clean(self) -> None:
        used, given = self.used(), self.cleaned_data
        for name in set(self.errors) - set(used):
            del self.errors[name]
        for name in _REQUIRED:
            if name in used and name not in self.errors and given.get(name) in (None, "", []):
                self.add_error(name, _("This is needed."))
        if "link" in used and given.get("link") and given["link"] not in self.offers:
            self.add_error("link", _("This source is no longer there. Choose another."))
        if given.get("kind") == READINGS and len(given.get("readings", [])) == 1:
            self.add_error("readings", _("Give at least two readings."))
        if "distribution" in used and given.get("distribution") == "t" and given.get("dof", 0) is None:
            self.add_error("dof", _("The t distribution needs its degrees of freedom."))

    def described(self) -> Input:
        used = self.used()
        given = {name: value for name, value in self.cleaned_data.items() if name in used and value != ""}
        given.pop("measurand", None)
        if "shape" in used:
            given["distribution"] = given.pop("shape", "rectangular")
        if "link" in used:
            given["link"] = self.offers[given["link"]].link
        return Input(self.name, **given)
