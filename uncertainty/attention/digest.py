"""A version's digest: its figures, what they rest on, and how it differs from the version before."""

from collections.abc import Iterable
from typing import Any

from uncertainty.attention.changes import changes_between
from uncertainty.attention.tracing import Tracer
from uncertainty.budgeting.evidence import Evidence
from uncertainty.models import Budget, BudgetVersion, Measurand
from uncertainty.phrases import Phrase

Digest = dict[str, Any]
_DEFINING = {
    "key": Phrase("analyte"),
    "matrix": Phrase("matrix"),
    "refers_to": Phrase("results refer to"),
    "corrected": Phrase("results are corrected for recovery"),
    "lod": Phrase("detection limit (LOD)"),
    "loq": Phrase("quantification limit (LOQ)"),
}
"""A measurand's fields that shape a statement, and can be edited without moving the live U."""


def edited_since(digest: Digest, measurand: Measurand) -> list[Phrase]:
    then = digest.get("measurand", {})
    return [
        label for name, label in _DEFINING.items() if name in then and then[name] != measurand.serializable_value(name)
    ]


def digest_of(budget: Budget, evidence: Evidence, earlier: Iterable[BudgetVersion]) -> Digest:
    """Of the live budget, as it is being frozen. It is compared with the last approved version, or else the last."""
    live, tracer = budget.live, Tracer(evidence)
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
        "measurand": {name: evidence.measurand.serializable_value(name) for name in _DEFINING},
        "components": [],
    }
    further = list(tracer.indirect(budget, {budget.pk}))
    for described in live["components"]:
        record, source = tracer.record(budget, described), described.get("source") or {}
        if (basis := tracer.direct(budget, described)) and basis["measurand"] != budget.measurand_id:
            further.append(basis)
            basis = None
        digest["components"].append(
            {name: described.get(name) for name in ("id", "kind", "name", "u", "u_pct", "value", "u_input")}
            | {
                "source": {name: source[name] for name in ("type", "id", "name", "period") if name in source},
                "scale": record and str(record.scale),
                "stated": record and record.stated_u,
                "basis": basis,
            }
        )
    digest["further"] = [each for index, each in enumerate(further) if each not in further[:index]]
    previous = max(earlier, key=lambda version: (version.was_approved, version.number), default=None)
    if previous and previous.digest:
        digest["since"] = {
            "id": previous.pk,
            "number": previous.number,
            "at": previous.submitted_at.isoformat(),
            "result": previous.digest["result"],
        } | changes_between(previous.digest, digest, evidence)
    return digest
