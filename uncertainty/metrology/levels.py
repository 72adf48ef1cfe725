"""Whether precision depends on the level, and the uncertainty function s(x) = √(s₀² + (s₁x)²)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from uncertainty.metrology.distributions import f_quantile, f_two_sided
from uncertainty.metrology.numbers import Floats, Values, computed, mean_and_s, per_cent
from uncertainty.metrology.outliers import cochran_limit
from uncertainty.metrology.spread_intervals import Interval, interval_of_s
from uncertainty.phrases import Notice, Refusal

ENOUGH_REPLICATES = 6
CURVE_POINTS = 60
_SEARCH_POINTS, _SEARCH_MARGIN, _BISECTIONS = 800, 25, 60


@dataclass(frozen=True)
class FTest:
    """The larger of two variances over the smaller, two-sided at 5 %."""

    f: float
    limit: float
    p_value: float


@dataclass(frozen=True)
class Levels:
    n: int
    n_groups: int
    dof: int
    sizes: list[int]
    means: list[float]
    sds: list[float]
    sd_intervals: list[Interval]
    cvs_pct: list[float | None]
    cochran: float | None
    cochran_cv: float | None
    cochran_limit: float
    constant_sd: bool | None
    constant_cv: bool | None
    f_test: FTest | None
    f_test_cv: FTest | None
    s_pooled: float
    cv_pooled_pct: float | None
    s0: float
    s1_pct: float
    crossover: float | None
    """The level at which the two terms are equal."""
    fitted_sds: list[float]
    curve: list[tuple[float, float]]
    """Levels across the study, each with its fitted s."""
    warnings: list[Notice]


def fit_function(means: Floats, variances: Floats, dofs: Floats) -> tuple[float, float]:
    """The non-negative s₀ and s₁ that minimise Σ dof·(ln v + s²/v), with v = s₀² + (s₁x)².

    For a given ratio t = ln(s₁²/s₀²) the best scale has a closed form, so only t is searched. There can be several
    minima: each is bracketed on a grid and bisected, and the best is compared with the two ends, s₁ = 0 and s₀ = 0.
    """
    squares, total = means**2, float(dofs.sum())
    constant = math.sqrt(float(dofs @ variances) / total), 0.0
    if not variances.any() or np.ptp(squares) == 0:
        return constant
    away = squares > 0
    proportional = 0.0, math.sqrt(float(np.average(variances[away] / squares[away], weights=dofs[away])))
    if not away.all() and not variances[~away].any():
        return proportional  # blanks with no spread at all leave no room for s₀
    with np.errstate(divide="ignore"):
        log_squares = np.log(squares)

    def shapes(t: Floats | float) -> Floats:
        """s₀²/v at each level."""
        return np.exp(-np.logaddexp(0, np.add.outer(t, log_squares)))

    def slope(t: Floats | float) -> Floats:
        shape = shapes(t)
        # Scaled to a largest weight of 1, so that the products cannot vanish.
        weights = shape * (dofs * variances)
        weights = weights / weights.max(axis=-1, keepdims=True)
        return np.asarray(total * (weights * shape).sum(axis=-1) / weights.sum(axis=-1) - shape @ dofs)

    def misfit(pair: tuple[float, float]) -> float:
        fitted = pair[0] ** 2 + pair[1] ** 2 * squares
        return float(dofs @ (np.log(fitted) + variances / fitted)) if fitted.all() else math.inf

    margin = _SEARCH_MARGIN + float(np.ptp(np.log(variances[variances > 0])))
    grid = np.linspace(-log_squares.max() - margin, -log_squares[away].min() + margin, _SEARCH_POINTS)
    slopes = slope(grid)
    best = min(constant, proportional, key=misfit)
    for index in np.flatnonzero((slopes[:-1] < 0) & (slopes[1:] >= 0)):
        low, high = float(grid[index]), float(grid[index + 1])
        for _step in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (middle, high) if slope(middle) < 0 else (low, middle)
        s0 = math.sqrt(float(shapes(low) @ (dofs * variances)) / total)
        inner = s0, s0 * math.exp(low / 2)
        # Far out, the slope is rounding noise: such a "minimum" is no better than the end beside it.
        if misfit(inner) < misfit(best) - 1e-11 * total:
            best = inner
    return best


def _largest_share(variances: Floats | None) -> float | None:
    return float(variances.max() / variances.sum()) if variances is not None and variances.any() else None


def _f_test(variances: Floats | None, dofs: Floats) -> FTest | None:
    if variances is None or len(variances) != 2 or not variances.all():
        return None
    (small, dof_small), (large, dof_large) = sorted(zip(variances.tolist(), dofs.tolist(), strict=True))
    f = large / small
    return FTest(f, f_quantile(0.975, dof_large, dof_small), f_two_sided(f, dof_large, dof_small))


def levels(groups: Sequence[Values]) -> Levels:
    """Cochran's test on the variances and on the squared CVs of the replicates at each level, and the fitted function.

    >>> found = levels([[9, 11], [90, 110]])
    >>> found.s0, round(found.s1_pct, 2)
    (0.0, 14.14)
    """
    if len(groups) < 2:
        raise Refusal("at least two levels are needed", place="groups")
    sizes = [len(group) for group in groups]
    if min(sizes) < 2:
        raise Refusal("each level needs at least two results", place=("groups", sizes.index(min(sizes))))
    means, sds = np.array([mean_and_s(group) for group in groups]).T
    dofs, variances = np.array(sizes, dtype=float) - 1, sds**2
    relative = (sds / means) ** 2 if means.all() else None
    cochran, cochran_cv, limit = _largest_share(variances), _largest_share(relative), cochran_limit(sizes)
    s0, s1 = fit_function(means, variances, dofs)
    spacing = np.geomspace if means.min() > 0 else np.linspace
    return Levels(
        n=sum(sizes),
        n_groups=len(sizes),
        dof=int(dofs.sum()),
        sizes=sizes,
        means=means.tolist(),
        sds=sds.tolist(),
        sd_intervals=[interval_of_s(s, dof) for s, dof in zip(sds, dofs, strict=True)],
        cvs_pct=[per_cent(s, mean) for s, mean in zip(sds, means, strict=True)],
        cochran=cochran,
        cochran_cv=cochran_cv,
        cochran_limit=limit,
        constant_sd=None if cochran is None else computed(cochran) <= computed(limit),
        constant_cv=None if cochran_cv is None else computed(cochran_cv) <= computed(limit),
        f_test=_f_test(variances, dofs),
        f_test_cv=_f_test(relative, dofs),
        s_pooled=math.sqrt(np.average(variances, weights=dofs)),
        cv_pooled_pct=None if relative is None else 100 * math.sqrt(np.average(relative, weights=dofs)),
        s0=s0,
        s1_pct=100 * s1,
        crossover=s0 / s1 if s0 and s1 else None,
        fitted_sds=np.hypot(s0, s1 * means).tolist(),
        curve=[(x, math.hypot(s0, s1 * x)) for x in spacing(means.min(), means.max(), CURVE_POINTS).tolist()],
        warnings=_warnings(sizes, means, sds),
    )


def _warnings(sizes: list[int], means: Floats, sds: Floats) -> list[Notice]:
    found = []
    if min(sizes) < ENOUGH_REPLICATES:
        found.append(
            Notice(
                "few_replicates",
                "A level has only {count} results, so the tests see little and the function is uncertain. "
                "Analyse at least {enough} at each level.",
                count=min(sizes),
                enough=ENOUGH_REPLICATES,
            )
        )
    if not sds.all():
        found.append(
            Notice("no_spread", "The results at a level are all equal. Record more digits, so that their spread shows.")
        )
    return found + narrow_levels(means)


def narrow_levels(means: Floats) -> list[Notice]:
    narrow = Notice(
        "narrow_levels",
        "The levels differ by less than a factor of two, so the constant and the proportional part cannot "
        "be told apart. Add levels near both ends of the working range.",
    )
    return [narrow] if np.abs(means).max() < 2 * np.abs(means).min() else []
