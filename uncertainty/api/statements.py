"""Statements and decisions for a sample, exactly as a test report would give them, and the limits behind them."""

from datetime import date
from typing import Annotated, Any, ClassVar, Literal

from ninja import Query
from pydantic import Field

from uncertainty.actions.reports import MOST_RESULTS, assess_unsaved
from uncertainty.api.access import Call
from uncertainty.api.paging import InUse, Page, page_of
from uncertainty.api.results import Rule, SampleResult, StatedResult, placed_in, stated, unsaved
from uncertainty.api.routing import Routes
from uncertainty.api.shapes import Answer, Day, Id, Name, Stored, at_most, example
from uncertainty.models import Matrix, Report, Specification
from uncertainty.models.base import name_key
from uncertainty.phrases import Refusal
from uncertainty.procedures.inputs import Inputs

ROUTES = Routes("Statements and decisions")


SAMPLE = {"matrix": "Tomato", "results": [{"analyte": "Chlorpyrifos", "values": [0.4]}]}


class Sample(Inputs):
    model_config = example(**SAMPLE)

    matrix: Annotated[Name, at_most(100)]
    sampled_on: Day | None = Field(None, description="The earliest of the dates chooses the specifications in force.")
    received_on: Day | None = None
    analysed_from: Day | None = None
    language: Literal["en", "es"] = Field("en", description="Of the statements and their notes.")
    states_conformity: bool = True
    results: Annotated[list[SampleResult], Field(min_length=1, max_length=MOST_RESULTS)]


class Statements(Answer):
    is_example: bool = Field(description="They rest on the example methods, not on the laboratory's own.")
    results: list[StatedResult] = Field(description="In the order in which they were sent.")


class SpecificationOut(Stored):
    measurand_id: int
    matrix: str | None = Field(description="Null for every matrix of the measurand.")
    source: str
    lower_limit: float | None
    upper_limit: float | None
    strict: bool = Field(description="A value on the limit is outside it.")
    rule: Rule
    guard_factor: float
    guard_probability: float | None
    uncertainty_at: Literal["result", "limit"]
    uses_default: bool = Field(description="It decides with the default U for residues.")
    valid_from: date | None
    valid_until: date | None


class SpecificationQuery(InUse):
    LOOKUPS: ClassVar = {"method_id": "measurand__method"}
    measurand_id: Id | None = None
    method_id: Id | None = None


@ROUTES.calculates("/statements", Statements)
def state_results(request: Call, body: Sample) -> Statements:
    """Only approved versions are used. Nothing is stored."""
    if (matrix := Matrix.objects.filter(key=name_key(body.matrix)).first()) is None:
        raise Refusal("there is no matrix of this name", place="matrix")
    report = Report(matrix=matrix, **body.model_dump(exclude={"matrix", "results"}))
    results = unsaved(body.results, body.matrix)
    with placed_in(body.results):
        assess_unsaved(report, results)
    return Statements(is_example=report.is_example, results=[stated(each.outcome) for each in results])


@ROUTES.reads("/specifications", Page[SpecificationOut])
def list_specifications(request: Call, query: Query[SpecificationQuery]) -> Any:
    records = Specification.objects.select_related("matrix")
    return page_of(
        request, query, records, lambda each: SpecificationOut.of(each, matrix=each.matrix and each.matrix.name)
    )
