"""The fields for a procedure's options, made from its typed inputs."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from uncertainty.forms.fields import NumberField
from uncertainty.procedures.entry import Option, Procedure

LONGEST_TEXT = 200


class WholeNumberField(NumberField):
    def prepare_value(self, value: Any) -> Any:
        """With all its digits, as a seed needs them."""
        return str(value) if isinstance(value, int) else super().prepare_value(value)

    def to_python(self, value: Any) -> int | None:
        text = str(value or "").strip()
        if text.isdecimal() and len(text) <= 30:
            return int(text)
        number = super().to_python(value)
        if number is not None and not number.is_integer():
            raise ValidationError(_("Enter a whole number."))
        return None if number is None else int(number)


def _wording(option: Option, unit: str) -> dict[str, Any]:
    label = f"{option.label} ({unit})" if option.in_unit and unit else str(option.label)
    return {"label": label, "help_text": str(option.help or "")}


def _choice_field(option: Option, may_be_empty: bool, **shared: Any) -> forms.Field:
    keys = {str(key): key for key in option.choices or {}}
    choices = [(text, str((option.choices or {})[key])) for text, key in keys.items()]
    return forms.TypedChoiceField(
        choices=[("", "…"), *choices] if may_be_empty else choices, coerce=keys.__getitem__, **shared
    )


def option_field(procedure: Procedure, name: str, unit: str) -> forms.Field:
    option, typed, kind = procedure.options[name], procedure.input_at(name), procedure.type_of(name)
    # An inner input starts empty, so that leaving them all empty leaves the whole set out.
    is_inner = "." in name
    default = None if typed.is_required() or is_inner else typed.get_default(call_default_factory=True)
    shared = _wording(option, unit) | {"required": typed.is_required() and not is_inner, "initial": default}
    if kind is bool:
        return forms.BooleanField(**shared | {"required": False})
    if option.choices:
        return _choice_field(option, may_be_empty=default is None, **shared)
    if kind is str:
        return forms.CharField(max_length=LONGEST_TEXT, **shared)
    return WholeNumberField(**shared) if kind is int else NumberField(**shared)


def choice_field(option: Option, unit: str) -> forms.Field:
    """For what the calculation does not need. The first of its choices is the default."""
    shared = _wording(option, unit) | {"required": False}
    if option.choices:
        return _choice_field(option, may_be_empty=False, initial=next(iter(option.choices)), **shared)
    return forms.CharField(max_length=LONGEST_TEXT, **shared)
