"""Calculating an equation budget into its content."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from uncertainty.budgeting.checks import above_target
from uncertainty.budgeting.content import Content
from uncertainty.budgeting.equations.definition import LINEAR, Definition, Input
from uncertainty.budgeting.equations.known import Found, Known, stated
from uncertainty.budgeting.equations.simulation import Problem
from uncertainty.budgeting.equations.sources import OF_SAMPLING, RECOVERY, Sources
from uncertainty.budgeting.estimate import Concern
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.ranges import holds
from uncertainty.budgeting.scores import about_rounds
from uncertainty.metrology.calibration import Line
from uncertainty.metrology.distributions import t_quantile
from uncertainty.metrology.equations.propagation import Propagated, ignored_dof
from uncertainty.metrology.monte_carlo import LIGHT_WORK
from uncertainty.metrology.numbers import per_cent
from uncertainty.models import Budget, Category, Measurand
from uncertainty.phrases import Notice, Phrase, Refusal, verbatim


@dataclass(frozen=True)
class _Row:
    given: Input
    found: Found | None
    problem: Phrase | None = None


def problem_of(content: Content, typed: Mapping[str, Sequence[float]] | None = None) -> Problem:
    """From the content alone, so that a version needs nothing else. `typed` holds one sample's own inputs."""
    equation = content["equation"]
    quantities = tuple(
        Known(**each["known"]).quantity(each["symbol"], (typed or {}).get(each["symbol"], ()))
        for each in content["components"]
    )
    correlations = tuple((each["first"], each["second"], float(each["r"])) for each in equation["correlations"])
    return Problem(equation["text"], quantities, correlations, equation["trials"], equation["seed"])


def calculate(budget: Budget, evidence: Evidence, content: Content) -> list[Concern]:
    definition, edit = Definition.from_json(budget.equation), ("equation_edit", budget.pk)
    links = [each.link for each in definition.inputs if each.link]
    sources = Sources(evidence, links)
    rows = [_row(given, sources) for given in definition.inputs]
    content["draws_on"] = sorted(
        {link.measurand for link in links if link.type == "budget" or link.measurand != budget.measurand_id}
    )
    content["components"] = [_described(row) for row in rows]
    content["per_sample"] = [_asked(row) for row in rows if row.given.per_sample]
    content["equation"] = {name: getattr(definition, name) for name in ("text", "trials", "seed", "interval")} | {
        "correlations": [{"first": first, "second": second, "r": r} for first, second, r in definition.correlations],
        "linear": None,
        "monte_carlo": None,
    }
    concerns = [each for row in rows for each in _concerns_of(row, edit)]
    if not all(row.found for row in rows):
        return concerns
    problem = problem_of(content)
    try:
        linear = problem.linear(content["coverage"])
    except Refusal as refusal:
        notice = Notice("no_result", "U cannot be calculated: {cause}.", cause=refusal.cause)
        return [*concerns, Concern(notice, blocks=True, cure=edit)]

    simulation = budget.simulation if budget.simulation.get("key") == problem.key else None
    _add_linear(content, linear)
    content["equation"]["monte_carlo"] = simulation
    if simulation is None:
        content["not_ready"] = Phrase("run Monte Carlo on the present figures first, on the budget's page").to_json()
    if linear.u or (simulation and definition.interval != LINEAR):
        content["result"] = _result(content, linear, definition.scale)
    concerns += [Concern(notice, cure=edit) for notice in _warnings(content, linear, problem, rows)]
    concerns += [Concern(notice, blocks=True, cure=edit) for notice in _obstacles(content, problem)]
    concerns += about_rounds(budget, evidence, content) if content["result"] else []
    if simulation is None and definition.interval != LINEAR:
        notice = Notice(
            "simulation_due",
            "The Monte Carlo interval is the one to report, but the inputs have moved since it was last run. "
            "Until it is run again, the figures shown are the linear ones.",
        )
        concerns.append(Concern(notice, blocks=True))
    return concerns


