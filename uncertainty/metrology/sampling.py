"""Uncertainty from sampling by the duplicate method (Eurachem/CITAC guide, 2nd edition; INM Colombia guide)."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Literal

import numpy as np

from uncertainty.metrology import huber
from uncertainty.metrology.duplicates import D2_OF_PAIRS
from uncertainty.metrology.nested import Nested, Targets, balanced, nested
from uncertainty.metrology.numbers import Floats, centred, computed, per_cent, robust_centre, typed
from uncertainty.phrases import Notice

ENOUGH_TARGETS = 8
MOST_OUTLIERS_PCT = 10
"""Robust ANOVA is made for up to this share of outliers."""
MOST_SYMMETRIC_PCT = 40
"""Above this U, a symmetric interval misleads."""
CLEAR_SHARE_PCT = 60
"""A stage with this share of the measurement variance is where effort pays."""

Method = Literal["classical", "robust", "range", "log"]


@dataclass(frozen=True, kw_only=True)
class Spread:
    """The standard deviations by one method, and their shares."""

    s_analysis: float
    """The declared uncertainty, where that is larger than `s_repeatability`."""
    s_repeatability: float
    s_sampling: float
    s_between: float
    s_measurement: float
    s_total: float
    sampling_share_pct: float | None
    shares_pct: list[float] | None
    """Of the total variance: between targets, sampling, analysis."""
    effort: Literal["sampling", "analysis", "both"] | None
    gain_sampling_pct: float | None
    """By how much halving `s_sampling` would lower `s_measurement`."""
    gain_analysis_pct: float | None
    dof: float
    dof_sampling: float
    dof_analysis: int


@dataclass(frozen=True, kw_only=True)
class Linear(Spread):
    mean: float
    U_analysis_pct: float | None
    U_sampling_pct: float | None
    U_measurement_pct: float | None


@dataclass(frozen=True, kw_only=True)
class Logarithmic(Spread):
    """Its standard deviations are those of natural logarithms."""

    geometric_mean: float
    factor_analysis: float
    factor_sampling: float
    factor_measurement: float


@dataclass(frozen=True)
class Outlier:
    """A pair that differs too much: the two analyses of a sample, or, with no sample named, the target's samples."""

    target: int
    sample: int | None
    difference: float


@dataclass(frozen=True, kw_only=True)
class Sampling:
    n: int
    n_targets: int
    n_samples: int
    usual_design: tuple[int, ...]
    """How many analyses each sample has, in the commonest shape of a duplicated target."""
    anova: Nested
    classical: Linear
    robust: Linear | None
    range: Linear | None
    log: Logarithmic | None
    outlier_pct: float | None
    outliers: list[Outlier]
    recommended: Method
    recommended_because: Literal["many_outliers", "wide", "outliers", "no_outliers", "no_robust"]
    target_means: list[float]
    histogram: dict[str, list[float]]
    warnings: list[Notice]


def _spread(table: Nested, declared: float) -> Spread:
    repeatability, of_sampling, between = (math.sqrt(max(0, variance)) for variance in table.variances())
    analysis = max(repeatability, declared)
    measurement, total = math.hypot(analysis, of_sampling), math.hypot(analysis, of_sampling, between)
    share = 100 * (of_sampling / measurement) ** 2 if measurement else None

    def gain(halved: float, other: float) -> float | None:
        return 100 * (1 - math.hypot(halved / 2, other) / measurement) if measurement else None

    return Spread(
        s_analysis=analysis,
        s_repeatability=repeatability,
        s_sampling=of_sampling,
        s_between=between,
        s_measurement=measurement,
        s_total=total,
        sampling_share_pct=share,
        shares_pct=[100 * (s / total) ** 2 for s in (between, of_sampling, analysis)] if total else None,
        effort=None if share is None else _effort(share),
        gain_sampling_pct=gain(of_sampling, analysis),
        gain_analysis_pct=gain(analysis, of_sampling),
        dof=table.dof_of(1) if of_sampling else table.analyses.dof,
        dof_sampling=table.dof_of(0) if of_sampling else table.samples.dof,
        dof_analysis=table.analyses.dof,
    )


def _effort(sampling_share_pct: float) -> Literal["sampling", "analysis", "both"]:
    if sampling_share_pct >= CLEAR_SHARE_PCT:
        return "sampling"
    return "analysis" if sampling_share_pct <= 100 - CLEAR_SHARE_PCT else "both"


def _linear(table: Nested, declared_pct: float) -> Linear:
    spread = _spread(table, declared_pct * abs(table.mean) / 100)
    return Linear(
        **vars(spread),
        mean=table.mean,
        U_analysis_pct=per_cent(2 * spread.s_analysis, table.mean),
        U_sampling_pct=per_cent(2 * spread.s_sampling, table.mean),
        U_measurement_pct=per_cent(2 * spread.s_measurement, table.mean),
    )


def _logarithmic(table: Nested, declared_pct: float) -> Logarithmic:
    spread = _spread(table, declared_pct / 100)
    return Logarithmic(
        **vars(spread),
        geometric_mean=math.exp(table.mean),
        factor_analysis=math.exp(2 * spread.s_analysis),
        factor_sampling=math.exp(2 * spread.s_sampling),
        factor_measurement=math.exp(2 * spread.s_measurement),
    )


