"""A budget's U over time: as it was approved, as it stood, and as its QC results built up."""

from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np
from django.utils import timezone

from uncertainty.attention.drift import expanded_at
from uncertainty.budgeting.content import calculate
from uncertainty.budgeting.evidence import Evidence
from uncertainty.models import Action, AuditEvent, Budget, BudgetVersion
from uncertainty.models.audit import reference_to

REPLAYED_DATES = 16
FEWEST_DAYS = 6
"""Earlier than this, U is mostly Student's t, and would flatten the rest of the chart."""


class Point(NamedTuple):
    day: date
    U: float
    version_id: int | None = None
    number: int | None = None


@dataclass(frozen=True)
class Timeline:
    budget: Budget
    unit: str
    level: float | None
    """Where U is taken, if it depends on the level."""
    approved: list[Point]
    recorded: list[Point]
    """The live U at the end of each day on which it moved."""
    replayed: list[Point]
    """Today's budget, from the QC results up to each date."""
    in_force: bool


def timeline(budget: Budget, evidence: Evidence) -> Timeline | None:
    result = budget.live.get("result")
    if not result:
        return None
    key = "U_pct" if result["form"] == "relative" else "U"
    level = result["level"] if result["form"] == "mixed" else None

    def shown(figures: dict[str, float | None] | None) -> float | None:
        if figures and level is not None and figures.get("level") != level:
            return expanded_at(figures, level)
        return figures.get(key) if figures else None

    versions = budget.versions.filter(status__in=[BudgetVersion.Status.APPROVED, BudgetVersion.Status.SUPERSEDED])
    approved, revision = [], None
    for pk, number, at, digest, revision in versions.order_by("number").values_list(  # noqa: B007
        "pk", "number", "decided_at", "digest", "method_revision"
    ):
        if U := shown(digest.get("result")):
            approved.append(Point(timezone.localdate(at), U, pk, number))
    moves = AuditEvent.objects.filter(record=reference_to(budget), action=Action.RECALCULATED).order_by("pk")
    by_day = {timezone.localdate(at): after.get(key) for at, after in moves.values_list("at", "after")}
    replayed = [Point(day, U) for day in _dates(budget, evidence) if (U := shown(_result_by(day, budget, evidence)))]
    return Timeline(
        budget,
        "%" if key == "U_pct" else evidence.measurand.unit,
        level,
        approved,
        [Point(day, U) for day, U in by_day.items() if U],
        replayed,
        bool(approved)
        and approved[-1].version_id == budget.approved_id
        and revision == evidence.measurand.method.revision,
    )


def _dates(budget: Budget, evidence: Evidence) -> list[date]:
    used = [each for each in evidence.components[budget.pk] if each.series_id and not each.retired]
    if not used:
        return []
    days = np.unique(np.concatenate([evidence.results_of(each).usable().rows["day"] for each in used]))
    days = days[FEWEST_DAYS - 1 :]
    chosen = np.linspace(0, len(days) - 1, min(len(days), REPLAYED_DATES)).round().astype(int)
    return [date.fromordinal(int(days[index])) for index in chosen]


def _result_by(day: date, budget: Budget, evidence: Evidence) -> dict[str, float | None] | None:
    """None while a component lacks data: a U without it would be too small."""
    results = {pk: each.where(each.rows["day"] <= day.toordinal()) for pk, each in evidence.results.items()}
    content = calculate(budget, replace(evidence, results=results))
    return None if any(each.get("problem") for each in content["components"]) else content["result"]
