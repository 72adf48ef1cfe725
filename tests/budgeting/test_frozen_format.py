"""The manual names every key of a frozen version."""

import re
from pathlib import Path

import pytest

from tests import build

pytestmark = pytest.mark.django_db


def test_the_manual_names_each_key_of_a_version_and_of_its_data(measurand):
    build.chlorpyrifos(measurand)
    build.study(measurand, "bias_from_comparisons", rounds=[{"bias_pct": 3, "u_ref_pct": 2}])
    content = build.approve(measurand).content
    entries = {each["type"]: each for each in content["data"]}
    keys = {*content, *entries["study"], *entries["series"], *entries["series"]["rows"][0]}
    manual = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
    assert keys - set(re.findall(r"`(\w+)`", manual)) == set()
