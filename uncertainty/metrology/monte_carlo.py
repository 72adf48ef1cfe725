"""Propagating distributions (JCGM 101): running the trials, and summing up what they gave.

Trials run in blocks that fit the processor's cache. Each block has its own seeded stream, so the result does not
depend on how many threads share them.
"""

import math
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from typing import Protocol

import numpy as np

from uncertainty.metrology.distributions import t_quantile
from uncertainty.metrology.numbers import Floats
from uncertainty.metrology.ranks import Tails, ranked
from uncertainty.phrases import Notice, Refusal

DEFAULT_TRIALS, MOST_TRIALS = 10**6, 10**7
ENOUGH_OUTSIDE = 500
"""Trials that should fall outside the interval, for its ends to be steady."""
LIGHT_WORK = 5 * 10**8
"""In additions: about a second. More than that is a long run."""
BINS = 60
_BLOCK, _WORKING_VALUES, _MOST_THREADS = 2**15, 2**21, 4
_long_run = threading.Lock()


class Model(Protocol):
    rows: int
    """Of working memory, each as long as a block."""
    cost: int
    """Roughly what one trial takes, in additions."""

    def fill(self, random: np.random.Generator, memory: Floats, results: Floats) -> None: ...


@dataclass(frozen=True)
class Run:
    trials: int = DEFAULT_TRIALS
    seed: int = 1
    threads: int | None = None
    progress: Callable[[float], None] | None = None
    """Called with the fraction that is done, from the thread that asked for the run."""


@dataclass(frozen=True)
class Linear:
    """The result to be checked."""

    value: float
    u: float
    dof: float | None
    """Counting only the inputs that are drawn from t."""
    noise: float = 0.0
    """What floating point alone could move the result by."""


@dataclass(frozen=True)
class Histogram:
    edges: list[float]
    counts: list[int]
    """The far tails lie outside the edges."""


@dataclass(frozen=True)
class Simulation:
    trials: int
    seed: int
    probability: float
    mean: float | None
    u: float | None
    skewness: float | None
    median: float
    symmetric: list[float]
    shortest: list[float]
    histogram: Histogram
    undefined_pct: float
    linear_interval: list[float]
    differences: list[float]
    """How far each end of the linear interval is from the symmetric one's."""
    tolerances: list[float]
    confirms_linear: bool
    warnings: list[Notice]


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _turn(is_long: bool) -> Iterator[None]:
    """One long run at a time. The next is refused, since waiting would hold a thread that the server needs."""
    if is_long and not _long_run.acquire(blocking=False):
        raise Refusal("another long simulation is running; try again later, or use fewer trials")
    try:
        yield
    finally:
        if is_long:
            _long_run.release()


