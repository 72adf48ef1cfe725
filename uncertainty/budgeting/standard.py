"""A standard method: its published precision, and the checks that let a laboratory use it."""

import math
from dataclasses import dataclass, replace

from uncertainty.budgeting import observed
from uncertainty.budgeting.estimate import (
    BETWEEN_LABORATORIES,
    Concern,
    Effect,
    Estimate,
    Parts,
    few_laboratories,
    unit_of,
)
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.kinds import Control, Kind, design_of
from uncertainty.budgeting.lines import Line
from uncertainty.budgeting.routes import ABSOLUTE, STANDARD
from uncertainty.metrology.budget import ENOUGH_DOF
from uncertainty.metrology.numbers import computed
from uncertainty.metrology.spread_tests import largest_consistent_s
from uncertainty.models import Budget, Category, Component, Study
from uncertainty.phrases import Notice, Phrase, Refusal

PUBLISHED, VERIFICATION = "published", "repeatability_check"


@dataclass(frozen=True)
class Trial:
    """What a collaborative trial found, in per cent or in the unit."""

    s_r: float
    s_R: float
    relative: bool
    labs: int | None
    study: Study | None = None

    @property
    def s_between(self) -> float:
        return math.sqrt(self.s_R**2 - self.s_r**2)


def trial_of(budget: Budget, evidence: Evidence) -> Trial:
    """The budget's own figures, or else the method's, or else those of a study between laboratories."""
    options, method = budget.options, evidence.measurand.method
    if options.get("s_r") is not None and options.get("s_R") is not None:
        trial = Trial(options["s_r"], options["s_R"], options.get("published_scale") != ABSOLUTE, options.get("labs"))
    elif method.published_sr_pct is not None and method.published_reproducibility_pct is not None:
        trial = Trial(method.published_sr_pct, method.published_reproducibility_pct, True, options.get("labs"))
    else:
        trial = _trial_from_study(budget, evidence)
    if not 0 < trial.s_r <= trial.s_R:
        raise Refusal("the published s_r must be above zero, and no larger than s_R")
    return trial


def _trial_from_study(budget: Budget, evidence: Evidence) -> Trial:
    studies = [each for each in evidence.studies_for(budget, "precision") if design_of(each) == "laboratories"]
    if not (usable := [each for each in studies if each.result["s_r"] and each.result["mean"]]):
        raise Refusal("give the method's published s_r and s_R, or enter the trial as a study between laboratories")
    study = max(usable, key=lambda each: (each.date, each.pk))
    relative = budget.options.get("published_scale") != ABSOLUTE
    to_scale = 100 / abs(study.result["mean"]) if relative else 1
    found = study.result
    return Trial(found["s_r"] * to_scale, found["s_total"] * to_scale, relative, found["n_groups"], study)


def _published(component: Component, evidence: Evidence) -> Estimate:
    budget, measurand = evidence.owner_of(component), evidence.measurand
    trial = trial_of(budget, evidence)
    parts = Parts.on_scale(trial.relative, trial.s_between, trial.s_r, [trial.labs - 1 if trial.labs else None])
    term = parts.term(measurand.replicates)
    steps = [
        Phrase(
            "u = √(s_R² − s_r² + s_r²/m) = √({s_R}² − {s_r}² + {s_r}²/{m}) = {u} {unit}",
            s_R=float(trial.s_R),
            s_r=float(trial.s_r),
            m=measurand.replicates,
            u=term.u_pct if trial.relative else term.u,
            unit=unit_of(trial.relative, measurand.unit),
        )
    ]
    if reference := budget.options.get("reference"):
        steps.append(Phrase("Published in: {reference}", reference=reference))
    effects = (*BETWEEN_LABORATORIES, *map(Effect, budget.options.get("covered", ())))
    estimate = Estimate(parts, effects, steps, concerns=few_laboratories(trial.labs))
    if trial.labs:
        steps.append(Phrase("Laboratories in the trial: {count}", count=trial.labs))
    if trial.study:
        estimate.studies, estimate.level = [trial.study], trial.study.result["mean"]
    return estimate


