"""Submitting and approving many budgets in one transaction. Each gets its own version, or its own reason why not."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from django.db import transaction

from uncertainty.actions import candidates
from uncertainty.actions.budgets import require_room
from uncertainty.actions.candidates import Candidate
from uncertainty.actions.change import Actor, Change, change
from uncertainty.actions.recalculation import BATCH
from uncertainty.actions.versions import approve_within, freeze
from uncertainty.budgeting.checks import UNCORRECTED
from uncertainty.budgeting.evidence import Evidence, load_evidence
from uncertainty.metrology.units import convert
from uncertainty.models import Budget, Method
from uncertainty.phrases import Phrase, Refusal
from uncertainty.progress import Progress, stretch, unwatched

Seen = Mapping[int, str]
"""By budget id, the mark of the candidate that the user was shown."""
_TOLD_EVERY = 10


@dataclass
class Outcome:
    done: list[Candidate] = field(default_factory=list)
    left: list[tuple[Budget, Phrase]] = field(default_factory=list)

    def attempt(self, step: Callable[[Candidate], object], progress: Progress, doing: Phrase) -> None:
        """Take the step for each that has come this far. One that is refused is undone alone, and left."""
        waiting, self.done = self.done, []
        for index, candidate in enumerate(waiting):
            if index % _TOLD_EVERY == 0:
                told = Phrase("{doing}: {done} of {count}", doing=doing, done=index, count=len(waiting))
                progress(index / len(waiting), told)
            try:
                with transaction.atomic():
                    step(candidate)
            except Refusal as refusal:
                self.left.append((candidate.budget, refusal.cause))
            else:
                self.done.append(candidate)


def as_seen(found: list[Candidate], seen: Seen) -> Outcome:
    outcome = Outcome()
    for each in found:
        if each.obstacle:
            outcome.left.append((each.budget, each.obstacle))
        elif each.mark != seen[each.budget.pk]:
            outcome.left.append((each.budget, Phrase("it changed after you opened the page")))
        else:
            outcome.done.append(each)
    return outcome


@dataclass(frozen=True)
class Levels:
    low: float
    high: float
    unit: str

    def give_to(self, budget: Budget) -> None:
        unit = budget.measurand.unit
        budget.range_low, budget.range_high = (convert(end, self.unit, unit) for end in (self.low, self.high))
        require_room(budget)


def submit_all(
    actor: Actor,
    method: Method,
    seen: Seen,
    levels: Levels | None = None,
    uncorrected: bool = False,
    unchanged_too: bool = False,
    progress: Progress = unwatched,
) -> Outcome:
    """`levels` is for those that have no range, and `uncorrected` the choice for those with a significant bias."""
    with change(actor) as current:
        current.require_open(method)
        outcome = as_seen(candidates.to_submit(method, list(seen)), seen)

        def prepare(candidate: Candidate) -> None:
            budget = candidate.budget
            if candidate.is_unchanged and not unchanged_too:
                raise Refusal("nothing has changed since its last version")
            if candidate.has_open_bias:
                if not uncorrected:
                    raise Refusal("its bias is significant, and nothing has been chosen about it")
                budget.options = budget.options | {"bias": UNCORRECTED}
            if candidate.lacks_range:
                if levels is None:
                    raise Refusal("it has no range of levels")
                levels.give_to(budget)
            if candidate.has_open_bias or budget.levels != tuple(candidate.shown["range"]):
                current.update(budget)
            current.affects(budget)

        outcome.attempt(prepare, stretch(progress, 0, 0.3), Phrase("Checking"))
        current.recalculate(stretch(progress, 0.3, 0.4))
        _freeze_all(current, outcome, stretch(progress, 0.4, 0.9))
        current.recalculate(stretch(progress, 0.9, 1))
    return outcome


def _freeze_all(current: Change, outcome: Outcome, progress: Progress) -> None:
    ids = [each.budget.measurand_id for each in outcome.done]
    loaded: dict[int, Evidence] = {}

    def step(candidate: Candidate) -> None:
        measurand_id = candidate.budget.measurand_id
        if measurand_id not in loaded:
            start = ids.index(measurand_id)
            loaded.clear()
            loaded.update({each.measurand.pk: each for each in load_evidence({measurand_id, *ids[start:][:BATCH]})})
        evidence = loaded[measurand_id]
        freeze(current, next(each for each in evidence.budgets if each.pk == candidate.budget.pk), evidence)

    outcome.attempt(step, progress, Phrase("Freezing versions"))


def approve_all(
    actor: Actor, method: Method, seen: Seen, comment: str = "", open_reason: str = "", progress: Progress = unwatched
) -> Outcome:
    """`open_reason` is kept only with the versions that have sources open."""
    with change(actor) as current:
        current.require_open(method)
        outcome = as_seen(candidates.to_approve(method, list(seen), actor.user), seen)

        def step(candidate: Candidate) -> None:
            assert candidate.version is not None
            approve_within(current, candidate.version, comment, open_reason)

        outcome.attempt(step, stretch(progress, 0, 0.9), Phrase("Approving"))
        current.recalculate(stretch(progress, 0.9, 1))
    return outcome
