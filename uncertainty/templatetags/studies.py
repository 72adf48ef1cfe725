"""Helpers for studies' result templates, and the list of a record's attachments."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import zip_longest
from typing import Any

from django import template

from uncertainty.models import Record
from uncertainty.phrases import LANGUAGE, Phrase, as_typed, figure

register = template.Library()
SMALLEST_P, MOST_PLACES = 0.001, 12


@register.simple_tag
def rows(*columns: Sequence[Any] | None) -> list[tuple[Any, ...]]:
    """Lists side by side. One that is missing or short gives None."""
    return list(zip_longest(*(column or () for column in columns)))


@register.filter
def at(items: Sequence[Any] | None, index: int) -> Any:
    return items[index] if items and index < len(items) else None


@register.filter
def of_test(flags: Sequence[dict[str, Any]], test: str) -> list[dict[str, Any]]:
    return [flag for flag in flags if flag["test"] == test]


@register.filter
def in_unit(label: str, unit: str) -> str:
    """A trial may have no unit."""
    return f"{label} ({unit})" if unit else label


@register.filter
def interval(ends: Sequence[float] | None, digits: int = 3) -> str:
    return str(Phrase("{low} to {high}", low=figure(ends[0], digits), high=figure(ends[1], digits))) if ends else "–"


@register.filter
def p_value(value: float | None) -> str:
    if not isinstance(value, int | float):
        return "–"
    return f"< {as_typed(SMALLEST_P)}" if value < SMALLEST_P else figure(value, 2)


@register.filter
def decimals(value: float | None, places: int = 2) -> str:
    """For scores, which are compared down a column."""
    return f"{value:z.{places}f}".replace(".", LANGUAGE.decimal_mark()) if isinstance(value, int | float) else "–"


@register.filter
def beside(value: float | None, spread: float | None) -> str:
    """A number to the place of a standard deviation's third digit, so that a column of them lines up."""
    if not isinstance(value, int | float):
        return "–"
    places = 2 - Decimal(f"{spread:.2e}").adjusted() if spread else None
    return figure(value, 6) if places is None or places > MOST_PLACES else decimals(value, max(0, places))


def _attached(context: template.Context, record: Record) -> dict[str, Any]:
    files = list(record.attachments.order_by("pk"))  # type: ignore[attr-defined]
    return {
        "owner": record,
        "kind": record._meta.model_name,
        "files": [each for each in files if not each.retired],
        "removed": [each for each in files if each.retired],
        "may_edit": context["user"].may_edit and not record.is_closed,
    }


register.inclusion_tag("attachments/panel.html", takes_context=True, name="attachments")(_attached)
register.inclusion_tag("attachments/links.html", takes_context=True, name="attachment_links")(_attached)
