"""A sample's results as they are sent and as they are stated. Statements and test reports share both."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import Field

from uncertainty.api.errors import within
from uncertainty.api.records import referred_to
from uncertainty.api.shapes import Answer, Below, Id, Name, Number, Remark, at_most
from uncertainty.models import Measurand, ReportedResult, Run
from uncertainty.phrases import Refusal, as_typed
from uncertainty.procedures.inputs import Inputs
from uncertainty.results.assessing import Outcome, worst
from uncertainty.results.finding import Finder
from uncertainty.tables.samples import MOST_VALUES

Decision = Literal["pass", "conditional_pass", "undecided", "conditional_fail", "fail"]
Rule = Literal["simple", "guarded_acceptance", "guarded_rejection", "non_binary"]
Readings = Annotated[list[Number], Field(min_length=1, max_length=MOST_VALUES)]


class SampleResult(Inputs):
    """Give `measurand_id` or `analyte`; and `values`, `below` or `inputs`."""

    measurand_id: Id | None = None
    analyte: Annotated[Name, at_most(200)] | None = None
    method: Annotated[Name, at_most(50)] | None = Field(None, description="Its code, if several measure the analyte.")
    values: Readings | None = Field(None, description="The replicates, as measured.")
    below: Below | None = Field(None, description="For “< 0.01” or “< LOQ”.")
    inputs: Annotated[dict[Annotated[Name, at_most(100)], Readings], Field(min_length=1, max_length=200)] | None = (
        Field(None, description="For an equation: the readings of each of the budget's `sample_inputs`.")
    )
    unit: Annotated[Name, at_most(30)] | None = Field(None, description="By default, the measurand's.")
    already_corrected: bool = Field(False, description="It is corrected for recovery, and is not corrected again.")
    mean_of: Annotated[int, Field(ge=1, le=MOST_VALUES)] = Field(1, description="Replicates that one value averages.")
    samples: Annotated[int, Field(ge=1, le=1_000)] = Field(1, description="Samples of the lot that the values are of.")
    run_id: Id | None = Field(None, description="With none, the result is not checked against QC.")

    def extras(self) -> dict[str, Any]:
        """What a `ReportedResult` keeps as its `inputs`."""
        if self.mean_of != 1 and len(self.values or ()) != 1:
            raise Refusal("give either the replicates, or their mean with their number", place="mean_of")
        if self.below is not None:
            return {"below": self.below}
        counts = {name: count for name in ("mean_of", "samples") if (count := getattr(self, name)) != 1}
        return counts | ({"equation": self.inputs} if self.inputs else {})

    def text(self) -> str:
        if self.below is not None:
            return below_text(self.below)
        parts = self.inputs.items() if self.inputs else [("", self.values or [])]
        return "; ".join(f"{name}{name and '='}{'; '.join(map(as_typed, values))}" for name, values in parts)[:1_000]


def below_text(below: float | str) -> str:
    return f"<{below.upper() if isinstance(below, str) else as_typed(below)}"


def unsaved(given: Sequence[SampleResult], matrix_name: str) -> list[ReportedResult]:
    measurands = Measurand.objects.select_related("method", "matrix")
    known = measurands.in_bulk([each.measurand_id for each in given if each.measurand_id])
    finder, run, results = cache(Finder), cache(lambda pk: referred_to(Run.objects.all(), pk, "run_id")), []
    for position, each in enumerate(given):
        with within("results", position):
            each.one_of(("measurand_id",), ("analyte",), ("analyte", "method"))
            each.one_of(("values",), ("below",), ("inputs",))
            if each.measurand_id:
                measurand = known.get(each.measurand_id) or referred_to(measurands, each.measurand_id, "measurand_id")
            else:
                measurand = finder().measurand(each.analyte or "", matrix_name, each.method or "")
            results.append(
                ReportedResult(
                    measurand=measurand,
                    run=run(each.run_id) if each.run_id else None,
                    text=each.text(),
                    values=each.values or [],
                    unit=each.unit or measurand.unit,
                    already_corrected=each.already_corrected,
                    inputs=each.extras(),
                )
            )
    return results


@contextmanager
def placed_in(given: Sequence[SampleResult]) -> Iterator[None]:
    """A draft's refusals name the columns of its grid; this names the fields that were sent."""
    try:
        yield
    except Refusal as refusal:
        match refusal.place:
            case ("results", int(position), "run"):
                refusal.place = ("results", position, "run_id")
            case ("results", int(position), "analyte") if given[position].measurand_id:
                refusal.place = ("results", position, "measurand_id")
        raise


class DecisionOut(Answer):
    decision: Decision
    specification_id: int
    source: str
    lower_limit: float | None
    upper_limit: float | None
    rule: Rule
    rule_text: str = Field(description="The decision rule, as a report prints it.")
    probability_pct: float | None = Field(description="That the true value conforms.")


class VersionUsed(Answer):
    id: int
    number: int
    sha256: str


class StatedResult(Answer):
    measurand_id: int
    analyte: str
    method: str
    method_revision: str
    unit: str
    statement: str = Field(description="Rounded, as it is to be printed: `0.40 ± 0.16 mg/kg`.")
    notes: list[str] = Field(description="What has to be printed with it.")
    status: Literal["quantified", "below_loq", "not_detected"] | None
    value: float | None = Field(description="Averaged and corrected, and not rounded.")
    U: float | None = Field(description="Null unless it is quantified and an approved version covers its level.")
    k: float | None
    dof: float | None
    coverage_pct: float | None
    factor: float | None
    interval: tuple[float, float] | None = Field(description="An asymmetric interval that is stated in place of ± U.")
    version: VersionUsed | None
    run_id: int | None
    checked_against_qc: bool
    held: bool = Field(description="It may not be reported, and nor may its decision. `holds` says why.")
    holds: list[Remark]
    decision: Decision | None = Field(description="The worst of `decisions`; null if no specification applies.")
    decisions: list[DecisionOut]


def _decision(decided: Outcome) -> DecisionOut:
    specification = decided["specification"]
    return DecisionOut.of(decided | specification, specification_id=specification["id"], rule_text=decided["rule"])


def stated(outcome: Outcome) -> StatedResult:
    return StatedResult.of(
        outcome | (outcome.get("spread") or {}),
        method=outcome["method"]["code"],
        method_revision=outcome["method"]["revision"],
        run_id=outcome["run"] and outcome["run"]["id"],
        checked_against_qc=outcome.get("checked_against_qc", False),
        held=bool(outcome["holds"]),
        holds=[Remark.from_stored(each) for each in outcome["holds"]],
        decision=worst([each["decision"] for each in outcome["decisions"]]) or None,
        decisions=[_decision(each) for each in outcome["decisions"]],
    )
