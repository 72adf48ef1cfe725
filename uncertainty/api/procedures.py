"""A route for each entry of the catalogue."""

from typing import Any

from pydantic import Field

from uncertainty.api.access import Call
from uncertainty.api.routing import Routes
from uncertainty.api.shapes import Answer, Remark
from uncertainty.procedures import CATALOGUE
from uncertainty.procedures.answering import answer_of
from uncertainty.procedures.entry import Procedure
from uncertainty.procedures.validation import packaged_cases

ROUTES = Routes("Procedures")


class Calculation(Answer):
    procedure: str
    result: dict[str, Any] = Field(description="Not rounded. As the `calculate` command gives it.")
    warnings: list[Remark]


class ProcedureEntry(Answer):
    name: str
    title: str
    source: str
    path: str


class Catalogue(Answer):
    items: list[ProcedureEntry]


@ROUTES.reads("/procedures", Catalogue)
def list_procedures(request: Call) -> Catalogue:
    """All of them: the list is part of the software, and is not paged."""
    return Catalogue(
        items=[
            ProcedureEntry.of(each, title=str(each.title), path=f"{request.path}/{name}")
            for name, each in sorted(CATALOGUE.items())
        ]
    )


def _declare(procedure: Procedure, example: dict[str, Any] | None) -> None:
    def calculate(request: Call, body: Any) -> dict[str, Any]:
        return answer_of(procedure, body)

    calculate.__name__, calculate.__annotations__["body"] = f"calculate_{procedure.name}", procedure.inputs
    ROUTES.calculates(
        f"/procedures/{procedure.name}",
        Calculation,
        summary=procedure.title.text,
        description=f"Nothing is stored. Source: {procedure.source}.",
        openapi_extra=example and {"requestBody": {"content": {"application/json": {"example": example}}}},
    )(calculate)


_EXAMPLES = {
    case["procedure"]: case["input"] for case in reversed(packaged_cases()) if not {"data", "refused"} & set(case)
}
for _name in sorted(CATALOGUE):
    _declare(CATALOGUE[_name], _EXAMPLES.get(_name))
