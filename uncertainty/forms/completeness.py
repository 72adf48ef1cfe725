"""Arguing that sources are negligible, and choosing what to do about a significant bias."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from uncertainty.budgeting.checks import UNCORRECTED
from uncertainty.budgeting.completeness import MEANINGS, arguable
from uncertainty.budgeting.content import Content, blockers
from uncertainty.forms.base import Form
from uncertainty.forms.fields import edition_field
from uncertainty.models import Budget, Category
from uncertainty.phrases import Phrase
from uncertainty.reports.wording import expanded_text

CORRECTED = "corrected"
COMMON_ARGUMENTS = {
    Category.SAMPLING: [_("The lot is a well-mixed liquid, so every sample of it is alike.")],
    Category.STORAGE: [
        _("Samples are stored as the method requires, and analysed within their validated holding time."),
        _("The analyte is stable in this matrix."),
    ],
    Category.SUBSAMPLING: [
        _("The whole laboratory sample is homogenised before the test portion is taken."),
        _("The sample is a homogeneous liquid."),
    ],
    Category.COMPUTATION: [_("The calculation is validated, and nothing is rounded before the final result.")],
    Category.DEFINITION: [_("The analyte, the part of the sample and the basis of the result are fully specified.")],
}


class CompletenessForm(Form):
    """A field for each category that no component covers."""

    edition = edition_field()

    def __init__(self, data: Any, budget: Budget) -> None:
        super().__init__(data, initial=budget.negligible | {"edition": budget.edition})
        self.categories = arguable(budget.live)
        for category in self.categories:
            self.fields[category.value] = forms.CharField(
                label=category.label,
                required=False,
                max_length=1_000,
                widget=forms.Textarea(attrs={"rows": 2}),
                help_text=str(MEANINGS[category]),
            )

    def with_suggestions(self) -> list[tuple[forms.BoundField, list[Any]]]:
        return [(self[category.value], COMMON_ARGUMENTS.get(category, [])) for category in self.categories]

    def arguments(self) -> dict[str, str]:
        """A category that came up after the page was opened is left as it is."""
        return {each.value: self.cleaned_data[each.value] for each in self.categories if each.value in self.data}


def bias_field(uncorrected: Content, corrected: Content) -> forms.ChoiceField:
    """Each choice with the U that it leads to. Correcting is offered where the data give a factor."""
    choices = [
        (
            UNCORRECTED,
            str(
                Phrase(
                    "Report results uncorrected, with the bias printed beside them: U = {U}",
                    U=expanded_text(uncorrected),
                )
            ),
        )
    ]
    factor, help_text = (
        (corrected["result"] or {}).get("correction_factor"),
        _("Your regulations may prescribe one of the two."),
    )
    if factor and len(blockers(corrected)) <= len(blockers(uncorrected)):
        words = Phrase(
            "Correct every result by the factor {factor:4}: U = {U}", factor=factor, U=expanded_text(corrected)
        )
        choices.append((CORRECTED, str(words)))
    else:
        help_text = _("Correcting needs a factor from spikes or a reference material, and a rational method.")
    return forms.ChoiceField(
        label=_("What to do about the bias"), choices=choices, widget=forms.RadioSelect, help_text=help_text
    )
