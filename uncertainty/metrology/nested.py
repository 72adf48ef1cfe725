"""Nested ANOVA of targets, samples and analyses, balanced or not (Henderson's method I)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from uncertainty.metrology.numbers import Values, computed
from uncertainty.metrology.precision import ROUNDING_NOISE, anova
from uncertainty.phrases import Refusal

Targets = Sequence[Sequence[Values]]
"""Each target is a list of samples, and each sample a list of analyses."""


@dataclass(frozen=True)
class Stage:
    """One row of the ANOVA table."""

    dof: int
    ss: float
    ms: float


@dataclass(frozen=True)
class Nested:
    """The mean squares, whose expectations are σa², σa² + k₁σs² and σa² + k₂σs² + k₃σt²."""

    mean: float
    targets: Stage
    samples: Stage
    analyses: Stage
    k1: float
    k2: float
    k3: float

    def variances(self) -> tuple[float, float, float]:
        """Of analysis, of sampling and between targets. The last two may be negative."""
        analysis = self.analyses.ms
        sampling = _excess(self.samples.ms, analysis) / self.k1
        return analysis, sampling, _excess(self.targets.ms, analysis + self.k2 * sampling) / self.k3

    def dof_of(self, analysis_weight: float) -> float:
        """Satterthwaite's degrees of freedom of σs² + weight·σa², where σs² is above zero."""
        of_samples, of_analyses = self.samples.ms / self.k1, (analysis_weight - 1 / self.k1) * self.analyses.ms
        share = of_samples / (of_samples + of_analyses)
        return 1 / (share**2 / self.samples.dof + (1 - share) ** 2 / self.analyses.dof)


def _excess(first: float, second: float) -> float:
    """Rounding noise must not pass for a variance, or for a negative one."""
    return 0.0 if computed(first) == computed(second) else first - second


def _require_design(targets: Targets) -> None:
    if len(targets) < 2:
        raise Refusal("at least two targets are needed", place="targets")
    for t, target in enumerate(targets):
        if not target:
            raise Refusal("the target has no samples", place=("targets", t))
        for s, sample in enumerate(target):
            if not len(sample):
                raise Refusal("the sample has no results; leave a lost sample out", place=("targets", t, s))
    if all(len(target) == 1 for target in targets):
        raise Refusal("no target was sampled twice, so the spread of sampling is unknown", place="targets")
    if all(len(sample) == 1 for target in targets for sample in target):
        raise Refusal("no sample was analysed twice, so sampling cannot be told apart from analysis", place="targets")


def nested(targets: Targets) -> Nested:
    """The three sums of squares, and the coefficients that turn them into variances.

    >>> nested([[[1, 3], [5, 7]], [[11, 13], [15, 17]]]).variances()
    (2.0, 7.0, 46.0)
    """
    _require_design(targets)
    by_sample = anova([sample for target in targets for sample in target])
    sizes, offsets = np.array(by_sample.sizes, dtype=float), by_sample.offsets
    counts = np.array([len(target) for target in targets])
    starts = np.cumsum(counts) - counts
    totals = np.add.reduceat(sizes, starts)
    target_offsets = np.add.reduceat(sizes * offsets, starts) / totals
    within = offsets - np.repeat(target_offsets, counts)
    within[np.abs(within) <= ROUNDING_NOISE * np.abs(offsets).max()] = 0

    n, dof_targets, dof_samples = float(sizes.sum()), len(targets) - 1, len(sizes) - len(targets)
    weighted = float((np.add.reduceat(sizes**2, starts) / totals).sum())
    return Nested(
        mean=by_sample.mean,
        targets=_stage(dof_targets, float(totals @ target_offsets**2)),
        samples=_stage(dof_samples, float(sizes @ within**2)),
        analyses=_stage(by_sample.dof_within, by_sample.ss_within),
        k1=(n - weighted) / dof_samples,
        k2=(weighted - float(sizes @ sizes) / n) / dof_targets,
        k3=(n - float(totals @ totals) / n) / dof_targets,
    )


def _stage(dof: int, ss: float) -> Stage:
    return Stage(dof, ss, ss / dof)


def balanced(mean: float, count: int, of_analyses: float, of_samples: float, of_targets: float) -> Nested:
    """The table of a 2 × 2 design that has these variances of analyses, of sample means and of target means."""
    return Nested(
        mean,
        _stage(count - 1, 4 * of_targets * (count - 1)),
        _stage(count, 2 * of_samples * count),
        _stage(2 * count, of_analyses * 2 * count),
        k1=2,
        k2=2,
        k3=4,
    )
