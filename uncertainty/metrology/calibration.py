"""A straight calibration line by least squares, and reading samples off it (Eurachem/CITAC CG 4, appendix E.4)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from uncertainty.metrology.distributions import f_quantile, t_quantile
from uncertainty.metrology.numbers import Floats, Values, centred, computed
from uncertainty.phrases import Notice, Refusal

Weights = Literal["none", "1/x", "1/x2"]
_POWERS = {"none": 0, "1/x": 1, "1/x2": 2}
_BAND_POINTS = 41


@dataclass(frozen=True)
class Prediction:
    name: str
    response: float
    readings: int
    value: float
    u: float
    extrapolated: bool


@dataclass(frozen=True)
class Band:
    """The line, and where the true one lies with 95 % confidence."""

    x: list[float]
    y: list[float]
    lower: list[float]
    upper: list[float]


@dataclass(frozen=True)
class Line:
    """All that reading a sample off the line needs. One response at x has the variance s²·x^power."""

    intercept: float
    slope: float
    s: float
    dof: int
    power: int
    centre: float
    """The x at which the line's height and slope are uncorrelated: the weighted mean, or the origin."""
    u_centre: float
    u_slope: float
    lowest: float
    highest: float

    def u_at(self, x: float) -> float:
        return math.hypot(self.u_centre, self.u_slope * (x - self.centre))

    def predict(self, responses: Values, name: str = "") -> Prediction:
        if self.slope == 0:
            raise Refusal("the line is flat, so no value can be read off it", place="y")
        response = centred(responses)[0]
        x = (response - self.intercept) / self.slope
        # The weights would make the scatter vanish at zero; nothing shows it to be less than the lowest standard's.
        scatter = self.s * max(x, self.lowest) ** (self.power / 2) if self.power else self.s
        u = math.hypot(scatter / math.sqrt(len(responses)), self.u_at(x)) / abs(self.slope)
        margin = 1e-12 * (self.highest - self.lowest)
        return Prediction(name, response, len(responses), x, u, not self.lowest - margin <= x <= self.highest + margin)

    def band(self, start: float, end: float) -> Band:
        x, t = np.linspace(start, end, _BAND_POINTS), t_quantile(0.975, self.dof)
        y, reach = self.intercept + self.slope * x, np.array([t * self.u_at(each) for each in x])
        return Band(x.tolist(), y.tolist(), (y - reach).tolist(), (y + reach).tolist())


@dataclass(frozen=True)
class Calibration:
    n: int
    intercept: float
    slope: float
    u_intercept: float
    u_slope: float
    correlation: float | None
    """Of the intercept and the slope."""
    s_residual: float
    dof: int
    residuals: Floats
    weighted_residuals: Floats
    predictions: list[Prediction]
    line: Line
    band: Band
    warnings: list[Notice]


def fit(x: Values, y: Values, weights: Weights = "none", through_origin: bool = False) -> tuple[Line, Floats]:
    """The line and its residuals."""
    if len(x) != len(y):
        raise Refusal("there are {x} values of x and {y} of y; they must pair up", place="y", x=len(x), y=len(y))
    if len(x) < 3:
        raise Refusal("at least three points are needed, to leave some scatter to judge the line by", place="x")
    xs, power = np.asarray(x, dtype=float), _POWERS[weights]
    if power and xs.min() <= 0:
        raise Refusal("these weights need every standard to be above zero; leave out the blank", place="weights")
    if xs.min() == xs.max():
        raise Refusal("the points need at least two different values of x", place="x")
    w = xs**-power if power else np.ones(len(xs))
    centre, dx = (0.0, xs) if through_origin else _about_mean(xs, w)
    height, dy = (0.0, np.asarray(y, dtype=float)) if through_origin else _about_mean(y, w)
    sxx, products = float(w @ dx**2), w * dx * dy
    slope = float(products.sum()) / sxx if abs(products.sum()) > 1e-14 * np.abs(products).sum() else 0.0
    residuals = dy - slope * dx
    if np.abs(residuals).max() <= 1e-14 * np.abs(dy).max():
        residuals[:] = 0
    dof = len(xs) - (1 if through_origin else 2)
    s = math.sqrt(float(w @ residuals**2) / dof)
    u_centre = 0.0 if through_origin else s / math.sqrt(w.sum())
    limits = float(xs.min()), float(xs.max())
    return Line(height - slope * centre, slope, s, dof, power, centre, u_centre, s / math.sqrt(sxx), *limits), residuals


