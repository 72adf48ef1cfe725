"""Certified and published data sets that are not ours to distribute, where they lie beside the checkout."""

from pathlib import Path

import pytest

from tests.procedures import cases
from uncertainty.procedures import find

FILE = Path(__file__).parents[3] / "shared" / "cases" / "public-sets.json"
ABSENT = pytest.param(None, marks=pytest.mark.skip(reason="the NIST and CLSI data sets are not beside the checkout"))


@pytest.mark.parametrize("case", cases.load(FILE) if FILE.exists() else [ABSENT])
def test_the_public_data_set_gives_its_published_figures(case):
    outcome = find(case["procedure"]).run(case["input"])
    cases.check(case, {"result": outcome.result, "warnings": [{"code": each.code} for each in outcome.warnings]})
