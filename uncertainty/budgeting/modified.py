"""A modified or ad hoc method: the base method's budget, and what the modification adds to it."""

import math
from dataclasses import replace

from uncertainty.budgeting import observed
from uncertainty.budgeting.engines import EQUATION
from uncertainty.budgeting.estimate import (
    INTERMEDIATE_PRECISION,
    BiasFound,
    Concern,
    Effect,
    Estimate,
    Parts,
    parts_for,
    term_of,
    unmerged,
)
from uncertainty.budgeting.evidence import Evidence, named
from uncertainty.budgeting.kinds import Control, Kind
from uncertainty.budgeting.lines import Line, times
from uncertainty.budgeting.other_budget import OTHER_BUDGET, blocked_source, taken_at_one_level
from uncertainty.budgeting.routes import DEFAULT, MODIFIED
from uncertainty.budgeting.sampling import KIND as SAMPLING_STUDY
from uncertainty.budgeting.scores import analysis_fraction
from uncertainty.budgeting.totals import Content, counted, supporting
from uncertainty.metrology import units
from uncertainty.metrology.budget import ENOUGH_DOF, Term
from uncertainty.metrology.budget import budget as combine
from uncertainty.metrology.coverage import welch_satterthwaite
from uncertainty.metrology.numbers import computed
from uncertainty.metrology.spread_tests import excess_spread, largest_consistent_s
from uncertainty.models import Budget, Category, Component
from uncertainty.models.methods import MOST_REPLICATES
from uncertainty.phrases import Notice, Phrase, Refusal

BASE, MODIFICATION = "base_budget", "modification"
_PRECISION = frozenset(INTERMEDIATE_PRECISION)
_KEPT_OF_PIECES = ("name", "effects", "adds_to", "scaled_by")


def _analytical(base: Budget) -> list[Content]:
    """The base's components, without its sampling: that belongs to its own lots."""
    if not base.live.get("result"):
        raise Refusal("the budget of {name} has no U yet", name=named(base.measurand))
    if base.live["route"] == EQUATION:
        return _of_equation(base.live)
    kept = [e for e in counted(base.live) if e["category"] != Category.SAMPLING and e["kind"] != SAMPLING_STUDY]
    if any(each["kind"] == OTHER_BUDGET and Effect.SAMPLING in each["effects"] for each in kept):
        raise Refusal("the base takes its sampling from another budget, so it cannot be left out; choose that one")
    return unmerged(kept)


def _of_equation(live: Content) -> list[Content]:
    """As one component. An equation describes the whole analysis, so it holds precision, whatever its inputs are."""
    result, kept = live["result"], analysis_fraction(live)
    inputs = [each for each in live["components"] if each["u"] and each["category"] != Category.SAMPLING]
    effects = {*_PRECISION, *(effect for each in inputs for effect in each["effects"])}
    effects |= {Effect.BIAS for each in inputs if each["category"] == Category.BIAS}
    absolute, relative = (kept * result[name] or None for name in ("absolute_part", "relative_part_pct"))
    parts = Parts(absolute, relative, dofs=[result["dof"]]).to_json()
    name = Phrase("the inputs of its equation").to_json()
    return (
        [{"name": name, "parts": parts, "parts_of_means": None, "effects": sorted(map(str, effects))}] if kept else []
    )


def _merged(components: list[Content], of_means: bool, to_unit: float, level: float | None) -> Parts:
    """Several components as one, with repeatability still apart."""
    every = [parts_for(each, of_means) for each in components]

    def together(name: str, factor: float = 1) -> float | None:
        sizes = [size for each in every if (size := getattr(each, name)) is not None]
        return math.hypot(*sizes) * factor if sizes else None

    dofs = [combine([each.term(m, 1, level) for each in every], level).dof for m in range(1, MOST_REPLICATES + 1)]
    return Parts(
        together("absolute", to_unit),
        together("relative_pct"),
        together("repeatability_absolute", to_unit),
        together("repeatability_pct"),
        dofs,
        pieces=[
            {key: each[key] for key in _KEPT_OF_PIECES if key in each} | {"parts": parts.times(to_unit).to_json()}
            for each, parts in zip(components, every, strict=True)
        ],
    )


