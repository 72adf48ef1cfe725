"""Every packaged reference case, through the `calculate` command."""

import io
import json
from contextlib import suppress
from pathlib import Path

import pytest
from django.core.management import call_command

from tests.build import SAMPLES
from tests.procedures import cases


def calculate(tmp_path, request, *options):
    path, output = tmp_path / "request.json", io.StringIO()
    path.write_text(json.dumps(request))
    with suppress(SystemExit):
        call_command("calculate", str(path), *options, stdout=output)
    return json.loads(output.getvalue())


@pytest.mark.parametrize("case", [case for path in sorted(cases.FOLDER.glob("*.json")) for case in cases.load(path)])
def test_the_reference_case_holds(case, tmp_path):
    table = ["--data", str(SAMPLES / Path(case["data"]).name)] if "data" in case else []
    cases.check(case, calculate(tmp_path, {"procedure": case["procedure"], "input": case.get("input", {})}, *table))


def test_one_refusal_names_its_place_and_does_not_stop_the_rest(tmp_path):
    bad = {"procedure": "precision", "input": {"groups": [[1, 2], ["abc", 3]]}}
    good = {"procedure": "statement", "input": {"value": 0.4, "U_pct": 50}}
    first, second = calculate(tmp_path, [bad, good])
    assert first == {"error": {"message": "groups, group 2, value 1: 'abc' is not a number"}}
    assert second["result"]["text"] == "0.40 ± 0.20"
