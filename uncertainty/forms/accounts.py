"""Accounts, passwords and the laboratory's settings."""

import secrets
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.contrib.auth import password_validation
from django.core.exceptions import ValidationError
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from mu_site import data_folder
from uncertainty.actions.laboratory import LARGEST_LOGO_MB, PICTURES
from uncertainty.forms.base import Form, RecordForm, Section
from uncertainty.models import Laboratory, User


def _new_password(label: Any, help_text: Any = "") -> forms.CharField:
    widget = forms.PasswordInput(attrs={"autocomplete": "new-password"}, render_value=True)
    return forms.CharField(label=label, strip=False, max_length=200, widget=widget, help_text=help_text)


def _check_password(form: Form, user: User) -> None:
    password = form.cleaned_data.get("new_password")
    if not password:
        return
    if password != form.cleaned_data.get("repeated"):
        form.add_error("repeated", _("The two passwords differ."))
    try:
        password_validation.validate_password(password, user)
    except ValidationError as error:
        form.add_error("new_password", error)


class AccountForm(RecordForm):
    new_password = _new_password(_("Password"), _("At least 8 characters, and not a common one."))
    repeated = _new_password(_("Password again"))
    layout = (Section(["full_name username", "role", "is_administrator", "is_active", "new_password repeated"]),)

    class Meta(RecordForm.Meta):
        model = User
        fields = ["full_name", "username", "role", "is_administrator", "is_active"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.fields["new_password"].required = self.fields["repeated"].required = False
            self.fields["new_password"].help_text = _("Leave it empty to keep the present one.")

    def clean(self) -> None:
        _check_password(self, User(username=self.cleaned_data.get("username", "")))


class SetUpForm(AccountForm):
    code = forms.CharField(
        label=_("One-time code"), help_text=_("It is in the link that Incerta printed when it started.")
    )
    laboratory = forms.CharField(label=_("Laboratory's name"), max_length=200)
    time_zone = forms.CharField(widget=forms.HiddenInput(attrs={"data-time-zone": True}), required=False)
    examples = forms.BooleanField(
        label=_("Add example methods"),
        required=False,
        initial=True,
        help_text=_("The Codex worked examples and simulated QC. You can put them away in one step."),
    )
    layout = (Section(["code", "laboratory", "full_name username", "new_password repeated", "examples"]),)

    class Meta(AccountForm.Meta):
        fields = ["full_name", "username"]

    def clean_code(self) -> str:
        if not secrets.compare_digest(self.cleaned_data["code"].encode(), data_folder.setup_code().encode()):
            raise ValidationError(_("This is not the code. Open the link that Incerta printed when it started."))
        return self.cleaned_data["code"]

    def clean_time_zone(self) -> str:
        zone = self.cleaned_data["time_zone"]
        return zone if zone in available_timezones() else "UTC"


class PasswordForm(Form):
    present = forms.CharField(
        label=_("Present password"), strip=False, widget=forms.PasswordInput(attrs={"autocomplete": "current-password"})
    )
    new_password = _new_password(_("New password"), _("At least 8 characters, and not a common one."))
    repeated = _new_password(_("New password again"))

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user

    def clean(self) -> None:
        if not self.user.check_password(self.cleaned_data.get("present", "")):
            self.add_error("present", _("This is not your present password."))
        _check_password(self, self.user)


class LaboratoryForm(RecordForm):
    time_zone = forms.ChoiceField(label=_("Time zone"), choices=lambda: [(z, z) for z in sorted(available_timezones())])
    new_logo = forms.FileField(
        label=_("Logo"),
        required=False,
        widget=forms.FileInput(attrs={"accept": ",".join(f".{extension}" for extension in PICTURES)}),
        help_text=format_lazy(
            _("A PNG, JPEG or TIFF of at most {size} MB. What is already approved or issued keeps the logo it had."),
            size=LARGEST_LOGO_MB,
        ),
    )
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)
    layout = (
        Section(["name accreditation", "address", "time_zone paper", "new_logo", "remove_logo"]),
        Section(["digits rounding", "decimal_mark report_prefix"], _("Statements and reports")),
        Section(["drift_threshold_pct", "review_months quiet_days"], _("Dashboard")),
    )

    class Meta(RecordForm.Meta):
        model = Laboratory
        fields = [
            "name",
            "address",
            "accreditation",
            "time_zone",
            "paper",
            "digits",
            "rounding",
            "decimal_mark",
            "report_prefix",
            "drift_threshold_pct",
            "review_months",
            "quiet_days",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.logo_id:
            del self.fields["remove_logo"]
