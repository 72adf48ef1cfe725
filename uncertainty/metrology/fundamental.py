"""Heterogeneity at the scale of particles (CXG 54 information document, 9.4)."""

import math
from dataclasses import dataclass

from uncertainty.metrology.distributions import f_quantile
from uncertainty.metrology.horwitz import horwitz
from uncertainty.metrology.numbers import Values, computed, mean_and_s, per_cent, typed
from uncertainty.metrology.replicates import few_values
from uncertainty.phrases import Notice, Refusal

ENOUGH_VALUES = 20
EXPECTED_FACTOR = 3


@dataclass(frozen=True)
class Screening:
    expected_limit: float
    horwitz_sd: float
    exceeds_expected: bool
    exceeds_horwitz: bool
    high_outliers: bool
    proceed: bool
    warnings: list[Notice]


def fundamental_screening(s_r: float, mean: float, unit: str, expected_sd: float, high_outliers: bool) -> Screening:
    """The experiment is worth running if s_r is above three times the expected or above Horwitz, or outliers show."""
    try:
        predicted = horwitz(mean, unit)
    except Refusal as refusal:
        if refusal.place == ("value",):
            refusal.place = ("mean",)
        raise
    limit = EXPECTED_FACTOR * typed(expected_sd)
    exceeds_expected, exceeds_horwitz = typed(s_r) > limit, typed(s_r) > computed(predicted.sd)
    return Screening(
        expected_limit=float(limit),
        horwitz_sd=predicted.sd,
        exceeds_expected=exceeds_expected,
        exceeds_horwitz=exceeds_horwitz,
        high_outliers=high_outliers,
        proceed=exceeds_expected or exceeds_horwitz or high_outliers,
        warnings=predicted.warnings,
    )


@dataclass(frozen=True)
class FundamentalVariability:
    n_original: int
    n_enlarged: int
    mean_original: float
    mean_enlarged: float
    s_original: float
    s_enlarged: float
    variance_original: float
    variance_enlarged: float
    ratio: float | None
    ratio_limit: float
    significant: bool
    s_fundamental: float | None
    cv_fundamental_pct: float | None
    dof: float | None
    """Satterthwaite's, for the difference of the two variances."""
    warnings: list[Notice]


def fundamental_variability(original: Values, enlarged: Values, factor: float) -> FundamentalVariability:
    """s_F = √(k/(k − 1)·(s₁² − s₂²)), where a test portion k times as large has a significantly smaller variance."""
    for name, values in (("original", original), ("enlarged", enlarged)):
        if len(values) < 2:
            raise Refusal("at least two results are needed with each test portion", place=name)
    if factor <= 1:
        raise Refusal("the enlarged portion must be larger than the usual one: give a factor above 1", place="factor")
    (mean_1, s_1), (mean_2, s_2) = mean_and_s(original), mean_and_s(enlarged)
    dof_1, dof_2 = len(original) - 1, len(enlarged) - 1
    limit = f_quantile(0.95, dof_1, dof_2)
    significant = computed(s_1**2) > computed(limit * s_2**2)
    excess = s_1**2 - s_2**2
    s_fundamental = math.sqrt(factor / (factor - 1) * excess) if significant else None
    warnings = few_values(min(len(original), len(enlarged)), ENOUGH_VALUES)
    if not (s_1 and s_2):
        warnings.append(
            Notice("no_spread", "The results of a portion are all equal. Record more digits, so their spread shows.")
        )
    return FundamentalVariability(
        n_original=len(original),
        n_enlarged=len(enlarged),
        mean_original=mean_1,
        mean_enlarged=mean_2,
        s_original=s_1,
        s_enlarged=s_2,
        variance_original=s_1**2,
        variance_enlarged=s_2**2,
        ratio=s_1**2 / s_2**2 if s_2 else None,
        ratio_limit=limit,
        significant=significant,
        s_fundamental=s_fundamental,
        cv_fundamental_pct=None if s_fundamental is None else per_cent(s_fundamental, mean_1),
        dof=excess**2 / (s_1**4 / dof_1 + s_2**4 / dof_2) if significant else None,
        warnings=warnings,
    )