def _row(given: Input, sources: Sources) -> _Row:
    try:
        found = sources.read(given) if given.link else stated(given)
        found.known.quantity(given.name)
    except Refusal as refusal:
        return _Row(given, None, refusal.cause)
    if found.known.line and Line(**found.known.line).predict(found.known.responses).extrapolated:
        notice = Notice(
            "extrapolation", "Its responses lie outside the standards, where the line is not known to hold."
        )
        found.concerns.append(Concern(notice))
    return _Row(given, found)


def _concerns_of(row: _Row, edit: tuple[str, int]) -> list[Concern]:
    name = row.given.name
    if row.found is None:
        notice = Notice("input_failed", "The input {name} cannot be used: {cause}.", name=name, cause=row.problem)
        return [Concern(notice, blocks=True, cure=edit)]
    return [each.about(name) for each in row.found.concerns]


def _described(row: _Row) -> Content:
    given, found = row.given, row.found
    return {
        "id": given.name,
        "kind": f"input_{given.kind}",
        "symbol": given.name,
        "name": verbatim(f"{given.name}: {given.label}" if given.label else given.name).to_json(),
        "label": given.label,
        "unit": given.unit,
        "category": Category.SAMPLING.value if given.link and given.link.aspect in OF_SAMPLING else given.category,
        "justification": given.note,
        "per_sample": given.per_sample,
        "readings": given.readings,
        "problem": row.problem and row.problem.to_json(),
        "source": found and found.source,
        "roots": found.roots if found else [],
        "effects": [str(each) for each in found.effects] if found else [],
        "steps": [each.to_json() for each in found.basis] if found else [],
        "known": found and vars(found.known),
    }


def _asked(row: _Row) -> Content:
    given, on_line = row.given, bool(row.found and row.found.known.line)
    return {"name": given.name, "label": given.label, "unit": "" if on_line else given.unit, "several": on_line}


def _add_linear(content: Content, linear: Propagated) -> None:
    """A component's `u` is its contribution, in the result's unit, as in any other budget."""
    for component, each in zip(content["components"], linear.inputs, strict=True):
        component |= {
            name: getattr(each, name) for name in ("value", "distribution", "dof", "sensitivity", "share_pct")
        }
        component |= {"u_input": each.u, "u": each.contribution, "u_pct": per_cent(each.contribution, linear.value)}
    for described, pair in zip(content["equation"]["correlations"], linear.correlations, strict=True):
        described["share_pct"] = pair.share_pct
    figures = ("value", "u", "dof", "k", "U", "coverage_pct", "correlation_share_pct")
    content["equation"]["linear"] = {name: getattr(linear, name) for name in figures} | {
        "interval": [linear.value - linear.U, linear.value + linear.U],
        "intermediates": [[name, value] for name, value in linear.intermediates.items()],
    }


def figures_of(linear: Propagated, simulation: Content | None, interval: str) -> dict[str, Any]:
    """What is reported. For a Monte Carlo interval, U is its wider side."""
    if simulation is None or interval == LINEAR:
        return {name: getattr(linear, name) for name in ("u", "U", "k", "dof", "coverage_pct")} | {"interval": None}
    low, high = simulation[interval]
    probability = simulation["probability"]
    # Heavy tails leave no standard deviation; the scale of a t with the same interval stands in for it.
    u = simulation["u"] or (high - low) / 2 / t_quantile((1 + probability) / 2, linear.dof)
    U = max(high - linear.value, linear.value - low)
    k = U / u if u else linear.k
    return {"u": u, "U": U, "k": k, "dof": linear.dof, "coverage_pct": 100 * probability, "interval": [low, high]}


