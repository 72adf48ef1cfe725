"""Catalogue entries for combining components and for stating a result."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidatorFunctionWrapHandler, WrapValidator, model_validator

from uncertainty.metrology.budget import Combined, Term, budget
from uncertainty.metrology.statement import Rounding, Statement, statement, status_of
from uncertainty.phrases import Phrase, Refusal
from uncertainty.procedures.entry import Procedure
from uncertainty.procedures.inputs import Count, Inputs, Label, NonNegative, Number, Positive, Probability, SampleSize
from uncertainty.tables.columns import Column
from uncertainty.tables.layouts import Records


def _coverage(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    try:
        return validate(value)
    except ValueError:
        raise Refusal('give "codex", "student" or a coverage factor above zero') from None


CoverageInput = Annotated[Literal["codex", "student"] | Positive, WrapValidator(_coverage)]


class ComponentInputs(Inputs):
    name: Label
    u_pct: NonNegative | None = None
    u: NonNegative | None = None
    dof: Positive | None = None
    s: NonNegative | None = None
    n: SampleSize | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.one_of(("u_pct",), ("u",), ("s", "n"))
        if self.n is not None and self.dof is not None:
            raise Refusal("a mean of n values has n − 1 degrees of freedom; leave this out", place="dof")
        return self

    def term(self) -> Term:
        if self.s is not None and self.n is not None:
            return Term(self.name, u=self.s / math.sqrt(self.n), dof=self.n - 1)
        return Term(self.name, self.u, self.u_pct, self.dof)


class BudgetInputs(Inputs):
    components: list[ComponentInputs]
    value: Number | None = None
    unit: Label | None = None
    coverage: CoverageInput = "codex"
    probability: Probability = 0.95


def _budget(given: BudgetInputs) -> Combined:
    terms = [component.term() for component in given.components]
    return budget(terms, given.value, given.unit, given.coverage, given.probability)


class StatementInputs(Inputs):
    value: Number
    U: Positive | None = None
    U_pct: Positive | None = None
    unit: Label | None = None
    digits: Annotated[Count, Field(le=2)] = 2
    rounding: Rounding = "nearest"
    lod: NonNegative | None = None
    loq: NonNegative | None = None
    decimal_mark: Literal[".", ","] = "."


def _statement(given: StatementInputs) -> Statement:
    given.one_of(("U",), ("U_pct",))
    expanded = given.U if given.U_pct is None else given.U_pct * abs(given.value) / 100
    if expanded == 0 and status_of(given.value, given.lod, given.loq) == "quantified":
        raise Refusal("a relative uncertainty means nothing at a level of zero", place="U_pct")
    return statement(
        given.value,
        expanded,
        given.unit,
        digits=given.digits,
        rounding=given.rounding,
        lod=given.lod,
        loq=given.loq,
        decimal_mark=given.decimal_mark,
    )


COMPONENT_COLUMNS = (
    Column("name", Phrase("Component"), "text", ("componente", "nombre", "source", "fuente")),
    Column("u_pct", Phrase("u (%)")),
    Column("u", Phrase("u"), in_unit=True),
    Column("dof", Phrase("Degrees of freedom"), aliases=("df", "gl", "grados de libertad")),
    Column("s", Phrase("s"), in_unit=True),
    Column("n", Phrase("n")),
)

PROCEDURES = [
    Procedure(
        name="budget",
        title=Phrase("Combined and expanded uncertainty"),
        source="JCGM 100 (GUM), 5.1 and annex G; Codex CX/MAS 23/42/7, section 8",
        formulas=[
            Phrase("u = √(Σ uᵢ²), over the components at the level of the result. U = k × u."),
            Phrase("Effective degrees of freedom (Welch–Satterthwaite): ν = u⁴ / Σ(uᵢ⁴/νᵢ)."),
            Phrase(
                "By default k = 2, or Student's t for 95 % under 6 degrees of freedom. "
                "A budget may instead always use Student's t, or a fixed k."
            ),
            Phrase(
                "For a mean of n samples with m replicates each, sampling's u² is divided by n, and repeatability's "
                "by m × n."
            ),
        ],
        inputs=BudgetInputs,
        calculate=_budget,
        layout=Records("components", COMPONENT_COLUMNS, label_is_input=True),
    ),
    Procedure(
        name="statement",
        title=Phrase("Result ± U"),
        source="JCGM 100 (GUM), 7.2.6",
        formulas=[
            Phrase("Replicates are averaged, and the mean is corrected for recovery if the measurand asks for it."),
            Phrase(
                "The LOQ, the range, U and the decision then apply to that value, which is rounded to the last "
                "digit of U."
            ),
        ],
        inputs=StatementInputs,
        calculate=_statement,
    ),
]
