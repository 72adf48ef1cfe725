import pytest

from tests.api.calling import Caller
from tests.procedures import cases
from uncertainty.procedures import CATALOGUE
from uncertainty.procedures.validation import packaged_cases

pytestmark = pytest.mark.django_db


def test_every_procedure_has_a_route_that_holds_its_reference_cases(auditor):
    caller = Caller(auditor)
    paths = {each["name"]: each["path"] for each in caller.get("/procedures")["items"]}
    assert set(paths) == set(CATALOGUE)
    for path in paths.values():
        assert caller.fault(path, {"misspelt": 1}) == (422, "refused", "misspelt")
    for case in packaged_cases():
        if "data" not in case and case["procedure"] in paths:
            response = caller.send("POST", paths[case["procedure"]], case["input"])
            assert response.status_code == (422 if case.get("refused") else 200), case["name"]
            cases.check(case, response.json())


@pytest.mark.parametrize("number", ['"abc"', '"NaN"', "NaN", "-Infinity", "1e999", "9" * 400, "null"])
def test_what_is_not_a_number_is_named(lims, number):
    body = f'{{"groups": [[1, 2], [{number}, 3]]}}'
    assert lims.fault("/procedures/precision", body) == (422, "refused", "groups.1.0")


@pytest.mark.parametrize(
    "body", ["{", '{"value": 1, "value": 2}', b"\xff\xfe\xfd", "[" * 100_000, "9" * 5_000], ids=len
)
def test_an_unreadable_body_is_refused(lims, body):
    assert lims.fault("/procedures/statement", body) == (400, "unreadable", None)


@pytest.mark.parametrize("path", ["/procedures/statement", "/runs"])
@pytest.mark.parametrize("body", ["", "[]", "null", "1"])
def test_a_body_has_to_be_an_object(lims, path, body):
    assert lims.fault(path, body) == (422, "refused", None)


@pytest.mark.parametrize("path", ["/procedures/replicates", "/runs"])
def test_an_oversized_body_is_refused(lims, path):
    assert lims.fault(path, " " * (10 * 2**20 + 1)) == (413, "too_large", None)


@pytest.mark.parametrize("path", ["/procedures/astrology", "/methods/", "/methods/%00", f"/methods/{10**30}/x"])
def test_an_unknown_route_is_answered_in_json(lims, path):
    assert lims.fault(path, {}) == (404, "not_found", None)
