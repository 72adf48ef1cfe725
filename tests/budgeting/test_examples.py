"""The example methods hold every worked example of the Codex documents, and give the cases' figures."""

import json

import pytest

from tests import build
from tests.budgeting.given import stated_result
from tests.procedures.cases import FOLDER
from uncertainty.actions.change import COMMAND_LINE
from uncertainty.examples import add_examples
from uncertainty.models import Budget, Measurand, Study

CODEX = {
    case["name"]: case
    for path in sorted(FOLDER.glob("*.json"))
    for case in json.loads(path.read_text(encoding="utf-8"))
    if case.get("source", "").startswith("Codex")
}
BUDGETS = {
    "Chlorpyrifos by Horwitz": "EX-59-1",
    "The 50 % default": "EX-59-2",
    "Chlorpyrifos from QC and proficiency rounds": "EX-59-3",
    "Chlorpyrifos from QC and certified materials": "EX-59-4",
    "Chlorpyrifos, not corrected for recovery": "EX-59-5A",
    "Chlorpyrifos, corrected for recovery": "EX-59-5B",
    "Effective degrees of freedom of four means": "EX-54-DOF",
}


def agrees(result, case, names=None):
    expected = {name: value for name, value in case["expect"].items() if name in (names or case["printed"])}
    assert expected
    return all(result[name] == pytest.approx(value, rel=1e-5) for name, value in expected.items())


def test_the_examples(analyst):
    """One test, because building them takes a while."""
    add_examples(COMMAND_LINE)
    studies = list(Study.objects.filter(measurand__method__code__regex="^EX-5[49]-"))
    for name, case in CODEX.items():
        if name == "Horwitz at 0.4 mg/kg":
            assert agrees(build.budget(Measurand.objects.get(method__code="EX-59-1")).live["result"], case, ["U_pct"])
        elif name not in BUDGETS:
            assert any(agrees(each.result, case) for each in studies if each.procedure == case["procedure"]), name
        elif case["procedure"] == "budget":
            result = build.budget(Measurand.objects.get(method__code=BUDGETS[name])).live["result"]
            assert agrees(result, case, ["dof", "U"] if "dof" in case["printed"] else ["u_pct", "U_pct"]), name

    statements = {
        code: stated_result(Measurand.objects.get(method__code=f"EX-59-{code}"), 0.40).statement.text
        for code in ("1", "2", "3", "4", "5A", "5B")
    }
    # The document leaves its corrected result at 0.40. Corrected, it is 0.40 / 0.858.
    expected = ["0.40 ± 0.15", "0.40 ± 0.20", "0.40 ± 0.16", "0.40 ± 0.15", "0.40 ± 0.20", "0.47 ± 0.15"]
    assert list(statements.values()) == [f"{each} mg/kg" for each in expected]

    approved = {each.live["route"] for each in Budget.objects.filter(approved__isnull=False)}
    assert approved >= {"standard", "in_house", "modified", "proficiency", "horwitz", "default"}
