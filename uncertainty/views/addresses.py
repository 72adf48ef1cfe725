"""Records that an address names among its parameters."""

from typing import TypeVar

from django.db.models import Model
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404

from uncertainty.forms.fields import whole_number

M = TypeVar("M", bound=Model)


def named_in_address(request: HttpRequest, name: str, model: type[M]) -> M | None:
    """The record whose id the address holds under this name, if it holds one."""
    if not (text := request.GET.get(name)):
        return None
    if (pk := whole_number(text)) is None:
        raise Http404
    return get_object_or_404(model, pk=pk)
