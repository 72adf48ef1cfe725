"""Access for programs."""

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from uncertainty.models.accounts import User
from uncertainty.models.base import Record


class Token(Record):
    """Lets a program act as one account. Only its hash is kept, and retiring it revokes it."""

    user = models.ForeignKey(User, models.PROTECT, verbose_name=_("account"), related_name="tokens")
    name = models.CharField(_("name"), max_length=100)
    sha256 = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(_("created"), default=timezone.now, editable=False)

    NOT_AUDITED = ("sha256",)

    class Meta:
        verbose_name = _("API token")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("tokens")

    @property
    def parent(self) -> Record:
        return self.user


class AnsweredRequest(models.Model):
    """The answer to an API request that changed something, for when the request is retried."""

    key = models.CharField(max_length=64, primary_key=True)
    request_sha256 = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField()
    body = models.TextField()
    at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return self.key
