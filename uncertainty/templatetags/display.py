"""Showing computed values in templates."""

from typing import Any

from django import template
from django.http import QueryDict
from django.urls import reverse
from django.utils.html import format_html, json_script
from django.utils.safestring import SafeString

from uncertainty import phrases
from uncertainty.charts.chart import Chart
from uncertainty.charts.plotly import plotly_figure
from uncertainty.models import Category, Record
from uncertainty.phrases import Phrase
from uncertainty.reports import wording
from uncertainty.reports.equation import headline_text
from uncertainty.results.frozen import run_as_read

_PLOTLY_WORDS = (
    *(Phrase("Zoom"), Phrase("Pan"), Phrase("Reset axes"), Phrase("Download plot as a PNG")),
    *(Phrase("Double-click to zoom back out"), Phrase("Double-click on legend to isolate one trace")),
)
"""What Plotly says of its own accord, in its exact words."""

register = template.Library()
register.filter("sentence", wording.sentence)
register.filter("dof", wording.dof_text)
register.filter("levels", wording.range_text)
register.filter("expanded", wording.expanded_text)
register.filter("approved_U", wording.approved_text)
register.filter("headline", headline_text)
register.filter("standard", wording.standard_text)
register.filter("as_date", phrases.as_date)
register.filter("run_as_read", run_as_read)
register.filter("data_summary", wording.source_text)


@register.filter
def figure(value: float | str | None, digits: int = 3) -> str:
    """A calculated number. A name that the template did not find arrives as empty text."""
    return phrases.figure(None if isinstance(value, str) else value, digits)


@register.filter
def typed(value: float | str | None) -> str:
    """A number that somebody entered."""
    return phrases.as_typed(None if isinstance(value, str) else value)


@register.filter
def phrase(stored: dict[str, Any]) -> str:
    return str(Phrase.from_json(stored))


@register.filter
def category(key: str) -> str:
    return str(Category(key).label)


@register.filter
def trail(record: Record) -> list[Record]:
    return record.lineage()[::-1]


@register.filter
def kept_in_a_search(parameters: QueryDict) -> list[tuple[str, object]]:
    """A template that asked for `items` itself would get the parameter of that name, if there were one."""
    return [(name, value) for name, value in parameters.items() if name not in ("q", "page")]


@register.simple_tag
def record_url(route: str, record: Record) -> str:
    """For the routes that serve every kind of record: `history`, `retire` and `restore`."""
    return reverse(route, args=[record._meta.model_name, record.pk])


@register.simple_tag
def chart(description: Chart | None) -> SafeString | str:
    """The page's script fetches Plotly and draws it."""
    if description is None:
        return ""
    return format_html(
        '<figure class="chart" role="group" aria-label="{}" style="min-height:{}px">{}</figure>',
        description.title,
        str(description.height),
        json_script(plotly_figure(description) | {"words": {word.text: str(word) for word in _PLOTLY_WORDS}}),
    )


@register.filter
def css_text(text: str) -> str:
    """For a CSS string: everything but letters and digits becomes an escape, so nothing can end the string."""
    return "".join(char if char.isalnum() else f"\\{ord(char):x} " for char in text)
