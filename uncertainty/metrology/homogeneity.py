"""Whether the subsamples of a laboratory sample differ (ISO 13528, annex B)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from uncertainty.metrology.numbers import Values, computed, per_cent
from uncertainty.metrology.outliers import Flag, outlier_statistics
from uncertainty.metrology.precision import anova, flagged_groups, size_warnings, spread_warnings
from uncertainty.metrology.spread_intervals import Interval
from uncertainty.phrases import Notice, Refusal

ENOUGH_SUBSAMPLES = 10
ALLOWED_FRACTION = 0.3
NOISY_FRACTION = 0.5


@dataclass(frozen=True)
class Homogeneity:
    n: int
    n_groups: int
    mean: float
    group_sizes: list[int]
    group_means: list[float]
    group_sds: list[float | None]
    s_within: float
    cv_within_pct: float | None
    s_within_interval: Interval
    s_between: float
    cv_between_pct: float | None
    s_between_interval: Interval
    sigma_pt: float
    limit: float
    homogeneous: bool
    conclusive: bool
    """False where the method is too noisy to tell."""
    flags: list[Flag]
    warnings: list[Notice]


def homogeneity(groups: Sequence[Values], sigma_pt: float, relative: bool = False) -> Homogeneity:
    """Homogeneous where s_between ≤ 0.3·σ_pt. If `relative`, σ_pt is in per cent of the mean.

    >>> homogeneity([[1, 3], [5, 7]], sigma_pt=10).homogeneous
    True
    """
    table = anova(groups)
    if not table.dof_within:
        raise Refusal(
            "analyse the subsamples in duplicate: single results cannot tell their differences from repeatability",
            place="groups",
        )
    if relative:
        if table.mean == 0:
            raise Refusal("the mean is zero, so give the standard deviation in the unit", place="sigma_pt_pct")
        sigma_pt *= abs(table.mean) / 100
    s_within, s_between = math.sqrt(table.ms_within), math.sqrt(table.variance_between)
    limit, conclusive = ALLOWED_FRACTION * sigma_pt, computed(s_within) <= computed(NOISY_FRACTION * sigma_pt)
    outliers = outlier_statistics(table.offsets, table.squares, table.sizes)
    warnings = size_warnings(table, ENOUGH_SUBSAMPLES) + spread_warnings(table) + flagged_groups(outliers)
    if not conclusive:
        warnings.append(
            Notice(
                "poor_repeatability",
                "The repeatability, {s}, is more than half of the target standard deviation, {sigma}: the method "
                "is too noisy to tell. Use a more precise method, or more replicates of each subsample.",
                s=s_within,
                sigma=sigma_pt,
            )
        )
    return Homogeneity(
        n=sum(table.sizes),
        n_groups=len(groups),
        mean=table.mean,
        group_sizes=table.sizes,
        group_means=table.group_means,
        group_sds=table.group_sds,
        s_within=s_within,
        cv_within_pct=per_cent(s_within, table.mean),
        s_within_interval=table.interval_within(),
        s_between=s_between,
        cv_between_pct=per_cent(s_between, table.mean),
        s_between_interval=table.interval_between(),
        sigma_pt=sigma_pt,
        limit=limit,
        homogeneous=computed(s_between) <= computed(limit),
        conclusive=conclusive,
        flags=outliers.flags,
        warnings=warnings,
    )
