"""Methods, matrices and measurands."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from uncertainty.forms.base import RecordForm, Section
from uncertainty.forms.fields import SuggestingInput
from uncertainty.metrology.units import COMMON_UNITS
from uncertainty.models import Matrix, Measurand, Method


def matrix_names() -> Iterable[str]:
    return Matrix.objects.values_list("name", flat=True)[:500]


def matrix_field(label: Any, required: bool = False, help_text: Any = "") -> forms.CharField:
    """A matrix by its name. One that is new is created on saving."""
    widget = SuggestingInput(matrix_names)
    return forms.CharField(label=label, max_length=100, required=required, help_text=help_text, widget=widget)


class MethodForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Method
        fields = [
            *("code", "revision", "title", "kind", "base", "nature", "scope_analytes", "scope_matrices"),
            *("scope_low", "scope_high", "scope_unit", "published_sr_pct", "published_reproducibility_pct"),
        ]
        widgets = {"scope_unit": SuggestingInput(lambda: COMMON_UNITS)}
        help_texts = {"base": _("For an ad hoc method: the one that it extends.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["base"].empty_label = "…"  # type: ignore[attr-defined]
        scope = [
            "scope_analytes scope_matrices",
            "scope_low scope_high scope_unit",
            "published_sr_pct published_reproducibility_pct",
        ]
        self.layout = (
            Section(["code revision", "title", "kind base", "nature"]),
            # Budgets' warnings send the user here to record the scope, so only a new method hides it.
            Section(scope, _("Scope of the validation, and published precision"), folded=not self.instance.pk),
        )

    def clean(self) -> None:
        given = self.cleaned_data
        self.require_ascending("scope_low", "scope_high")
        self.require_ascending("published_sr_pct", "published_reproducibility_pct", may_equal=True)
        if given.get("kind") == Method.Kind.AD_HOC and not given.get("base"):
            self.add_error("base", _("An ad hoc method needs the method that it extends."))
        if (given.get("scope_low") is not None or given.get("scope_high") is not None) and not given.get("scope_unit"):
            self.add_error("scope_unit", _("The validated range needs its unit."))


class MatrixForm(RecordForm):
    group_name = matrix_field(
        _("Group"), help_text=_("Such as “High water content” for tomato. Leave it empty for none.")
    )

    class Meta(RecordForm.Meta):
        model = Matrix
        fields = ["name"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["group_name"] = self.instance.group.name if self.instance.group else ""


class MeasurandForm(RecordForm):
    matrix_name = matrix_field(_("Matrix or matrix group"), required=True)
    layout = (
        Section(["analyte matrix_name unit", "range_low range_high"]),
        Section(["lod loq target_U_pct", "refers_to replicates", "corrected"], _("How results are reported")),
    )

    class Meta(RecordForm.Meta):
        model = Measurand
        fields = [
            "analyte",
            "unit",
            "range_low",
            "range_high",
            "lod",
            "loq",
            "target_U_pct",
            "refers_to",
            "replicates",
            "corrected",
        ]
        widgets = {"unit": SuggestingInput(lambda: COMMON_UNITS)}
        help_texts = {
            "range_low": _("Optional for now. A result outside the range gets no U."),
            "target_U_pct": _("The budget warns if U is above it."),
            "refers_to": _("For a lot or site, U has to include sampling."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.initial["matrix_name"] = self.instance.matrix.name

    def clean(self) -> None:
        self.require_ascending("range_low", "range_high")
        self.require_ascending("lod", "loq", may_equal=True)
