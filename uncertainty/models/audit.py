"""The audit trail, and the memory of forms that were already sent."""

import hashlib
import json
from collections.abc import Iterable
from datetime import UTC
from typing import Any, NoReturn

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from uncertainty.models.accounts import User
from uncertainty.models.base import Record
from uncertainty.models.methods import Measurand


class Action(models.TextChoices):
    """What an audit event says was done."""

    CREATED = "created", _("Created")
    CHANGED = "changed", _("Changed")
    RETIRED = "retired", _("Retired")
    RESTORED = "restored", _("Restored")
    ENTERED = "entered", _("Entered results")
    CORRECTED = "corrected", _("Corrected")
    EXCLUDED = "excluded", _("Excluded")
    INCLUDED = "included", _("Included again")
    COUNTED = "counted", _("Counted at its limit")
    RECALCULATED = "recalculated", _("Recalculated")
    SUBMITTED = "submitted", _("Submitted")
    APPROVED = "approved", _("Approved")
    RETURNED = "returned", _("Returned")
    SUPERSEDED = "superseded", _("Superseded")
    IMPORTED = "imported", _("Imported")
    WITHDRAWN = "withdrawn", _("Withdrawn")
    LIMITS_SET = "limits_set", pgettext_lazy("done", "Set control limits")
    JUDGED = "judged", _("Judged again")
    OPENED = "opened", _("Opened")
    CLOSED = "closed", _("Closed")
    RELEASED = "released", _("Released")
    ISSUED = "issued", _("Issued")
    AMENDED = "amended", _("Amended")
    SIMULATED = "simulated", _("Ran Monte Carlo")
    PASSWORD = "password", _("Set the password")


def reference_to(record: Record) -> str:
    return f"{record._meta.model_name}:{record.pk}"


class AuditEvents(models.QuerySet["AuditEvent"]):
    def about(self, record: Record) -> "AuditEvents":
        """The record's own events and those of what belongs to it, newest first."""
        wanted = Q(record=reference_to(record)) | Q(parent=reference_to(record))
        if isinstance(record, Measurand):
            wanted |= Q(measurand=record)
        return self.filter(wanted).order_by("-pk")

    def bulk_create(self, objs: Iterable[Any], *args: Any, **kwargs: Any) -> list[Any]:
        events: list[Any] = chained(list(objs))
        return super().bulk_create(events, *args, **kwargs)

    def update(self, **kwargs: Any) -> NoReturn:
        raise TypeError("audit events cannot be changed")

    def delete(self) -> NoReturn:
        raise TypeError("audit events cannot be deleted")


class AuditEvent(models.Model):
    """Who changed what, when and why, with the values before and after. Append-only."""

    at = models.DateTimeField(default=timezone.now, db_index=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    user_name = models.CharField(max_length=150)
    action = models.CharField(max_length=30)
    """A value of `Action`. It is not declared as choices, so that a new action needs no migration."""
    record = models.CharField(max_length=60, db_index=True)
    label = models.CharField(max_length=400)
    parent = models.CharField(max_length=60, blank=True, db_index=True)
    measurand = models.ForeignKey(Measurand, models.PROTECT, null=True, related_name="+")
    before = models.JSONField(default=dict)
    after = models.JSONField(default=dict)
    reason = models.TextField(blank=True)
    link = models.CharField(max_length=64, editable=False)
    """The SHA-256 of this event together with the link of the one before it."""

    objects = AuditEvents.as_manager()

    class Meta:
        indexes = [models.Index(name="events_with_a_reason", fields=["measurand", "at"], condition=Q(reason__gt=""))]

    def __str__(self) -> str:
        return f"{self.user_name} {self.action} {self.record}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("audit events cannot be changed")
        chained([self])
        super().save(*args, **kwargs)

    def link_after(self, previous: str) -> str:
        """Stored chains depend on this form, so it never changes."""
        # Every number as a float, because PostgreSQL's JSON type turns 1e20 into an integer and drops the sign of -0.0.
        values = json.loads(
            json.dumps([self.before, self.after]), parse_int=float, parse_float=lambda text: float(text) + 0.0
        )
        at = self.at.astimezone(UTC).isoformat(timespec="microseconds")
        facts = [
            self.user_id,
            self.user_name,
            self.action,
            self.record,
            self.label,
            self.parent,
            self.measurand_id,
            self.reason,
        ]
        return hashlib.sha256(
            json.dumps([previous, at, *facts, *values], sort_keys=True, separators=(",", ":")).encode()
        ).hexdigest()

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("audit events cannot be deleted")

    @property
    def kind(self) -> str:
        return self.record.partition(":")[0]

    @property
    def record_id(self) -> int:
        return int(self.record.partition(":")[2])

    @property
    def action_label(self) -> str:
        return str(Action(self.action).label)


def chained(events: list[AuditEvent]) -> list[AuditEvent]:
    """Safe because actions hold the one write lock."""
    if events:
        previous = AuditEvent.objects.order_by("-pk").values_list("link", flat=True).first() or ""
        for event in events:
            previous = event.link = event.link_after(previous)
    return events


class SentForm(models.Model):
    """A form that was saved. If the very same one arrives again, nothing is done twice."""

    digest = models.CharField(max_length=64, primary_key=True)
    destination = models.CharField(max_length=500)
    at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return self.digest
