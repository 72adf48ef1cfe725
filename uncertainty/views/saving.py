"""The path that every form takes: check it, act once, and go on or show what stands in the way."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render, resolve_url
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from uncertainty.actions.once import earlier_destination, once
from uncertainty.forms.base import Form
from uncertainty.models import Record
from uncertainty.phrases import Refusal

Act = Callable[[], Record | str]
"""Calls an action, and gives the record or the address to go on to."""


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def _digest(request: HttpRequest) -> str:
    """Django masks the CSRF token afresh on each page, so only a form that is sent again has the same digest."""
    sent = repr([request.path, request.user.pk, sorted(request.POST.lists()), list(map(str, request.FILES.values()))])
    return salted_hmac("sent form", sent, algorithm="sha256").hexdigest()


def saved(request: HttpRequest, form: Form, act: Act, done: str = "") -> HttpResponse | None:
    """The redirect after a form was acted on, or None if it has to be shown."""
    if request.method != "POST":
        return None
    digest = _digest(request)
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
        messages.info(request, _("This form had been sent already. It was saved once, not twice."))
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
    """A page that is one form. `record` (for the trail and Cancel), `intro` and `button` go to the template."""
    return saved(request, form, act, done) or render(request, template, {"form": form, "title": title, **context})
