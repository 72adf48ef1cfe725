"""Answering a retried request as it was answered the first time."""

import hashlib
import json
from collections.abc import Callable, Mapping

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.utils import timezone
from pydantic import BaseModel

from uncertainty.actions.change import exclusive
from uncertainty.actions.once import REMEMBERED
from uncertainty.api.access import Call
from uncertainty.api.errors import Failure
from uncertainty.models import AnsweredRequest
from uncertainty.phrases import Phrase, Refusal

KEY, REPLAYED = "Idempotency-Key", "Idempotent-Replayed"
LONGEST_KEY = 200


def _sha256(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def _content(argument: object) -> object:
    """As it was understood, so that spacing, the order of keys and a multipart boundary make no other request."""
    if isinstance(argument, UploadedFile):
        digest = hashlib.sha256(argument.read()).hexdigest()
        argument.seek(0)
        return digest
    return argument.model_dump(mode="json", exclude_unset=True) if isinstance(argument, BaseModel) else argument


def once(
    request: Call,
    view: Callable[..., BaseModel],
    arguments: Mapping[str, object],
    status: int,
    by_content: bool = False,
) -> HttpResponse:
    """The change and its answer are one transaction, under the write lock, so a twin request waits and finds both.

    With `by_content`, a request that has no key is its own key. A refusal is not remembered: it changed nothing.
    """
    given = request.headers.get(KEY, "")
    digest = _sha256(request.method, request.path, {name: _content(each) for name, each in arguments.items()})
    if len(given) > LONGEST_KEY:
        raise Refusal("at most {count} characters are allowed", place=KEY, count=LONGEST_KEY)
    key = _sha256(request.auth.pk, given, "" if given else digest) if given or by_content else None
    with exclusive():
        if key and (earlier := AnsweredRequest.objects.filter(key=key).first()):
            if earlier.request_sha256 != digest:
                raise Failure(409, "key_reused", Phrase("this key was used for another request"), KEY)
            return HttpResponse(earlier.body, "application/json", earlier.status, headers={REPLAYED: "true"})
        body = view(request, **arguments).model_dump_json()
        if key:
            AnsweredRequest.objects.filter(at__lt=timezone.now() - REMEMBERED).delete()
            AnsweredRequest.objects.create(key=key, request_sha256=digest, status=status, body=body)
    return HttpResponse(body, "application/json", status)
