"""The law of propagation of uncertainty (GUM 5.1 and 5.2), with Monte Carlo beside it where that is asked for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from uncertainty.metrology.coverage import Coverage, coverage_factor, coverage_pct, welch_satterthwaite
from uncertainty.metrology.equations.curvature import second_order_variance
from uncertainty.metrology.equations.derivatives import evaluate, sensitivities
from uncertainty.metrology.equations.parser import Equation, parse
from uncertainty.metrology.equations.quantities import Correlation, LinkedSet, Quantity, linked_sets
from uncertainty.metrology.equations.tokens import Mistake
from uncertainty.metrology.equations.trials import Trials
from uncertainty.metrology.monte_carlo import Linear, Run, Simulation, simulate
from uncertainty.phrases import Notice, Phrase, Refusal

NONLINEAR_CHANGE = 0.05
_ROUNDING_NOISE = 1e-15


@dataclass(slots=True)
class Contribution:
    name: str
    value: float
    u: float
    distribution: str
    dof: float | None
    sensitivity: float | None
    contribution: float
    share_pct: float | None


@dataclass(slots=True)
class CorrelationShare:
    first: str
    second: str
    r: float
    share_pct: float | None


@dataclass
class Propagated:
    value: float
    u: float
    dof: float | None
    k: float
    U: float
    coverage_pct: float
    inputs: list[Contribution]
    correlations: list[CorrelationShare]
    correlation_share_pct: float | None
    u_second_order: float | None
    intermediates: dict[str, float]
    monte_carlo: Simulation | None
    warnings: list[Notice]


def propagate(
    text: str,
    quantities: Sequence[Quantity],
    correlations: Sequence[Correlation] = (),
    coverage: Coverage = "codex",
    probability: float = 0.95,
    run: Run | None = None,
) -> Propagated:
    """u² = Σᵢ Σⱼ cᵢ·cⱼ·uᵢ·uⱼ·rᵢⱼ, the sensitivities c being the exact derivatives.

    >>> propagate("a*b", [Quantity("a", 2, 0.1), Quantity("b", 3, 0.2)]).u
    0.5
    """
    equation = parse(text)
    _require_own_names(equation, quantities)
    sets = linked_sets(quantities, correlations)
    uncertainties = {each.name: each.u for each in quantities if each.u}
    values = evaluate(equation, {each.name: each.value for each in quantities})
    slopes = sensitivities(equation, values, uncertainties)
    signed = [(slopes.get(each.name) or 0.0) * each.u for each in quantities]
    terms = _independent_terms(signed, sets)
    u = math.hypot(*(size for size, _ in terms))
    if not u < 1e150:
        raise Refusal("the uncertainty is too large to calculate with", place="equation")
    dof = _effective_dof(terms, [each.dof for each in quantities])
    k = coverage_factor(dof, coverage, probability)

    added = second_order_variance(equation, values, uncertainties)
    u_second_order = None if added is None or u * u + added < 0 else math.sqrt(u * u + added)
    # What floating point alone could move the result by.
    reach = sum(abs(slopes.get(each.name) or 0) * (abs(each.value) + each.u) for each in quantities if each.u)
    noise = _ROUNDING_NOISE * min(abs(values[-1]) + reach, 1e300)
    warnings = _unused(equation, quantities) + _mixed_dof(quantities, sets)
    if u_second_order is None or abs(u_second_order - u) > NONLINEAR_CHANGE * u + noise:
        warnings.append(_nonlinear(u, u_second_order))

    simulation = None
    if run:
        drawn = [each for each in quantities if each.u and equation.names.get(each.name) in equation.needed]
        t_dof = _effective_dof(terms, [each.dof if each.distribution == "t" else None for each in quantities])
        heavy_tails = any(each.distribution == "t" and (each.dof or math.inf) <= 2 for each in drawn)
        linear = Linear(values[-1], u, t_dof, noise)
        simulation = simulate(Trials(equation, values, quantities, sets), run, probability, linear, heavy_tails)
        warnings += ignored_dof(drawn) + simulation.warnings

    shares = _correlation_shares(quantities, correlations, signed, u)
    return Propagated(
        value=values[-1] + 0.0,
        u=u,
        dof=dof,
        k=k,
        U=k * u,
        coverage_pct=coverage_pct(k, dof),
        inputs=[
            Contribution(*each, slopes.get(each.name, 0.0), abs(size), 100 * (size / u) ** 2 if u else None)
            for each, size in zip(quantities, signed, strict=True)
        ],
        correlations=shares,
        correlation_share_pct=math.fsum(each.share_pct or 0 for each in shares) if u else None,
        u_second_order=u_second_order,
        intermediates={line.name: values[line.step] for line in equation.lines[:-1] if line.name},
        monte_carlo=simulation,
        warnings=warnings,
    )


def _require_own_names(equation: Equation, quantities: Sequence[Quantity]) -> None:
    names: set[str] = set()
    for number, each in enumerate(quantities):
        if each.name in names:
            raise Refusal("two inputs are named “{name}”", place=("inputs", number, "name"), name=each.name)
        names.add(each.name)
    for line in equation.lines:
        if line.name in names:
            at = equation.steps[line.step].token._replace(column=1)
            raise Mistake(at, Phrase("“{name}” is an input, so no line can define it", name=line.name))


def _independent_terms(signed: list[float], sets: list[LinkedSet]) -> list[tuple[float, list[int]]]:
    """The standard uncertainty from each lone input and each linked set, with the inputs that it comes from."""
    linked = {member for each in sets for member in each.members}
    terms = [(abs(size), [index]) for index, size in enumerate(signed) if index not in linked]
    for each in sets:
        own = [signed[member] for member in each.members]
        size = math.hypot(*(each.root @ np.array(own)).tolist())
        terms.append((0.0 if size < 1e-14 * math.hypot(*own) else size, each.members))
    return terms


def _effective_dof(terms: list[tuple[float, list[int]]], dofs: list[float | None]) -> float | None:
    return welch_satterthwaite(
        (size, min(filter(None, [dofs[member] for member in members]), default=None)) for size, members in terms
    )


def _correlation_shares(
    quantities: Sequence[Quantity], correlations: Sequence[Correlation], signed: list[float], u: float
) -> list[CorrelationShare]:
    if not correlations:
        return []
    sizes = {each.name: size for each, size in zip(quantities, signed, strict=True)}
    pairs = {frozenset((first, second)): (first, second, r) for first, second, r in correlations}
    return [
        CorrelationShare(first, second, r, 200 * r * (sizes[first] / u) * (sizes[second] / u) + 0.0 if u else None)
        for first, second, r in pairs.values()
    ]


def _unused(equation: Equation, quantities: Sequence[Quantity]) -> list[Notice]:
    names = [each.name for each in quantities if equation.names.get(each.name) not in equation.needed]
    names += [line.name for line in equation.lines if line.name and line.step not in equation.needed]
    if not names:
        return []
    return [Notice("unused_name", "The result does not use {names}. Check the equation's last line.", names=names)]


def _mixed_dof(quantities: Sequence[Quantity], sets: list[LinkedSet]) -> list[Notice]:
    return [
        Notice(
            "correlated_dof",
            "The correlated inputs {names} differ in their degrees of freedom. They count as one term with the "
            "smallest, which errs on the safe side.",
            names=[quantities[member].name for member in each.members],
        )
        for each in sets
        if len({quantities[member].dof for member in each.members}) > 1
    ]


def _nonlinear(u: float, u_second_order: float | None) -> Notice:
    if u_second_order is None:
        return Notice("nonlinear", "The equation is too curved here for the linear result. Go by Monte Carlo.")
    return Notice(
        "nonlinear",
        "The equation is curved here: second-order terms would take u from {u} to {second}. Go by Monte Carlo.",
        u=u,
        second=u_second_order,
    )


def ignored_dof(drawn: Sequence[Quantity]) -> list[Notice]:
    if not (names := [each.name for each in drawn if each.u and each.dof and each.distribution != "t"]):
        return []
    return [
        Notice(
            "dof_not_simulated",
            "Monte Carlo ignores the degrees of freedom of {names}: they matter only for an input drawn from t.",
            names=names,
        )
    ]
