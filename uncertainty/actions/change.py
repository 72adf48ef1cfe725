"""The transaction that every action runs in."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from typing import Any, TypeVar

from django.db import connection, transaction

from uncertainty.actions import bulk
from uncertainty.actions.drafts import refresh_drafts
from uncertainty.actions.recalculation import recalculate
from uncertainty.models import Action, AuditEvent, Record, StoredFile, User
from uncertainty.models.audit import chained, reference_to
from uncertainty.phrases import Refusal
from uncertainty.progress import Progress, unwatched

R = TypeVar("R", bound=Record)
Values = dict[str, Any]
_WRITE_LOCK = 0x1CE27A
_MANY_EVENTS = 100


@dataclass(frozen=True)
class Actor:
    """Who acts: an account, or something with only a name, such as the command line."""

    name: str
    user: User | None = None

    @classmethod
    def of(cls, user: User) -> "Actor":
        return cls(str(user), user)


COMMAND_LINE = Actor("Command line")


class Stale(Refusal):
    """The record was changed after the user's copy of it was loaded."""

    current: Record


def is_retired(record: Record) -> Refusal:
    return Refusal("“{record}” is retired; restore it first", record=str(record))


def required(reason: str) -> str:
    if not reason.strip():
        raise Refusal("give the reason", place="reason")
    return reason


@contextmanager
def exclusive() -> Iterator[None]:
    """A transaction with no other writer.

    SQLite has one writer at a time anyway. PostgreSQL is held to the same, so that a recalculation never misses
    a result that is being saved beside it. Readers are not held up.
    """
    with transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_WRITE_LOCK])
        yield


def audited_values(record: Record) -> Values:
    values = {}
    for each in record._meta.concrete_fields:
        if each.name not in ("id", "edition", *record.DERIVED, *record.NOT_AUDITED):
            # A stored file is named by its hash, without loading its bytes.
            value = getattr(record, each.attname if each.related_model is StoredFile else each.name)
            if isinstance(value, Record):
                value = {"id": value.pk, "label": str(value)}
            values[each.name] = value.isoformat() if isinstance(value, date) else value
    return values


@dataclass
class Change:
    """Saves records with their audit events, and remembers which measurands have to be recalculated."""

    actor: Actor
    measurand_ids: set[int] = field(default_factory=set)

    def event(
        self,
        action: Action,
        record: Record,
        before: Values | None = None,
        after: Values | None = None,
        reason: str = "",
    ) -> AuditEvent:
        """An unsaved event, for actions that write many at once."""
        return AuditEvent(
            user=self.actor.user,
            user_name=self.actor.name,
            action=action,
            record=reference_to(record),
            label=str(record)[:400],
            parent=reference_to(record.parent) if record.parent else "",
            measurand=record.owning_measurand(),
            before=before or {},
            after=after or {},
            reason=reason,
        )

    def log(self, action: Action, record: Record, *, reason: str = "", **values: Values) -> None:
        """`values` are `before` and `after`."""
        self.event(action, record, reason=reason, **values).save()

    def affects(self, record: Record) -> None:
        if measurand := record.owning_measurand():
            self.measurand_ids.add(measurand.pk)

    def require_open(self, record: Record) -> None:
        for each in reload(record).lineage():
            if each.retired:
                raise is_retired(each)

    def create(self, record: R, reason: str = "") -> R:
        if record.parent:
            self.require_open(record.parent)
        record.save()
        filled = {
            name: value
            for name, value in audited_values(record).items()
            if value is not False and value not in (None, "", [], {})
        }
        self.log(Action.CREATED, record, after=filled, reason=reason)
        self.affects(record)
        return record

    def update(self, record: R, reason: str = "", action: Action = Action.CHANGED) -> R:
        """Save an edited copy. Its `edition` must be the one that the user saw."""
        current = reload(record)
        if current.edition != record.edition:
            raise _stale(current)
        if action != Action.RESTORED:
            self.require_open(current)
        elif current.parent:
            self.require_open(current.parent)
        return self._write(current, record, reason, action)

    def undo(self, record: R, reason: str, action: Action) -> R:
        """Like `update`, and also under something retired: restoring that must not bring back what was withdrawn."""
        return self._write(reload(record), record, reason, action)

    def _write(self, current: R, record: R, reason: str, action: Action) -> R:
        before, after = audited_values(current), audited_values(record)
        changed = [name for name in after if after[name] != before[name]]
        if changed:
            record.edition += 1
            # Only these fields: the rest may have been recalculated since this copy was loaded.
            record.save(update_fields=[*changed, *record.DERIVED, "edition"])
            before, after = ({name: values[name] for name in changed} for values in (before, after))
            self.log(action, record, before=before, after=after, reason=reason)
            self.affects(record)
        return record

    def save(self, record: R, reason: str = "") -> R:
        return self.update(record, reason) if record.pk else self.create(record, reason)

    def recalculate(self, progress: Progress = unwatched) -> None:
        """Bring the affected budgets up to date now. It also happens when the change ends."""
        moves = recalculate(self.measurand_ids, progress)
        events = [self.event(Action.RECALCULATED, *move) for move in moves]
        if len(events) > _MANY_EVENTS:
            bulk.insert_records(chained(events))
        else:
            AuditEvent.objects.bulk_create(events)
        refresh_drafts(self.measurand_ids)
        self.measurand_ids = set()


def reload(record: R) -> R:
    return type(record)._default_manager.get(pk=record.pk)


def _stale(current: Record) -> Stale:
    events = AuditEvent.objects.filter(record=reference_to(current))
    last = events.exclude(action__in=[Action.RECALCULATED, Action.SIMULATED]).last()
    stale = Stale(
        "{name} changed this while you were editing, so nothing was saved. "
        "Your typing is still here: compare it with their change, and save again to replace theirs",
        name=last.user_name if last else "?",
    )
    stale.current = current
    return stale


@contextmanager
def change(actor: Actor) -> Iterator[Change]:
    with exclusive():
        current = Change(actor)
        yield current
        current.recalculate()
