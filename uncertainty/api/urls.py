"""Putting the API together: reading bodies, wording failures, and its OpenAPI description and page."""

import json
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path, re_path
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe
from ninja import NinjaAPI
from ninja.errors import HttpError, ValidationErrorContext
from ninja.parser import Parser

from uncertainty.api import account, budgets, imports, methods, procedures, reports, runs, series, statements
from uncertainty.api.errors import Failure, answer_to
from uncertainty.phrases import Phrase
from uncertainty.procedures.refusals import refusal_from

DESCRIPTION = """Push QC results, and pull statements, budgets and reports.

Make a token on the page [API tokens](/tokens/), and give it under **Authorize**. It acts as your account, with its
role. **Try it out** sends real requests, whose changes are real too.

Later releases may add routes, fields and codes; those that are here do not change."""


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, value in pairs:
        if name in found:
            raise ValueError(f"{name[:80]!r} is there twice")
        found[name] = value
    return found


class _Json(Parser):
    """NaN gets through here, so that its field can be named when it is refused."""

    def parse_body(self, request: HttpRequest) -> Any:
        try:
            return json.loads(request.body, object_pairs_hook=_without_repeats)
        except (ValueError, RecursionError) as error:
            raise Failure(400, "unreadable", Phrase("the body is not valid JSON: {cause}", cause=str(error))) from None


class _Api(NinjaAPI):
    def validation_error_from_error_contexts(self, error_contexts: list[ValidationErrorContext]) -> Any:
        refusal = refusal_from(error_contexts[0].pydantic_validation_error)
        if error_contexts[0].model.__ninja_param_source__ != "file":
            refusal.place = refusal.place[1:]  # the name of the view's parameter
        return refusal


api = _Api(title="Incerta", version="1", description=DESCRIPTION, urls_namespace="api", docs_url=None, parser=_Json())
for kind in (Exception, Http404, HttpError):
    api.add_exception_handler(kind, answer_to)  # type: ignore[arg-type]
for subject in (account, methods, series, runs, imports, budgets, statements, reports, procedures):
    api.add_router("", subject.ROUTES)


def _in_json(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def answered(request: HttpRequest, **given: Any) -> HttpResponse:
        response = view(request, **given)
        if response.status_code == 405:
            allowed = response["Allow"]
            response = Failure(405, "wrong_method", Phrase("this route takes {methods}", methods=allowed)).response()
            response["Allow"] = allowed
        response["Cache-Control"] = "no-store"
        return response

    return csrf_exempt(answered)


@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")


def _served(route: Any) -> URLPattern:
    view = {
        "api-root": require_safe(lambda request: redirect("api:docs")),
        "openapi-json": require_safe(route.callback),
    }
    return URLPattern(route.pattern, _in_json(view.get(route.name, route.callback)), name=route.name)


app_name = "api"
urlpatterns = [
    *map(_served, api.urls[0]),
    path("docs", _in_json(docs), name="docs"),
    re_path("", csrf_exempt(lambda request: answer_to(request, Http404())), name="unknown"),
]
