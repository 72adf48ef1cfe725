"""The end gauge of GUM H.1, for Incerta and its peers. As a script, it times one peer in that peer's environment."""

import os
import statistics
import sys
import time

import numpy as np

EQUATION = "l_s + d0 + d1 + d2 - l_s*(d_alpha*(theta_bar + Delta) + alpha_s*d_theta)"
INPUTS = [
    # name, value, distribution, u or half-width, degrees of freedom
    ("l_s", 50000623.0, "normal", 25.0, 18),
    ("d0", 215.0, "normal", 5.8, 24),
    ("d1", 0.0, "normal", 3.9, 5),
    ("d2", 0.0, "normal", 6.7, 8),
    ("alpha_s", 1.15e-5, "rectangular", 2e-6, None),
    ("theta_bar", -0.1, "normal", 0.2, None),
    ("Delta", 0.0, "arcsine", 0.5, None),
    ("d_alpha", 0.0, "rectangular", 1e-6, 50),
    ("d_theta", 0.0, "rectangular", 0.05, 2),
]
BLOCK = 2**16


def length(l_s, d0, d1, d2, alpha_s, theta_bar, Delta, d_alpha, d_theta):
    return l_s + d0 + d1 + d2 - l_s * (d_alpha * (theta_bar + Delta) + alpha_s * d_theta)


def numpy_loop(trials):
    """Each job gives u and the symmetric interval."""
    random, results = np.random.default_rng(1), np.empty(trials)
    draw = {
        "normal": random.normal,
        "rectangular": lambda value, size, count: random.uniform(value - size, value + size, count),
        "arcsine": lambda value, size, count: value + size * np.sin(random.uniform(0, 2 * np.pi, count)),
    }
    for start in range(0, trials, BLOCK):
        count = min(BLOCK, trials - start)
        results[start : start + count] = length(
            *(draw[shape](value, size, count) for _, value, shape, size, _ in INPUTS)
        )
    return results.std(ddof=1), np.quantile(results, [0.025, 0.975])


def metrolopy(trials):
    import metrolopy as peer

    make = {
        "normal": peer.gummy,
        "rectangular": lambda value, size: peer.gummy(peer.UniformDist(center=value, half_width=size)),
        "arcsine": lambda value, size: peer.gummy(peer.ArcSinDist(center=value, half_width=size)),
    }
    result = length(*(make[shape](value, size) for _, value, shape, size, _ in INPUTS))
    result.p, result.cimethod = 0.95, "symmetric"
    result.sim(trials)
    return result.usim, result.cisim


def suncal(trials):
    import suncal as peer

    model = peer.Model(f"y = {EQUATION}")
    for name, value, shape, size, _ in INPUTS:
        described = {"std": size} if shape == "normal" else {"a": size}
        model.var(name).measure(value).typeb(dist="uniform" if shape == "rectangular" else shape, **described)
    result = model.monte_carlo(samples=trials)
    interval = result.expand("y", conf=0.95)
    return float(result.uncertainty["y"]), (interval.low, interval.high)


if __name__ == "__main__":
    job, trials = {"MetroloPy": metrolopy, "Suncal": suncal}[sys.argv[1]], int(sys.argv[2])
    clock, seconds = time.process_time if os.environ.get("INCERTA_BENCH_CPU") else time.perf_counter, []
    u, _ = job(trials)  # not timed: it pays for the imports
    for _ in range(7):
        start = clock()
        job(trials)
        seconds.append(clock() - start)
    print(statistics.median(seconds), u)
