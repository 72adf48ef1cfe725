"""Answering and closing a QC event."""

from django import forms
from django.utils.translation import gettext_lazy as _

from uncertainty.forms.base import Form
from uncertainty.forms.confirming import password_field
from uncertainty.forms.fields import edition_field
from uncertainty.models import QCEvent


def _text_area() -> forms.Textarea:
    return forms.Textarea(attrs={"rows": 3})


class AnswerForm(Form):
    edition = edition_field()
    cause = forms.CharField(
        label=_("Cause"),
        max_length=2_000,
        widget=_text_area(),
        help_text=_("What you found. If you found nothing, say what you checked."),
    )
    action = forms.CharField(label=_("Action taken"), max_length=2_000, required=False, widget=_text_area())


class ClosingForm(Form):
    edition = edition_field()
    outcome = forms.ChoiceField(
        label=_("The run’s sample results for these measurands"),
        widget=forms.RadioSelect,
        choices=[
            (QCEvent.Status.STAND, _("stand, and can be reported")),
            (QCEvent.Status.VOID, _("are void, and stay held")),
        ],
    )
    comment = forms.CharField(
        label=_("Comment"),
        max_length=2_000,
        required=False,
        widget=_text_area(),
        help_text=_("If the results stand, say why."),
    )
    password = password_field()
