import math
import tracemalloc
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
import pytest
from scipy import stats

from uncertainty.metrology.equations.propagation import propagate
from uncertainty.metrology.equations.quantities import Quantity
from uncertainty.metrology.monte_carlo import Run
from uncertainty.metrology.ranks import Tails, ranked

SHAPES = {
    "normal": stats.norm(),
    "t": stats.t(5),
    "rectangular": stats.uniform(-math.sqrt(3), 2 * math.sqrt(3)),
    "triangular": stats.triang(0.5, -math.sqrt(6), 2 * math.sqrt(6)),
    "arcsine": stats.arcsine(-math.sqrt(2), 2 * math.sqrt(2)),
}


def simulated(text, quantities, correlations=(), trials=200_000, **run):
    return propagate(text, quantities, correlations, run=Run(trials, **run)).monte_carlo


def test_a_seed_gives_the_same_result_on_any_number_of_threads():
    quantities = [Quantity(shape, 5, 0.2, shape, 5) for shape in SHAPES]
    problem = ("*".join(SHAPES), quantities, [("t", "arcsine", 0.4)], 150_001)
    one, three, other_seed = (simulated(*problem, seed=seed, threads=count) for seed, count in ((7, 1), (7, 3), (8, 1)))
    assert repr(one) == repr(three)
    assert one.symmetric != other_seed.symmetric


@pytest.mark.parametrize("correlations", [[], [("x", "y", 0.6)]], ids=["alone", "through the copula"])
@pytest.mark.parametrize("shape", SHAPES)
def test_each_input_keeps_its_own_distribution(shape, correlations):
    found = simulated("x", [Quantity("x", 10, 2, shape, 5), Quantity("y", 0, 1)], correlations)
    edges, counts = (np.array(found.histogram.edges) - 10) / 2, np.array(found.histogram.counts)
    assert (
        np.abs(np.cumsum(counts) / found.trials - (SHAPES[shape].cdf(edges[1:]) - SHAPES[shape].cdf(edges[0]))).max()
        < 0.004
    )
    assert SHAPES[shape].cdf((np.array(found.symmetric) - 10) / 2) == pytest.approx([0.025, 0.975], abs=0.0015)


def test_the_copula_gives_rectangular_inputs_the_known_correlation():
    """Two uniform margins of a Gaussian copula have the correlation (6/π)·asin(r/2)."""
    found = simulated("a - b", [Quantity(name, 0, 1, "rectangular") for name in "ab"], [("a", "b", 0.8)])
    assert found.u == pytest.approx(math.sqrt(2 - 12 / math.pi * math.asin(0.4)), rel=0.006)


def test_a_lognormal_result_has_its_known_moments_and_shortest_interval():
    found, exact = simulated("exp(x)", [Quantity("x", 0, 0.4)], trials=10**6), stats.lognorm(0.4)
    assert (found.mean, found.u) == pytest.approx((exact.mean(), exact.std()), rel=0.004)
    assert found.skewness == pytest.approx(exact.stats("s"), rel=0.03)
    below = np.linspace(0.0001, 0.04, 4000)
    best = below[np.argmin(exact.ppf(below + 0.95) - exact.ppf(below))]
    assert found.shortest == pytest.approx(exact.ppf([best, best + 0.95]), abs=0.015)
    assert not found.confirms_linear


def test_working_memory_is_reused_without_mixing_values_up():
    text = "p = a*a - b\nq = p/c + a\nr = (q - p)*(q + b)\ny = r + p*c - q + a^b"
    quantities = [Quantity(name, value, 1e-6) for name, value in zip("abc", (2, 3, 5), strict=True)]
    found = propagate(text, quantities, [("c", "a", 0.3)], run=Run(50_000))
    assert found.monte_carlo.mean == pytest.approx(17.04, rel=1e-6)
    assert found.monte_carlo.confirms_linear


def test_a_result_that_cannot_move_confirms_a_linear_u_of_zero():
    pair = [Quantity("a", 1, 0.3), Quantity("b", 2, 0.3)]
    assert simulated("a - b", pair, [("a", "b", 1)], 20_000).confirms_linear
    assert simulated("a", [Quantity("a", 1, 0)], trials=20_000).symmetric == [1, 1]


def test_a_large_value_does_not_swamp_a_small_spread():
    assert simulated("x", [Quantity("x", 1e9, 1e-4)]).u == pytest.approx(1e-4, rel=0.01)


def test_progress_rises_to_the_end():
    shares = []
    simulated("x", [Quantity("x", 1, 1)], threads=1, progress=shares.append)
    assert len(shares) > 3
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_progress_is_reported_even_when_another_thread_is_far_quicker(monkeypatch):
    class Quick(ThreadPoolExecutor):
        def submit(self, *job):
            [done] = wait([super().submit(*job)]).done
            return done

    monkeypatch.setattr("uncertainty.metrology.monte_carlo.ThreadPoolExecutor", Quick)
    shares, x = [], [Quantity("x", 1, 1)]
    assert simulated("x", x, threads=2, progress=shares.append).symmetric == simulated("x", x, threads=1).symmetric
    assert shares


def test_memory_goes_with_the_block_and_not_with_inputs_times_trials():
    names = [f"x{number}" for number in range(200)]
    quantities = [Quantity(name, 1, 0.01, "rectangular") for name in names]
    tracemalloc.start()
    simulated(f"({'+'.join(names)})/({'*'.join(names)})", quantities, trials=100_000, threads=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30 * 2**20  # all the draws at once would take 160 MB


@pytest.mark.parametrize("count", [2, 1_000, 60_001])
@pytest.mark.parametrize(
    "arrange",
    [np.exp, np.round, np.zeros_like, np.sort, lambda draws: -np.sort(draws)],
    ids=["skewed", "tied", "equal", "rising", "falling"],
)
def test_ranks_are_those_of_a_full_sort_even_where_the_first_draws_mislead(arrange, count):
    draws = arrange(np.random.default_rng(count).normal(size=count))
    in_order, depth = sorted(draws), count // 20 + 1
    tails = Tails(draws, depth)
    assert ranked(draws, count // 2, count // 2 + 1).tolist() == [in_order[count // 2]]
    assert [tails[rank] for rank in (*range(depth), *range(count - depth, count))] == in_order[:depth] + in_order[
        -depth:
    ]
