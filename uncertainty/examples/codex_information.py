"""The worked examples of the information document to CXG 54. Their figures are its own; ranges and dates are ours."""

import math
from typing import Any

from uncertainty.examples import building
from uncertainty.models import Component, Measurand

DOCUMENT = "Codex CX/MAS 23/42/7"
NO_UNIT = "The document gives no unit; mg/kg stands in for one."

FOUR_MEANS = {"X1": (4, 3), "X2": (15, 30), "X3": (15, 30), "X4": (5, 7)}
"""Each one's variance and number of results."""
TWENTY_DAYS = [
    *([10.72, 12.29], [4.56, 0.9], [8.79, 9.75], [10.08, 6.51], [12.29, 11.32], [7.95, 6.79], [13.06, 14.54]),
    *([11.23, 12.09], [7.31, 9.51], [5.85, 5.08], [7.48, 9.12], [12.59, 10.65], [7.55, 6.59], [12.05, 11.15]),
    *([4.86, 6.48], [6.99, 7.1], [7.4, 6.75], [8.85, 11.15], [11.93, 10.17], [8.5, 8.29]),
]
TWELVE_MATRICES = [
    *([114.51, 112.24], [120.25, 111.59], [88.46, 86.62], [118.93, 102.35], [74.06, 80.91], [117.5, 102.69]),
    *([120.96, 109.35], [96.05, 92.92], [98.43, 87.09], [107.99, 117.42], [117.34, 126.87], [76.56, 109.79]),
]
TWELVE_LABORATORIES = [
    *([0.981, 1.238], [0.182, 0.601], [1.107, 0.994], [1.471, 1.532], [1.169, 0.674], [0.491, 1.271]),
    *([1.717, 0.97], [0.931, 1.171], [1.017, 1.248], [0.909, 0.723], [0.812, 1.312], [1.375, 1.719]),
]
USUAL_PORTION = [
    *(14.0, 11.9, 10.5, 14.9, 13.1, 9.5, 15.6, 18.3, 12.5, 16.4),
    *(18.0, 14.0, 13.0, 20.8, 10.2, 21.5, 13.9, 17.8, 7.7, 12.2),
]
TRIPLE_PORTION = [
    *(15.1, 13.8, 11.8, 14.0, 11.4, 15.7, 12.4, 11.5, 12.1, 13.7),
    *(15.8, 12.5, 12.8, 15.1, 11.8, 10.6, 11.1, 12.9, 11.4, 16.3),
]


def _measurand(code: str, subject: str, levels: tuple[float, float]) -> Measurand:
    method = building.method(code, f"CXG 54 information document: {subject}")
    return building.measurand(method, "Example analyte", "Example matrix", "mg/kg", levels)


def _duplicates_in(measurand: Measurand, groups: str, row: str, pairs: list[list[float]], table: int) -> None:
    rows = [[f"{row} {number}", *pair] for number, pair in enumerate(pairs, 1)]
    title = f"Duplicates {'on' if groups == 'days' else 'in'} {len(pairs)} {groups}"
    building.study(measurand, "precision", title, rows, f"{DOCUMENT}, table {table}. {NO_UNIT}", {"groups": groups})


def four_means(code: str) -> None:
    measurand = _measurand(code, "effective degrees of freedom", (10, 100))
    for name, (variance, n) in FOUR_MEANS.items():
        justification = f"{DOCUMENT}, table 1: the mean of {n} results with a variance of {variance}. {NO_UNIT}"
        u, scale = round(math.sqrt(variance / n), 7), Component.Scale.ABSOLUTE
        building.stated(measurand.budgets.get(), name, u, "other", justification, scale=scale, stated_dof=n - 1)


def twelve_results(code: str) -> None:
    measurand = _measurand(code, "confidence interval of a standard deviation", (10, 100))
    notes = f"{DOCUMENT}, section 8, which gives the interval in multiples of s. {NO_UNIT}"
    building.study(measurand, "replicates", "Twelve results", [], notes, {"purpose": "repeatability"}, s=1.0, n=12)


def twenty_days(code: str) -> None:
    _duplicates_in(_measurand(code, "intermediate precision", (1, 20)), "days", "Day", TWENTY_DAYS, 2)


def twelve_matrices(code: str) -> None:
    _duplicates_in(_measurand(code, "variation between matrices", (50, 150)), "matrices", "Matrix", TWELVE_MATRICES, 5)


def twelve_laboratories(code: str) -> None:
    measurand = _measurand(code, "variation between laboratories", (0.1, 3))
    _duplicates_in(measurand, "laboratories", "Laboratory", TWELVE_LABORATORIES, 7)


def fundamental_variability(code: str) -> None:
    measurand = _measurand(code, "fundamental variability", (5, 25))
    notes = (
        f"{DOCUMENT}, 9.4, step 1, with the repeatability and mean of its table 2, where it sees a high outlier "
        f"on day 7. The expected repeatability is made up. {NO_UNIT}"
    )
    screening: dict[str, Any] = {"s_r": 1.22, "mean": 8.91, "expected_sd": 0.5, "high_outliers": True}
    building.study(measurand, "fundamental_screening", "Step 1: screening", [], notes, **screening)
    rows = [list(row) for row in zip(USUAL_PORTION, TRIPLE_PORTION, strict=True)]
    notes = f"{DOCUMENT}, tables 9 and 10. {NO_UNIT}"
    building.study(measurand, "fundamental_variability", "Step 2: a triple test portion", rows, notes, factor=3.0)


EXAMPLES = {
    "EX-54-DOF": four_means,
    "EX-54-SD": twelve_results,
    "EX-54-DAYS": twenty_days,
    "EX-54-MATRICES": twelve_matrices,
    "EX-54-LABS": twelve_laboratories,
    "EX-54-PARTICLES": fundamental_variability,
}
