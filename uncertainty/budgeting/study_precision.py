"""Precision from a study: between days or laboratories, of duplicates or replicates, or from a proficiency round."""

import math
from collections.abc import Callable
from dataclasses import replace

from uncertainty.budgeting.estimate import (
    BETWEEN_LABORATORIES,
    INTERMEDIATE_PRECISION,
    Effect,
    Estimate,
    Parts,
    few_laboratories,
    scale_factor,
    unit_of,
)
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.kinds import Kind, designed_as
from uncertainty.budgeting.observed import spread_of_study
from uncertainty.budgeting.qc_duplicates import of_single_analyses
from uncertainty.budgeting.qc_precision import REPRODUCIBILITY, step_of_means
from uncertainty.metrology.precision import anova
from uncertainty.models import Category, Component
from uncertainty.models.methods import MOST_REPLICATES
from uncertainty.phrases import Phrase, Refusal


def from_days(component: Component, evidence: Evidence) -> Estimate:
    measurand, table = evidence.measurand, anova(evidence.study_of(component).inputs["groups"])
    relative = component.scale == Component.Scale.RELATIVE
    to_scale = scale_factor(relative, table.mean)
    if table.variance_of_mean(1) == 0:
        raise Refusal("all the results are equal, so their spread is unknown; record more digits")
    parts = Parts.on_scale(
        relative,
        math.sqrt(table.variance_between) * to_scale,
        math.sqrt(table.ms_within) * to_scale,
        [table.dof_of_mean(m) for m in range(1, MOST_REPLICATES + 1)],
    )
    parts = replace(parts, repeatability_dof=table.dof_within)
    summary = Phrase(
        "n = {n}, groups = {groups}, mean = {mean:4} {unit}",
        n=sum(table.sizes),
        groups=len(table.sizes),
        mean=table.mean,
        unit=measurand.unit,
    )
    steps = [summary, step_of_means(parts, measurand.replicates, measurand.unit)]
    return Estimate(parts, INTERMEDIATE_PRECISION, steps, level=table.mean)


def from_laboratories(component: Component, evidence: Evidence) -> Estimate:
    count = evidence.study_of(component).result["n_groups"]
    return replace(from_days(component, evidence), effects=BETWEEN_LABORATORIES, concerns=few_laboratories(count))


def from_observed(component: Component, evidence: Evidence) -> Estimate:
    study, measurand = evidence.study_of(component), evidence.measurand
    relative = component.scale == Component.Scale.RELATIVE
    found = spread_of_study(study, relative, within_runs=True)
    if not found.s:
        raise Refusal("all the results are equal, so their spread is unknown; record more digits")
    step = Phrase("n = {n}, s = {s} {unit}", n=study.result["n"], s=found.s, unit=unit_of(relative, measurand.unit))
    estimate = of_single_analyses(found.s, found.dof, relative, not found.is_repeatability, [step], measurand)
    if study.procedure == "duplicates":
        estimate.effects = (*estimate.effects, Effect.SUBSAMPLING)
    return replace(estimate, level=found.level)


def from_consensus(component: Component, evidence: Evidence) -> Estimate:
    found, relative = evidence.study_of(component).result, component.scale == Component.Scale.RELATIVE
    if not (s := found["cv_pct" if relative else "robust_sd"]):
        raise Refusal("the round gives no spread on this scale")
    step = Phrase(
        "Robust s of {n} laboratories: u = {u} {unit}",
        n=found["n"],
        u=s,
        unit=unit_of(relative, evidence.measurand.unit),
    )
    parts = Parts.on_scale(relative, s, None, [found["n"] - 1])
    return Estimate(
        parts, BETWEEN_LABORATORIES, [step], level=found["robust_mean"], concerns=few_laboratories(found["n"])
    )


def _kind(
    key: str, title: Phrase, estimate: Callable[[Component, Evidence], Estimate], procedure: str, design: str = ""
) -> Kind:
    category = Category.PROCEDURE if estimate is from_observed else Category.CONDITIONS
    return Kind(key, title, category, estimate, procedure=procedure, fits=designed_as(design), has_scale=True)


COMPONENT_KINDS = [
    _kind("study_precision", REPRODUCIBILITY, from_days, "precision", "days"),
    _kind(
        "study_laboratories",
        Phrase("Reproducibility between laboratories"),
        from_laboratories,
        "precision",
        "laboratories",
    ),
    _kind("study_consensus", Phrase("Reproducibility in a proficiency round"), from_consensus, "consensus"),
    _kind("study_duplicates", Phrase("Precision of duplicates"), from_observed, "duplicates"),
    _kind("study_repeatability", Phrase("Repeatability"), from_observed, "replicates", "repeatability"),
]
