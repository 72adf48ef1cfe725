"""Making a personal token."""

from django import forms
from django.utils.translation import gettext_lazy as _

from uncertainty.forms.base import Form, Section
from uncertainty.forms.confirming import password_field


class TokenForm(Form):
    name = forms.CharField(label=_("Name"), max_length=100, help_text=_("The program that will use it, such as LIMS."))
    password = password_field()
    layout = (Section(["name password"]),)

    # A token outlives the session, so whoever finds a bench PC signed in must not be able to make one.
    password.required, password.help_text = True, _("A token acts in your name until you revoke it.")
