"""A version beside the one before it, ready to be shown."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from uncertainty.attention.drift import drift_between
from uncertainty.models import Action, AuditEvent, BudgetVersion
from uncertainty.phrases import Phrase

MOST_NOTES = 5
_DECISIONS = (Action.SUBMITTED, Action.APPROVED, Action.RETURNED, Action.SUPERSEDED)


@dataclass
class Comparison:
    unit: str
    result: dict[str, Any]
    since: dict[str, Any] | None
    """None for a first version. Otherwise as `changes_between` gives it, with the earlier version's figures."""
    change_pct: float | None = None
    notes: list[Phrase] = field(default_factory=list)
    """The reasons that people gave for their edits between the two versions, the newest first."""
    more_notes: bool = False


def comparisons(versions: Sequence[tuple[BudgetVersion, int]]) -> dict[int, Comparison]:
    """By version id, in at most one query. Each version comes with its measurand's id."""
    found, spans = {}, []
    for version, measurand_id in versions:
        if not (digest := version.digest):
            continue
        comparison = found[version.pk] = Comparison(digest["unit"], digest["result"], digest.get("since"))
        if since := comparison.since:
            drift = drift_between(since["result"], digest["result"], digest["range"], digest["unit"])
            comparison.change_pct = drift.change_pct if drift else 0
            # A version's time is cut to the second.
            end = version.submitted_at + timedelta(seconds=1)
            spans.append((comparison, measurand_id, datetime.fromisoformat(since["at"]), end))
    if not spans:
        return found
    events = (
        AuditEvent.objects.filter(measurand__in={span[1] for span in spans}, at__gte=min(span[2] for span in spans))
        .exclude(reason="")
        .exclude(action__in=_DECISIONS)
        .order_by("-pk")
        .values_list("measurand_id", "at", "user_name", "reason")
    )
    for comparison, measurand_id, start, end in spans:
        given = dict.fromkeys((name, why) for of, at, name, why in events if of == measurand_id and start <= at < end)
        comparison.notes = [Phrase("{name}: “{why}”", name=name, why=why) for name, why in list(given)[:MOST_NOTES]]
        comparison.more_notes = len(given) > MOST_NOTES
    return found
