from tests.api import contract
from uncertainty.api.urls import api
from uncertainty.procedures import CATALOGUE


def test_nothing_that_was_promised_is_gone():
    served, promised = contract.served(), contract.promised()
    assert "push_run" in promised
    assert {name: gone for name, facts in promised.items() if (gone := facts - served.get(name, set()))} == {}


def test_each_procedure_is_described_by_its_own_inputs():
    """Schemas are named after their classes, so two of one name would silently become one."""
    described = api.get_openapi_schema(path_prefix="/")["components"]["schemas"]
    for procedure in CATALOGUE.values():
        own = procedure.inputs.model_json_schema()
        for name, schema in (own.get("$defs", {}) | {own["title"]: own}).items():
            assert set(described[name].get("properties", ())) == set(schema.get("properties", ())), name
