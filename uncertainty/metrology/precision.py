"""Precision by one-way random-effects ANOVA (CXG 54 information document 9.1 to 9.3; ISO 5725-2 and -3)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from uncertainty.metrology.distributions import f_above
from uncertainty.metrology.numbers import Floats, Values, centred, computed, per_cent, typed
from uncertainty.metrology.outliers import OutlierStatistics, outlier_statistics
from uncertainty.metrology.spread_intervals import Interval, interval_of_difference, interval_of_s, interval_of_sum
from uncertainty.phrases import Notice, Refusal

ENOUGH_GROUPS = 12
ENOUGH_REPLICATES = 6
REPEATABILITY_FACTOR = 2.8
ROUNDING_NOISE = 1e-12


@dataclass(frozen=True)
class Anova:
    """The sums of squares of g groups holding N values, and the variances that follow from them."""

    mean: float
    sizes: list[int]
    offsets: Floats
    """Each group's mean minus the mean of all values."""
    squares: Floats
    """Each group's own sum of squares."""
    ss_between: float
    ss_within: float
    n0: float

    @property
    def dof_between(self) -> int:
        return len(self.sizes) - 1

    @property
    def dof_within(self) -> int:
        return sum(self.sizes) - len(self.sizes)

    @property
    def ms_between(self) -> float:
        return self.ss_between / self.dof_between

    @property
    def ms_within(self) -> float:
        """Zero where no group has replicates: all the spread then counts as between groups."""
        return self.ss_within / self.dof_within if self.dof_within else 0.0

    @property
    def variance_between(self) -> float:
        if computed(self.ms_between) <= computed(self.ms_within):
            return 0.0
        return (self.ms_between - self.ms_within) / self.n0

    def variance_of_mean(self, replicates: int) -> float:
        return self.variance_between + self.ms_within / replicates

    def dof_of_mean(self, replicates: int) -> float:
        """Satterthwaite's degrees of freedom of u² = MSB/n₀ + (1/m − 1/n₀)·MSW."""
        if not self.dof_within:
            return self.dof_between
        if self.variance_between == 0:
            return self.dof_within
        between = self.ms_between / self.n0 / self.variance_of_mean(replicates)
        return 1 / (between**2 / self.dof_between + (1 - between) ** 2 / self.dof_within)

    @property
    def group_means(self) -> list[float]:
        return [float(mean) for mean in self.mean + self.offsets]

    @property
    def group_sds(self) -> list[float | None]:
        return [
            math.sqrt(squares / (size - 1)) if size > 1 else None
            for squares, size in zip(self.squares, self.sizes, strict=True)
        ]

    def interval_within(self) -> Interval:
        return interval_of_s(math.sqrt(self.ms_within), self.dof_within)

    def interval_between(self) -> Interval:
        return interval_of_difference(
            self.ms_between / self.n0, self.dof_between, self.ms_within / self.n0, self.dof_within
        )

    def interval_total(self) -> Interval:
        if not self.dof_within:
            return interval_of_s(math.sqrt(self.ms_between), self.dof_between)
        lower, upper = interval_of_sum(
            self.ms_between / self.n0, self.dof_between, (1 - 1 / self.n0) * self.ms_within, self.dof_within
        )
        # The total is never below the repeatability, though its formula can be where MSB is under MSW.
        floor = self.interval_within()
        return max(lower, floor[0]), max(upper, floor[1])


def anova(groups: Sequence[Values]) -> Anova:
    if len(groups) < 2:
        raise Refusal("at least two groups are needed", place="groups")
    sizes = [len(group) for group in groups]
    if 0 in sizes:
        raise Refusal("the group has no values", place=("groups", sizes.index(0)))
    mean, deviations = centred(np.concatenate(groups))
    counts = np.array(sizes)
    starts = np.cumsum(counts) - counts
    # Working from each group's first value leaves identical replicates with exactly no spread.
    from_first = deviations - np.repeat(deviations[starts], counts)
    if 0 < np.abs(from_first).max() < 1e-6 * np.abs(deviations).max():  # each group shares leading digits of its own
        from_first = np.array([float(typed(value) - typed(group[0])) for group in groups for value in group])
    shifts = np.add.reduceat(from_first, starts) / counts
    squares = np.add.reduceat((from_first - np.repeat(shifts, counts)) ** 2, starts)
    offsets = deviations[starts] + shifts
    if np.ptp(offsets) <= ROUNDING_NOISE * np.abs(deviations).max():
        offsets = np.zeros(len(sizes))
    total = sum(sizes)
    n0 = (total - float(counts @ counts) / total) / (len(sizes) - 1)
    return Anova(mean, sizes, offsets, squares, float(counts @ offsets**2), float(squares.sum()), n0)


