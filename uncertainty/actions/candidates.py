"""A selection of budgets as the user is shown it before acting: what can go through, and why the rest cannot."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from uncertainty.actions.recalculation import BATCH
from uncertainty.actions.versions import obstacle_to_submission, obstacles_to_approval
from uncertainty.budgeting import frozen
from uncertainty.budgeting.checks import SIGNIFICANT_BIAS
from uncertainty.budgeting.completeness import open_categories
from uncertainty.models import Budget, BudgetVersion, Method, User
from uncertainty.phrases import Phrase

Status = BudgetVersion.Status
Content = dict[str, Any]


@dataclass
class Candidate:
    budget: Budget
    mark: str = ""
    """Stands for what the user is shown, so that a change behind their back is noticed."""
    obstacle: Phrase | None = None
    shown: Content = field(default_factory=dict)
    """Of the live budget, or of the version to be approved: its result, range and warnings."""
    open_sources: list[str] = field(default_factory=list)
    version: BudgetVersion | None = None
    has_moved: bool = False
    """The live budget is no longer the version to be approved."""
    is_unchanged: bool = False
    """The live budget is the version that was last approved or returned."""

    @property
    def lacks_range(self) -> bool:
        return None in self.budget.levels

    @property
    def has_open_bias(self) -> bool:
        return any(warning["code"] == SIGNIFICANT_BIAS for warning in self.shown["warnings"])

    @property
    def approved(self) -> Content:
        version = self.budget.in_force
        return {"result": version.digest.get("result"), "measurand": self.shown["measurand"]} if version else {}


def _batches(method: Method, ids: Sequence[int]) -> Iterator[list[Budget]]:
    """In the order given, without those that are retired or another method's."""
    budgets = Budget.objects.filter(measurand__method=method, retired=False, measurand__retired=False)
    budgets = budgets.select_related("measurand__method", "measurand__matrix", "approved")
    for start in range(0, len(ids), BATCH):
        wanted = ids[start : start + BATCH]
        found = budgets.defer("approved__canonical", "simulation").in_bulk(wanted)
        yield [found[pk] for pk in wanted if pk in found]


def _shown(content: Content) -> Content:
    return {name: content[name] for name in ("result", "measurand", "range", "warnings")}


def to_change(method: Method, ids: Sequence[int]) -> list[Candidate]:
    return [
        Candidate(budget, f"{budget.edition}.{budget.measurand.edition}", shown=_shown(budget.live))
        for batch in _batches(method, ids)
        for budget in batch
    ]


def to_submit(method: Method, ids: Sequence[int]) -> list[Candidate]:
    found = []
    for batch in _batches(method, ids):
        versions = BudgetVersion.objects.filter(budget__in=batch).defer("canonical", "digest").order_by("number")
        latest = {version.budget_id: version for version in versions}
        for budget in batch:
            fingerprint, last = frozen.fingerprint(budget.live), latest.get(budget.pk)
            obstacle = obstacle_to_submission(budget, fingerprint, last)
            candidate = Candidate(budget, fingerprint[:16], obstacle, _shown(budget.live), open_categories(budget.live))
            candidate.is_unchanged = last is not None and last.fingerprint == fingerprint
            found.append(candidate)
    return found


def to_approve(method: Method, ids: Sequence[int], user: User | None) -> list[Candidate]:
    found: list[Candidate] = []
    for batch in _batches(method, ids):
        candidates = {each.pk: Candidate(each, obstacle=Phrase("no version awaits approval")) for each in batch}
        waiting = list(BudgetVersion.objects.filter(budget__in=batch, status=Status.SUBMITTED))
        for version in waiting:
            version.budget = candidates[version.budget_id].budget
        for version, obstacle in zip(waiting, obstacles_to_approval(waiting, user), strict=True):
            content, budget = version.content, version.budget
            candidates[budget.pk] = Candidate(
                budget,
                version.sha256[:16],
                obstacle,
                _shown(content),
                open_categories(content),
                version,
                has_moved=version.fingerprint != frozen.fingerprint(budget.live),
            )
            del version.content, version.canonical  # the raw data of hundreds of versions would fill the memory
        found += candidates.values()
    return found
