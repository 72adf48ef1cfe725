"""Keeping what was typed when a form arrives after its session has ended, or with an outdated token."""

from django.contrib import auth
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

USERNAME, PASSWORD = "resume_username", "resume_password"
_SECRET = ("csrfmiddlewaretoken", "present", "repeated", USERNAME)


def resume_page(request: HttpRequest, failed: bool = False) -> HttpResponse:
    """Offers to send the same fields to the same address again, after signing in if that is needed."""
    kept = [
        (name, value)
        for name, values in request.POST.lists()
        if name not in _SECRET and "password" not in name
        for value in values
    ]
    context = {"title": _("Your typing is safe"), "kept": kept, "failed": failed, "had_file": bool(request.FILES)}
    return render(request, "accounts/resume.html", context, status=403)


def sign_in_again(request: HttpRequest) -> HttpResponse | None:
    """For a form from somebody who is not signed in. None once they are, and the view may go on."""
    if USERNAME not in request.POST:
        return resume_page(request)
    username, password = (request.POST.get(name, "").replace("\0", "") for name in (USERNAME, PASSWORD))
    user = auth.authenticate(request, username=username[:150], password=password)
    if user is None:
        return resume_page(request, failed=True)
    auth.login(request, user)
    return None


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Signing in on another tab outdates every open form. Only one that came from this site is offered again."""
    if request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}":
        return resume_page(request)
    return render(request, "403_csrf.html", status=403)
