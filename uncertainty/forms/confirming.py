"""Asking for the password again before an approval, since a bench PC is often left signed in."""

from django import forms
from django.contrib.auth import authenticate
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _


def password_field() -> forms.CharField:
    """Name it `password`."""
    widget = forms.PasswordInput(attrs={"autocomplete": "current-password"})
    help_text = _("This is your signature, so it asks for your password again.")
    return forms.CharField(label=_("Your password"), strip=False, required=False, widget=widget, help_text=help_text)


def confirm_password(request: HttpRequest, form: forms.BaseForm) -> None:
    """Call it before the form is saved: a failure counts towards the lock-out, and must not be rolled back."""
    if not form.is_valid():
        return
    password = form.cleaned_data["password"]
    if not password:
        form.add_error("password", _("Give your password to approve."))
    elif authenticate(request, username=request.user.get_username(), password=password) != request.user:
        form.add_error("password", _("This is not your password."))
