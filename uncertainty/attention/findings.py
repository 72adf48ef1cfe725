"""All that the dashboard may have to say about a measurand, from evidence that is already loaded.

What depends on today's date, or on a setting of the laboratory, is stored with its date or size and judged when shown.
"""

from collections.abc import Callable, Iterator, Mapping
from datetime import date as Date
from datetime import datetime
from enum import StrEnum
from typing import Any, NamedTuple

from uncertainty.attention.basis import Basis, alteration
from uncertainty.attention.changes import has_moved
from uncertainty.attention.digest import Digest, edited_since
from uncertainty.attention.drift import drift_between
from uncertainty.attention.recent import compare_latest
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.kinds import STATED
from uncertainty.budgeting.qc_data import Results
from uncertainty.budgeting.standard import PUBLISHED
from uncertainty.models import Budget, BudgetVersion, ControlLot
from uncertainty.phrases import Phrase

FALSE_ALARMS = 0.05
"""The chance that a method in which nothing has changed shows any recent change at all."""
Status = BudgetVersion.Status
Cure = tuple[str, int]


class Code(StrEnum):
    AWAITING = "awaiting"
    RETURNED = "returned"
    ALTERED = "altered"
    DRIFT = "drift"
    RECENT = "recent"
    CONTRADICTED = "contradicted"
    ABOVE_TARGET = "above_target"
    REVIEW = "review"
    UNAPPROVED = "unapproved"
    QUIET = "quiet"
    EXPIRY = "expiry"


_WARNINGS = {"contradicted_by_proficiency": Code.CONTRADICTED, "above_target": Code.ABOVE_TARGET}
_SETTINGS = {"range": Phrase("range of levels"), "coverage": Phrase("coverage factor")}
"""A budget's own, which shape a statement and may hardly move its U."""


class Version(NamedTuple):
    """The columns of a version that are needed here."""

    budget_id: int
    id: int
    number: int
    status: str
    method_revision: str
    decided_at: datetime | None
    digest: Digest


class Finding(NamedTuple):
    code: Code
    detail: dict[str, Any]
    budget_id: int | None = None
    series_id: int | None = None
    size: float | None = None
    date: Date | None = None


def _detail(cure: Cure, *says: Phrase) -> dict[str, Any]:
    return {"cure": list(cure), "says": [each.to_json() for each in says]}


def findings(
    evidence: Evidence, versions: dict[int, list[Version]], analytes: Callable[[], int], linked: Mapping[int, Evidence]
) -> Iterator[Finding]:
    """`versions` are by budget, oldest first. `analytes` counts the method's measurands, and is seldom called.

    `linked` has, by measurand, the evidence for the `further` data in the approved versions' digests.
    """
    measurand = evidence.measurand
    if measurand.retired:
        return
    if not evidence.budgets:
        yield Finding(Code.UNAPPROVED, _detail(("measurand", measurand.pk), Phrase("It has no budget.")))
    for budget in evidence.budgets:
        yield from _of_budget(budget, evidence, versions.get(budget.pk, []), analytes, linked)
    for results in evidence.results.values():
        if not results.series.retired:
            yield from _of_series(results)


def _of_budget(
    budget: Budget,
    evidence: Evidence,
    versions: list[Version],
    analytes: Callable[[], int],
    linked: Mapping[int, Evidence],
) -> Iterator[Finding]:
    latest = versions[-1] if versions else None
    approved = next((each for each in versions if each.status == Status.APPROVED), None)
    in_force = approved if approved and approved.method_revision == evidence.measurand.method.revision else None
    is_waiting = latest is not None and latest.status == Status.SUBMITTED
    cure: Cure = ("budget" if budget.is_blocked else "budget_submit", budget.pk)
    if latest and is_waiting:
        cure = ("version", latest.id)
        yield Finding(Code.AWAITING, _detail(cure) | {"version": latest.id}, budget.pk)
    elif latest and latest.status == Status.RETURNED:
        yield Finding(Code.RETURNED, _detail(("budget", budget.pk)) | {"version": latest.id}, budget.pk)
    if in_force:
        day = in_force.decided_at.date() if in_force.decided_at else None
        yield Finding(Code.REVIEW, _detail(cure), budget.pk, date=day)
        if in_force.digest:
            yield from _against_approved(budget, evidence, in_force.digest, cure, analytes)
            if altered := _alterations(budget, in_force.digest, evidence, linked):
                yield Finding(Code.ALTERED, _detail(cure, *altered), budget.pk)
    elif not is_waiting:
        yield Finding(Code.UNAPPROVED, _detail(cure, _why_unapproved(budget, approved, latest)), budget.pk)
    yield from _of_warnings(budget, in_force)


def _why_unapproved(budget: Budget, approved: Version | None, latest: Version | None) -> Phrase:
    if not budget.live.get("result"):
        return Phrase("There are no data for a budget yet.")
    if blocking := next((each for each in budget.live["warnings"] if each["blocks"]), None):
        return Phrase.from_json(blocking)
    if latest and latest.status == Status.RETURNED:
        return Phrase("Version {number} was returned.", number=latest.number)
    if approved:
        return Phrase("The method has been revised since version {number} was approved.", number=approved.number)
    return Phrase("The budget is ready to be submitted.")


