"""The first account, signing in and out, and one's own password."""

from django.conf import settings
from django.contrib import auth
from django.contrib.auth.views import LoginView, LogoutView
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django.views.i18n import set_language

from mu_site import data_folder
from uncertainty.actions import accounts
from uncertainty.actions.change import Actor
from uncertainty.examples import add_examples
from uncertainty.forms.accounts import PasswordForm, SetUpForm
from uncertainty.models import User
from uncertainty.phrases import LANGUAGE
from uncertainty.views.access import Request, for_every_role
from uncertainty.views.saving import form_page, posted


def setup(request: HttpRequest) -> HttpResponse:
    if User.objects.exists():
        return redirect("home")
    form = SetUpForm(posted(request), initial={"code": request.GET.get("code", "")})

    def act() -> str:
        given = form.cleaned_data
        user = accounts.set_up(
            form.record(), given["new_password"], given["laboratory"], given["time_zone"], LANGUAGE.decimal_mark()
        )
        if given["examples"]:
            add_examples(Actor.of(user))
        auth.login(request, user, "django.contrib.auth.backends.ModelBackend")
        transaction.on_commit(data_folder.forget_setup_code)
        return "home"

    intro = _("Create the first account. It is the administrator and a QA manager, and can add the others.")
    done = _("Incerta is ready.")
    return form_page(
        request, form, act, _("Welcome to Incerta"), intro=intro, button=_("Create the account"), done=done
    )


def sign_in(request: HttpRequest) -> HttpResponseBase:
    if not User.objects.exists():
        return redirect("setup")
    page = {"template_name": "accounts/sign_in.html", "extra_context": {"title": _("Sign in")}}
    return LoginView.as_view(redirect_authenticated_user=True, **page)(request)


@for_every_role
def password(request: Request) -> HttpResponse:
    form = PasswordForm(posted(request), user=request.user)

    def act() -> str:
        accounts.set_password(request.actor, request.user, form.cleaned_data["new_password"])
        auth.update_session_auth_hash(request, request.user)
        return "home"

    return form_page(request, form, act, _("Change your password"), done=_("Your password is changed."))


@require_POST
def language(request: HttpRequest) -> HttpResponse:
    """Django's own view keeps the choice in a cookie, for the sign-in page. An account keeps it too."""
    chosen = request.POST.get("language", "")
    if isinstance(request.user, User) and chosen in dict(settings.LANGUAGES):
        accounts.choose_language(request.user, chosen)
    return set_language(request)


urlpatterns = [
    path("language/", language, name="language"),
    path("setup/", setup, name="setup"),
    path("sign-in/", sign_in, name="sign_in"),
    path("sign-out/", LogoutView.as_view(), name="sign_out"),
    path("password/", password, name="password"),
]
