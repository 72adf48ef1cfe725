from fractions import Fraction
from math import sqrt
from statistics import mean

import numpy as np
from scipy import stats

from tests.procedures.recalculated.checking import ask, check, draws, exact

STEP = Fraction(1, 10**90)


def least_squares(x, y):
    """The intercept, the slope, the residuals, their variance, and Sxx."""
    mean_x, mean_y = mean(x), mean(y)
    sxx = sum((each - mean_x) ** 2 for each in x)
    slope = sum((a - mean_x) * (b - mean_y) for a, b in zip(x, y, strict=True)) / sxx
    residuals = [b - mean_y - slope * (a - mean_x) for a, b in zip(x, y, strict=True)]
    return mean_y - slope * mean_x, slope, residuals, sum(each**2 for each in residuals) / (len(x) - 2), sxx


def some_points(draw):
    draw.level = min(draw.level, 900 * draw.width)
    count, start, slope = draw.randint(3, 7), draw.one(0, 0, -3, 100), draw.one(-7, 3, 10)
    return [exact(start + step) / 10 for step in range(count)], [draw.value(step * slope) for step in range(count)]


def test_calibration():
    for draw in draws():
        (x, y), readings = some_points(draw), draw.values(1, 2, 3, widths=draw.randint(-9, 9))
        (intercept, slope, residuals, scatter, sxx), n = least_squares(x, y), len(x)
        value, t = (mean(readings) - intercept) / slope, float(stats.t.ppf(0.975, n - 2))

        def of_line(at, x=x, scatter=scatter, sxx=sxx):
            return scatter * (exact(1) / len(x) + (at - mean(x)) ** 2 / sxx)

        expected = {
            "intercept": intercept,
            "slope": slope,
            "u_intercept": sqrt(of_line(0)),
            "u_slope": sqrt(scatter / sxx),
            "s_residual": sqrt(scatter),
            "dof": n - 2,
            "residuals": residuals,
            "correlation": -mean(x) / sqrt(mean(each**2 for each in x)) if scatter else None,
            "predictions": [{"value": value, "u": sqrt(scatter / len(readings) + of_line(value)) / abs(slope)}],
        }
        warnings = {"extrapolation": not x[0] <= value <= x[-1], "weak_slope": abs(slope) < t * sqrt(scatter / sxx)}
        band = check(
            "calibration", {"x": x, "y": y, "samples": [readings]}, expected, max(draw.unit, 1e-3), **warnings
        )["band"]
        height, reach = intercept + slope * x[-1], t * sqrt(of_line(x[-1]))
        ends = [band[name][-1] for name in ("lower", "y", "upper")]
        assert np.allclose(ends, [height - reach, float(height), height + reach], atol=1e-9 * float(draw.unit))


def test_a_curve_and_an_intercept_are_flagged_by_their_f_and_t_tests():
    for draw in draws(40):
        x, bend, offset = np.arange(1.0, draw.one(6, 9)), draw.uniform(0, 0.15), draw.uniform(-0.4, 0.4)
        y = np.array([offset + 2 * each + draw.gauss(0, 0.1) for each in x])
        free = stats.linregress(x, y)
        misses = abs(free.intercept) > stats.t.ppf(0.975, len(x) - 2) * free.intercept_stderr
        check("calibration", {"x": x.tolist(), "y": y.tolist(), "through_origin": True}, {}, intercept_not_zero=misses)
        y += bend * x**2
        line, curve = (np.polyfit(x, y, degree, full=True)[1][0] for degree in (1, 2))
        is_curved = (line - curve) / curve * (len(x) - 3) > stats.f.ppf(0.99, 1, len(x) - 3)
        check("calibration", {"x": x.tolist(), "y": y.tolist()}, {}, curved=is_curved)
    assert "flat" in ask("calibration", {"x": [1, 2, 3], "y": [1, 2, 1], "samples": [[1]]})["error"]["message"]


def test_weighted_residuals_are_on_the_scale_of_s():
    x, y = np.array([1.0, 4, 9, 16]), np.array([2.1, 7.7, 18.5, 31.4])
    for weights, root in (("1/x", x**-0.5), ("1/x2", 1 / x)):
        residuals = (y - np.polyval(np.polyfit(x, y, 1, w=root), x)) * root
        inputs = {"x": x.tolist(), "y": y.tolist(), "weights": weights}
        check("calibration", inputs, {"weighted_residuals": residuals.tolist()})


def content(x, y):
    intercept, slope, *_ = least_squares(x, y)
    return intercept / slope


def nudged(values):
    return [[each + STEP * (index == moved) for index, each in enumerate(values)] for moved in range(len(values))]


def test_standard_addition_by_finite_differences():
    for draw in draws(30):
        (x, y), stock = some_points(draw), draw.one(0, 2)
        value, u_x = content(x, y), [exact(index) / 1000 * stock for index in range(len(x))]
        of_y = least_squares(x, y)[3] * sum(((content(x, each) - value) / STEP) ** 2 for each in nudged(y))
        of_x = sum(((content(each, y) - value) / STEP * u) ** 2 for each, u in zip(nudged(x), u_x, strict=True))
        total = of_y + of_x + (value * stock / 100) ** 2
        dof = (total / of_y) ** 2 * (len(x) - 2) if of_y else None
        expanded = sqrt(total) * (stats.t.ppf(0.975, int(dof)) if dof and dof < 6 else 2)
        expected = {"value": value, "u": sqrt(total), "dof": dof, "U": expanded}
        expected |= {"interval": [value - expanded, value + expanded], "u_from_stock": abs(value) * stock / 100}
        inputs = {"x": x, "y": y, "u_x": u_x, "u_stock_pct": stock, "monte_carlo": {"trials": 200, "seed": 1}}
        check("standard_addition", inputs, expected, negative_content=value < 0)
