"""Monte Carlo runs of an equation budget. They are too slow for a recalculation, which only looks them up."""

import hashlib
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from uncertainty.metrology.equations.parser import parse
from uncertainty.metrology.equations.propagation import propagate
from uncertainty.metrology.equations.quantities import Correlation, Quantity
from uncertainty.metrology.monte_carlo import Run, usable_cores
from uncertainty.phrases import Phrase, Refusal
from uncertainty.progress import Progress, unwatched

LIGHT_WORK = 5 * 10**8
"""Elementary steps that take about a second. More than that is a long run."""
_COSTS = {"input": 15, "^": 25, "sin": 15, "cos": 15, "tan": 25, "asin": 20, "acos": 20, "atan": 20, "exp": 8, "ln": 8}
_long_run = threading.Lock()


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
        """Roughly, in additions."""
        correlated = len({name for pair in self.correlations for name in pair[:2]})
        steps = sum(_COSTS.get(step.operation, 1) for step in parse(self.text).steps)
        slow_draws = sum(each.distribution == "t" for each in self.quantities) + correlated
        return self.trials * (20 + steps + 30 * slow_draws + correlated**2 // 8)

    def within(self, work: int) -> "Problem":
        """The same, with no more trials than that work allows."""
        return replace(self, trials=min(self.trials, max(1_000, work * self.trials // self.work // 1_000 * 1_000)))


@contextmanager
def _turn(is_long: bool) -> Iterator[None]:
    """One long run at a time. The next is refused, since waiting would hold a thread that pages need."""
    if is_long and not _long_run.acquire(blocking=False):
        raise Refusal("another long simulation is running; try again in a minute, or use fewer trials")
    try:
        yield
    finally:
        if is_long:
            _long_run.release()


def simulated(problem: Problem, progress: Progress = unwatched) -> dict[str, Any]:
    """The run, as `Budget.simulation` stores it."""
    is_long, shown = problem.work > LIGHT_WORK, 0.0

    def report(share: float) -> None:
        nonlocal shown
        if share >= shown + 0.01:
            shown, done = share, round(share * problem.trials)
            progress(share, Phrase("Monte Carlo: {done} of {count} trials", done=done, count=problem.trials))

    # A long run leaves a core to the other users.
    run = Run(problem.trials, problem.seed, max(1, usable_cores() - 1) if is_long else None, report)
    with _turn(is_long):
        found = propagate(problem.text, problem.quantities, problem.correlations, run=run).monte_carlo
    assert found is not None
    return vars(found) | {
        "key": problem.key,
        "histogram": vars(found.histogram),
        "warnings": [each.to_json() for each in found.warnings],
    }
