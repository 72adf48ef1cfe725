"""A series' latest runs against the data that were approved. In U itself, a long history hides a recent change."""

import math
from dataclasses import dataclass

import numpy as np

from uncertainty.attention.basis import Basis, among, in_range, part_of
from uncertainty.budgeting.qc_data import Results
from uncertainty.metrology.numbers import Floats
from uncertainty.metrology.shift import Spread, p_of_mean, p_of_spread, pooled
from uncertainty.models import QCSeries
from uncertainty.phrases import Phrase

LATEST_RUNS = 20
FEWEST_RUNS = 5
KNOWN = -1
"""In place of a lot, for results that have an expected value: they form one set, whatever their lot or level."""


@dataclass(frozen=True)
class Comparison:
    p: float
    finding: Phrase


@dataclass(frozen=True)
class _Set:
    mean: float
    """Of the runs' means, which are independent where replicates are not."""
    of_runs: Spread
    on_scale: Spread
    """Of all values, as in the budget, with runs − 1 degrees of freedom."""


def compare_latest(basis: Basis, results: Results, unit: str) -> list[Comparison]:
    """One comparison for each test that the data allow. Runs that were approved are never counted as recent too."""
    usable = in_range(basis, results).usable()
    was_approved = among(basis, usable)
    is_recent = ~was_approved & (usable.rows["day"] >= basis["days"][1])
    if not is_recent.any():
        return []
    is_recent[: _starts(usable.rows["run"])[-LATEST_RUNS:][0]] = False
    new = part_of(usable, is_recent)
    if new.run_count < FEWEST_RUNS:
        return []
    old, relative = part_of(usable, was_approved), basis["relative"]
    shown = {"name": results.series.name, "runs": new.run_count}
    if results.series.kind == QCSeries.Kind.DUPLICATES:
        return _spreads(_of_pairs(old, relative), _of_pairs(new, relative), "%" if relative else unit, shown)
    before, after = _sets(old, relative), _sets(new, relative)
    spreads = [pooled([each.on_scale for each in sets.values()]) for sets in (before, after)]
    found = _spreads(spreads[0], spreads[1], "%" if relative else unit, shown)
    for lot in sorted(before.keys() & after.keys()):
        then, now = before[lot], after[lot]
        finding = Phrase(
            "The last {runs} runs of “{name}” have a mean of {new:4} {unit}; the approved data have {old:4} {unit}.",
            new=now.mean,
            old=then.mean,
            unit="%" if lot == KNOWN and relative else unit,
            name=results.series.name,
            runs=now.of_runs.dof + 1,
        )
        found.append(Comparison(p_of_mean(now.mean - then.mean, then.of_runs, now.of_runs), finding))
    return found


def _starts(runs: np.ndarray) -> np.ndarray:
    return np.flatnonzero(np.concatenate(([True], runs[1:] != runs[:-1])))


def _spreads(old: Spread, new: Spread, unit: str, shown: dict[str, object]) -> list[Comparison]:
    if not (old.dof and new.dof):
        return []
    finding = Phrase(
        "The last {runs} runs of “{name}” have s = {new} {unit}, against {old} {unit} in the approved data.",
        new=math.sqrt(new.variance),
        old=math.sqrt(old.variance),
        unit=unit,
        **shown,
    )
    return [Comparison(p_of_spread(old, new), finding)]


def _sets(results: Results, relative: bool) -> dict[int, _Set]:
    values, expected, runs = results.rows["value"], results.expected, results.rows["run"]
    unknown = np.isnan(expected)
    compared = 100 * values / expected if relative else values - expected
    if unknown.any():
        lots = np.where(unknown, results.rows["lot"], KNOWN)
        compared = np.where(unknown, values, compared)
        groups = {lot: (compared[lots == lot], runs[lots == lot]) for lot in np.unique(lots).tolist()}
    else:
        groups = {KNOWN: (compared, runs)}
    return {lot: found for lot, group in groups.items() if (found := _set(*group, relative))}


def _set(values: Floats, runs: np.ndarray, relative: bool) -> _Set | None:
    starts = _starts(runs)
    if len(starts) < 2:
        return None
    dof = len(starts) - 1
    mean, variance = mean_of_runs, variance_of_runs = _moments(values)
    if len(starts) < len(values):
        mean_of_runs, variance_of_runs = _moments(np.add.reduceat(values, starts) / np.diff(starts, append=len(values)))
    if relative and mean == 0:
        return None
    scale = (100 / mean) ** 2 if relative else 1
    return _Set(mean_of_runs, Spread(variance_of_runs, dof), Spread(variance * scale, dof))


def _moments(values: Floats) -> tuple[float, float]:
    mean = float(values.sum()) / len(values)
    deviations = values - mean
    return mean, float(deviations @ deviations) / (len(values) - 1)


def _of_pairs(results: Results, relative: bool) -> Spread:
    """Duplicates come from different samples, so only the differences within pairs can be compared."""
    rows = results.rows[np.argsort(results.rows["pair"], kind="stable")]
    firsts = np.flatnonzero((rows["pair"][1:] == rows["pair"][:-1]) & (rows["pair"][1:] > 0))
    first, second = rows["value"][firsts], rows["value"][firsts + 1]
    differences, means = first - second, (first + second) / 2
    if relative:
        differences = 100 * differences[means != 0] / means[means != 0]
    count = len(differences)
    return Spread(float(differences @ differences) / (2 * count) if count else 0.0, count)
