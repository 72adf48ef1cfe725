"""Fields and widgets that many forms share."""

from collections.abc import Callable, Iterable
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from uncertainty.phrases import LANGUAGE, Refusal, as_typed
from uncertainty.reports.wording import sentence
from uncertainty.tables.numbers import parse_typed


class NumberField(forms.Field):
    """Takes either decimal mark, and queries what could be a thousands separator."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off", "maxlength": 100})

    def prepare_value(self, value: Any) -> Any:
        return as_typed(value) if isinstance(value, int | float) else value

    def to_python(self, value: Any) -> float | None:
        text = str(value or "").strip()
        try:
            return parse_typed(text[:100], LANGUAGE.decimal_mark()) if text else None
        except Refusal as refusal:
            raise ValidationError(sentence(refusal)) from None


def whole_number(text: str) -> int | None:
    """An id or a row number that a page sent, if it is one that a database can look up."""
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else None


def edition_field(required: bool = True) -> forms.IntegerField:
    """Name it `edition`. It holds the edition of the record that the user saw."""
    return forms.IntegerField(widget=forms.HiddenInput, required=required, min_value=0, max_value=10**9)


def reason_field() -> forms.CharField:
    return forms.CharField(label=_("Reason"), max_length=500, help_text=_("It is kept in the history."))


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


class SuggestingInput(forms.TextInput):
    """Free text, with suggestions."""

    def __init__(self, suggestions: Callable[[], Iterable[str]]) -> None:
        super().__init__(attrs={"autocomplete": "off"})
        self.suggestions = suggestions

    def render(self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None) -> SafeString:
        listed = f"suggested-{name}"
        field = super().render(name, value, (attrs or {}) | {"list": listed}, renderer)
        options = format_html_join("", '<option value="{}"></option>', ((each,) for each in self.suggestions()))
        return format_html('<datalist id="{}">{}</datalist>{}', listed, options, field)
