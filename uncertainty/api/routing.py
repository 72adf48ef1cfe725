"""Declaring routes. Each kind has its permission, and every change goes through `once`."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpResponse
from ninja import Router

from uncertainty.api.access import Call, PersonalToken
from uncertainty.api.retrying import KEY, LONGEST_KEY, once
from uncertainty.api.shapes import Error
from uncertainty.models import Permission

View = Callable[..., Any]
Declare = Callable[[View], View]
_FAILURES = (400, 401, 403, 404, 409, 413, 422, 503)
_KEY_HEADER = {
    "name": KEY,
    "in": "header",
    "required": False,
    "description": "Any text that is new for each change. A retry with it gets the first answer, and changes nothing.",
    "schema": {"type": "string", "maxLength": LONGEST_KEY},
}


class Routes(Router):
    """One subject's. A view's name is its `operationId`, on which generated clients depend."""

    def __init__(self, subject: str) -> None:
        super().__init__(tags=[subject])

    def _declare(self, method: str, path: str, needs: Permission, answers: dict[int, Any], **options: Any) -> Declare:
        def declare(view: View) -> View:
            name = view.__name__
            named = {"operation_id": name, "url_name": name, "summary": name.replace("_", " ").capitalize()}
            failures = [each for each in _FAILURES if method != "GET" or each not in (403, 409, 413)]
            response = answers | dict.fromkeys(failures, Error)
            self.add_api_operation(
                path, [method], view, auth=PersonalToken(needs), response=response, **named | options
            )
            return view

        return declare

    def reads(self, path: str, answer: Any) -> Declare:
        return self._declare("GET", path, Permission.READ, {200: answer})

    def gives_file(self, path: str, content_type: str) -> Declare:
        schema = {"type": "object"} if content_type == "application/json" else {"type": "string", "format": "binary"}
        extra = {"responses": {200: {"content": {content_type: {"schema": schema}}}}}
        return self._declare("GET", path, Permission.READ, {200: None}, openapi_extra=extra)

    def calculates(self, path: str, answer: Any, **options: Any) -> Declare:
        """A POST that stores nothing, and so is open to every role."""
        return self._declare("POST", path, Permission.READ, {200: answer}, **options)

    def changes(self, method: str, path: str, answer: Any, status: int = 200, by_content: bool = False) -> Declare:
        extra = {"parameters": [_KEY_HEADER]}
        declare = self._declare(method, path, Permission.EDIT, {status: answer}, openapi_extra=extra)

        def guard(view: View) -> View:
            @wraps(view)
            def guarded(request: Call, **given: Any) -> HttpResponse:
                return once(request, view, given, status, by_content)

            return declare(guarded)

        return guard

    def creates(self, path: str, answer: Any, by_content: bool = False) -> Declare:
        return self.changes("POST", path, answer, 201, by_content)
