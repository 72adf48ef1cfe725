"""A version's digest: its figures, what they rest on, and how it differs from the version before."""

from collections.abc import Iterable
from typing import Any

from uncertainty.attention.basis import basis_of, basis_of_source
from uncertainty.attention.changes import changes_between
from uncertainty.budgeting.evidence import Evidence
from uncertainty.models import Budget, BudgetVersion

Digest = dict[str, Any]


def digest_of(budget: Budget, evidence: Evidence, earlier: Iterable[BudgetVersion]) -> Digest:
    """Of the live budget, as it is being frozen. It is compared with the last approved version, or else the last."""
    live, records = budget.live, {component.pk: component for component in evidence.components[budget.pk]}
    digest: Digest = {
        "result": live["result"],
        "own": live.get("own"),
        "route": live["route"],
        "equation": live.get("equation", {}).get("text"),
        "unit": live["measurand"]["unit"],
        "range": live["range"],
        "coverage": live["coverage"],
        "revision": live["method"]["revision"],
        "replicates": live["measurand"]["replicates"],
        "corrected": live["measurand"]["corrected"],
        "components": [],
    }
    for described in live["components"]:
        # An equation's inputs are listed as components too, and have no parts and no record.
        record, source = records.get(described["id"]) if "parts" in described else None, described.get("source") or {}
        digest["components"].append(
            {name: described.get(name) for name in ("id", "kind", "name", "u", "u_pct", "value", "u_input")}
            | {
                "source": {name: source[name] for name in ("type", "id", "name", "period") if name in source},
                "scale": record and str(record.scale),
                "stated": record and record.stated_u,
                "basis": basis_of(record, evidence) if record else basis_of_source(source, evidence),
            }
        )
    previous = max(earlier, key=lambda version: (version.was_approved, version.number), default=None)
    if previous and previous.digest:
        digest["since"] = {
            "id": previous.pk,
            "number": previous.number,
            "at": previous.submitted_at.isoformat(),
            "result": previous.digest["result"],
        } | changes_between(previous.digest, digest, evidence)
    return digest
