import GTC
import numpy as np
import pytest
from scipy import optimize

from tests import build
from tests.pages import cells, text
from uncertainty.metrology.calibration import calibration
from uncertainty.metrology.monte_carlo import Run
from uncertainty.metrology.standard_addition import standard_addition
from uncertainty.phrases import Refusal
from uncertainty.tables import grid, sheets
from uncertainty.tables.lines import ADDITIONS, STANDARDS

X = np.array([0.5, 1, 1, 2, 5, 10, 20, 20])
Y = np.array([0.062, 0.108, 0.115, 0.221, 0.49, 1.06, 1.97, 2.11])
ADDED, RESPONSES = np.array([0.0, 2, 4, 6, 8]), np.array([0.212, 0.371, 0.498, 0.702, 0.803])
POWERS = {"none": 0, "1/x": 1, "1/x2": 2}


@pytest.mark.parametrize("through_origin", [False, True])
@pytest.mark.parametrize("weights", POWERS)
def test_the_fit_agrees_with_scipy(weights, through_origin):
    line = (lambda x, slope: slope * x) if through_origin else (lambda x, slope, intercept: slope * x + intercept)
    sigma = X ** (POWERS[weights] / 2)
    best, covariance = optimize.curve_fit(line, X, Y, sigma=sigma)
    found = calibration(X, Y, {"A": [0.7, 0.72]}, weights, through_origin)
    assert [found.slope, found.intercept][: len(best)] == pytest.approx(best, rel=1e-5)
    assert [found.u_slope, found.u_intercept][: len(best)] == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-5)
    assert found.dof == len(X) - len(best)

    x0 = (0.71 - (0 if through_origin else best[1])) / best[0]
    variance = np.sum(((Y - line(X, *best)) / sigma) ** 2) / found.dof * x0 ** POWERS[weights] / 2
    gradient = np.array([x0, 1])[: len(best)]
    u = np.sqrt(variance + gradient @ covariance @ gradient) / best[0]
    assert (found.predictions[0].value, found.predictions[0].u) == pytest.approx((x0, u), rel=1e-5)


@pytest.mark.parametrize("weights", POWERS)
def test_a_weighted_line_and_its_band_agree_with_gtc(weights):
    intercept, slope = GTC.type_a.line_fit_rwls(list(X), list(Y), list(X ** (POWERS[weights] / 2))).a_b
    found = calibration(X, Y, weights=weights)
    assert (found.intercept, found.u_intercept, found.correlation) == pytest.approx(
        (intercept.x, intercept.u, GTC.get_correlation(intercept, slope))
    )
    top = intercept + 20 * slope
    assert found.band.upper[-1] == pytest.approx(top.x + GTC.reporting.k_factor(6) * top.u)


def test_weights_refuse_a_blank_standard():
    with pytest.raises(Refusal, match="above zero"):
        calibration([0, 1, 2], [0, 1, 2.1], weights="1/x")


def test_a_weighted_sample_near_zero_keeps_the_scatter_of_the_lowest_standard():
    found = calibration(X, Y, {"blank": [0.0]}, "1/x2")
    assert found.predictions[0].u > found.s_residual * 0.5 / found.slope


@pytest.mark.parametrize(
    ("y", "options", "expected"),
    [
        ([1.02, 1.97, 3.01, 4.03, 4.98, 6.0], {}, set()),
        ([1.0, 1.91, 2.69, 3.41, 3.99, 4.5], {}, {"curved"}),
        ([0.1, 0.2, 0.3, 0.4, 0.5, 0.6], {}, {"no_spread"}),
        ([1, 3, 0, 2, 3, 1], {}, {"weak_slope"}),
        ([1.32, 2.27, 3.31, 4.33, 5.28, 6.3], {"through_origin": True}, {"intercept_not_zero"}),
    ],
)
def test_a_doubtful_line_says_what_is_wrong(y, options, expected):
    assert {each.code for each in calibration([1, 2, 3, 4, 5, 6], y, **options).warnings} == expected


def test_standard_addition_agrees_with_drawing_every_point_and_refitting():
    u_x, random, count = ADDED * 0.04, np.random.default_rng(3), 300_000
    s = np.sqrt(np.polyfit(ADDED, RESPONSES, 1, full=True)[1][0] / random.chisquare(3, count))[:, None]
    x = (ADDED + u_x * random.normal(size=(count, 5))) * random.normal(1, 0.05, (count, 1))
    y = RESPONSES + s * random.normal(size=(count, 5))
    slope = ((x - x.mean(1)[:, None]) * y).sum(1) / (5 * x.var(1))
    expected = np.quantile((y.mean(1) - slope * x.mean(1)) / slope, [0.025, 0.975])
    found = standard_addition(ADDED, RESPONSES, u_x, 5, Run(count)).monte_carlo
    assert found.symmetric == pytest.approx(expected, abs=0.025)


def from_table(layout, content):
    return layout.inputs(grid.read(layout.arrange(sheets.read_file(content.encode())), grid.Conventions()).rows)


def test_a_file_may_hold_replicates_side_by_side_and_samples_below():
    content = "Patrón (mg/L);Abs 1;Abs 2;Muestra\n0,1;0,02;0,03;\n0,5;0,11;;\n0,9;0,21;0,22;\n;0,07;0,08;Té\n"
    assert from_table(STANDARDS, content) == {
        "x": [0.1, 0.1, 0.5, 0.9, 0.9],
        "y": [0.02, 0.03, 0.11, 0.21, 0.22],
        "samples": [[0.07, 0.08]],
        "sample_names": ["Té"],
    }


def test_two_unnamed_columns_are_x_and_y_but_three_are_refused():
    assert from_table(ADDITIONS, "0,0.2\n2,0.4\n4,0.5\n") == {"x": [0, 2, 4], "y": [0.2, 0.4, 0.5]}
    with pytest.raises(Refusal, match="head the columns"):
        from_table(ADDITIONS, "1,0,0.2\n2,2,0.4\n3,4,0.5\n")


def test_a_calibration_is_typed_in_and_shows_its_samples(as_analyst, measurand):
    typed = cells(
        x=["0", "1", "2", "3", ""], y=["0,01", "1,02", "1,98", "3,01", "4,5"], sample=["", "", "", "", "<b>A"]
    )
    about = {"title": "Line", "date": "2025-01-06", "weights": "none"}
    page = as_analyst.post(f"/measurands/{measurand.pk}/studies/new/calibration/", typed | about, follow=True)
    assert "<b>A Outside the standards 1 4.500 4.507 0.0356" in text(page)
    assert page.content.count(b'<figure class="chart"') == 2


def test_a_response_that_belongs_to_nothing_is_shown_in_its_row(as_analyst, measurand):
    typed = cells(x=["0", "1", "2", ""], y=["0", "1.1", "2", "3"], sample=[""] * 4)
    about = {"title": "Line", "date": "2025-01-06", "weights": "none"}
    page = as_analyst.post(f"/measurands/{measurand.pk}/studies/new/calibration/", typed | about)
    assert "but not what it belongs to" in text(page)
    assert not measurand.studies.exists()


def test_a_standard_addition_shows_its_skewed_distribution_beside_the_linear_result(as_analyst, measurand):
    study = build.study(measurand, "standard_addition", x=ADDED.tolist(), y=RESPONSES.tolist())
    page = as_analyst.get(study.get_absolute_url())
    assert "2.837 ± 1.21 mg/kg" in text(page)
    assert "Monte Carlo does not confirm the linear result" in text(page)
    assert page.content.count(b'<figure class="chart"') == 3
