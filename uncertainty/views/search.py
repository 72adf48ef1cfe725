"""The search box."""

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.search import LONGEST_QUERY, kinds
from uncertainty.views.access import Request, for_readers
from uncertainty.views.listing import PAGE_SIZE

FIRST_HITS = 8


@for_readers
def search(request: Request) -> HttpResponse:
    query = " ".join(request.GET.get("q", "")[:LONGEST_QUERY].split())
    found = list(kinds(query)) if query else []
    only = next((kind for kind in found if kind.key == request.GET.get("kind")), None)
    page = Paginator(only.records, PAGE_SIZE).get_page(request.GET.get("page")) if only else None
    sections = []
    for kind in [only] if only else found:
        # One more than is shown tells whether there are more, without counting them all.
        records = list(page if page is not None else kind.records[: FIRST_HITS + 1])
        shown = records if only else records[:FIRST_HITS]
        if shown:
            sections.append({"kind": kind, "hits": [*map(kind.hit, shown)], "has_more": len(shown) < len(records)})
    return render(request, "search.html", {"title": _("Search"), "query": query, "sections": sections, "page": page})


urlpatterns = [path("search/", search, name="search")]
