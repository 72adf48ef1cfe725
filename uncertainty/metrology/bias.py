"""The uncertainty from bias (CXG 59 annex, 5.3 and 5.4; Nordtest TR 537)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from uncertainty.metrology.numbers import Values, computed, decimal_mean, mean_and_s, typed
from uncertainty.phrases import Notice, Refusal

ENOUGH_ROUNDS = 6
ENOUGH_REFERENCE_VALUES = 6
ENOUGH_RECOVERIES = 9
ROBUST_FACTOR = 1.25
"""A robust mean is less efficient than the ordinary one (ISO 13528, 7.7.3)."""


def relative_bias_pct(result: float, reference: float) -> float:
    return float(100 * (typed(result) - typed(reference)) / abs(typed(reference)))


def u_of_consensus_pct(reproducibility_pct: float, labs: float, robust: bool) -> float:
    return reproducibility_pct / math.sqrt(labs) * (ROBUST_FACTOR if robust else 1)


def _root_mean_square(values: Values) -> float:
    data = np.asarray(values, dtype=float)
    return math.sqrt(float(data @ data) / len(data))


def _few_values(count: int, enough: int) -> list[Notice]:
    if count >= enough:
        return []
    return [
        Notice(
            "few_values",
            "The bias rests on few results ({count}). Collect at least {enough}.",
            count=count,
            enough=enough,
        )
    ]


@dataclass(frozen=True)
class ComparisonBias:
    n: int
    biases_pct: list[float]
    u_refs_pct: list[float]
    mean_bias_pct: float
    rms_bias_pct: float
    u_ref_pct: float
    u_bias_pct: float
    warnings: list[Notice]


def bias_from_comparisons(biases_pct: Sequence[float], u_refs_pct: Sequence[float]) -> ComparisonBias:
    """From proficiency rounds or several reference materials: u(bias) = √(RMS² + u_ref²).

    >>> bias_from_comparisons([3, -3], [4, 4]).u_bias_pct
    5.0
    """
    n = len(biases_pct)
    if n == 0:
        raise Refusal("at least one round is needed", place="rounds")
    rms, u_ref = _root_mean_square(biases_pct), math.fsum(u_refs_pct) / n
    few = Notice(
        "few_rounds",
        "The bias rests on few rounds ({count}). Take part in at least {enough}.",
        count=n,
        enough=ENOUGH_ROUNDS,
    )
    return ComparisonBias(
        n=n,
        biases_pct=list(biases_pct),
        u_refs_pct=list(u_refs_pct),
        mean_bias_pct=math.fsum(biases_pct) / n,
        rms_bias_pct=rms,
        u_ref_pct=u_ref,
        u_bias_pct=math.hypot(rms, u_ref),
        warnings=[few] if n < ENOUGH_ROUNDS else [],
    )


@dataclass(frozen=True)
class ReferenceBias:
    n: int
    mean: float
    s: float
    bias: float
    bias_pct: float
    u_ref_pct: float
    u_mean_pct: float
    u_bias_pct: float
    u_correction_pct: float
    correction_factor: float
    significant: bool
    warnings: list[Notice]


def bias_from_reference(
    certified: float, u_certified: float, mean: float, s: float, n: int, values: Values | None = None
) -> ReferenceBias:
    """From n results on one reference material: u(bias) = √(bias² + u_mean² + u_ref²).

    With the `values`, the bias keeps the digits that their mean loses as a float.
    """
    if certified == 0:
        raise Refusal("a relative bias needs a certified value other than zero", place="certified")
    if mean == 0:
        raise Refusal("the mean of the results is zero, so its relative uncertainty is undefined", place="mean")
    bias = float(decimal_mean([mean] if values is None else values) - typed(certified))
    bias_pct = 100 * bias / abs(certified)
    u_mean = s / math.sqrt(n)
    u_ref_pct, u_mean_pct = 100 * u_certified / abs(certified), 100 * u_mean / abs(mean)
    return ReferenceBias(
        n=n,
        mean=mean,
        s=s,
        bias=bias,
        bias_pct=bias_pct,
        u_ref_pct=u_ref_pct,
        u_mean_pct=u_mean_pct,
        u_bias_pct=math.hypot(bias_pct, u_mean_pct, u_ref_pct),
        u_correction_pct=math.hypot(u_mean_pct, u_ref_pct),
        correction_factor=certified / mean,
        significant=computed(abs(bias)) > computed(2 * math.hypot(u_mean, u_certified)),
        warnings=_few_values(n, ENOUGH_REFERENCE_VALUES),
    )


@dataclass(frozen=True)
class RecoveryBias:
    n: int
    mean_recovery_pct: float
    rsd_pct: float
    rms_bias_pct: float
    u_ref_pct: float
    u_bias_pct: float
    u_mean_pct: float
    u_correction_pct: float
    correction_factor: float
    significant: bool
    warnings: list[Notice]


def bias_from_recovery(recoveries_pct: Values, u_ref_pct: float, u_rw_pct: float | None = None) -> RecoveryBias:
    """From spiked samples: u(bias) = √(RMS² + u_ref²), or u(correction) = √(u_mean² + u_ref²) once corrected."""
    n = len(recoveries_pct)
    if n < 2:
        raise Refusal("at least two recoveries are needed", place="recoveries_pct")
    mean, s = mean_and_s(recoveries_pct)
    if mean <= 0:
        raise Refusal("the mean recovery must be above zero", place="recoveries_pct")
    rsd_pct = 100 * s / mean
    rms = _root_mean_square(100 - np.asarray(recoveries_pct, dtype=float))
    u_mean_pct = (rsd_pct if u_rw_pct is None else u_rw_pct) / math.sqrt(n)
    u_correction_pct = math.hypot(u_mean_pct, u_ref_pct)
    warnings = _few_values(n, ENOUGH_RECOVERIES)
    if mean < 2:
        warnings.append(
            Notice(
                "recovery_as_fraction",
                "The mean recovery is {mean} %. If the values are fractions, enter them in per cent: 95, not 0.95.",
                mean=mean,
            )
        )
    return RecoveryBias(
        n=n,
        mean_recovery_pct=mean,
        rsd_pct=rsd_pct,
        rms_bias_pct=rms,
        u_ref_pct=u_ref_pct,
        u_bias_pct=math.hypot(rms, u_ref_pct),
        u_mean_pct=u_mean_pct,
        u_correction_pct=u_correction_pct,
        correction_factor=100 / mean,
        significant=abs(100 - computed(mean)) > computed(2 * u_correction_pct * mean / 100),
        warnings=warnings,
    )