def _verification(component: Component, evidence: Evidence) -> Estimate:
    """A test at 5 %: a laboratory that is exactly as good as the trial's finds a larger s half of the time.

    A published s_r is taken as exact (χ²). One from the trial's own data has known degrees of freedom (F).
    """
    trial = trial_of(evidence.owner_of(component), evidence)
    own = observed.observed(component, evidence, trial.relative, within_runs=True)
    limit = largest_consistent_s(trial.s_r, own.dof, trial.study.result["dof_within"] if trial.study else None)
    shown = {
        "s": own.s,
        "s_r": float(trial.s_r),
        "limit": limit,
        "unit": unit_of(trial.relative, evidence.measurand.unit),
    }
    step = Phrase(
        "Your s = {s} {unit}, with {dof:typed} degrees of freedom. "
        "The published s_r = {s_r} {unit} allows up to {limit} {unit} ({test}, 95 %).",
        dof=own.dof,
        test="F" if trial.study else "χ²",
        **shown,
    )
    estimate = Estimate(Parts(), [], [step], level=own.level, evidence_only=True)
    if computed(own.s) > computed(limit):
        notice = Notice(
            "repeatability_not_met",
            "Your {s} {unit} is significantly worse than the published {s_r} {unit}, so the published precision "
            "does not hold for you. Find the cause, or use your own data as for an in-house method.",
            **shown,
        )
        estimate.concerns.append(Concern(notice, blocks=True, cure=("budget_guide", component.budget_id)))
        return estimate
    estimate.steps.append(Phrase("The repeatability is verified."))
    if own.s > trial.s_r and own.dof < ENOUGH_DOF:
        notice = Notice(
            "repeatability_marginal",
            "Your {s} {unit} is above the published {s_r} {unit}, and passes only because the results are few. "
            "Analyse at least 12 replicates.",
            **shown,
        )
        estimate.concerns.append(Concern(notice))
    return estimate


def with_bias_as_check(budget: Budget, lines: list[Line], evidence: Evidence) -> list[Line]:
    """s_R already holds the bias of a typical laboratory. An uncorrected bias enters U only if it goes beyond that."""
    try:
        trial = trial_of(budget, evidence)
    except Refusal:
        return lines
    return [_as_check(line, trial) for line in lines]


def _as_check(line: Line, trial: Trial) -> Line:
    estimate = line.estimate
    if estimate is None or estimate.bias is None or estimate.correction_factor is not None:
        return line
    to_pct = 1 if trial.relative else 100 / abs(estimate.level) if estimate.level else 0
    limit = math.hypot(2 * trial.s_between * to_pct, estimate.bias.U_pct)
    within = computed(abs(estimate.bias.pct)) <= computed(limit)
    formula = Phrase(
        "Limit = 2 × √((s_R² − s_r²) + u(mean bias)²) = 2 × √({between}² + {u}²) = {limit} %",
        between=float(trial.s_between * to_pct),
        u=estimate.bias.U_pct / 2,
        limit=limit,
    )
    if within:
        verdict = Phrase("|bias| = {bias} % is within that, so s_R covers it.", bias=abs(estimate.bias.pct))
    else:
        verdict = Phrase("|bias| = {bias} % is beyond that, so it is added to U.", bias=abs(estimate.bias.pct))
    estimate.steps += [formula, verdict]
    return replace(line, evidence_only=within)


COMPONENT_KINDS = [
    Kind(PUBLISHED, Phrase("Published reproducibility"), Category.CONDITIONS, _published, route=STANDARD),
    Kind(
        VERIFICATION,
        Phrase("Check of your repeatability"),
        Category.PROCEDURE,
        _verification,
        (Control.DUPLICATES,),
        observed.PROCEDURES,
        observed.shows_precision,
        route=STANDARD,
    ),
]
