"""What a benchmark is made of.

Each `bench_NAME.py` here has `run(scale)`, which yields a `Figure` for each job, and sets `USES_DATABASE = False` if it
needs none. It runs in a process of its own, on an empty and migrated database with the product's settings.
"""

import os
import statistics
import time
from dataclasses import dataclass

CPU_VARIABLE = "INCERTA_BENCH_CPU"


@dataclass(frozen=True)
class Figure:
    job: str
    value: float
    unit: str = "s"
    baseline: float | None = None
    """In the same unit, measured in the same run."""
    baseline_name: str = ""
    most_times: float | None = None
    """The target, as a multiple of the baseline."""
    most: float | None = None
    """The target, in the unit."""

    @property
    def met(self):
        """None where there is no target."""
        limits = [] if self.most is None else [self.most]
        if self.most_times is not None:
            limits.append(self.most_times * self.baseline)
        return self.value <= min(limits) if limits else None


def clock():
    return time.process_time() if os.environ.get(CPU_VARIABLE) else time.perf_counter()


def timed(job, repeats=1):
    """The median of the seconds that `job()` takes."""
    seconds = []
    for _ in range(repeats):
        start = clock()
        job()
        seconds.append(clock() - start)
    return statistics.median(seconds)


def scaled(size, scale, least=2):
    return max(least, round(size * scale))
