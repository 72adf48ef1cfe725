"""What every page needs: the laboratory, its time zone, and text that a database can hold."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.utils import timezone
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext as _

from uncertainty.models import Laboratory

WITHOUT_DATABASE = ("/healthz",)


def laboratory_context(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[Any], HttpResponse]:
    def middleware(request: Any) -> HttpResponse:
        if "%00" in request.get_full_path():  # PostgreSQL cannot even search for it
            return HttpResponseBadRequest(_("The address holds a null character."), content_type="text/plain")
        request.laboratory = SimpleLazyObject(Laboratory.current)
        if request.path in WITHOUT_DATABASE:
            return get_response(request)
        with timezone.override(request.laboratory.time_zone):
            return get_response(request)

    return middleware
