"""Comparing an answer with a reference case."""

import json
from pathlib import Path

import pytest

import uncertainty

FOLDER = Path(uncertainty.__file__).parent / "cases"


def load(path):
    return [
        pytest.param(case, id=f"{path.stem}: {case['name']}") for case in json.loads(path.read_text(encoding="utf-8"))
    ]


def _agreeing(expected, tolerance):
    if isinstance(expected, list):
        return [_agreeing(item, tolerance) for item in expected]
    if isinstance(expected, dict):
        return pytest.approx(expected["value"], abs=expected["within"])
    if isinstance(expected, int | float) and not isinstance(expected, bool):
        return pytest.approx(expected, rel=tolerance, abs=0 if expected else 1e-12)
    return expected


def check(case, answer):
    if case.get("refused"):
        assert answer["error"]["message"]
        return
    assert "error" not in answer, answer
    for path, expected in case["expect"].items():
        found = answer["result"]
        for step in path.split("."):
            found = found[int(step)] if isinstance(found, list) else found[step]
        assert found == _agreeing(expected, case.get("tolerance", 1e-6)), path
    codes = {warning["code"] for warning in answer["warnings"]}
    assert codes >= set(case.get("warnings", []))
    assert not codes & set(case.get("no_warnings", []))
