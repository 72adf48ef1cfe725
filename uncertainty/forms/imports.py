"""Choosing a file to import."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from uncertainty.forms.base import Form, Section
from uncertainty.forms.fields import reason_field
from uncertainty.importing.answers import Answers
from uncertainty.importing.plan import source_of
from uncertainty.models import Import, Method
from uncertainty.models.base import name_key
from uncertainty.phrases import Refusal
from uncertainty.reports.wording import sentence
from uncertainty.tables.cells import require_file_size


class UploadForm(Form):
    file = forms.FileField(label=_("File"), help_text=_("CSV, text, xlsx, xls or ods, up to 100 MB."))
    kind = forms.ChoiceField(label=_("It holds"), choices=Import.Kind.choices)
    method = forms.ModelChoiceField(
        Method.objects.filter(retired=False), label=_("Method"), required=False, empty_label=_("A new method")
    )
    code = Method._meta.get_field("code").formfield(label=_("Its code"), required=False)
    title = Method._meta.get_field("title").formfield(label=_("Its title"), required=False)
    layout = (Section(["file", "kind method", "code title"]),)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.content = b""
        for name in ("code", "title"):
            self.fields[name].widget.attrs["data-when"] = "method="

    def clean_file(self) -> Any:
        file = self.cleaned_data["file"]
        try:
            require_file_size(file.size)
            self.content = file.read()
            source_of(self.content, Answers())
        except Refusal as refusal:
            raise forms.ValidationError(sentence(refusal)) from None
        return file

    def clean(self) -> None:
        given = self.cleaned_data
        if not (given.get("method") or given.get("code") or self.has_error("method") or self.has_error("code")):
            self.add_error("code", _("Choose a method, or give the new one a code."))

    def chosen_method(self) -> Method:
        code = self.cleaned_data["code"]
        new = Method(code=code, key=name_key(code), title=self.cleaned_data["title"] or code)
        return self.cleaned_data["method"] or new


class WithdrawalForm(Form):
    reason = reason_field()
