"""What every request goes through."""

import logging
import time
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib import auth
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from uncertainty.api.errors import PREFIX, answer_to
from uncertainty.models import Laboratory

Handler = Callable[[Any], HttpResponse]
UNAVAILABLE = (OperationalError, InterfaceError)
SIGNED_IN_AT = "signed_in_at"


def unavailable(error: Exception) -> HttpResponse:
    """Rendered without the request, since its user and laboratory would need the database."""
    logging.getLogger(__name__).error("The database is unavailable: %s", error)
    return HttpResponse(render_to_string("503.html"), status=503, headers={"Retry-After": "10"})


class SiteMiddleware:
    """Gives the request its laboratory, language and time zone, signs out the idle, and explains a failing database."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        if request.path_info.startswith(PREFIX):
            return self._for_a_program(request)
        if "%00" in request.get_full_path():  # PostgreSQL cannot even search for it
            return HttpResponseBadRequest(_("The address holds a null character."), content_type="text/plain")
        try:
            request.laboratory = Laboratory.current()
            if request.user.is_authenticated and _idle_seconds(request) > 60 * settings.IDLE_MINUTES:
                auth.logout(request)
        except UNAVAILABLE as error:
            return unavailable(error)
        if request.user.is_authenticated and request.user.language:
            translation.activate(request.user.language)
            request.LANGUAGE_CODE = request.user.language
        with timezone.override(request.laboratory.time_zone):
            response = self.get_response(request)
        if request.session.session_key:
            response.set_signed_cookie(
                settings.ACTIVITY_COOKIE_NAME,
                str(int(time.time())),
                salt=request.session.session_key,
                httponly=True,
                samesite="Lax",
                secure=settings.SESSION_COOKIE_SECURE,
            )
        return response

    def _for_a_program(self, request: Any) -> HttpResponse:
        """The session plays no part: a token has no idle time, and its calls keep nobody signed in."""
        try:
            request.laboratory = Laboratory.current()
        except UNAVAILABLE as error:
            return answer_to(request, error)
        with timezone.override(request.laboratory.time_zone):
            return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return unavailable(error) if isinstance(error, UNAVAILABLE) else None


def _idle_seconds(request: HttpRequest) -> float:
    """Kept in a signed cookie: writing it to the session would make every reader wait for a long import."""
    active = request.get_signed_cookie(settings.ACTIVITY_COOKIE_NAME, "0", salt=request.session.session_key or "")
    return time.time() - max(int(active or 0), request.session.get(SIGNED_IN_AT, 0))


def note_sign_in(request: HttpRequest, **signal: Any) -> None:
    request.session[SIGNED_IN_AT] = int(time.time())


def client_address(request: HttpRequest) -> str | None:
    """Behind the proxy, the address that the proxy itself appended; a client can forge those before it."""
    forwarded = request.headers.get("X-Forwarded-For", "") if settings.SECURE_PROXY_SSL_HEADER else ""
    return forwarded.rpartition(",")[2].strip() or request.META.get("REMOTE_ADDR")
