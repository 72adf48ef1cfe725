"""The catalogue entry for a result against limits."""

from typing import Annotated, Literal

from pydantic import Field

from uncertainty.metrology.conformity import Conformity, Limits, Rule, conformity
from uncertainty.metrology.spread import Factor, Interval, Relative, Spread, exact, symmetric
from uncertainty.phrases import Phrase, Refusal
from uncertainty.procedures.entry import Procedure
from uncertainty.procedures.inputs import Inputs, NonNegative, Number, Positive


class ConformityInputs(Inputs):
    value: Number
    U: Positive | None = None
    U_pct: Positive | None = None
    factor: Annotated[Number, Field(gt=1)] | None = None
    interval_lower: Number | None = None
    interval_upper: Number | None = None
    k: Positive = 2.0
    dof: Positive | None = None
    lower_limit: Number | None = None
    upper_limit: Number | None = None
    rule: Rule
    strict: bool = False
    guard_factor: NonNegative | None = None
    guard_probability: Annotated[float, Field(ge=0.5, lt=1)] | None = None
    uncertainty_at: Literal["result", "limit"] = "result"


def _spread(given: ConformityInputs) -> Spread:
    given.one_of(("U",), ("U_pct",), ("factor",), ("interval_lower", "interval_upper"))
    if given.U is not None:
        return symmetric(given.U)
    if given.U_pct is not None:
        return Relative(given.U_pct)
    if given.factor is not None:
        if given.value <= 0:
            raise Refusal("an uncertainty factor needs a result above zero", place="value")
        return Factor(given.factor)
    assert given.interval_lower is not None and given.interval_upper is not None
    low, value, high = exact(given.interval_lower), exact(given.value), exact(given.interval_upper)
    if not low < value < high:
        raise Refusal("the result must lie inside its interval", place="value")
    return Interval(float(value - low), float(high - value))


def _conformity(given: ConformityInputs) -> Conformity:
    if given.guard_factor is not None and given.guard_probability is not None:
        raise Refusal("give the guard band as a factor or as a probability, not both", place="guard_probability")
    guard_factor = 1.0 if given.guard_factor is None else given.guard_factor
    limits = Limits(
        given.rule, given.lower_limit, given.upper_limit, given.strict, guard_factor, given.guard_probability
    )
    spread = _spread(given)
    at_limits: dict[int, Spread] | None = None
    if isinstance(spread, Relative):
        levels = {"value": given.value}
        if given.uncertainty_at == "limit":
            levels = {"lower_limit" if side < 0 else "upper_limit": limit for side, limit in limits.sides().items()}
            at_limits = {side: spread.at(limit) for side, limit in limits.sides().items()}
        for name, level in levels.items():
            if level == 0:
                raise Refusal("a relative uncertainty means nothing at a level of zero", place=name)
    return conformity(given.value, spread, limits, given.k, given.dof, at_limits)


PROCEDURES = [
    Procedure(
        name="conformity",
        title=Phrase("A result against limits"),
        source="ILAC G8:09/2019; JCGM 106:2012; Codex CXG 59",
        inputs=ConformityInputs,
        calculate=_conformity,
    )
]