def _base(component: Component, evidence: Evidence) -> Estimate:
    base, measurand = evidence.budget_of(component), evidence.measurand
    components, live = _analytical(base), base.live
    if live["route"] == DEFAULT or live["result"].get("by_level"):
        raise Refusal("a default or a prediction says nothing about the base method; take that route here too")
    if base.measurand.corrected != measurand.corrected:
        raise Refusal("only one of the two measurands is corrected for recovery, so their budgets differ")
    if not components:
        raise Refusal("the base budget holds only sampling, which belongs to its own lots")
    relative, level = live["result"]["absolute_part"] == 0, live["result"]["level"]
    to_unit = 1.0 if relative else units.convert(1, base.measurand.unit, measurand.unit)
    parts, of_means = (_merged(components, each, to_unit, level) for each in (False, True))
    term = (of_means if measurand.replicates > 1 else parts).term(measurand.replicates)
    sizes = [Phrase("{u} {unit}", u=u, unit=unit) for u, unit in ((term.u, measurand.unit), (term.u_pct, "%")) if u]
    names = [Phrase.from_json(each["name"]) for each in components]
    steps = [Phrase("It holds: {names:; }", names=names), Phrase("Together: u = {sizes:; }", sizes=sizes)]
    effects = sorted({Effect(effect) for each in components + supporting(live) for effect in each["effects"]})
    estimate = Estimate(parts, effects, steps, of_means, correction_factor=live["result"]["correction_factor"])
    estimate.bias = (bias := live["result"].get("bias")) and BiasFound(**bias)
    estimate.concerns = blocked_source(base) + ([taken_at_one_level(base)] if live.get("per_sample") else [])
    return estimate


def _repeatability(parts: Parts) -> Term:
    term = replace(parts, absolute=None, relative_pct=None).term(1)
    return replace(term, dof=parts.repeatability_dof or term.dof)


def _expected(base: Budget, own: observed.Observed, unit: str) -> tuple[float, float | None, Phrase]:
    """The base's precision in per cent, like for like where it has its repeatability apart."""
    components = _analytical(base)
    level = base.live["result"]["level"]
    if own.level and base.live["result"]["form"] != "relative":
        level = units.convert(own.level, unit, base.measurand.unit) * (base.live["result"]["correction_factor"] or 1)
    precision = [each for each in components if _PRECISION & set(each["effects"]) or "adds_to" in each]
    added = [term_of(each, 1, 1, level) for each in components if each.get("adds_to") == Effect.REPEATABILITY]
    apart = [parts_for(each, True) for each in precision if Effect.REPEATABILITY in each["effects"]]
    if not precision or base.live["route"] == EQUATION:
        terms, what = [term_of(each, 1, 1, level) for each in components], Phrase("standard uncertainty")
    elif (
        own.is_repeatability and apart and all(each.repeatability_pct or each.repeatability_absolute for each in apart)
    ):
        terms, what = [*map(_repeatability, apart), *added], Phrase("repeatability")
    else:
        terms, what = [term_of(each, 1, 1, level) for each in precision], Phrase("precision")
    found = combine(terms, level)
    return found.u_pct or 0.0, welch_satterthwaite((each.u_pct or 0, each.dof) for each in found.components), what


