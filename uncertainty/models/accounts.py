"""People, and what each role may do."""

from enum import Enum

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from uncertainty.models.base import Record


class Role(models.TextChoices):
    ANALYST = "analyst", _("Analyst")
    QA_MANAGER = "qa_manager", _("QA manager")
    AUDITOR = "auditor", _("Auditor")


class Permission(Enum):
    READ = "read"
    EDIT = "edit"
    APPROVE = "approve"
    ADMINISTER = "administer"


class User(Record, AbstractBaseUser):
    """An account. It has one role in the laboratory, and may also manage the other accounts."""

    username = models.CharField(_("user name"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    full_name = models.CharField(_("full name"), max_length=150, help_text=_("As it is printed on reports."))
    role = models.CharField(
        _("role"),
        max_length=20,
        choices=Role,
        default=Role.ANALYST,
        help_text=_("Analysts enter data and submit budgets. QA managers also approve. Auditors only read."),
    )
    is_administrator = models.BooleanField(_("administrator"), default=False, help_text=_("May manage accounts."))
    is_active = models.BooleanField(
        _("active"), default=True, help_text=_("An inactive account cannot sign in, and keeps its name in the history.")
    )
    language = models.CharField(_("language"), max_length=10, blank=True)
    """Empty to follow the browser."""

    objects = BaseUserManager()
    USERNAME_FIELD = "username"
    REQUIRED_FIELDS = ["full_name"]
    NOT_AUDITED = ("password", "last_login", "language")

    class Meta:
        verbose_name = _("account")

    def __str__(self) -> str:
        return self.full_name or self.username

    def get_absolute_url(self) -> str:
        return reverse("account_edit", args=[self.pk])

    def may(self, permission: Permission) -> bool:
        granted = {
            Permission.READ: True,
            Permission.EDIT: self.role in (Role.ANALYST, Role.QA_MANAGER),
            Permission.APPROVE: self.role == Role.QA_MANAGER,
            Permission.ADMINISTER: self.is_administrator,
        }
        return self.is_active and granted[permission]

    @property
    def may_edit(self) -> bool:
        return self.may(Permission.EDIT)

    @property
    def may_approve(self) -> bool:
        return self.may(Permission.APPROVE)
