"""Two results of one sample, and the standard deviation to compare them with."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from uncertainty.budgeting.spreads import CONDITION_LABELS, KnownSpread
from uncertainty.forms.base import Form, Section
from uncertainty.forms.fields import NumberField
from uncertainty.models import Method
from uncertainty.phrases import Phrase

OWN = "own"


def _label(spread: KnownSpread, unit: str) -> str:
    if isinstance(spread.source, Method):
        source = Phrase("the published method")
    elif spread.level:
        source = Phrase("“{name}” near {level} {unit}", name=str(spread.source), level=float(spread.level), unit=unit)
    else:
        source = Phrase("“{name}”", name=str(spread.source))
    label = Phrase(
        "{conditions}: s = {s} {unit}, from {source}",
        conditions=CONDITION_LABELS[spread.conditions],
        s=float(spread.s),
        unit="%" if spread.is_relative else unit,
        source=source,
    )
    return str(label)


class AgreementForm(Form):
    first = NumberField(label=_("First result"))
    second = NumberField(label=_("Second result"))
    basis = forms.ChoiceField(label=_("The two were measured"), widget=forms.RadioSelect)
    s = NumberField(label=_("Standard deviation of one result"), required=False)
    layout = (Section(["first second", "basis", "s"]),)

    def __init__(self, data: Any = None, *, spreads: Sequence[KnownSpread], unit: str) -> None:
        super().__init__(data, initial={"basis": spreads[0].key if spreads else OWN})
        self.spreads = {spread.key: spread for spread in spreads}
        choices = [(key, _label(spread, unit)) for key, spread in self.spreads.items()]
        self.fields["basis"].choices = [*choices, (OWN, _("With a standard deviation that I give"))]  # type: ignore[attr-defined]
        self.fields["first"].widget.attrs["autofocus"] = data is None
        self.fields["s"].widget.attrs["data-when"] = f"basis={OWN}"
        for name in ("first", "second", "s"):
            self.fields[name].help_text = _("In %(unit)s.") % {"unit": unit}

    def clean(self) -> None:
        given = self.cleaned_data
        if given.get("basis") == OWN and "s" in given and (given["s"] or 0) <= 0:
            self.add_error("s", _("This must be above zero."))

    def spread(self) -> KnownSpread | None:
        return self.spreads.get(self.cleaned_data["basis"])
