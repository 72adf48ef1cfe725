"""Managing accounts and the laboratory's settings."""

from django.contrib import auth
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.actions import records
from uncertainty.actions.accounts import save_account
from uncertainty.forms.accounts import AccountForm, LaboratoryForm
from uncertainty.models import Laboratory, Permission, User
from uncertainty.views.access import Request, allow, for_administrators, for_approvers
from uncertainty.views.listing import listing
from uncertainty.views.saving import form_page, posted


@allow(get=Permission.ADMINISTER)
def accounts(request: Request) -> HttpResponse:
    orders = {"name": "full_name", "user": "username", "role": "role"}
    return render(
        request,
        "accounts/list.html",
        {"accounts": listing(request, User.objects.all(), ["full_name", "username"], orders, "name")},
    )


@for_administrators
def account_edit(request: Request, pk: int | None = None) -> HttpResponse:
    form = AccountForm(posted(request), instance=get_object_or_404(User, pk=pk) if pk else None)

    def act() -> str:
        user = save_account(request.actor, form.record(), form.cleaned_data["new_password"])
        if user == request.user:
            auth.update_session_auth_hash(request, user)
        return "accounts" if user != request.user or user.is_administrator else "home"

    title = _("Edit the account") if pk else _("New account")
    return form_page(request, form, act, title, history_of=form.instance if pk else None)


@for_approvers
def laboratory(request: Request) -> HttpResponse:
    form = LaboratoryForm(posted(request), instance=Laboratory.current())
    return form_page(
        request, form, lambda: records.save(request.actor, form.record()), _("Laboratory"), history_of=form.instance
    )


urlpatterns = [
    path("accounts/", accounts, name="accounts"),
    path("accounts/new/", account_edit, name="account_new"),
    path("accounts/<int:pk>/", account_edit, name="account_edit"),
    path("laboratory/", laboratory, name="laboratory"),
]
