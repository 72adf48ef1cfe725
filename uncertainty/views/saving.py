"""The path that every form takes: check it, act once, and go on or show what stands in the way."""

import hashlib
from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render, resolve_url
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from uncertainty.actions.once import earlier_destination, once
from uncertainty.forms.base import Form
from uncertainty.models import Record
from uncertainty.phrases import Refusal

Act = Callable[[], Record | str]
"""Calls an action, and gives the record or the address to go on to."""
SENT_ALREADY = gettext_lazy("This form had been sent already. It was saved once, not twice.")


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def _fingerprint(file: UploadedFile) -> tuple[str | None, str]:
    """With its content, since a file that was mended and chosen again has the same name."""
    content, place = hashlib.sha256(), file.tell()
    for chunk in file.chunks():
        content.update(chunk)
    file.seek(place)
    return file.name, content.hexdigest()


def form_digest(request: HttpRequest) -> str:
    """Django masks the CSRF token afresh on each page, so only a form that is sent again has the same digest."""
    files = [_fingerprint(file) for _name, sent in request.FILES.lists() for file in sent]
    sent = repr([request.path, request.user.pk, sorted(request.POST.lists()), files])
    return salted_hmac("sent form", sent, algorithm="sha256").hexdigest()


def saved(request: HttpRequest, form: Form, act: Act, done: str = "") -> HttpResponse | None:
    """The redirect after a form was acted on, or None if it has to be shown."""
    if request.method != "POST":
        return None
    digest = form_digest(request)
    destination, is_new = earlier_destination(digest), False
    if destination is None:
        if not form.is_valid():
            return None
        try:
            destination, is_new = once(digest, lambda: resolve_url(act()))
        except Refusal as refusal:
            form.refuse(refusal)
            return None
    if is_new:
        messages.success(request, done or _("Saved."))
    else:
        messages.info(request, SENT_ALREADY)
    return redirect(destination)


def form_page(
    request: HttpRequest,
    form: Form,
    act: Act,
    title: str,
    *,
    done: str = "",
    template: str = "form.html",
    **context: Any,
) -> HttpResponse:
    """A page that is one form. The template takes `record`, `intro`, `button`, and `back` for Cancel."""
    return saved(request, form, act, done) or render(request, template, {"form": form, "title": title, **context})
