"""Saving, retiring and restoring records that need no rules of their own."""

from uncertainty.actions.change import Actor, R, change
from uncertainty.models import Action, Component


def save(actor: Actor, record: R, reason: str = "") -> R:
    with change(actor) as current:
        return current.save(record, reason)


def retire(actor: Actor, record: R, reason: str) -> R:
    with change(actor) as current:
        record.retired = True
        if isinstance(record, Component):
            record.proposed = False
        return current.update(record, reason, Action.RETIRED)


def restore(actor: Actor, record: R, reason: str = "") -> R:
    with change(actor) as current:
        record.retired = False
        return current.update(record, reason, Action.RESTORED)
