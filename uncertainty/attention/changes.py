"""How one version differs from another, component by component, and why."""

import math
from collections.abc import Iterator
from typing import Any

from uncertainty.attention.basis import alteration, among, in_range
from uncertainty.budgeting.evidence import Evidence
from uncertainty.models import Measurand
from uncertainty.phrases import Phrase

Stored = dict[str, Any]


def changes_between(old: Stored, new: Stored, evidence: Evidence) -> Stored:
    """Takes two digests, and the evidence as it is when the newer one is made."""
    rows, unmatched = [], list(old["components"])
    pairs = [[each, None] for each in new["components"]]
    # A proposed component that was removed and proposed again has a new id, and is still the same one.
    for identity in (lambda each: (each["id"], each["kind"], each["id"] or each["name"]), _nature):
        for pair in pairs:
            if pair[1] is None and (twin := next((e for e in unmatched if identity(e) == identity(pair[0])), None)):
                unmatched.remove(twin)
                pair[1] = twin
    for after, before in pairs:
        if before is None:
            rows.append(_row(None, after, [_added(after)]))
            continue
        reasons = list(_reasons(before, after, evidence))
        if not reasons and has_moved(before, after):
            reasons = [Phrase("Its settings, or what it draws on, changed.")]
        rows.append(_row(before, after, reasons))
    for before in unmatched:
        altered = before["basis"] and alteration(before["basis"], evidence)
        rows.append(_row(before, None, [Phrase("Removed."), *([altered] if altered else [])]))
    return {"components": rows, "settings": [each.to_json() for each in _settings(old, new)]}


def _nature(component: Stored) -> tuple[Any, ...]:
    return component["kind"], component["name"], component["source"].get("type"), component["source"].get("id")


def _row(before: Stored | None, after: Stored | None, reasons: list[Phrase]) -> Stored:
    return {
        "name": (after or before or {})["name"],
        "before": before and {"u": before["u"], "u_pct": before["u_pct"]},
        "after": after and {"u": after["u"], "u_pct": after["u_pct"]},
        "reasons": [reason.to_json() for reason in reasons],
    }


def _added(component: Stored) -> Phrase:
    name = component["source"].get("name")
    return Phrase("Added, from “{name}”.", name=name) if name else Phrase("Added.")


def has_moved(before: Stored, after: Stored) -> bool:
    return not all(math.isclose(before[key] or 0, after[key] or 0, rel_tol=1e-9) for key in ("u", "u_pct"))


def _reasons(before: Stored, after: Stored, evidence: Evidence) -> Iterator[Phrase]:
    old, new = before["source"], after["source"]
    if (old.get("type"), old.get("id")) != (new.get("type"), new.get("id")):
        yield Phrase("It draws on “{new}” in place of “{old}”.", new=new.get("name"), old=old.get("name"))
    else:
        if old.get("period") and new.get("period") and old["period"] != new["period"]:
            yield Phrase(
                "The period is now {new}; it was {old}.",
                new=Phrase.from_json(new["period"]),
                old=Phrase.from_json(old["period"]),
            )
        if before["basis"] and after["basis"] and after["basis"]["type"] == "series":
            yield from _results_gained_and_lost(before["basis"], after["basis"], evidence)
        if before["basis"] and (altered := alteration(before["basis"], evidence)):
            yield altered
    if before["scale"] != after["scale"]:
        yield Phrase("It is now relative.") if after["scale"] == "relative" else Phrase("It is now absolute.")
    if before["stated"] != after["stated"]:
        yield Phrase(
            "The stated value went from {old:typed} to {new:typed}.", old=before["stated"], new=after["stated"]
        )
    inputs = before["value"], before["u_input"], after["value"], after["u_input"]
    if None not in inputs and inputs[:2] != inputs[2:]:
        yield Phrase(
            "The input went from {old:5} (u = {old_u}) to {new:5} (u = {new_u}).",
            **dict(zip(("old", "old_u", "new", "new_u"), inputs, strict=True)),
        )


def _results_gained_and_lost(old: Stored, new: Stored, evidence: Evidence) -> Iterator[Phrase]:
    usable = in_range(new, evidence.results[new["id"]]).usable()
    then, now = among(old, usable), among(new, usable)
    if gained := int((now & ~then).sum()):
        yield Phrase("New results: {count}, making {n}.", count=gained, n=new["n"])
    if lost := int((then & ~now).sum()):
        yield Phrase("Results no longer in the period: {count}.", count=lost)


def _settings(old: Stored, new: Stored) -> Iterator[Phrase]:
    if old["revision"] != new["revision"]:
        yield Phrase("The method went from revision {old} to {new}.", old=old["revision"], new=new["revision"])
    if old["route"] != new["route"]:
        yield Phrase("The budget takes another route.")
    elif old["equation"] != new["equation"]:
        yield Phrase("The equation was changed.")
    if old["range"] != new["range"]:
        yield Phrase(
            "The range is now {low:typed} to {high:typed} {unit}; it was {old_low:typed} to {old_high:typed}.",
            low=new["range"][0],
            high=new["range"][1],
            old_low=old["range"][0],
            old_high=old["range"][1],
            unit=new["unit"],
        )
    yield from _of_measurand(old.get("measurand", {}), new["measurand"], new["unit"])
    if old["replicates"] != new["replicates"]:
        yield Phrase("Replicates per result went from {old} to {new}.", old=old["replicates"], new=new["replicates"])
    if new["corrected"] and not old["corrected"]:
        yield Phrase("Results are now corrected for recovery.")
    if old["corrected"] and not new["corrected"]:
        yield Phrase("Results are no longer corrected for recovery.")
    before, after = old["result"] or {}, new["result"] or {}
    factors = before.get("correction_factor"), after.get("correction_factor")
    if None not in factors and factors[0] != factors[1]:
        yield Phrase("The correction factor went from {old:4} to {new:4}.", old=factors[0], new=factors[1])
    if before.get("k") != after.get("k"):
        yield Phrase("The coverage factor went from {old} to {new}.", old=before.get("k"), new=after.get("k"))


def _of_measurand(old: Stored, new: Stored, unit: str) -> Iterator[Phrase]:
    for name, limit in (("lod", Phrase("LOD")), ("loq", Phrase("LOQ"))):
        if old.get(name, new[name]) != new[name]:
            yield Phrase(
                "The {limit} went from {old:typed} to {new:typed} {unit}.",
                limit=limit,
                old=old[name],
                new=new[name],
                unit=unit,
            )
    if old.get("refers_to", new["refers_to"]) != new["refers_to"]:
        if new["refers_to"] == Measurand.RefersTo.LOT:
            yield Phrase("Results now refer to a lot or site.")
        else:
            yield Phrase("Results now refer to the laboratory sample.")
