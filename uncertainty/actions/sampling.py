"""Keeping sampling plans, sampling records and the chain of custody."""

from datetime import datetime, timedelta

from django.utils import timezone

from uncertainty.actions.change import Actor, change, reload
from uncertainty.metrology.sampling_design import draw_duplicates
from uncertainty.models import CustodyTransfer, SamplingPlan, SamplingRecord
from uncertainty.models.base import name_key
from uncertainty.phrases import Refusal

CLOCK_TOLERANCE = timedelta(days=1)
"""The sampler may have been in another time zone than the laboratory."""


def save_plan(actor: Actor, plan: SamplingPlan, reason: str = "") -> SamplingPlan:
    """The targets to be sampled twice are drawn when their number is set, and then stay."""
    with change(actor) as current:
        if twin := SamplingPlan.objects.filter(key=name_key(plan.code)).exclude(pk=plan.pk).first():
            raise Refusal("the plan “{title}” already has this code", place="code", title=twin.title)
        before = reload(plan) if plan.pk else SamplingPlan()
        changed = [name for name in ("target_count", "code_prefix") if getattr(plan, name) != getattr(before, name)]
        if changed and before.target_count and plan.records.filter(retired=False).exists():
            raise Refusal(
                "sampling records already use this plan's codes; other codes need a new plan", place=changed[0]
            )
        if "target_count" in changed:
            plan.duplicated = draw_duplicates(plan.target_count, plan.code) if plan.target_count else []
        return current.save(plan, reason)


def _require_past(moment: datetime | None, place: str) -> None:
    if moment and moment > timezone.now() + CLOCK_TOLERANCE:
        raise Refusal("this lies in the future, and a record is of what was done", place=place)


def require_own_code(record: SamplingRecord) -> None:
    others = record.plan.records.filter(retired=False).exclude(pk=record.pk)
    if name_key(record.code) in map(name_key, others.values_list("code", flat=True)):
        raise Refusal("another record of this plan has this code", place="code")


def save_record(actor: Actor, record: SamplingRecord, reason: str = "") -> SamplingRecord:
    _require_past(record.started_at, "started_at")
    _require_past(record.ended_at, "ended_at")
    with change(actor) as current:
        require_own_code(record)
        if not record.pk:
            record.plan_edition = reload(record.plan).edition
        elif record.transfers.filter(retired=False, at__lt=record.started_at).exists():
            raise Refusal("samples were handed over before this time", place="started_at")
        return current.save(record, reason)


def save_transfer(actor: Actor, transfer: CustodyTransfer, reason: str = "") -> CustodyTransfer:
    _require_past(transfer.at, "at")
    with change(actor) as current:
        if transfer.at < reload(transfer.record).started_at:
            raise Refusal("samples cannot be handed over before sampling starts", place="at")
        return current.save(transfer, reason)
