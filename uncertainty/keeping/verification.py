"""Checking that what is stored is what was recorded."""

import hashlib
import importlib
import json
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field

from django.db import connection

from uncertainty.budgeting.content import calculate
from uncertainty.budgeting.evidence import load_evidence
from uncertainty.budgeting.frozen import sha256
from uncertainty.keeping.snapshot import snapshot
from uncertainty.models import Action, AuditEvent, BudgetVersion, Measurand, Record, Report, StoredFile
from uncertainty.models.audit import reference_to
from uncertainty.phrases import Phrase

BATCH = 100
ROUNDING = 1e-9
"""Another processor or database may differ in a sum's last digits."""


@dataclass
class Check:
    title: Phrase
    count: int = 0
    faults: list[Phrase] = field(default_factory=list)


@dataclass
class Verification:
    checks: list[Check]
    latest_link: str
    """The hash of the newest audit event. Noted outside Incerta, it pins the whole trail up to now."""

    @property
    def is_sound(self) -> bool:
        return not any(check.faults for check in self.checks)


def verify() -> Verification:
    with snapshot():
        chain, latest = _chain()
        return Verification([chain, _frozen(), _files(), _live_budgets(), _guards()], latest)


def _named(record: Record) -> str:
    return f"{' › '.join(map(str, reversed(record.lineage())))} ({reference_to(record)})"


def _chain() -> tuple[Check, str]:
    check, previous = Check(Phrase("Audit events, each chained to the one before")), ""
    for event in AuditEvent.objects.order_by("pk").iterator(500):
        check.count += 1
        if event.link != event.link_after(previous):
            fault = Phrase(
                "Audit event {number} ({record}) was altered, or one before it was removed.",
                number=event.pk,
                record=event.record,
            )
            check.faults.append(fault)
        previous = event.link
    return check, previous


def _frozen() -> Check:
    """Against the hash in the audit trail too, so that content and hash cannot be replaced together."""
    check = Check(Phrase("Frozen budget versions and issued reports"))
    events = AuditEvent.objects.filter(action__in=[Action.SUBMITTED, Action.ISSUED], after__has_key="sha256")
    recorded = {record: after["sha256"] for record, after in events.values_list("record", "after")}
    for records in (BudgetVersion.objects.all(), Report.objects.exclude(status=Report.Status.DRAFT)):
        for record in records.order_by("pk").iterator(BATCH):
            check.count += 1
            if not sha256(record.canonical) == record.sha256 == recorded.pop(reference_to(record), None):
                check.faults.append(Phrase("{record} does not match its hash.", record=_named(record)))
    check.faults += [Phrase("{record} is in the audit trail, but no longer stored.", record=each) for each in recorded]
    return check


def _files() -> Check:
    check = Check(Phrase("Uploaded files"))
    for file in StoredFile.objects.iterator(1):
        check.count += 1
        try:
            is_whole = hashlib.sha256(file.content).hexdigest() == file.sha256
        except zlib.error:
            is_whole = False
        if not is_whole:
            check.faults.append(Phrase("{record} does not match its hash.", record=f"storedfile:{file.sha256}"))
    return check


def _agree(stored: object, fresh: object) -> bool:
    if isinstance(stored, dict) and isinstance(fresh, dict):
        return stored.keys() == fresh.keys() and all(_agree(stored[key], fresh[key]) for key in stored)
    if isinstance(stored, list) and isinstance(fresh, list):
        return len(stored) == len(fresh) and all(map(_agree, stored, fresh))
    if isinstance(stored, int | float) and isinstance(fresh, float):
        return abs(stored - fresh) <= ROUNDING * max(abs(stored), abs(fresh))
    return stored == fresh


def _measurand_batches() -> Iterator[list[int]]:
    ids = list(Measurand.objects.order_by("pk").values_list("pk", flat=True))
    return (ids[start : start + BATCH] for start in range(0, len(ids), BATCH))


def _live_budgets() -> Check:
    check = Check(Phrase("Live budgets, against a fresh calculation"))
    for evidence in (each for ids in _measurand_batches() for each in load_evidence(ids)):
        for budget in evidence.budgets:
            check.count += 1
            fresh = json.loads(json.dumps(calculate(budget, evidence)))
            result = fresh["result"] or {}
            if not _agree([budget.live, budget.U_pct, budget.U], [fresh, result.get("U_pct"), result.get("U")]):
                check.faults.append(Phrase("{record} differs from a fresh calculation.", record=_named(budget)))
    return check


def _guards() -> Check:
    wanted = importlib.import_module("uncertainty.migrations.0002_guards").NAMES
    listing = {
        "sqlite": "SELECT name FROM sqlite_master WHERE type = 'trigger'",
        "postgresql": "SELECT tgname FROM pg_trigger WHERE tgenabled <> 'D'",
    }
    with connection.cursor() as cursor:
        cursor.execute(listing[connection.vendor])
        present = {name for (name,) in cursor.fetchall()}
    faults = [Phrase("The trigger {name} is missing.", name=name) for name in wanted if name not in present]
    return Check(Phrase("The database's guards against changing frozen records"), len(wanted), faults)
