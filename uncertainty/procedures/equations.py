"""The catalogue's entry for a measurement equation."""

import secrets
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from uncertainty.metrology.equations.parser import MOST_INPUTS
from uncertainty.metrology.equations.propagation import Propagated, propagate
from uncertainty.metrology.equations.quantities import DIVISORS, Distribution, Quantity, from_readings
from uncertainty.metrology.equations.tokens import is_name
from uncertainty.metrology.monte_carlo import DEFAULT_TRIALS, MOST_TRIALS, Run
from uncertainty.phrases import Notice, Phrase, Refusal
from uncertainty.procedures.budgets import CoverageInput
from uncertainty.procedures.entry import Procedure
from uncertainty.procedures.inputs import (
    Count,
    Inputs,
    Label,
    NonNegative,
    Number,
    Numbers,
    Positive,
    Probability,
    Seed,
)


class MonteCarloInputs(Inputs):
    trials: Annotated[Count, Field(le=MOST_TRIALS)] = DEFAULT_TRIALS
    seed: Seed | None = None

    def run(self) -> Run:
        return Run(self.trials, secrets.randbelow(10**9) if self.seed is None else self.seed)


class QuantityInputs(Inputs):
    name: Label
    readings: Annotated[Numbers, Field(min_length=2)] | None = None
    value: Number | None = None
    distribution: Distribution | None = None
    dof: Positive | None = None
    u: NonNegative | None = None
    u_pct: NonNegative | None = None
    U: NonNegative | None = None
    k: Positive | None = None
    half_width: NonNegative | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not is_name(self.name):
            raise Refusal("a name has letters, digits and underscores, and starts with no digit", place="name")
        self.one_of(("readings",), ("value", "u"), ("value", "u_pct"), ("value", "U"), ("value", "half_width"))
        if self.k is not None and self.U is None:
            raise Refusal("k belongs with U; leave it out", place="k")
        if self.readings is not None:
            if self.dof is not None or self.distribution not in (None, "t"):
                raise Refusal("n readings are drawn from t with n − 1 degrees of freedom; give neither of those")
        elif self.distribution == "t" and self.dof is None:
            raise Refusal("the t distribution needs its degrees of freedom", place="dof")
        if self.half_width is not None and self.distribution not in DIVISORS:
            raise Refusal("a half-width needs one of {known}", place="distribution", known=", ".join(DIVISORS))
        if self.u_pct and self.value == 0:
            raise Refusal("a relative uncertainty means nothing at a level of zero", place="u_pct")
        return self

    def quantity(self) -> Quantity:
        if self.readings is not None:
            return from_readings(self.name, self.readings)
        value, distribution, u = self.value or 0.0, self.distribution or "normal", self.u or 0.0
        if self.u_pct:
            u = self.u_pct * abs(value) / 100
        elif self.U:
            u = self.U / (self.k or 2)
        elif self.half_width:
            u = self.half_width / DIVISORS[distribution]
        return Quantity(self.name, value, u, distribution, self.dof)


def _triple(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise Refusal("a correlation is a list of two names and a coefficient")
    return tuple(value)


CorrelationInput = Annotated[tuple[Label, Label, float], BeforeValidator(_triple)]


class EquationInputs(Inputs):
    equation: str
    inputs: Annotated[list[QuantityInputs], Field(max_length=MOST_INPUTS)]
    correlations: Annotated[list[CorrelationInput], Field(max_length=MOST_INPUTS**2)] = []
    unit: Label | None = None
    coverage: CoverageInput = "codex"
    probability: Probability = 0.95
    monte_carlo: MonteCarloInputs | None = None


def _equation(given: EquationInputs) -> Propagated:
    quantities = [each.quantity() for each in given.inputs]
    run = given.monte_carlo.run() if given.monte_carlo else None
    found = propagate(given.equation, quantities, given.correlations, given.coverage, given.probability, run)
    if equal := [
        each.name for each, known in zip(given.inputs, quantities, strict=True) if each.readings and not known.u
    ]:
        notice = Notice(
            "no_spread", "The readings of {names} are all equal. Add the resolution as an input.", names=equal
        )
        found.warnings.append(notice)
    return found


PROCEDURES = [
    Procedure(
        name="equation",
        title=Phrase("Measurement equation"),
        source="JCGM 100 (GUM), section 5 and annex G; JCGM 101, sections 7 and 8",
        formulas=[
            Phrase(
                "u² = Σ cᵢ²uᵢ² + 2 Σ cᵢcⱼuᵢuⱼrᵢⱼ, where each sensitivity c is the equation's exact derivative by that "
                "input."
            ),
            Phrase(
                "Monte Carlo draws each input from its distribution, and its 95 % interval checks the linear one or "
                "replaces it."
            ),
        ],
        inputs=EquationInputs,
        calculate=_equation,
    )
]