def _run(model: Model, run: Run) -> Floats:
    size = min(_BLOCK, max(2**11, _WORKING_VALUES // max(model.rows, 1)), run.trials)
    results, starts = np.empty(run.trials), range(0, run.trials, size)
    waiting, lock, given_up = iter(starts), threading.Lock(), threading.Event()

    def claim() -> int | None:
        with lock:
            return None if given_up.is_set() else next(waiting, None)

    def work(start: int | None, progress: Callable[[float], None] | None) -> None:
        memory = np.empty((model.rows, size))
        with np.errstate(all="ignore"):
            while start is not None:
                block = results[start : start + size]
                model.fill(np.random.Generator(np.random.SFC64([start, run.seed])), memory[:, : len(block)], block)
                if progress:
                    progress((start + len(block)) / run.trials)
                start = claim()

    threads = min(run.threads or usable_cores(), _MOST_THREADS, len(starts))
    own = claim()  # before the helpers start, or they could leave this thread no block and so no progress to report
    with ThreadPoolExecutor(threads) as pool:
        helpers = [pool.submit(work, claim(), None) for _ in range(threads - 1)]
        try:
            work(own, run.progress)
        finally:
            given_up.set()
        for helper in helpers:
            helper.result()
    return results


def simulate(model: Model, run: Run, probability: float, linear: Linear, heavy_tails: bool = False) -> Simulation:
    with _turn(model.cost * run.trials > LIGHT_WORK):
        draws = _run(model, run)
    if not (is_finite := np.isfinite(draws)).all():
        draws = draws[is_finite]
    count = len(draws)
    inside = int(probability * count + 0.5)
    if not 1 <= inside < count:
        raise Refusal(
            "only {count} trials gave a value, which is too few for this interval",
            place=("monte_carlo", "trials"),
            count=count,
        )
    outside = count - inside
    # Deep enough for every interval's ends, and for their standard errors.
    tails, first = Tails(draws, outside + math.isqrt(count) + 2), (outside + 1) // 2 - 1
    symmetric = [tails[first], tails[first + inside]]
    with np.errstate(over="ignore"):
        best = int(np.argmin(tails.highest[-outside:] - tails.lowest[:outside]))
    if max(abs(end) for end in symmetric) > 1e300:
        raise Refusal("the simulated values are too large to calculate with", place="monte_carlo")
    median = float(ranked(draws, count // 2, count // 2 + 1)[0])
    mean, u, skewness = (None, None, None) if heavy_tails else _moments(draws, tails, median)
    if not math.isfinite((u or 0) + (mean or 0)):
        raise Refusal("the simulated values are too large to calculate with", place="monte_carlo")

    half_width = t_quantile((1 + probability) / 2, linear.dof) * linear.u
    linear_interval = [linear.value - half_width, linear.value + half_width]
    differences = [abs(ours - theirs) for ours, theirs in zip(linear_interval, symmetric, strict=True)]
    allowed = _half_unit(linear.u) + 4 * linear.noise
    tolerances = [allowed + 3 * _standard_error(tails, rank) for rank in (first, first + inside)]
    confirms = all(difference <= tolerance for difference, tolerance in zip(differences, tolerances, strict=True))
    if linear.u == 0:
        confirms = tails[count - 1] - tails[0] <= 20 * linear.noise
    simulation = Simulation(
        trials=run.trials,
        seed=run.seed,
        probability=probability,
        mean=mean,
        u=u,
        skewness=skewness,
        median=median,
        symmetric=symmetric,
        shortest=[tails[best], tails[best + inside]],
        histogram=_histogram(draws, tails, *symmetric),
        undefined_pct=100 * (run.trials - count) / run.trials,
        linear_interval=linear_interval,
        differences=differences,
        tolerances=tolerances,
        confirms_linear=confirms,
        warnings=[],
    )
    simulation.warnings.extend(_warnings(simulation, outside))
    return simulation


def _moments(draws: Floats, tails: Tails, median: float) -> tuple[float, float, float | None]:
    """Taken about the median and in parts, so that no digits are lost and nothing large is copied."""
    scale = max(tails[tails.count - 1] / 2 - median / 2, median / 2 - tails[0] / 2)
    if scale < 1e-300:
        return median, 0.0, None
    sums = np.zeros(3)
    for start in range(0, len(draws), _BLOCK):
        part = draws[start : start + _BLOCK] - median
        part *= 1 / scale
        squares = part * part
        sums += part.sum(), squares.sum(), np.einsum("i,i", squares, part)
    first, second, third = (sums / len(draws)).tolist()
    variance = second - first**2
    skewness = (third - 3 * first * second + 2 * first**3) / variance**1.5
    return median + scale * first, scale * math.sqrt(variance * len(draws) / (len(draws) - 1)), skewness


def _half_unit(u: float) -> float:
    """Of u's second significant digit (JCGM 101, 7.9.2)."""
    return 0.5 * 10.0 ** (Decimal(f"{u:.1e}").adjusted() - 1) if u else 0.0


def _standard_error(tails: Tails, rank: int) -> float:
    """Of a quantile: its rank is binomial, so look one standard deviation of the rank to each side."""
    spread = math.sqrt((rank + 1) * (1 - rank / tails.count))
    low, high = max(0, rank - math.ceil(spread)), min(tails.count - 1, rank + math.ceil(spread))
    return (tails[high] - tails[low]) / (high - low) * spread


def _histogram(draws: Floats, tails: Tails, low: float, high: float) -> Histogram:
    margin, tail = (high - low) / 2, len(draws) // 10_000
    start, end = min(low, max(low - margin, tails[tail])), max(high, min(high + margin, tails[tails.count - 1 - tail]))
    if not (np.diff(np.linspace(start, end, BINS + 1)) > 0).all():  # floating point has no room for bins
        return Histogram([start, end], [int(np.count_nonzero((draws >= start) & (draws <= end)))])
    counts, edges = np.histogram(draws, BINS, (start, end))
    return Histogram(edges.tolist(), counts.tolist())


def _warnings(found: Simulation, outside: int) -> list[Notice]:
    warnings = []
    if found.undefined_pct:
        warnings.append(
            Notice(
                "undefined_draws",
                "{share} % of the trials had no finite value and were left out. An input reaches beyond where the "
                "equation holds; check its distribution.",
                share=found.undefined_pct,
            )
        )
    if found.u is None:
        warnings.append(
            Notice(
                "heavy_tails",
                "With 2 degrees of freedom or fewer, t has no finite variance, so Monte Carlo gives intervals but "
                "no mean or u. More readings would cure it.",
            )
        )
    if outside < ENOUGH_OUTSIDE:
        warnings.append(
            Notice("few_trials", "With {count} trials the interval's ends are unsteady. Use more.", count=found.trials)
        )
    if not found.confirms_linear:
        warnings.append(
            Notice(
                "linear_not_confirmed",
                "Monte Carlo does not confirm the linear result: the ends of the two intervals differ by up to "
                "{difference:2}. The Monte Carlo interval is the sounder one to report.",
                difference=max(found.differences),
            )
        )
    return warnings
