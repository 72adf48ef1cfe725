"""Personal tokens for the API."""

from functools import partial

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from uncertainty.actions.tokens import make_token, revoke_token
from uncertainty.forms.base import Form
from uncertainty.forms.confirming import confirm_password
from uncertainty.forms.tokens import TokenForm
from uncertainty.models import Permission, Token
from uncertainty.views.access import Request, for_every_role
from uncertainty.views.saving import form_page, posted, saved


def _within_reach(request: Request) -> QuerySet[Token]:
    """An administrator may also revoke those of others."""
    return Token.objects.all() if request.user.may(Permission.ADMINISTER) else request.user.tokens.all()


@never_cache
@for_every_role
def tokens(request: Request) -> HttpResponse:
    form, secrets = TokenForm(posted(request)), []

    def act() -> str:
        secrets.append(make_token(request.user, form.cleaned_data["name"]))
        return reverse("tokens")

    confirm_password(request, form)
    response = saved(request, form, act, _("The token is made."))
    # A redirect would have to carry the secret, in a cookie or in the session.
    if response and not secrets:
        return response
    context = {
        "title": _("API tokens"),
        "form": TokenForm() if secrets else form,
        "secret": "".join(secrets),
        "tokens": _within_reach(request).filter(retired=False).select_related("user").order_by("pk"),
    }
    return render(request, "api/tokens.html", context)


@for_every_role
def token_revoke(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(Token, pk=pk)
    if not _within_reach(request).contains(token):
        raise PermissionDenied
    intro = _("Programs that use “%(name)s” are refused from now on. This cannot be undone.") % {"name": token.name}
    title, form = _("Revoke the token"), Form(posted(request))
    act, done = partial(revoke_token, request.actor, token), _("The token is revoked.")
    return form_page(request, form, act, title, done=done, record=token, intro=intro, button=title)


urlpatterns = [
    path("tokens/", tokens, name="tokens"),
    path("tokens/<int:pk>/revoke/", token_revoke, name="token_revoke"),
]
