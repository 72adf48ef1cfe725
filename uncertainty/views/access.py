"""Who may use a route. Every view declares it, and a test fails on one that does not."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase, HttpResponseNotAllowed

from uncertainty.actions.change import Actor
from uncertainty.models import Laboratory, Permission, User
from uncertainty.views.resuming import sign_in_again

View = Callable[..., HttpResponseBase]


class Request(HttpRequest):
    """A request from somebody who is signed in."""

    user: User
    laboratory: Laboratory
    actor: Actor


def allow(get: Permission | None = None, post: Permission | None = None) -> Callable[[View], View]:
    """The permission for each HTTP method. A method with none is refused."""
    needed = {method: each for method, each in (("GET", get), ("HEAD", get), ("POST", post)) if each}

    def guard(view: View) -> View:
        @wraps(view)
        def guarded(request: Request, **kwargs: Any) -> HttpResponseBase:
            if not request.user.is_authenticated:
                if request.method != "POST":
                    return redirect_to_login(request.get_full_path())
                if page := sign_in_again(request):
                    return page
            if request.method not in needed:
                return HttpResponseNotAllowed(needed)
            if not request.user.may(needed[request.method]):
                raise PermissionDenied
            request.actor = Actor.of(request.user)
            return view(request, **kwargs)

        return guarded

    return guard


for_readers = allow(get=Permission.READ)
for_every_role = allow(get=Permission.READ, post=Permission.READ)
"""For forms that change none of the laboratory's records."""
for_editors = allow(get=Permission.EDIT, post=Permission.EDIT)
for_approvers = allow(get=Permission.APPROVE, post=Permission.APPROVE)
for_administrators = allow(get=Permission.ADMINISTER, post=Permission.ADMINISTER)