class _Pairs:
    """A 2 × 2 design as differences. They are taken in decimal, because it matters whether one is exactly zero."""

    def __init__(self, targets: Targets, mean: float, offsets: Floats) -> None:
        exact = [[[typed(value) for value in sample] for sample in target] for target in targets]
        self.analyses = np.array([float(first - second) for target in exact for first, second in target])
        self.samples = np.array([float(sum(first) - sum(second)) / 2 for first, second in exact])
        self.mean, self.offsets = mean, offsets

    def by_range(self) -> Nested:
        v1, v2 = (float(np.abs(each).mean() / D2_OF_PAIRS) ** 2 for each in (self.analyses, self.samples))
        return balanced(self.mean, len(self.offsets), v1, v2, float(self.offsets.var(ddof=1)))

    def robust(self) -> Nested | None:
        v1, v2 = huber.pair_variance(self.analyses), huber.pair_variance(self.samples)
        if v1 is None or v2 is None:
            return None
        shift, variance = huber.centre_and_variance(self.offsets)
        return balanced(robust_centre(self.mean + shift, math.sqrt(variance)), len(self.offsets), v1, v2, variance)

    def outliers(self, robust: Nested) -> list[Outlier]:
        """Pairs with |d| above 3·√(2v)."""

        def beyond(differences: Floats, variance: float) -> list[tuple[int, float]]:
            limit = computed(3 * math.sqrt(2 * variance))
            return [(index, abs(d)) for index, d in enumerate(differences.tolist()) if computed(abs(d)) > limit]

        found = [Outlier(index // 2, index % 2, d) for index, d in beyond(self.analyses, robust.analyses.ms)]
        return found + [Outlier(index, None, d) for index, d in beyond(self.samples, robust.samples.ms / 2)]


def sampling(targets: Targets, analytical_u_pct: float | None = None) -> Sampling:
    """Split the spread into analysis, sampling and real differences between targets, by four methods.

    >>> sampling([[[1, 3], [5, 7]], [[11, 13], [15, 17]]]).classical.s_measurement
    3.0
    """
    table, declared = nested(targets), analytical_u_pct or 0
    values = np.concatenate([sample for target in targets for sample in target]).astype(float)
    sizes = np.array([sum(map(len, target)) for target in targets])
    offsets = np.add.reduceat(centred(values)[1], np.cumsum(sizes) - sizes) / sizes
    shapes = Counter(tuple(map(len, target)) for target in targets if len(target) > 1)
    is_2x2 = shapes[2, 2] == len(targets)
    pairs = _Pairs(targets, table.mean, offsets) if is_2x2 else None
    robust, by_range = (pairs.robust(), pairs.by_range()) if pairs else (None, None)
    logs = nested([[np.log(sample) for sample in target] for target in targets]) if values.min() > 0 else None
    outliers = pairs.outliers(robust) if pairs and robust else []
    outlier_pct = 100 * len(outliers) / (3 * len(targets)) if robust else None
    classical = _linear(table, declared)

    recommended: Method
    because: Literal["many_outliers", "wide", "outliers", "no_outliers", "no_robust"]
    if logs and computed(outlier_pct or 0) > MOST_OUTLIERS_PCT:
        recommended, because = "log", "many_outliers"
    elif logs and computed(classical.U_measurement_pct or 0) > MOST_SYMMETRIC_PCT:
        recommended, because = "log", "wide"
    elif outliers:
        recommended, because = "robust", "outliers"
    else:
        recommended, because = "classical", "no_outliers" if robust else "no_robust"

    solved = [each for each in (table, robust, by_range, logs) if each]
    return Sampling(
        n=len(values),
        n_targets=len(targets),
        n_samples=sum(map(len, targets)),
        usual_design=shapes.most_common(1)[0][0],
        anova=table,
        classical=classical,
        robust=_linear(robust, declared) if robust else None,
        range=_linear(by_range, declared) if by_range else None,
        log=_logarithmic(logs, declared) if logs else None,
        outlier_pct=outlier_pct,
        outliers=outliers,
        recommended=recommended,
        recommended_because=because,
        target_means=(table.mean + offsets).tolist(),
        histogram=_histogram(values),
        warnings=_warnings(len(targets), is_2x2, robust is not None, solved),
    )


def _histogram(values: Floats) -> dict[str, list[float]]:
    low, bins = float(values.min()), min(30, max(5, math.ceil(math.sqrt(len(values)))))
    width = float(np.ptp(values)) / bins or abs(low) / 10 or 1.0
    counts = np.bincount(np.minimum((values - low) // width, bins - 1).astype(int), minlength=bins)
    return {"middles": [low + (index + 0.5) * width for index in range(bins)], "counts": counts.tolist()}


def _warnings(count: int, is_2x2: bool, has_robust: bool, solved: list[Nested]) -> list[Notice]:
    found = []
    if count < ENOUGH_TARGETS:
        found.append(
            Notice(
                "few_targets",
                "Only {count} targets: the estimate is itself uncertain. Sample at least {enough} in duplicate.",
                count=count,
                enough=ENOUGH_TARGETS,
            )
        )
    if not is_2x2:
        found.append(
            Notice(
                "unbalanced",
                "Not every target has two samples with two results each. Classical and logarithmic ANOVA allow "
                "for that; the robust and range methods cannot, so outliers were not looked for.",
            )
        )
    elif not has_robust:
        found.append(
            Notice(
                "robust_collapsed",
                "Most duplicates agree exactly, so there is no robust estimate. Record more digits.",
            )
        )
    if any(min(table.variances()) < 0 for table in solved):
        found.append(
            Notice(
                "negative_variance",
                "By at least one method, samples or targets differ less than the stage below them would explain, "
                "so that part is taken as zero. This is common where it is small; more targets would pin it down.",
            )
        )
    if not solved[0].samples.ss and not solved[0].analyses.ss:
        found.append(Notice("no_spread", "All duplicates are equal. Record more digits, so that their spread shows."))
    return found
