"""Entering the reference cases as a user would."""

import json
from itertools import zip_longest

from tests.pages import cells
from tests.procedures.cases import FOLDER
from uncertainty.procedures import CATALOGUE

STUDIES = (
    *("precision", "replicates", "duplicates", "homogeneity", "consensus", "levels", "horwitz"),
    *("fundamental_screening", "fundamental_variability"),
    *("bias_from_comparisons", "bias_from_reference", "bias_from_recovery"),
)
CASES = {
    case["name"]: case
    for name in ("core", "studies")
    for case in json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))
    if case["procedure"] in STUDIES and "expect" in case and "data" not in case
}
ABOUT = {"title": "A study", "date": "2025-03-03"}


def rows_of(case):
    """The case's main input as rows of the grid."""
    layout, given = CATALOGUE[case["procedure"]].layout, case["input"]
    if layout is None or layout.key not in given:
        return []
    main = given[layout.key]
    if "enlarged" in given:
        return [list(row) for row in zip_longest(main, given["enlarged"])]
    if isinstance(main[0], dict):
        return [[each.get(column.key) for column in layout.columns()] for each in main]
    if isinstance(main[0], list):
        return [[f"G{number}", *group] for number, group in enumerate(main, 1)]
    return [[value] for value in main]


def options_of(case):
    return CATALOGUE[case["procedure"]].given_options(case["input"])


def grid(procedure, rows):
    if not rows:
        return {}
    columns = CATALOGUE[procedure].layout.columns(max(map(len, rows)))
    padded = [[*row, *[None] * (len(columns) - len(row))] for row in rows]
    return cells(**{c.key: ["" if row[i] is None else str(row[i]) for row in padded] for i, c in enumerate(columns)})


def posted(case):
    options = {name: value for name, value in options_of(case).items() if value is not False}
    return ABOUT | options | grid(case["procedure"], rows_of(case))
