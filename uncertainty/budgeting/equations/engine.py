"""An equation budget's frozen data, and the statements that it gives."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from uncertainty.budgeting.content import Content
from uncertainty.budgeting.engines import EQUATION, Engine
from uncertainty.budgeting.equations.content import calculate, figures_of, interval_sentence, problem_of
from uncertainty.budgeting.equations.definition import LINEAR, Definition
from uncertainty.budgeting.equations.simulation import Problem, simulated
from uncertainty.budgeting.equations.sources import Sources, period_of
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.frozen import describe_budget
from uncertainty.budgeting.reporting import Measured, OutsideRange, Reported, Spread, state
from uncertainty.budgeting.series_data import describe_series
from uncertainty.budgeting.study_data import describe_study
from uncertainty.metrology.calibration import Line
from uncertainty.metrology.equations.propagation import Propagated
from uncertainty.metrology.monte_carlo import LIGHT_WORK
from uncertainty.metrology.numbers import computed
from uncertainty.metrology.units import same_unit
from uncertainty.models import Budget, Laboratory, Study
from uncertainty.phrases import Phrase, Refusal


def data(budget: Budget, evidence: Evidence, content: Content) -> list[Content]:
    inputs = Definition.from_json(budget.equation).inputs
    sources, entries = Sources(evidence, [each.link for each in inputs if each.link]), list[Content]()
    for given, component in zip(inputs, content["components"], strict=True):
        if not (given.link and component["source"]):
            continue
        source = sources.record(given.link)
        if isinstance(source, Budget):
            entry = describe_budget(source)
        else:
            owner = sources.evidence[given.link.measurand]
            if isinstance(source, Study):
                entry = describe_study(source) | {"unit": owner.measurand.unit}
            else:
                entry = describe_series(owner.results_of(period_of(given, source)), owner.measurand.unit)
        if entry not in entries:
            entries.append(entry)
        component["data"] = entries.index(entry)
    content["definition"] = budget.equation
    return entries


def report(content: Content, measured: Measured, laboratory: Laboratory) -> Reported:
    if measured.samples > 1:
        raise Refusal("an equation's budget is for one sample at a time")
    if content["per_sample"]:
        _require_plain_inputs(measured, content["measurand"]["unit"])
        return _from_inputs(content, measured.inputs, laboratory)
    if not measured.values:
        raise Refusal("this budget needs the measured result", place="values")
    value, count = measured.mean_in(content["measurand"]["unit"]), measured.replicates
    sentences = _notes(content, content["result"]["interval"] is not None)
    if count > 1:
        sentences.append(Phrase("The result is the mean of {count} replicates; U takes no credit for it.", count=count))
    return state(content, value, lambda: spread_at(content, value), laboratory, sentences)


def _require_plain_inputs(measured: Measured, unit: str) -> None:
    """The equation takes its inputs as they are, so it would pass over a unit, and correct a second time."""
    if measured.already_corrected:
        raise Refusal("an equation's inputs cannot be already corrected; enter them as measured", place="corrected")
    if not same_unit(measured.unit, unit):
        raise Refusal("its equation converts no input, and gives {unit}; leave the unit empty", place="unit", unit=unit)


def _notes(content: Content, is_simulated: bool) -> list[Phrase]:
    sentences = [interval_sentence(content["equation"])] if is_simulated else []
    if content["measurand"]["corrected"]:
        sentences.append(Phrase("The result is that of the method's equation, which corrects for recovery."))
    return sentences


def spread_at(content: Content, value: float) -> Spread:
    """The budget's uncertainty, at another level than its own."""
    if content["per_sample"]:
        raise Refusal("this budget needs the sample's {name}", name=content["per_sample"][0]["name"])
    result = content["result"]
    ratio = value / result["level"] if result["form"] == "relative" else 1.0
    if ratio == 0:
        raise Refusal("a relative uncertainty means nothing at a level of zero")
    interval = None
    if result["interval"]:
        low, high = sorted(value + ratio * (end - result["level"]) for end in result["interval"])
        interval = (low, high)
    return Spread(abs(ratio) * result["U"], result["k"], result["dof"], result["coverage_pct"], interval)


def _from_inputs(content: Content, inputs: Mapping[str, Sequence[float]], laboratory: Laboratory) -> Reported:
    own = {}
    for asked in content["per_sample"]:
        name = asked["name"]
        own[name] = inputs.get(name, ())
        if not own[name]:
            raise Refusal("this budget needs the sample's {name}", place=("inputs", name), name=name)
        if len(own[name]) > 1 and not asked["several"]:
            raise Refusal("give one value for {name}", place=("inputs", name), name=name)
    problem, equation = problem_of(content, own), content["equation"]
    linear = problem.linear(content["coverage"])
    sentences = _notes(content, False)

    def spread() -> Spread:
        # Not before the LOQ has been applied: a blank sample lies below the lowest standard.
        _require_within_standards(content, own)
        return _spread(problem, linear, equation["interval"])

    reported = state(
        content, float(computed(linear.value)) if _is_coarse(linear) else linear.value, spread, laboratory, sentences
    )
    if reported.spread and reported.spread.interval:
        reported.sentences.insert(1, interval_sentence(equation))
        if share := _simulated(problem)["undefined_pct"]:
            reported.sentences.insert(2, Phrase("{share} % of them had no value, and were left out.", share=share))
    elif reported.spread and any(each.code == "nonlinear" for each in linear.warnings):
        reported.sentences.append(Phrase("The equation is curved at these values, so this linear U is approximate."))
    return reported


def _is_coarse(linear: Propagated) -> bool:
    """Whether the noise beyond 12 digits can go, so that a result on a limit is inside it."""
    return linear.u == 0 or linear.u > 1e-10 * abs(linear.value)


def _require_within_standards(content: Content, own: Mapping[str, Sequence[float]]) -> None:
    for each in content["components"]:
        name, line = each["symbol"], each["known"]["line"]
        if line and name in own and (found := Line(**line).predict(own[name])).extrapolated:
            raise OutsideRange(
                "{name} reads {value:4}, outside the standards ({low:typed} to {high:typed}), so it has no U",
                place=("inputs", name),
                name=name,
                value=found.value,
                low=line["lowest"],
                high=line["highest"],
            )


@lru_cache(maxsize=256)
def _simulated(problem: Problem) -> Content:
    """Remembered, because a report is previewed before it is issued."""
    if problem.work > LIGHT_WORK:
        raise Refusal("the budget has too many trials to simulate for each sample")
    return simulated(problem)


def _spread(problem: Problem, linear: Propagated, interval: str) -> Spread:
    found = figures_of(linear, None if interval == LINEAR else _simulated(problem), interval)
    ends = found["interval"] and tuple(found["interval"])
    return Spread(found["U"], found["k"], found["dof"], found["coverage_pct"], ends)


BUDGET_ENGINES = {
    EQUATION: Engine(
        calculate, data, report, spread_at, lambda budget: Definition.from_json(budget.equation).linked_budgets()
    )
}
