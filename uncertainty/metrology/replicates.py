"""One series of results under the same conditions (CXG 54 information document, section 8)."""

import math
from dataclasses import dataclass

from uncertainty.metrology.numbers import computed, per_cent
from uncertainty.metrology.precision import no_spread
from uncertainty.metrology.spread_intervals import interval_of_s
from uncertainty.metrology.spread_tests import largest_consistent_s
from uncertainty.phrases import Notice

ENOUGH_VALUES = 12


@dataclass(frozen=True)
class Replicates:
    n: int
    mean: float | None
    s: float
    cv_pct: float | None
    dof: int
    u_mean: float
    s_lower: float
    s_upper: float
    reference_sd: float | None
    s_limit: float | None
    """The largest s that is consistent with the reference."""
    within_reference: bool | None
    consistent_with_reference: bool | None
    warnings: list[Notice]


def few_values(count: int, enough: int = ENOUGH_VALUES) -> list[Notice]:
    few = Notice(
        "few_values",
        "Only {count} results: the standard deviation is itself uncertain. Collect at least {enough}.",
        count=count,
        enough=enough,
    )
    return [few] if count < enough else []


def replicates(s: float, n: int, mean: float | None = None, reference_sd: float | None = None) -> Replicates:
    """s with its 95 % interval. It is consistent with a reference where dof·s²/reference² ≤ χ²₀.₉₅.

    >>> replicates(0.13, 10, reference_sd=0.12).consistent_with_reference
    True
    """
    dof = n - 1
    s_limit = None if reference_sd is None else largest_consistent_s(reference_sd, dof)
    lower, upper = interval_of_s(s, dof)
    return Replicates(
        n=n,
        mean=mean,
        s=s,
        cv_pct=None if mean is None else per_cent(s, mean),
        dof=dof,
        u_mean=s / math.sqrt(n),
        s_lower=lower,
        s_upper=upper,
        reference_sd=reference_sd,
        s_limit=s_limit,
        within_reference=None if reference_sd is None else computed(s) <= computed(reference_sd),
        consistent_with_reference=None if s_limit is None else computed(s) <= computed(s_limit),
        warnings=few_values(n) + ([] if s else [no_spread()]),
    )
