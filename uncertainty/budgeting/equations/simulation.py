"""Monte Carlo runs of an equation budget. They are too slow for a recalculation, which only looks them up."""

import hashlib
from dataclasses import dataclass, replace
from typing import Any

from uncertainty.metrology.coverage import Coverage
from uncertainty.metrology.equations.parser import parse
from uncertainty.metrology.equations.propagation import Propagated, propagate
from uncertainty.metrology.equations.quantities import Correlation, Quantity
from uncertainty.metrology.equations.trials import trial_cost
from uncertainty.metrology.monte_carlo import LIGHT_WORK, Run, usable_cores
from uncertainty.phrases import Phrase, Refusal
from uncertainty.procedures.inputs import LARGEST, SMALLEST
from uncertainty.progress import Progress, unwatched


@dataclass(frozen=True)
class Problem:
    """All that decides a run's result."""

    text: str
    quantities: tuple[Quantity, ...]
    correlations: tuple[Correlation, ...]
    trials: int
    seed: int

    @property
    def key(self) -> str:
        return hashlib.sha256(repr(self).encode()).hexdigest()

    @property
    def work(self) -> int:
        correlated = len({name for pair in self.correlations for name in pair[:2]})
        return self.trials * trial_cost(parse(self.text), self.quantities, correlated)

    def linear(self, coverage: Coverage = "codex") -> Propagated:
        found = propagate(self.text, self.quantities, self.correlations, coverage)
        # Beyond these, a relative figure or a budget that draws on this one could overflow.
        if not (found.value == 0 or SMALLEST <= abs(found.value) <= LARGEST) or found.u > LARGEST:
            raise Refusal("the result must be zero or between 1e-60 and 1e60 in size, and so must u", place="equation")
        return found

    def within(self, work: int) -> "Problem":
        """The same, with no more trials than that work allows."""
        return replace(self, trials=min(self.trials, max(1_000, work * self.trials // self.work // 1_000 * 1_000)))


def simulated(problem: Problem, progress: Progress = unwatched) -> dict[str, Any]:
    """The run, as `Budget.simulation` stores it."""
    is_long, shown = problem.work > LIGHT_WORK, 0.0

    def report(share: float) -> None:
        nonlocal shown
        if share >= shown + 0.01:
            shown, done = share, int(share * 100) * problem.trials // 100
            progress(share, Phrase("Monte Carlo: {done} of {count} trials", done=done, count=problem.trials))

    # A long run leaves a core to the other users.
    run = Run(problem.trials, problem.seed, max(1, usable_cores() - 1) if is_long else None, report)
    found = propagate(problem.text, problem.quantities, problem.correlations, run=run).monte_carlo
    assert found is not None
    return vars(found) | {
        "key": problem.key,
        "histogram": vars(found.histogram),
        "warnings": [each.to_json() for each in found.warnings],
    }
