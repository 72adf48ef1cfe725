"""The few figures that a budget keeps for its method's overview, so that listing thousands loads no calculation."""

import math
from typing import Any

import numpy as np

from uncertainty.budgeting.estimate import INTERMEDIATE_PRECISION, Effect, parts_for
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.totals import Content
from uncertainty.models import Budget, Category, QCSeries

_PRECISION = frozenset(INTERMEDIATE_PRECISION)


def figures_of(budget: Budget, evidence: Evidence) -> dict[str, Any]:
    """From `budget.live`, which must be up to date. A figure that the budget does not have is left out."""
    result = budget.live["result"] or {}
    estimated = [each for each in budget.live["components"] if each.get("parts")]
    # Published and predicted precision are not the laboratory's own.
    precision = [
        each for each in estimated if _PRECISION & set(each["effects"]) and Effect.LABORATORY not in each["effects"]
    ]
    precision.sort(key=lambda each: Effect.BETWEEN_RUN not in each["effects"])
    bias = [each for each in estimated if each["category"] == Category.BIAS]
    sourced = [each for each in (*precision, *bias) if each["source"]]
    found = {name: result.get(name) for name in ("k", "u_pct", "level", "factor")} | {
        "n": next((n for each in sourced if (n := _count(each, evidence)) is not None), None),
        "recovery_pct": next(
            (pct for each in reversed(sourced) if (pct := _recovery_pct(each, budget, evidence)) is not None), None
        ),
        "rsd_pct": _combined_pct([each for each in precision if each["category"] != Category.SAMPLING]),
        "u_bias_pct": _combined_pct(bias),
        "warnings": [warning["code"] for warning in budget.live["warnings"]],
    }
    return {name: value for name, value in found.items() if value is not None}


def _combined_pct(components: list[Content]) -> float | None:
    """For a single analysis. None if one of them is absolute, since a per cent would then depend on the level."""
    terms = [parts_for(each, of_means=False).term(1) for each in components if not each["parts"].get("prediction")]
    if not terms or any(term.u for term in terms):
        return None
    return math.hypot(*(term.u_pct or 0 for term in terms))


def _study_result(component: Content, evidence: Evidence) -> dict[str, Any]:
    source = component["source"]
    if source["type"] != "study":
        return {}
    return (evidence.studies.get(source["id"]) or evidence.borrowed[source["id"]]).result


def _count(component: Content, evidence: Evidence) -> int | None:
    return component["source"].get("n", _study_result(component, evidence).get("n"))


def _recovery_pct(component: Content, budget: Budget, evidence: Evidence) -> float | None:
    """Of spikes or a reference material. A bias in proficiency rounds is no recovery."""
    if component["source"]["type"] != "series":
        is_recovery = component["kind"] in ("study_recovery", "study_reference")
        return 100 + component["bias"]["pct"] if is_recovery else None
    record = next(each for each in evidence.components[budget.pk] if each.pk == component["id"])
    results = evidence.results_of(record).usable()
    if results.series.kind not in (QCSeries.Kind.SPIKE, QCSeries.Kind.REFERENCE):
        return None
    recoveries = results.recoveries_pct
    known = recoveries[np.isfinite(recoveries)]
    return float(known.mean()) if len(known) else None