def _about_mean(values: Values, w: Floats) -> tuple[float, Floats]:
    mean, deviations = centred(values)
    shift = float(w @ deviations / w.sum())
    return mean + shift, deviations - shift


def calibration(
    x: Values,
    y: Values,
    samples: Mapping[str, Values] | None = None,
    weights: Weights = "none",
    through_origin: bool = False,
) -> Calibration:
    """Unweighted, a sample read p times has u = (s/|slope|)·√(1/p + 1/n + (x₀ − x̄)²/Sxx).

    >>> round(calibration([0, 1, 2, 3], [0.01, 1.02, 1.98, 3.01]).slope, 3)
    0.996
    """
    line, residuals = fit(x, y, weights, through_origin)
    xs = np.asarray(x, dtype=float)
    root_w = xs ** (-line.power / 2) if line.power else np.ones(len(xs))
    predictions = [line.predict(readings, name) for name, readings in (samples or {}).items()]
    warnings = doubts_about(line) + _curved(line, xs, root_w, residuals, through_origin)
    if through_origin:
        warnings += _misses_origin(fit(x, y, weights)[0])
    if outside := [each.name for each in predictions if each.extrapolated]:
        warnings.append(
            Notice(
                "extrapolation",
                "Samples lie outside the standards ({names}), where the line is not known to hold. "
                "Dilute them, or add standards.",
                names=outside[:20],
            )
        )
    u_intercept = line.u_at(0)
    return Calibration(
        n=len(xs),
        intercept=line.intercept,
        slope=line.slope,
        u_intercept=u_intercept,
        u_slope=line.u_slope,
        correlation=-line.centre * line.u_slope / u_intercept if u_intercept else None,
        s_residual=line.s,
        dof=line.dof,
        residuals=residuals,
        weighted_residuals=residuals * root_w,
        predictions=predictions,
        line=line,
        band=line.band(min(line.lowest, 0) if through_origin else line.lowest, line.highest),
        warnings=warnings,
    )


def doubts_about(line: Line) -> list[Notice]:
    if line.s == 0:
        return [Notice("no_spread", "The points lie exactly on a line, so u is unknown. Record more digits.")]
    if abs(line.slope) < t_quantile(0.975, line.dof) * line.u_slope:
        return [
            Notice(
                "weak_slope",
                "The slope does not differ significantly from zero, so values read off the line mean little. "
                "Use more points, or a wider range.",
            )
        ]
    return []


def _curved(line: Line, x: Floats, root_w: Floats, residuals: Floats, through_origin: bool) -> list[Notice]:
    """Mandel's test at 1 %: does a square term take up more of the scatter than chance would?"""
    if line.dof < 2 or line.s == 0 or len(set(x.tolist())) < 3:
        return []
    z = (x - line.centre) / np.abs(x - line.centre).max()
    design = np.column_stack([z, z * z] if through_origin else [np.ones(len(z)), z, z * z]) * root_w[:, None]
    scaled = residuals * root_w / line.s
    left = float(np.sum((scaled - design @ np.linalg.lstsq(design, scaled)[0]) ** 2))
    if computed((line.dof - left) * (line.dof - 1)) <= computed(f_quantile(0.99, 1, line.dof - 1) * left):
        return []
    return [Notice("curved", "A curve fits these points better than a line. Look at the residuals; narrow the range.")]


def _misses_origin(free: Line) -> list[Notice]:
    if abs(free.intercept) <= t_quantile(0.975, free.dof) * free.u_at(0) + 1e-12 * abs(free.slope * free.highest):
        return []
    return [
        Notice(
            "intercept_not_zero",
            "Left free, the line has a significant intercept of {intercept}. Forcing it through the origin biases "
            "low results.",
            intercept=free.intercept,
        )
    ]
