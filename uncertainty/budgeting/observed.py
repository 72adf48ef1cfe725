"""The laboratory's own spread, from whichever study or series shows it, to be tested against an expected one."""

import copy
import math
from dataclasses import dataclass

from uncertainty.budgeting.estimate import Effect
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.kinds import Control, design_of
from uncertainty.budgeting.qc_duplicates import from_duplicates
from uncertainty.budgeting.qc_precision import from_controls
from uncertainty.metrology.numbers import per_cent
from uncertainty.metrology.precision import anova
from uncertainty.models import Component, Study
from uncertainty.phrases import Refusal

PROCEDURES = ("replicates", "precision", "duplicates")
LEAST_DOF = 5
"""With fewer, almost any spread would pass the test."""


@dataclass(frozen=True)
class Observed:
    s: float
    dof: float
    level: float | None
    is_repeatability: bool


def shows_precision(study: Study) -> bool:
    return design_of(study) not in ("preparation", "matrices", "laboratories")


def observed(component: Component, evidence: Evidence, relative: bool, within_runs: bool) -> Observed:
    """In per cent or in the unit. `within_runs` asks for the repeatability where the data give more than that."""
    found = (
        _of_series(component, evidence, relative)
        if component.series_id
        else spread_of_study(evidence.study_of(component), relative, within_runs)
    )
    if found.dof < LEAST_DOF:
        raise Refusal(
            "so few results cannot show it; at least {count} replicates or pairs are needed", count=LEAST_DOF + 1
        )
    if found.s == 0:
        raise Refusal("all the results are equal, so their spread is unknown; record more digits")
    return found


def _of_series(component: Component, evidence: Evidence, relative: bool) -> Observed:
    scaled = copy.copy(component)
    scaled.scale = Component.Scale.RELATIVE if relative else Component.Scale.ABSOLUTE
    is_pairs = evidence.results_of(component).series.kind == Control.DUPLICATES
    estimate = (from_duplicates if is_pairs else from_controls)(scaled, evidence)
    term = estimate.parts.term(1)
    if (term.dof or 0) < LEAST_DOF and any(each.notice.code == "shared_runs" for each in estimate.concerns):
        raise Refusal("its pairs share too few runs to show it")
    return Observed(
        term.u_pct or term.u or 0.0, term.dof or 0, estimate.level, Effect.BETWEEN_RUN not in estimate.effects
    )


def spread_of_study(study: Study, relative: bool, within_runs: bool) -> Observed:
    result = study.result
    if study.procedure == "duplicates":
        s, dof = (
            (result["cv_pooled_pct"] or 0.0, result["n_relative"]) if relative else (result["s_pooled"], result["n"])
        )
        return Observed(s, dof, study.level, study.choices.get("runs") != "separate")
    if study.procedure == "replicates":
        s, dof, mean, within_runs = result["s"], result["dof"], result["mean"] or study.level, True
    else:
        table = anova(study.inputs["groups"])
        variance = table.ms_within if within_runs else table.variance_of_mean(1)
        s, dof, mean = math.sqrt(variance), table.dof_within if within_runs else table.dof_of_mean(1), table.mean
    if relative and not mean:
        raise Refusal("a relative spread needs the study's level; state it")
    return Observed((per_cent(s, mean) or 0.0) if relative and mean else s, dof, mean, within_runs)
