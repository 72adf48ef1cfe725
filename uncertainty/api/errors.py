"""Every failure in one shape: a status, a code for programs, a sentence for people, and the field at fault."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import RequestDataTooBig, SuspiciousOperation
from django.db import InterfaceError, OperationalError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.http.multipartparser import MultiPartParserError

from uncertainty.actions.change import Stale
from uncertainty.phrases import Phrase, Refusal

PREFIX = "/api/v1/"
_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "10"}}


class Failure(Exception):
    """A refusal with a status and a code of its own. Any other `Refusal` is a 422."""

    def __init__(self, status: int, code: str, message: Phrase, field: str | None = None) -> None:
        super().__init__(code)
        self.status, self.code, self.message, self.field = status, code, message, field

    def response(self) -> HttpResponse:
        error = {"code": self.code, "message": str(self.message), "field": self.field}
        return JsonResponse({"error": error}, status=self.status, headers=_HEADERS.get(self.status))


@contextmanager
def within(*steps: str | int) -> Iterator[None]:
    """Refusals inside it are about this part of the request."""
    try:
        yield
    except Refusal as refusal:
        refusal.place = (*steps, *refusal.place)
        raise


def _failure(error: Exception) -> Failure | None:
    if isinstance(error, Failure):
        return error
    if isinstance(error, Stale):
        message = Phrase("the record is at edition {edition} now; read it again", edition=error.current.edition)
        return Failure(409, "stale", message, "edition")
    if isinstance(error, Refusal):
        return Failure(422, "refused", error.cause, ".".join(str(step)[:80] for step in error.place) or None)
    if isinstance(error, Http404):
        return Failure(404, "not_found", Phrase("there is no such record or route"))
    if isinstance(error, RequestDataTooBig):
        return Failure(413, "too_large", Phrase("the request is larger than 10 MB"))
    if isinstance(error, SuspiciousOperation | MultiPartParserError):
        return Failure(400, "unreadable", Phrase("the request cannot be read"))
    if isinstance(error, OperationalError | InterfaceError):
        logging.getLogger(__name__).error("The database is unavailable: %s", error)
        return Failure(503, "unavailable", Phrase("the database is unavailable; send the request again shortly"))
    # Ninja wraps whatever the parser raises.
    return error.__cause__ if isinstance(error.__cause__, Failure) else None


def answer_to(request: HttpRequest, error: Exception) -> HttpResponse:
    if failure := _failure(error):
        return failure.response()
    logging.getLogger(__name__).error("%s %r failed", request.method, request.path, exc_info=error)
    return Failure(500, "server_error", Phrase("Incerta failed; its log says why")).response()