def _modification(component: Component, evidence: Evidence) -> Estimate:
    base = evidence.base_of(evidence.owner_of(component))
    if base is None:
        raise Refusal("choose the base method's budget")
    own = observed.observed(component, evidence, relative=True, within_runs=False)
    expected, dof, what = _expected(base, own, evidence.measurand.unit)
    if not expected:
        raise Refusal("the base budget has no relative precision to compare with; state the study's level")
    limit = largest_consistent_s(expected, own.dof, dof)
    step = Phrase(
        "As modified, s = {s} %. The base method's {what} of {expected} % allows up to {limit} % (F test, 95 %).",
        s=own.s,
        what=what,
        expected=expected,
        limit=limit,
    )
    if computed(own.s) > computed(limit):
        u, dof_of_u = excess_spread(own.s, own.dof, expected, dof)
        formula = Phrase("Precision is worse: u = √({s}² − {expected}²) = {u} %", s=own.s, expected=expected, u=u)
        adds_to = Effect.REPEATABILITY if own.is_repeatability else Effect.BETWEEN_RUN
        return Estimate(Parts(relative_pct=u, dofs=[dof_of_u]), [], [step, formula], level=own.level, adds_to=adds_to)
    verdict = Phrase("Precision is equivalent, so the base method's budget holds.")
    estimate = Estimate(Parts(), [], [step, verdict], level=own.level, evidence_only=True)
    if own.s > expected and own.dof < ENOUGH_DOF:
        notice = Notice(
            "equivalence_marginal",
            "The spread is larger than the base method's, and passes only because the results are few. "
            "Analyse at least 12 replicates.",
        )
        estimate.concerns.append(Concern(notice))
    return estimate


def with_bias_as_check(lines: list[Line], unit: str) -> list[Line]:
    """Where the base's budget holds a bias or a correction, the modified method's own counts only if significant."""
    base = next((line for line in lines if line.component.kind == BASE), None)
    if base is None or base.estimate is None or not (base.covers(Effect.BIAS) or base.covers(Effect.LABORATORY)):
        return lines
    factor = base.estimate.correction_factor
    lines = [line if line is base else _as_check(line, factor) for line in lines]
    if _is_refuted(base.estimate.bias, [line.estimate for line in lines if line is not base and line.estimate]):
        step = Phrase("The modified method's own bias differs from the base's, which is not stated but stays in U.")
        unstated = replace(base.estimate, bias=None, steps=[*base.estimate.steps, step])
        return [replace(base, estimate=unstated) if line is base else line for line in lines]
    own = [line.estimate.correction_factor for line in lines if line is not base and line.estimate]
    if not (factor and (own_factor := next(filter(None, own), None))):
        return lines
    effects = [each for each in base.estimate.effects if each != Effect.BIAS]
    relieved = replace(base, estimate=replace(base.estimate, correction_factor=None, effects=effects))
    return [times(relieved, max(1, own_factor / factor), unit) if line is base else line for line in lines]


def _is_refuted(bias: BiasFound | None, own: list[Estimate]) -> bool:
    """Whether every bias that was measured by the modified method differs significantly from the base's."""
    found = [each.bias for each in own if each.bias]
    if bias is None or not found or any(each.correction_factor for each in own):
        return False
    return all(BiasFound.of(each.pct - bias.pct, math.hypot(each.U_pct, bias.U_pct) / 2).significant for each in found)


def _as_check(line: Line, base_factor: float | None) -> Line:
    estimate = line.estimate
    if estimate is None or estimate.bias is None:
        return line
    if estimate.correction_factor is None:
        return replace(line, evidence_only=not estimate.bias.significant)
    if base_factor is None:
        return line
    shown = {"own": 100 + estimate.bias.pct, "U": estimate.bias.U_pct, "base": 100 / base_factor}
    if BiasFound.of(shown["own"] - shown["base"], shown["U"] / 2).significant:
        step = Phrase("The recovery of {own} % ± {U:2} % replaces the base method's {base} %.", **shown)
        return replace(line, estimate=replace(estimate, steps=[*estimate.steps, step]))
    step = Phrase("The recovery of {own} % ± {U:2} % agrees with the base method's {base} %, which holds.", **shown)
    found = replace(estimate.bias, significant=False)  # the base's factor corrects it
    checked = replace(estimate, parts=Parts(), steps=[step], correction_factor=None, bias=found)
    return replace(line, estimate=checked, evidence_only=True)


COMPONENT_KINDS = [
    Kind(BASE, Phrase("The base method's budget"), Category.PROCEDURE, _base, on_budget=True, route=MODIFIED),
    Kind(
        MODIFICATION,
        Phrase("The modification"),
        Category.PROCEDURE,
        _modification,
        (Control.SPIKE, Control.REFERENCE, Control.IN_HOUSE, Control.DUPLICATES),
        observed.PROCEDURES,
        observed.shows_precision,
        route=MODIFIED,
    ),
]
