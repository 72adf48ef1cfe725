"""A budget's lines: each component with its estimate, and its description in the content."""

from dataclasses import dataclass, replace
from typing import Any

from uncertainty.budgeting.estimate import Concern, Effect, Estimate
from uncertainty.budgeting.evidence import Evidence, Source, name_of
from uncertainty.budgeting.kinds import KINDS
from uncertainty.budgeting.routes import DEFAULT
from uncertainty.models import Budget, Category, Component, QCSeries
from uncertainty.phrases import Notice, Phrase, Refusal, verbatim


@dataclass(frozen=True)
class Line:
    """A component with its outcome: an estimate, or the reason why there is none."""

    component: Component
    name: Phrase
    estimate: Estimate | None
    problem: Phrase | None = None
    evidence_only: bool = False
    """It supports the budget, and adds nothing to U."""

    def covers(self, effect: Effect) -> bool:
        return self.estimate is not None and effect in self.estimate.effects


def lines_of(budget: Budget, evidence: Evidence) -> list[Line]:
    components = [
        each for each in evidence.components[budget.pk] if not each.retired and KINDS[each.kind].suits(budget)
    ]
    components.sort(key=lambda each: (not KINDS[each.kind].route, each.category == Category.BIAS))
    lines = [line_of(component, evidence) for component in components]
    # The default stands for the analysis.
    return lines if budget.route == DEFAULT else _with_repeatability(lines, evidence)


def _comes_on_top(line: Line, evidence: Evidence) -> bool:
    """A blank, or the budget of something else such as a stock solution, says nothing about a sample's analysis."""
    source = evidence.source_of(line.component)
    is_of_another = isinstance(source, Budget) and source.measurand.key != evidence.measurand.key
    return evidence.is_blank(line.component) or (is_of_another and not KINDS[line.component.kind].route)


def _with_repeatability(lines: list[Line], evidence: Evidence) -> list[Line]:
    """Where nothing covers repeatability, the first component that can supply it does."""
    if not any(line.covers(Effect.REPEATABILITY) and not _comes_on_top(line, evidence) for line in lines):
        for index, line in enumerate(lines):
            if line.estimate and (fuller := line.estimate.with_repeatability):
                fuller = replace(fuller, level=line.estimate.level, concerns=line.estimate.concerns)
                return [*lines[:index], replace(line, estimate=fuller), *lines[index + 1 :]]
    return lines


def as_corrected(lines: list[Line], unit: str) -> list[Line]:
    """The laboratory's own data are as measured, so a correction multiplies their spread along with the result."""
    factors = [line.estimate.correction_factor for line in lines if line.estimate and line.estimate.correction_factor]
    return [times(line, factors[0], unit) if len(factors) == 1 and _is_own(line) else line for line in lines]


def _is_own(line: Line) -> bool:
    return bool(line.component.series_id or line.component.study_id) and not line.covers(Effect.LABORATORY)


def times(line: Line, factor: float, unit: str) -> Line:
    """For results that are multiplied by a factor."""
    estimate = line.estimate
    if estimate is None or (parts := estimate.parts.times(factor)) == estimate.parts:
        return line
    step = Phrase(
        "The correction for recovery multiplies the spread in {unit} by {factor:4}.", unit=unit, factor=factor
    )
    of_means = estimate.parts_of_means and estimate.parts_of_means.times(factor)
    scaled = replace(estimate, parts=parts, parts_of_means=of_means, steps=[*estimate.steps, step], scaled_by=factor)
    return replace(line, estimate=scaled)


def _is_retired(source: Source, evidence: Evidence) -> bool:
    """Or borrowed from a measurand that is: nobody keeps its data up any more."""
    return source.retired or (source.measurand_id != evidence.measurand.pk and source.measurand.retired)


