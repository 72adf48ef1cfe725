"""Managing accounts and the laboratory's settings."""

from typing import Any

from django.contrib import auth
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from uncertainty.actions.accounts import save_account
from uncertainty.actions.laboratory import LARGEST_LOGO, save_laboratory
from uncertainty.forms.accounts import AccountForm, LaboratoryForm
from uncertainty.models import Laboratory, Permission, User
from uncertainty.reports.letterhead import letterhead
from uncertainty.views.access import Request, allow, for_administrators, for_approvers
from uncertainty.views.listing import listing
from uncertainty.views.saving import form_page, posted


@allow(get=Permission.ADMINISTER)
def accounts(request: Request) -> HttpResponse:
    orders = {"name": "full_name", "user": "username", "role": "role"}
    found = listing(request, User.objects.all(), ["full_name", "username"], orders, "name")
    return render(request, "accounts/list.html", {"title": _("Accounts"), "list": found})


@for_administrators
def account_edit(request: Request, pk: int | None = None) -> HttpResponse:
    form = AccountForm(posted(request), instance=None if pk is None else get_object_or_404(User, pk=pk))

    def act() -> str:
        user = save_account(request.actor, form.record(), form.cleaned_data["new_password"])
        if user == request.user:
            auth.update_session_auth_hash(request, user)
        return "accounts" if user != request.user or user.is_administrator else "home"

    title = _("Edit the account") if pk else _("New account")
    return form_page(request, form, act, title, history_of=form.instance if pk else None, back=reverse("accounts"))


@for_approvers
def laboratory(request: Request) -> HttpResponse:
    form = LaboratoryForm(posted(request), request.FILES or None, instance=Laboratory.current())

    def act() -> Laboratory:
        record, upload = form.record(), form.cleaned_data["new_logo"]
        if form.cleaned_data.get("remove_logo"):
            record.logo = None
        return save_laboratory(request.actor, record, upload and (upload.name, upload.read(LARGEST_LOGO + 1)))

    context: dict[str, Any] = {"history_of": form.instance, "letterhead": letterhead(vars(request.laboratory))}
    return form_page(request, form, act, _("Laboratory settings"), template="accounts/laboratory.html", **context)


urlpatterns = [
    path("accounts/", accounts, name="accounts"),
    path("accounts/new/", account_edit, name="account_new"),
    path("accounts/<int:pk>/", account_edit, name="account_edit"),
    path("laboratory/", laboratory, name="laboratory"),
]
