"""Fields that take numbers as people type them."""

from collections.abc import Callable, Iterable
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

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
