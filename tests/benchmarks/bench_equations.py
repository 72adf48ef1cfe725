"""Monte Carlo and the linear budget, beside a plain numpy loop, MetroloPy, Suncal and GTC."""

import math
import os
import resource
import subprocess
import sys
from pathlib import Path

from tests.benchmarks import Figure, end_gauge, scaled, timed
from uncertainty.metrology.equations.parser import parse
from uncertainty.metrology.equations.propagation import propagate
from uncertainty.metrology.equations.quantities import DIVISORS, Quantity
from uncertainty.metrology.monte_carlo import Run

USES_DATABASE = False
PEERS = Path(os.environ.get("INCERTA_BENCH_PEERS", ".venv-peers/bin/python"))
"""The interpreter of an environment that holds MetroloPy and Suncal."""


def incerta(run=None):
    quantities = [
        Quantity(name, value, size / DIVISORS.get(shape, 1), shape, dof)
        for name, value, shape, size, dof in end_gauge.INPUTS
    ]
    return propagate(end_gauge.EQUATION, quantities, coverage="student", run=run)


def gtc(peer):
    inputs = [
        peer.ureal(value, size / DIVISORS.get(shape, 1), dof or math.inf, label=name)
        for name, value, shape, size, dof in end_gauge.INPUTS
    ]
    result = end_gauge.length(*inputs)
    return result.u, peer.reporting.k_factor(result.df), peer.reporting.budget(result, trim=0)


def require_same_problem(name, u, ours, trials):
    if abs(u / ours - 1) > 6 / math.sqrt(trials):
        raise AssertionError(f"{name} gives u = {u} and Incerta {ours}, so they do not simulate the same thing")


def run(scale):
    # First, while the process has held nothing else.
    most = scaled(10**7, scale)
    shapes = ("normal", "rectangular", "triangular", "t")
    many = [Quantity(f"x{n}", 1.0, 0.01, shapes[n % 4], 9) for n in range(200)]
    names = [each.name for each in many]
    text = f"({' + '.join(names)}) / ({' * '.join(names)})"  # all 200 are held at once
    seconds = timed(lambda: propagate(text, many, run=Run(most)))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    yield Figure(f"Monte Carlo, 200 inputs, {most:,} trials", seconds)
    yield Figure("The same, peak memory of the process", peak, "MB", most=500)

    trials = scaled(10**6, scale)
    job, u = f"End gauge, {trials:,} trials, both intervals and histogram", incerta(Run(trials)).monte_carlo.u
    require_same_problem("numpy", end_gauge.numpy_loop(trials)[0], u, trials)
    ours, loop = timed(lambda: incerta(Run(trials)), 7), timed(lambda: end_gauge.numpy_loop(trials), 7)
    yield Figure(job, ours, baseline=loop, baseline_name="numpy loop", most_times=0.7)
    for name in ("MetroloPy", "Suncal"):
        if not PEERS.exists():
            print(f"{name} is not compared: {PEERS} is missing", file=sys.stderr)
            continue
        command = [PEERS, end_gauge.__file__, name, str(trials)]
        theirs, their_u = map(float, subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.split())
        require_same_problem(name, their_u, u, trials)
        yield Figure(job, ours, baseline=theirs, baseline_name=name, most_times=1)

    import GTC

    def from_text():
        parse.cache_clear()
        return incerta()

    require_same_problem("GTC", gtc(GTC)[0], incerta().u, 1e20)
    ours, theirs = (timed(lambda job=job: [job() for _ in range(100)], 9) * 10 for job in (from_text, lambda: gtc(GTC)))
    yield Figure("End gauge, linear budget, with parsing", ours, "ms", theirs, "GTC", most_times=3)
