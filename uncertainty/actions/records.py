"""Saving, retiring and restoring records that have no action of their own for it."""

from uncertainty.actions.change import Actor, R, change
from uncertainty.actions.sampling import require_own_code
from uncertainty.actions.specifications import require_no_rival
from uncertainty.budgeting.links import require_no_loop
from uncertainty.models import Action, Component, SamplingRecord, Specification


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
        if isinstance(record, Component) and record.source_budget_id:
            require_no_loop(record.budget, {record.source_budget_id})
        if isinstance(record, Specification):
            require_no_rival(record, record.measurand.specifications.filter(retired=False))
        if isinstance(record, SamplingRecord):
            require_own_code(record)
        record.retired = False
        return current.update(record, reason, Action.RESTORED)
