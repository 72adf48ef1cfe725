"""What every procedure refuses, tried at each input of the reference cases."""

import copy
import math

import pytest

from uncertainty.procedures import CATALOGUE
from uncertainty.procedures.answering import answer
from uncertainty.procedures.validation import packaged_cases

UNCERTAINTIES = ("u", "U", "s", "sR", "sigma", "half")


def places(value, path=()):
    yield path, value
    steps = value.items() if isinstance(value, dict) else enumerate(value[:1]) if isinstance(value, list) else ()
    for step, inner in steps:
        yield from places(inner, (*path, step))


def spoilings(path, value):
    if isinstance(value, dict):
        return [value | {"misspelt": 1}]
    if type(value) not in (int, float):
        return []
    name = next(step for step in reversed(path) if isinstance(step, str))
    return [True, "1", math.nan, math.inf, *([-1] if name.split("_")[0] in UNCERTAINTIES else [])]


def test_unknown_names_and_what_is_no_number_and_negative_uncertainties_are_refused_by_name():
    found = {
        (case["procedure"], path): (case, value)
        for case in packaged_cases()
        if not case.get("refused") and "data" not in case
        for path, value in places(case["input"], ("input",))
    }
    assert {procedure for procedure, _ in found} >= CATALOGUE.keys() - {"probability_map"}
    for (procedure, path), (case, value) in found.items():
        for spoilt in spoilings(path, value):
            request = holder = {"procedure": procedure, "input": copy.deepcopy(case["input"])}
            for step in path[:-1]:
                holder = holder[step]
            holder[path[-1]] = spoilt
            name = "misspelt" if isinstance(value, dict) else next(s for s in reversed(path) if isinstance(s, str))
            assert name in answer(request).get("error", {}).get("message", ""), (procedure, path, spoilt)


@pytest.mark.parametrize(
    ("procedure", "inputs", "place"),
    [
        ("precision", {"groups": [[1, 2], []]}, "groups, group 2"),
        ("levels", {"groups": [[1, 2]]}, "groups"),
        ("levels", {"groups": [[1, 2], [3]]}, "groups, group 2"),
        ("homogeneity", {"groups": [[1], [2]], "sigma_pt": 1}, "groups"),
        ("replicates", {"values": [1]}, "values"),
        ("replicates", {"s": 1}, "n"),
        ("replicates", {"values": [1, 2], "s": 1}, "s"),
        ("duplicates", {"pairs": [[1, 2]]}, "pairs"),
        ("consensus", {"values": [1]}, "values"),
        ("fundamental_variability", {"original": [1, 2], "enlarged": [1], "factor": 2}, "enlarged"),
        ("bias_from_comparisons", {"rounds": []}, "rounds"),
        ("bias_from_reference", {"certified": 1, "U_certified": 1, "s": 1, "n": 3}, "mean"),
        ("bias_from_recovery", {"recoveries_pct": [90], "u_ref_pct": 1}, "recoveries_pct"),
        ("bias_from_recovery", {"recoveries_pct": [-1, 1], "u_ref_pct": 1}, "recoveries_pct"),
        ("budget", {"components": [{"name": "a", "u": 0}]}, "components"),
        ("x_chart", {"values": [1]}, "values"),
        ("ewma_chart", {"values": [], "centre": 0, "s": 1}, "values"),
        ("range_chart", {"groups": [[1, 2], [1, 2, 3]]}, "groups, group 2"),
        ("range_chart", {"groups": [[1] * 6]}, "groups, group 1"),
        ("range_chart", {"groups": [[1, 1]]}, "groups"),
        ("range_chart", {"groups": [[1, -1]], "relative": True}, "groups, group 1"),
        ("compare_periods", {"old": [1, 2], "new": [1]}, "new"),
        ("calibration", {"x": [1, 1, 1], "y": [1, 2, 3]}, "x"),
        ("standard_addition", {"x": [0, 1, 2], "y": [1, 1, 1]}, "y"),
    ],
)
def test_data_that_the_formula_cannot_work_with_are_refused_at_their_place(procedure, inputs, place):
    assert answer({"procedure": procedure, "input": inputs})["error"]["message"].startswith(f"{place}: ")
