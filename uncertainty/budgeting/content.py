"""Calculating a budget into its content: plain JSON, from which pages, prints and statements are all made."""

import math
from dataclasses import replace
from typing import Any

from uncertainty.budgeting.checks import Line, concerns_about
from uncertainty.budgeting.engines import ENGINES
from uncertainty.budgeting.estimate import Concern, Effect, term_of
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.kinds import KINDS
from uncertainty.metrology.budget import Combined, uncertainty_factor
from uncertainty.metrology.budget import budget as combine
from uncertainty.models import Budget, Category, Component, Measurand, QCSeries
from uncertainty.phrases import Notice, Phrase, Refusal, verbatim

Content = dict[str, Any]
_MEASURAND_FIELDS = ("id", "analyte", "unit", "refers_to", "corrected", "replicates", "lod", "loq", "target_U_pct")
_METHOD_FIELDS = ("id", "code", "title", "revision", "kind", "nature", "is_example")
_RESULT_FIELDS = (
    "u",
    "u_pct",
    "U",
    "U_pct",
    "k",
    "dof",
    "dof_cautious",
    "coverage_pct",
    "interval_lower",
    "interval_upper",
)


def calculate(budget: Budget, evidence: Evidence) -> Content:
    measurand = evidence.measurand
    content: Content = {
        "method": {name: getattr(measurand.method, name) for name in _METHOD_FIELDS},
        "measurand": {name: getattr(measurand, name) for name in _MEASURAND_FIELDS} | {"matrix": measurand.matrix.name},
        "route": budget.route,
        "range": list(budget.levels),
        "coverage": budget.fixed_k if budget.coverage == Budget.Coverage.FIXED else str(budget.coverage),
        "components": [],
        "result": None,
        "draws_on": [],
    }
    fill = ENGINES[budget.route].calculate if budget.route in ENGINES else _from_components
    concerns = sorted(fill(budget, evidence, content), key=lambda concern: not concern.blocks)
    content["warnings"] = [concern.to_json() for concern in concerns]
    return content


def _from_components(budget: Budget, evidence: Evidence, content: Content) -> list[Concern]:
    components = [component for component in evidence.components[budget.pk] if not component.retired]
    components.sort(key=lambda component: component.category == Category.BIAS)
    lines = _with_repeatability([line_of(component, evidence) for component in components])
    content["components"] = [_described(line, evidence) for line in lines]
    content["draws_on"] = sorted(
        {evidence.budget_of(each).measurand_id for each in components if each.source_budget_id}
    )
    concerns = [*concerns_about(budget, lines, evidence), *(each for line in lines for each in _concerns_of(line))]
    if any(line.estimate for line in lines):
        try:
            concerns += _add_result(content, evidence.measurand, _typical_level(budget, lines))
        except Refusal as refusal:
            notice = Notice("no_result", "U cannot be calculated: {cause}.", cause=refusal.cause)
            concerns.append(Concern(notice, blocks=True, cure=("budget_edit", budget.pk)))
    return concerns


def _with_repeatability(lines: list[Line]) -> list[Line]:
    """Where nothing covers repeatability, the first component that can supply it does."""
    if not any(line.estimate and Effect.REPEATABILITY in line.estimate.effects for line in lines):
        for index, line in enumerate(lines):
            if line.estimate and (fuller := line.estimate.with_repeatability):
                fuller = replace(fuller, level=line.estimate.level, concerns=line.estimate.concerns)
                return [*lines[:index], replace(line, estimate=fuller), *lines[index + 1 :]]
    return lines


def line_of(component: Component, evidence: Evidence) -> Line:
    kind, source = KINDS[component.kind], evidence.source_of(component)
    name = verbatim(component.name) if component.name else kind.title
    if source is not None and source.retired:
        return Line(component, name, None, Phrase("“{source}” is retired; remove this component", source=str(source)))
    try:
        estimate = kind.estimate(component, evidence)
    except Refusal as refusal:
        return Line(component, name, None, refusal.cause)
    if component.study_id:
        study = evidence.study_of(component)
        estimate.level = estimate.level if study.level is None else study.level
        estimate.concerns += [Concern(Notice.from_json(each), cure=("study", study.pk)) for each in study.warnings]
    return Line(component, name, estimate)


def _concerns_of(line: Line) -> list[Concern]:
    if line.estimate is None:
        notice = Notice("component_failed", "{name} is missing from U: {cause}.", name=line.name, cause=line.problem)
        return [Concern(notice, blocks=True, cure=("component_edit", line.component.pk))]
    return [
        replace(each, notice=Notice(each.notice.code, "{name}: {warning}", name=line.name, warning=each.notice))
        for each in line.estimate.concerns
    ]


