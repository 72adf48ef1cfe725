"""Arranging the results of sampling studies for their templates."""

from typing import Any

from django import template

from uncertainty.procedures.sampling import CLASS_NAMES, METHODS, method_in_use, target_names

register = template.Library()
Json = dict[str, Any]


@register.simple_tag
def sampling_methods(result: Json, choices: Json) -> Json:
    """The four methods side by side, and among them the one in use and the one recommended."""
    used = method_in_use(result, choices)
    methods = {
        key: {"key": key, "name": name, "found": result[key], "is_used": key == used} for key, name in METHODS.items()
    }
    return {"all": list(methods.values()), "used": methods[used], "recommended": methods[result["recommended"]]}


@register.filter
def target_name(inputs: Json, index: int) -> str:
    return target_names(inputs)[index]


@register.filter
def class_name(verdict: str) -> str:
    return str(CLASS_NAMES[verdict])


@register.filter
def class_shares(result: Json) -> list[tuple[str, int, float]]:
    return [(str(name), result["counts"][key], result["shares_pct"][key]) for key, name in CLASS_NAMES.items()]
