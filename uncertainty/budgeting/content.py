"""Calculating a budget into its content: plain JSON, from which pages, prints and statements are all made."""

import math

from uncertainty.budgeting import checks, modified, scope, standard, unused
from uncertainty.budgeting.default import beside_default, own_result
from uncertainty.budgeting.engines import ENGINES
from uncertainty.budgeting.estimate import Concern
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.lines import Line, as_corrected, concerns_of, described, lines_of
from uncertainty.budgeting.ranges import holds
from uncertainty.budgeting.routes import DEFAULT, HORWITZ, IN_HOUSE, MODIFIED, STANDARD
from uncertainty.budgeting.scores import about_rounds
from uncertainty.budgeting.totals import Content as Content
from uncertainty.budgeting.totals import counted, total
from uncertainty.models import Budget
from uncertainty.phrases import Notice, Phrase, Refusal

_MEASURAND_FIELDS = ("id", "analyte", "unit", "refers_to", "corrected", "replicates", "lod", "loq", "target_U_pct")
_METHOD_FIELDS = ("id", "code", "title", "revision", "kind", "nature", "is_example")


def calculate(budget: Budget, evidence: Evidence) -> Content:
    measurand = evidence.measurand
    content: Content = {
        "method": {name: getattr(measurand.method, name) for name in _METHOD_FIELDS},
        "measurand": {name: getattr(measurand, name) for name in _MEASURAND_FIELDS} | {"matrix": measurand.matrix.name},
        "route": budget.route or IN_HOUSE,
        "range": list(budget.levels),
        "coverage": budget.fixed_k if budget.coverage == Budget.Coverage.FIXED else str(budget.coverage),
        "negligible": dict(budget.negligible),
        "components": [],
        "result": None,
        "draws_on": [],
    }
    fill = ENGINES[budget.route].calculate if budget.route in ENGINES else _from_components
    concerns = [*scope.overlaps(budget, evidence), *fill(budget, evidence, content)]
    content["warnings"] = [each.to_json() for each in sorted(concerns, key=lambda concern: not concern.blocks)]
    return content


def _from_components(budget: Budget, evidence: Evidence, content: Content) -> list[Concern]:
    lines = lines_of(budget, evidence)
    if budget.route == STANDARD:
        lines = standard.with_bias_as_check(budget, lines, evidence)
    elif budget.route == MODIFIED:
        lines = modified.with_bias_as_check(lines, evidence.measurand.unit)
    elif budget.route == DEFAULT:
        lines, content["coverage"] = beside_default(lines), str(Budget.Coverage.CODEX)
    content["components"] = [described(line, evidence) for line in as_corrected(lines, evidence.measurand.unit)]
    content["draws_on"] = sorted(evidence.drawn_on(budget))
    level = _typical_level(budget, lines)
    concerns = [*checks.about_the_whole(budget, lines, evidence), *scope.concerns(budget, lines, evidence)]
    concerns += unused.larger_biases(budget, lines, evidence, level)
    if budget.route == DEFAULT:
        concerns += own_result(budget, lines, content, level)
    else:
        concerns += [
            *checks.about_coverage(budget, lines),
            *unused.wider_spreads(budget, lines, evidence),
            *(each for line in lines for each in concerns_of(line, budget)),
        ]
    if counted(content):
        try:
            concerns += _add_result(budget, content, level)
        except Refusal as refusal:
            notice = Notice("no_result", "U cannot be calculated: {cause}.", cause=refusal.cause)
            concerns.append(Concern(notice, blocks=True, cure=("budget_edit", budget.pk)))
        else:
            concerns += [*checks.about_the_result(budget, content), *about_rounds(budget, evidence, content)]
    return concerns


def _typical_level(budget: Budget, lines: list[Line]) -> float | None:
    """Where a U that depends on the level is shown: as asked, in the middle of the range, or where the data lie."""
    low, high = budget.levels
    if (asked := budget.options.get("shown_at")) is not None and holds(budget.levels, asked):
        return float(asked)
    if low is not None and high is not None:
        return math.sqrt(low * high) if low > 0 else (low + high) / 2
    return max((line.estimate.level for line in lines if line.estimate and line.estimate.level), default=None)


def _add_result(budget: Budget, content: Content, level: float | None) -> list[Concern]:
    result, notices = total(content, counted(content), level)
    estimated = [each for each in content["components"] if each["parts"]]
    factors = [each["correction_factor"] for each in estimated if each["correction_factor"] is not None]
    biases = [each["bias"] for each in estimated if each["bias"] and each["correction_factor"] is None]
    content["result"] = result | {
        "correction_factor": factors[0] if len(factors) == 1 else None,
        "bias": max((each for each in biases if each["significant"]), key=lambda each: abs(each["pct"]), default=None),
    }
    # A prediction or a convention has no data whose number could be judged.
    return [] if budget.route in (HORWITZ, DEFAULT) else [Concern(notice) for notice in notices]


def blockers(content: Content) -> list[Phrase]:
    return [Phrase.from_json(warning) for warning in content["warnings"] if warning["blocks"]]