def _described(line: Line, evidence: Evidence) -> Content:
    component, estimate, source = line.component, line.estimate, evidence.source_of(line.component)
    described: Content = {
        "id": component.pk,
        "kind": component.kind,
        "name": line.name.to_json(),
        "category": str(component.category),
        "justification": component.justification,
        "source": None,
        "problem": line.problem and line.problem.to_json(),
        "parts": None,
    }
    if isinstance(source, QCSeries):
        summary = evidence.results_of(component).summary() | {"period": _period(component).to_json()}
        described["source"] = {"type": "series", "id": source.pk, "name": source.name} | summary
    elif isinstance(source, Budget):
        name = f"{source.measurand.method} · {source.measurand}"
        described["source"] = {"type": "budget", "id": source.pk, "name": name}
    elif source is not None:
        described["source"] = {"type": "study", "id": source.pk, "name": source.title, "edition": source.edition}
    if estimate:
        described |= {
            "parts": vars(estimate.parts) | {"dofs": list(estimate.parts.dofs)},
            "parts_of_means": estimate.parts_of_means and vars(estimate.parts_of_means),
            "effects": [str(effect) for effect in estimate.effects],
            "steps": [step.to_json() for step in estimate.steps],
            "level": estimate.level,
            "correction_factor": estimate.correction_factor,
            "logarithmic": estimate.logarithmic,
        }
    return described


def _period(component: Component) -> Phrase:
    if component.period == Component.Period.MONTHS:
        return Phrase("the last {months} months up to the newest result", months=component.months)
    if component.period == Component.Period.DATES:
        return Phrase("{first} to {last}", first=str(component.first_date or "…"), last=str(component.last_date or "…"))
    return Phrase("all results")


def _typical_level(budget: Budget, lines: list[Line]) -> float | None:
    """Where a budget with absolute and relative parts is shown: the middle of its range, or else where its data lie."""
    low, high = budget.levels
    if low is not None and high is not None:
        return math.sqrt(low * high) if low > 0 else (low + high) / 2
    return max((line.estimate.level for line in lines if line.estimate and line.estimate.level), default=None)


def counted(content: Content) -> list[Content]:
    """The components that have a value."""
    return [component for component in content["components"] if component.get("parts")]


def combined_at(content: Content, level: float | None, replicates: int, samples: int = 1) -> Combined:
    terms = [term_of(each, replicates, samples) for each in counted(content)]
    return combine(terms, level, coverage=content["coverage"])


def _add_result(content: Content, measurand: Measurand, typical_level: float | None) -> list[Concern]:
    terms = [term_of(component, measurand.replicates) for component in counted(content)]
    absolute = [term.u for term in terms if term.u is not None]
    relative = [term.u_pct for term in terms if term.u_pct is not None]
    level = typical_level if absolute and relative else None
    combined = combined_at(content, level, measurand.replicates)
    for component, share in zip(counted(content), combined.components, strict=True):
        component |= {name: getattr(share, name) for name in ("u", "u_pct", "dof", "share_pct", "significant")}
    factors = [each["correction_factor"] for each in counted(content) if each["correction_factor"] is not None]
    content["result"] = {name: getattr(combined, name) for name in _RESULT_FIELDS} | {
        "form": "mixed" if absolute and relative else "absolute" if absolute else "relative",
        "level": level,
        "absolute_part": math.hypot(*absolute),
        "relative_part_pct": math.hypot(*relative),
        "correction_factor": factors[0] if len(factors) == 1 else None,
        "includes_sampling": any(each["category"] == Category.SAMPLING for each in counted(content)),
        "factor": None,
    }
    if any(each["logarithmic"] for each in counted(content)) and combined.U_pct is not None:
        content["result"]["factor"] = uncertainty_factor(combined.U_pct)
    concerns = [Concern(notice) for notice in combined.warnings]
    if measurand.target_U_pct is not None and (combined.U_pct or 0) > measurand.target_U_pct:
        notice = Notice(
            "above_target",
            "U is above the target of {target:typed} %. Improving the largest component helps most.",
            target=measurand.target_U_pct,
        )
        concerns.append(Concern(notice))
    return concerns


def blockers(content: Content) -> list[Phrase]:
    return [Phrase.from_json(warning) for warning in content["warnings"] if warning["blocks"]]
