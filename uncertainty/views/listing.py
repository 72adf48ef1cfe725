"""Long lists: searched, sorted and paged on the server."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import F, OrderBy, QuerySet
from django.http import HttpRequest

from uncertainty.search import LONGEST_QUERY, containing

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
    size: int = PAGE_SIZE,
) -> Listing:
    """`orders` maps the names that the address may hold to fields, with spaces between.

    A field named `key` is searched without case.
    """
    query = request.GET.get("q", "").strip()[:LONGEST_QUERY]
    if query and search:
        records = records.filter(containing(query, *search))
    sort = request.GET.get("sort", default)
    if orders:
        sort = sort if sort.removeprefix("-") in orders else default
        fields, descending = orders[sort.removeprefix("-")].split(), sort.startswith("-")
        order = [OrderBy(F(name), descending, nulls_last=True) for name in fields]
        records = records.order_by(*order, "-pk" if descending else "pk")
    page = Paginator(records, size).get_page(request.GET.get("page"))
    if page.paginator.count > size and records.query.select_related and not records.query.group_by:
        # The database would carry every joined column of every record through the sort. Their ids are enough.
        ids = list(page.object_list.values_list("pk", flat=True))  # type: ignore[attr-defined]
        page.object_list = records.filter(pk__in=ids)
    return Listing(page, query, sort)