def _result(content: Content, linear: Propagated, scale: str) -> Content | None:
    equation, unit, value = content["equation"], content["measurand"]["unit"], linear.value
    result = figures_of(linear, equation["monte_carlo"], equation["interval"])
    if not result["u"]:
        return None
    relative = scale == "relative" and value != 0
    u_pct = per_cent(result["u"], value)
    result |= {
        "level": value,
        "u_pct": u_pct,
        "U_pct": per_cent(result["U"], value),
        "form": "mixed" if content["per_sample"] else "relative" if relative else "absolute",
        "absolute_part": 0.0 if relative else result["u"],
        "relative_part_pct": u_pct if relative else 0.0,
        "correction_factor": None,
        "includes_sampling": any(each["category"] == Category.SAMPLING and each["u"] for each in content["components"]),
    }
    if result["interval"]:
        sides = {"plus": signed(result["interval"][1] - value), "minus": signed(result["interval"][0] - value)}
        result["headline"] = Phrase(
            "{plus} / {minus} {unit} at {level:4} {unit}", unit=unit, level=value, **sides
        ).to_json()
        result["coverage_sentence"] = interval_sentence(equation).to_json()
    return result


def signed(side: float) -> Phrase:
    return Phrase("+{size}", size=side) if side > 0 else Phrase("−{size}", size=-side)


def interval_sentence(equation: Content) -> Phrase:
    if equation["interval"] == "shortest":
        return Phrase("It is the shortest 95 % interval of {count} Monte Carlo trials.", count=equation["trials"])
    return Phrase("It is the central 95 % interval of {count} Monte Carlo trials.", count=equation["trials"])


def _warnings(content: Content, linear: Propagated, problem: Problem, rows: list[_Row]) -> Iterator[Notice]:
    equation, measurand, result = content["equation"], content["measurand"], content["result"] or {}
    simulated = [Notice.from_json(each) for each in (equation["monte_carlo"] or {}).get("warnings", [])]
    for notice in (*linear.warnings, *simulated, *ignored_dof(problem.quantities)):
        # Those two advise going by Monte Carlo.
        if not (result.get("interval") and notice.code in ("nonlinear", "linear_not_confirmed")):
            yield notice
    yield from _shared_sources(rows, problem)
    if not holds(content["range"], linear.value):
        yield Notice(
            "value_outside_range",
            "The equation gives {value:4} {unit}, outside the budget's range. Check the inputs' units, and the range.",
            value=linear.value,
            unit=measurand["unit"],
        )
    if not measurand["corrected"] and any(map(_is_recovery, rows)):
        yield Notice(
            "recovery_in_equation",
            "The equation has a recovery, but the measurand's results are described as not corrected. Make them agree.",
        )
    if measurand["refers_to"] == Measurand.RefersTo.LOT and result and not result["includes_sampling"]:
        yield Notice("no_sampling", "Results refer to a lot or site, but U leaves out sampling. Add an input for it.")
    yield from above_target(content)


def _is_recovery(row: _Row) -> bool:
    link = row.given.link
    return link.aspect == RECOVERY if link else row.given.name.casefold() in ("rec", "recovery")


def _shared_sources(rows: list[_Row], problem: Problem) -> Iterator[Notice]:
    settled = {frozenset(pair[:2]) for pair in problem.correlations}
    roots = {row.given.name: set(row.found.roots) for row in rows if row.found and row.found.roots}
    pairs = [
        Phrase("{first} and {second}", first=first, second=second)
        for first, second in combinations(roots, 2)
        if roots[first] & roots[second] and frozenset((first, second)) not in settled
    ]
    if pairs:
        yield Notice(
            "shared_source",
            "These inputs share a source, so they are correlated, and U takes them as independent: {pairs:; }. "
            "State their correlation coefficient; 0 records that you judge it negligible.",
            pairs=pairs[:20],
        )


def _obstacles(content: Content, problem: Problem) -> Iterator[Notice]:
    equation = content["equation"]
    if content["result"] is None:
        yield Notice(
            "no_result",
            "The linear u is zero, and no measurement is free of uncertainty. Describe the inputs' uncertainties; "
            "or, where the equation is flat at these values, report the Monte Carlo interval.",
        )
    if equation["interval"] != LINEAR and content["per_sample"] and problem.work > LIGHT_WORK:
        yield Notice(
            "simulation_too_long",
            "Each sample's interval is simulated when it is reported, which would take too long. "
            "Use at most {count} trials.",
            count=problem.within(LIGHT_WORK).trials,
        )