@dataclass(frozen=True, kw_only=True)
class Precision(OutlierStatistics):
    n: int
    n_groups: int
    mean: float
    group_sizes: list[int]
    group_means: list[float]
    group_sds: list[float | None]
    ss_between: float
    ss_within: float
    ss_total: float
    dof_between: int
    dof_within: int
    dof_total: int
    ms_between: float
    ms_within: float | None
    n0: float
    f: float | None
    p_value: float | None
    s_r: float | None
    s_r_pct: float | None
    s_r_interval: Interval | None
    s_between: float | None
    s_between_pct: float | None
    s_between_interval: Interval | None
    s_total: float
    s_total_pct: float | None
    s_total_interval: Interval
    u: float
    u_pct: float | None
    dof: float
    s_total_cautious: float
    repeatability_limit: float | None
    warnings: list[Notice]


def precision(groups: Sequence[Values], replicates: int = 1) -> Precision:
    """Split the spread into repeatability and a between-group part: u = √(s_between² + s_r²/m).

    >>> precision([[1, 3], [5, 7]]).s_total
    3.0
    """
    table = anova(groups)
    replicated = table.dof_within > 0
    u = math.sqrt(table.variance_of_mean(replicates))
    s_r, s_between = math.sqrt(table.ms_within), math.sqrt(table.variance_between)
    s_total = math.sqrt(table.variance_of_mean(1))
    f = table.ms_between / table.ms_within if table.ms_within else None
    outliers = outlier_statistics(table.offsets, table.squares, table.sizes)
    return Precision(
        n=sum(table.sizes),
        n_groups=len(groups),
        mean=table.mean,
        group_sizes=table.sizes,
        group_means=table.group_means,
        group_sds=table.group_sds,
        ss_between=table.ss_between,
        ss_within=table.ss_within,
        ss_total=table.ss_between + table.ss_within,
        dof_between=table.dof_between,
        dof_within=table.dof_within,
        dof_total=table.dof_between + table.dof_within,
        ms_between=table.ms_between,
        ms_within=table.ms_within if replicated else None,
        n0=table.n0,
        f=f,
        p_value=None if f is None else f_above(f, table.dof_between, table.dof_within),
        s_r=s_r if replicated else None,
        s_r_pct=per_cent(s_r, table.mean) if replicated else None,
        s_r_interval=table.interval_within() if replicated else None,
        s_between=s_between if replicated else None,
        s_between_pct=per_cent(s_between, table.mean) if replicated else None,
        s_between_interval=table.interval_between() if replicated else None,
        s_total=s_total,
        s_total_pct=per_cent(s_total, table.mean),
        s_total_interval=table.interval_total(),
        u=u,
        u_pct=per_cent(u, table.mean),
        dof=table.dof_of_mean(replicates),
        s_total_cautious=math.sqrt(table.ms_within + float(table.offsets.var(ddof=1))),
        repeatability_limit=REPEATABILITY_FACTOR * s_r if replicated else None,
        warnings=_warnings(table, replicates) + flagged_groups(outliers),
        **vars(outliers),
    )


def flagged_groups(outliers: OutlierStatistics) -> list[Notice]:
    flagged = Notice(
        "flagged_groups",
        "Groups flagged by Cochran's or Grubbs's test: {count}. They still count. "
        "Look for a technical cause, and leave a group out only with a reason.",
        count=len({flag.row for flag in outliers.flags}),
    )
    return [flagged] if outliers.flags else []


def size_warnings(table: Anova, enough: int = ENOUGH_GROUPS) -> list[Notice]:
    found = []
    if len(table.sizes) < enough:
        found.append(
            Notice(
                "few_groups",
                "Only {count} groups: the standard deviation is itself uncertain. Collect at least {enough}.",
                count=len(table.sizes),
                enough=enough,
            )
        )
    if 0 < table.dof_within < ENOUGH_REPLICATES:
        found.append(
            Notice(
                "few_replicates",
                "Repeatability has few degrees of freedom ({count}). Analyse duplicates in at least {enough} groups.",
                count=table.dof_within,
                enough=ENOUGH_REPLICATES,
            )
        )
    return found


def _warnings(table: Anova, replicates: int) -> list[Notice]:
    found = size_warnings(table)
    if not table.dof_within and replicates > 1:
        found.append(
            Notice(
                "no_replicates",
                "No group has replicates, so averaging gets no credit. Analyse duplicates to earn it.",
            )
        )
    return found + spread_warnings(table)


def no_spread() -> Notice:
    return Notice("no_spread", "All the values are equal. Record more digits, so that their spread shows.")


def spread_warnings(table: Anova) -> list[Notice]:
    if table.ss_between == table.ss_within == 0:
        return [no_spread()]
    negative = Notice(
        "negative_variance",
        "The groups differ less than their replicates do, so the between-group part is taken as zero. "
        "This is common where that part is small; more groups would pin it down.",
    )
    return [negative] if computed(table.ms_between) < computed(table.ms_within) else []
