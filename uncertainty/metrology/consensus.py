"""The robust mean and standard deviation of a proficiency round (ISO 13528, Algorithm A)."""

import math
from dataclasses import dataclass

import numpy as np

from uncertainty.metrology.bias import ROBUST_FACTOR
from uncertainty.metrology.numbers import Floats, Values, computed, mean_and_s, per_cent, robust_centre, typed
from uncertainty.metrology.replicates import few_values
from uncertainty.phrases import Notice, Refusal

MAD_FACTOR, CLIP_AT, CLIPPED_FACTOR = 1.483, 1.5, 1.134
SETTLED, COLLAPSED = 1e-10, 1e-9
MOST_ROUNDS, MOST_WORK = 200_000, 10**9


@dataclass(frozen=True)
class Consensus:
    n: int
    mean: float
    s: float
    median: float
    robust_mean: float
    robust_sd: float | None
    cv_pct: float | None
    u_assigned: float | None
    clip_interval: tuple[float, float] | None
    """Values outside it count as if they lay at its ends."""
    z_scores: list[float] | None
    own_z: float | None
    own_satisfactory: bool | None
    """Whether |z| ≤ 2."""
    warnings: list[Notice]


def _algorithm_a(deviations: Floats, s: float) -> tuple[float, float | None]:
    """x* and s* of deviations from the median; s* is None where it shrinks to nothing."""
    spread = MAD_FACTOR * float(np.median(np.abs(deviations)))
    # Only a majority of equal values can collapse. A gross error, which inflates s, must not look like one.
    floor = 0 if spread else COLLAPSED * s
    centre, spread = 0.0, spread or s
    for _round in range(min(MOST_ROUNDS, MOST_WORK // len(deviations))):
        if spread <= floor:
            return 0.0, None
        clipped = np.clip(deviations, centre - CLIP_AT * spread, centre + CLIP_AT * spread)
        before = centre, spread
        centre, spread = float(clipped.mean()), CLIPPED_FACTOR * float(clipped.std(ddof=1))
        if max(abs(centre - before[0]), abs(spread - before[1])) < SETTLED * spread:
            return centre, spread
    raise Refusal("the robust estimate does not settle, because so many values are equal", place="values")


def consensus(values: Values, own_result: float | None = None) -> Consensus:
    """Clip at x* ± 1.5·s*, take x* as the mean and s* as 1.134 times the s of the clipped values, and repeat.

    >>> round(consensus([9, 10, 11]).robust_sd, 6)
    1.134
    """
    n = len(values)
    if n < 2:
        raise Refusal("at least two results are needed", place="values")
    mean, s = mean_and_s(values)
    ordered = sorted(values)
    median = (typed(ordered[(n - 1) // 2]) + typed(ordered[n // 2])) / 2
    deviations = np.array([float(typed(value) - median) for value in values])
    shift, spread = _algorithm_a(deviations, s)
    centre = robust_centre(float(median + typed(shift)), spread or 0)
    own_z = (float(typed(own_result) - median) - shift) / spread if spread and own_result is not None else None
    collapsed = Notice(
        "robust_collapsed",
        "Most results are equal, so the robust standard deviation shrinks to nothing. Ask for the results with more "
        "digits, or use another round.",
    )
    return Consensus(
        n=n,
        mean=mean,
        s=s,
        median=float(median),
        robust_mean=centre,
        robust_sd=spread,
        cv_pct=per_cent(spread, centre) if spread else None,
        u_assigned=ROBUST_FACTOR * spread / math.sqrt(n) if spread else None,
        clip_interval=(centre - CLIP_AT * spread, centre + CLIP_AT * spread) if spread else None,
        z_scores=((deviations - shift) / spread).tolist() if spread else None,
        own_z=own_z,
        own_satisfactory=None if own_z is None else computed(abs(own_z)) <= 2,
        warnings=few_values(n) + ([] if spread else [collapsed]),
    )
