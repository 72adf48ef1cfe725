"""Standard addition: the content is the intercept over the slope of the response against what was added."""

import math
from dataclasses import dataclass, field

import numpy as np

from uncertainty.metrology.calibration import Band, doubts_about, fit
from uncertainty.metrology.coverage import coverage_factor, welch_satterthwaite
from uncertainty.metrology.monte_carlo import Linear, Run, Simulation, simulate
from uncertainty.metrology.numbers import Floats, Values, centred, per_cent
from uncertainty.phrases import Notice, Refusal


@dataclass(frozen=True)
class StandardAddition:
    n: int
    value: float
    u: float
    u_pct: float | None
    dof: float | None
    k: float
    U: float
    interval: list[float]
    u_from_responses: float
    u_from_additions: float
    u_from_stock: float
    intercept: float
    slope: float
    s_residual: float
    residuals: Floats
    band: Band
    monte_carlo: Simulation | None
    warnings: list[Notice]


@dataclass
class _Refits:
    """Draws the points about their observed values, and fits the line again.

    The fit depends on the responses only through their mean and Sxy, whose errors are normal and independent for
    given additions. Drawing those two is the same as drawing every response.
    """

    x: Floats
    y: Floats
    u_x: Floats
    u_stock: float
    s: float
    rows: int = field(init=False)
    cost: int = field(init=False)

    def __post_init__(self) -> None:
        drawn = len(self.x) if self.u_x.any() else 0
        self.rows, self.cost = 4 * drawn, 120 + 20 * drawn

    def fill(self, random: np.random.Generator, memory: Floats, results: Floats) -> None:
        n, trials = len(self.x), len(results)
        s = self.s * np.sqrt((n - 2) / random.chisquare(n - 2, trials))
        x = self.x[:, None]
        if self.u_x.any():
            x = x + self.u_x[:, None] * random.standard_normal((n, trials))
        mean_x = x.mean(axis=0)
        dx = x - mean_x
        sxx = (dx * dx).sum(axis=0)
        sxy = (dx * (self.y - self.y.mean())[:, None]).sum(axis=0) + s * np.sqrt(sxx) * random.standard_normal(trials)
        mean_y = self.y.mean() + s / math.sqrt(n) * random.standard_normal(trials)
        results[:] = (mean_y * sxx / sxy - mean_x) * (1 + self.u_stock * random.standard_normal(trials))


def standard_addition(
    x: Values, y: Values, u_x: Values | None = None, u_stock_pct: float = 0.0, run: Run | None = None
) -> StandardAddition:
    """value = ȳ/slope − x̄, in which ȳ and the slope are uncorrelated; so their covariance is kept.

    >>> round(standard_addition([0, 2, 4, 6, 8], [0.212, 0.371, 0.498, 0.702, 0.803]).value, 3)
    2.837
    """
    line, residuals = fit(x, y)
    if line.slope == 0:
        raise Refusal("the response does not change with the additions", place="y")
    if u_x is not None and len(u_x) != len(x):
        raise Refusal("give one for each of the {count} additions", place="u_x", count=len(x))
    n, value = len(x), line.intercept / line.slope
    own = np.zeros(n) if u_x is None else np.asarray(u_x, dtype=float)
    (_, dx), (mean_y, dy) = centred(x), centred(y)
    slope_by_x = (dy - 2 * line.slope * dx) / float(dx @ dx)
    value_by_x = -mean_y / line.slope**2 * slope_by_x - 1 / n
    parts = [line.u_at(-value) / abs(line.slope), math.hypot(*(value_by_x * own)), abs(value) * u_stock_pct / 100]
    u = math.hypot(*parts)
    dof = welch_satterthwaite(zip(parts, (line.dof, None, None), strict=True))
    k = coverage_factor(dof)

    warnings = doubts_about(line)
    if value < 0:
        warnings.append(Notice("negative_content", "The content is below zero. Check the blank correction."))
    simulation = None
    if run:
        refits = _Refits(np.asarray(x, dtype=float), np.asarray(y, dtype=float), own, u_stock_pct / 100, line.s)
        linear = Linear(value, u, dof, 1e-15 * (abs(value) + abs(line.centre)))
        simulation = simulate(refits, run, 0.95, linear, heavy_tails=line.dof <= 2 and line.s > 0)
    return StandardAddition(
        n=n,
        value=value,
        u=u,
        u_pct=per_cent(u, value),
        dof=dof,
        k=k,
        U=k * u,
        interval=[value - k * u, value + k * u],
        u_from_responses=parts[0],
        u_from_additions=parts[1],
        u_from_stock=parts[2],
        intercept=line.intercept,
        slope=line.slope,
        s_residual=line.s,
        residuals=residuals,
        band=line.band(min(-value, line.lowest), max(-value, line.highest)),
        monte_carlo=simulation,
        warnings=warnings,
    )
