"""Attaching a file to a record."""

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from uncertainty.actions.files import LARGEST_ATTACHMENT_MB
from uncertainty.file_types import TYPES
from uncertainty.forms.base import Form


class AttachmentForm(Form):
    file = forms.FileField(
        label=_("File"),
        allow_empty_file=True,
        widget=forms.FileInput(attrs={"accept": ",".join(f".{extension}" for extension in TYPES)}),
        help_text=format_lazy(
            _("A PDF, picture, spreadsheet, document or text, of at most {size} MB."), size=LARGEST_ATTACHMENT_MB
        ),
    )
    description = forms.CharField(
        label=_("Description"), max_length=200, required=False, help_text=_("What it is, and who issued it.")
    )