def _of_warnings(budget: Budget, in_force: Version | None) -> Iterator[Finding]:
    found: dict[Code, list[Phrase]] = {}
    for warning in budget.live.get("warnings", ()):
        if code := _WARNINGS.get(warning["code"]):
            found.setdefault(code, []).append(Phrase.from_json(warning))
    target = budget.measurand.target_U_pct
    approved_U = in_force and (in_force.digest.get("result") or {}).get("U_pct")
    if target is not None and approved_U and round(approved_U - target, 9) > 0:
        above = Phrase("The approved U is {U} %, and the target {target:typed} %.", U=approved_U, target=target)
        found[Code.ABOVE_TARGET] = [above]
    for code, says in found.items():
        yield Finding(code, _detail(("budget", budget.pk), *says), budget.pk)


def _own_bases(digest: Digest) -> list[Basis]:
    bases = [component["basis"] for component in digest["components"] if component["basis"]]
    return [each for index, each in enumerate(bases) if each not in bases[:index]]


def _alterations(budget: Budget, digest: Digest, evidence: Evidence, linked: Mapping[int, Evidence]) -> list[Phrase]:
    """One for each series, study or typed value, and one for the settings of the measurand and the budget."""
    bases = [(each, evidence) for each in _own_bases(digest)]
    bases += [(each, linked[each["measurand"]]) for each in digest.get("further", ())]
    found = {}
    for basis, owner in bases:
        if said := alteration(basis, owner):
            named = Phrase("{record}: {cause}", record=str(owner.measurand), cause=said)
            found[basis["type"], basis["id"]] = said if owner is evidence else named
    edited = edited_since(digest, evidence.measurand)
    edited += [label for name, label in _SETTINGS.items() if digest[name] != budget.live[name]]
    about_measurand = Phrase("Results are still stated as before these were edited: {names:; }.", names=edited)
    return [*found.values(), *_retyped(budget, digest, evidence), *([about_measurand] if edited else [])]


def _retyped(budget: Budget, digest: Digest, evidence: Evidence) -> Iterator[Phrase]:
    """Stated and published values have no series or study in which a correction would show."""
    stated = {each.pk: (each.stated_u, each.scale) for each in evidence.components[budget.pk]}
    published = next((each for each in budget.live["components"] if each["kind"] == PUBLISHED), None)
    for then in digest["components"]:
        if then["kind"] == STATED:
            is_changed = stated.get(then["id"]) != (then["stated"], then["scale"])
        else:
            is_comparable = then["kind"] == PUBLISHED and digest["replicates"] == evidence.measurand.replicates
            is_changed = is_comparable and published is not None and has_moved(then, published)
        if is_changed:
            yield Phrase("The value of “{name}” was changed.", name=Phrase.from_json(then["name"]))


def _against_approved(
    budget: Budget, evidence: Evidence, digest: Digest, cure: Cure, analytes: Callable[[], int]
) -> Iterator[Finding]:
    unit = evidence.measurand.unit
    drift = drift_between(digest["result"], budget.live["result"], digest["range"], unit)
    says = [drift.finding] if drift else []
    # A default U never moves, so it is the laboratory's own U beside it that is watched.
    if not drift and digest.get("own") and "own" in budget.live:
        drift = drift_between(digest["own"], budget.live["own"], digest["range"], unit)
        says = [Phrase("In the evidence for the default: {finding}", finding=drift.finding)] if drift else []
    if drift:
        yield Finding(Code.DRIFT, _detail(cure, *says), budget.pk, size=abs(drift.change_pct))
    series = {each["id"]: each for each in reversed(_own_bases(digest)) if each["type"] == "series"}
    tests = [
        (comparison, pk)
        for pk, basis in series.items()
        if pk in evidence.results and not evidence.results[pk].series.retired
        for comparison in compare_latest(basis, evidence.results[pk], unit)
    ]
    # Bonferroni: the chance of a false alarm is shared among the method's measurands, and then among their tests.
    if suspects := [(each, pk) for each, pk in tests if each.p * len(tests) < FALSE_ALARMS]:
        share = FALSE_ALARMS / (len(tests) * len(evidence.budgets) * analytes())
        if changed := sorted((each for each in suspects if each[0].p < share), key=lambda each: each[0].p):
            clearest, pk = changed[0]
            detail = _detail(("series", pk), *(each.finding for each, _ in changed))
            yield Finding(Code.RECENT, detail, budget.pk, pk, size=clearest.p)


def _of_series(results: Results) -> Iterator[Finding]:
    pk = results.series.pk
    lots = in_stock = [lot for lot in results.lots.values() if not lot.retired]
    if len(results):
        newest = results.rows[-1]
        yield Finding(
            Code.QUIET, _detail(("series_enter", pk)), series_id=pk, date=Date.fromordinal(int(newest["day"]))
        )
        lots = [lot for lot in lots if lot.pk == newest["lot"]] or lots
    # The lot in use, or else the one that lasts longest. Those that were used up long ago may expire in peace.
    lot = max(lots, key=_end_of, default=None)
    if lot and lot.expires:
        following = max((each for each in in_stock if each.pk >= lot.pk), key=_end_of)
        detail = _detail(("lot_new", pk))
        if _end_of(following) > lot.expires:
            said = Phrase("Lot {lot} is recorded, and takes over with its first result.", lot=following.code)
            detail = _detail(("series_enter", pk), said)
        yield Finding(Code.EXPIRY, detail | {"lot": lot.code}, series_id=pk, date=lot.expires)


def _end_of(lot: ControlLot) -> Date:
    return lot.expires or Date.max
