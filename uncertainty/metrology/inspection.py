"""Inspecting a lot when measurement is not exact (information document to CXG 54, section 10)."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

import numpy as np
from scipy import special

from uncertainty.metrology.numbers import computed, typed
from uncertainty.phrases import Notice, Refusal

PRODUCER_RISK_PCT, CONSUMER_RISK_PCT = 5, 10
MOST_MEASUREMENTS = 100
_Z_PRODUCER = float(special.ndtri(1 - PRODUCER_RISK_PCT / 100))
_Z_CONSUMER = float(special.ndtri(1 - CONSUMER_RISK_PCT / 100))
_TENTH = Fraction(1, 10)
_POINTS = 61

Plan = Literal["exact", "unchanged", "adjusted", "with_bias", "with_bias_least"]


def _exact(value: float) -> Fraction:
    """Sample sizes are rounded up, so the last bit of a float could add an item."""
    return Fraction(typed(value))


@dataclass(frozen=True)
class Curve:
    """The chance that a plan accepts each of the lots in `LotPlan.lots`."""

    plan: Plan
    n: int
    s_mean: float
    consumer_risk_pct: float
    """For the lot that the plan would accept one time in ten if measurement were exact."""
    acceptance_pct: list[float]


@dataclass(frozen=True, kw_only=True)
class LotPlan:
    gamma: float
    negligible: bool
    n_adjusted: int
    d: float | None
    outcome: Literal["ok", "impractical", "impossible"] | None
    n_with_bias: int | None
    n_with_bias_least: int | None
    lots: list[float]
    """Per cent of nonconforming items if k is known; else how far the lot's mean is past the acceptance value."""
    curves: list[Curve]
    warnings: list[Notice] = field(default_factory=list)


def lot_sample_size(
    n: int, sigma: float, sigma_m: float, sigma_bias: float | None = None, k: float | None = None
) -> LotPlan:
    """The items needed for their mean to be as certain as the plan assumes: n(1 + γ²), and more under a bias.

    >>> lot_sample_size(30, 2, 1).n_adjusted
    38
    """
    gamma = _exact(sigma_m) / _exact(sigma)
    inflation = 1 + gamma**2
    n_adjusted = n if gamma <= _TENTH else math.ceil(n * inflation)
    d = with_bias = least = None
    outcome: Literal["ok", "impractical", "impossible"] | None = None
    if sigma_bias is not None:
        used_up = (_exact(sigma_bias) / _exact(sigma)) ** 2
        d = Fraction(1, n_adjusted) - used_up
        outcome = "impossible" if d <= 0 else "impractical" if d <= Fraction(1, 2 * n_adjusted) else "ok"
        with_bias, least = (math.ceil(inflation / each) if each > 0 else None for each in (d, Fraction(1, n) - used_up))

    def s_mean(size: int) -> float:
        return math.hypot(math.hypot(sigma, sigma_m) / math.sqrt(size), sigma_bias or 0)

    if k is None:
        lots = beyond = np.linspace(-3, 3, _POINTS) * s_mean(n)
    else:
        worst = min(0.99, max(1e-9, float(special.ndtr(3 * s_mean(n) / sigma - k))))
        fractions = np.linspace(worst / 500, worst, 2 * _POINTS)
        lots, beyond = 100 * fractions, (k + special.ndtri(fractions)) * sigma

    def curve(plan: Plan, size: int, s: float) -> Curve:
        risk = 100 * float(special.ndtr(-_Z_CONSUMER * sigma / math.sqrt(n) / s))
        return Curve(plan, size, s, risk, (100 * special.ndtr(-beyond / s)).tolist())

    larger: dict[Plan, int | None] = {"adjusted": n_adjusted, "with_bias_least": least, "with_bias": with_bias}
    return LotPlan(
        gamma=float(gamma),
        negligible=gamma <= _TENTH,
        n_adjusted=n_adjusted,
        d=None if d is None else float(d),
        outcome=outcome,
        n_with_bias=with_bias,
        n_with_bias_least=least,
        lots=lots.tolist(),
        curves=[
            curve("exact", n, sigma / math.sqrt(n)),
            curve("unchanged", n, s_mean(n)),
            *(curve(plan, size, s_mean(size)) for plan, size in larger.items() if size and size != n),
        ],
    )


@dataclass(frozen=True)
class BulkChoice:
    """One number of measurements per test sample, with its risk and its chance of accepting each of the lots."""

    measurements: int
    analyses: int
    """In all, for both composite samples."""
    sigma_estimate: float
    consumer_risk_pct: float
    is_enough: bool
    acceptance_pct: list[float]


@dataclass(frozen=True, kw_only=True)
class BulkPlan:
    dominant: bool
    d_increment: float
    sigma_0: float
    d_0: float
    producer_risk_pct: float
    consumer_risk_pct: float
    is_enough: bool
    measurements_nearest: int | None
    measurements_strict: int | None
    lots: list[float]
    """How far the lot's mean is past the acceptable level."""
    choices: list[BulkChoice]
    warnings: list[Notice] = field(default_factory=list)


def bulk_plan(
    sigma_increment: float,
    sigma_preparation: float,
    sigma_measurement: float,
    discrimination: float,
    increments: int,
    test_samples: int,
    measurements: int,
) -> BulkPlan:
    """Two composite samples of bulk material (ISO 10725 annex B), at a producer's risk of 5 %.

    >>> bulk_plan(0.0015, 0.002, 0.025, 0.02, 6, 2, 2).measurements_strict
    4
    """
    if not (sigma_increment or sigma_preparation or sigma_measurement):
        raise Refusal("at least one standard deviation must be above zero", place="sigma_measurement")
    lots = np.linspace(-0.5, 2, _POINTS) * discrimination

    def sigma_0(count: int) -> float:
        of_increments = sigma_increment * math.sqrt(test_samples * count / increments)
        return math.hypot(of_increments, sigma_preparation * math.sqrt(count), sigma_measurement)

    def choice(count: int) -> BulkChoice:
        analyses = 2 * test_samples * count
        s = sigma_0(count) / math.sqrt(analyses)
        risk = 100 * float(special.ndtr(_Z_PRODUCER - discrimination / s))
        acceptance = (100 * special.ndtr(_Z_PRODUCER - lots / s)).tolist()
        return BulkChoice(count, analyses, s, risk, computed(risk) <= CONSUMER_RISK_PCT, acceptance)

    dominant = _exact(max(sigma_increment, sigma_preparation)) <= _exact(sigma_measurement) * _TENTH
    d_0 = sigma_0(measurements) / discrimination
    needed = ((_Z_PRODUCER + _Z_CONSUMER) * d_0) ** 2 / (2 * test_samples)
    nearest = max(1, math.floor(needed + 0.5)) if dominant else None
    strict = next((count for count in range(1, MOST_MEASUREMENTS + 1) if choice(count).is_enough), None)
    shown = {1, 2, 3, 4, measurements, nearest or 1, strict or MOST_MEASUREMENTS}
    return BulkPlan(
        dominant=dominant,
        d_increment=sigma_increment / discrimination,
        sigma_0=sigma_0(measurements),
        d_0=d_0,
        producer_risk_pct=PRODUCER_RISK_PCT,
        consumer_risk_pct=choice(measurements).consumer_risk_pct,
        is_enough=choice(measurements).is_enough,
        measurements_nearest=nearest,
        measurements_strict=strict,
        lots=lots.tolist(),
        choices=[choice(count) for count in sorted(shown)],
    )
