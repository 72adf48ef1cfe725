"""What a pack is about: its methods, its period and its depth."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from django.db import models
from django.db.models import Max, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from uncertainty.models import Action, AuditEvent, Measurand, Method, Record
from uncertainty.models.audit import reference_to


class Depth(models.IntegerChoices):
    SUMMARY = 1, _("Summary: a line for each budget, the procedures and the decision rules")
    BUDGETS = 2, _("Budgets: also each budget in full, with its studies and its versions")
    CONTROL = 3, _("Quality control: also control charts, exclusions, QC events and proficiency results")
    EVERYTHING = 4, _("Everything: also every QC result behind a budget, and the period's earlier versions")


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time.min, timezone.get_current_timezone())


@dataclass(frozen=True)
class Scope:
    method: Method | None
    """None for the whole laboratory."""
    first: date | None
    last: date
    depth: int = Depth.CONTROL

    @property
    def start(self) -> datetime | None:
        return _midnight(self.first) if self.first else None

    @property
    def end(self) -> datetime:
        """The first moment after the period."""
        return _midnight(self.last + timedelta(days=1))

    def days(self, field: str) -> Q:
        return Q(**{f"{field}__range": (self.first or date.min, self.last)})

    def holds(self, day: date) -> bool:
        return (self.first or date.min) <= day <= self.last


class Retirements:
    """When records were last retired. One that was in use at any time in the period belongs in its pack."""

    def __init__(self, scope: Scope) -> None:
        events = AuditEvent.objects.filter(
            action=Action.RETIRED, record__regex="^(method|measurand|budget|specification):"
        )
        self.moments = dict(events.values_list("record").annotate(Max("at")))
        self.start = scope.start

    def of(self, record: Record) -> datetime | None:
        retired = (self.moments.get(reference_to(each)) for each in record.lineage() if each.retired)
        return min(filter(None, retired), default=None)

    def was_in_use(self, record: Record) -> bool:
        moment = self.of(record)
        return moment is None or self.start is None or moment >= self.start


def measurands_of(scope: Scope, retirements: Retirements) -> list[Measurand]:
    """The examples are in a whole laboratory's pack only while it has no method of its own."""
    measurands = Measurand.objects.select_related("method", "matrix").order_by("method__key", "key", "matrix__key")
    if scope.method:
        return [each for each in measurands.filter(method=scope.method) if retirements.was_in_use(each)]
    if Method.objects.filter(is_example=False).exists():
        measurands = measurands.filter(method__is_example=False)
    return [each for each in measurands if retirements.was_in_use(each)]
