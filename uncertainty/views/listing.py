"""Long lists: searched, sorted and paged on the server."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import F, Q, QuerySet
from django.http import HttpRequest

from uncertainty.models.base import name_key

PAGE_SIZE = 50


@dataclass(frozen=True)
class Listing:
    page: Page
    query: str
    sort: str
    """A key of the list's orders, with a leading minus for descending."""


def listing(
    request: HttpRequest,
    records: QuerySet[Any],
    search: Sequence[str] = (),
    orders: Mapping[str, str] | None = None,
    default: str = "",
) -> Listing:
    """`orders` maps the names that the address may hold to fields. A field named `key` is searched without case."""
    query = request.GET.get("q", "").strip()[:200]
    if query and search:
        wanted = Q()
        for field in search:
            wanted |= Q(**{f"{field}__icontains": name_key(query) if field.endswith("key") else query})
        records = records.filter(wanted)
    sort = request.GET.get("sort", default)
    if orders:
        sort = sort if sort.removeprefix("-") in orders else default
        value = F(orders[sort.removeprefix("-")])
        descending = sort.startswith("-")
        records = records.order_by(
            value.desc(nulls_last=True) if descending else value.asc(nulls_last=True), "-pk" if descending else "pk"
        )
    return Listing(Paginator(records, PAGE_SIZE).get_page(request.GET.get("page")), query, sort)