def line_of(component: Component, evidence: Evidence) -> Line:
    kind, source = KINDS[component.kind], evidence.source_of(component)
    name = verbatim(component.name) if component.name else kind.title
    if source is not None and _is_retired(source, evidence):
        return Line(
            component, name, None, Phrase("“{source}” is retired; remove this component", source=name_of(source))
        )
    if source is not None and not kind.accepts(source):
        problem = Phrase(
            "“{source}” is no longer of the kind that it needs; remove this component", source=name_of(source)
        )
        return Line(component, name, None, problem)
    try:
        estimate = kind.estimate(component, evidence)
    except Refusal as refusal:
        return Line(component, name, None, refusal.cause)
    if component.study_id:
        study = evidence.study_of(component)
        estimate.level = estimate.level if study.level is None else study.level
        estimate.concerns += [Concern(Notice.from_json(each), cure=("study", study.pk)) for each in study.warnings]
        if study.left_out:
            estimate.steps.append(
                Phrase("Rows left out of the study, with a reason: {count}", count=len(study.left_out))
            )
    return Line(component, name, estimate, evidence_only=estimate.evidence_only)


def concerns_of(line: Line, budget: Budget) -> list[Concern]:
    if line.estimate is None:
        notice = Notice("component_failed", "{name} is missing from U: {cause}.", name=line.name, cause=line.problem)
        of_route = KINDS[line.component.kind].route
        cure = ("budget_route", budget.pk) if of_route else ("component_edit", line.component.pk)
        return [Concern(notice, blocks=True, cure=cure)]
    return [each.about(line.name) for each in line.estimate.concerns]


def described(line: Line, evidence: Evidence) -> dict[str, Any]:
    component, estimate, source = line.component, line.estimate, evidence.source_of(line.component)
    found: dict[str, Any] = {
        "id": component.pk,
        "kind": component.kind,
        "name": line.name.to_json(),
        "category": str(component.category),
        "justification": component.justification,
        "source": None,
        "problem": line.problem and line.problem.to_json(),
        "parts": None,
        "evidence_only": line.evidence_only,
    }
    if isinstance(source, QCSeries):
        summary = evidence.results_of(component).summary() | {"period": period_text(component).to_json()}
        found["source"] = {"type": "series", "id": source.pk, "name": source.name} | summary
    elif isinstance(source, Budget):
        found["source"] = {"type": "budget", "id": source.pk, "name": name_of(source)}
        found["roots"] = sorted({root for each in source.live.get("components", ()) for root in roots_of(each)})
    elif source is not None:
        found["source"] = {"type": "study", "id": source.pk, "name": source.title, "edition": source.edition}
    if estimate:
        found |= {
            "parts": estimate.parts.to_json(),
            "parts_of_means": estimate.parts_of_means and estimate.parts_of_means.to_json(),
            "effects": [str(effect) for effect in estimate.effects],
            "steps": [step.to_json() for step in estimate.steps],
            "level": estimate.level,
            "correction_factor": estimate.correction_factor,
            "logarithmic": estimate.logarithmic,
            "bias": estimate.bias and dict(vars(estimate.bias)),
        }
        if estimate.scaled_by:
            found["scaled_by"] = estimate.scaled_by
        if estimate.adds_to:
            found["adds_to"] = str(estimate.adds_to)
        if estimate.studies:
            found["studies"] = [
                {"id": each.pk, "name": each.title, "edition": each.edition} for each in estimate.studies
            ]
    return found


def roots_of(component: dict[str, Any]) -> list[str]:
    """All the records that a described component rests on, at any depth, such as "study:3"."""
    source = component.get("source")
    return [*component.get("roots", ()), *([f"{source['type']}:{source['id']}"] if source else [])]


def period_text(component: Component) -> Phrase:
    if component.period == Component.Period.MONTHS:
        return Phrase("the last {months} months up to the newest result", months=component.months)
    if component.period == Component.Period.DATES:
        return Phrase("{first} to {last}", first=component.first_date or "…", last=component.last_date or "…")
    return Phrase("all results")
