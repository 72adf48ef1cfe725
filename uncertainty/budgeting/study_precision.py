"""Precision from a study of several days."""

import math

from uncertainty.budgeting.estimate import INTERMEDIATE_PRECISION, Estimate, Parts
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.kinds import Kind
from uncertainty.budgeting.qc_precision import REPRODUCIBILITY, step_of_means
from uncertainty.metrology.precision import anova
from uncertainty.models import Category, Component
from uncertainty.models.methods import MOST_REPLICATES
from uncertainty.phrases import Phrase, Refusal


def from_days(component: Component, evidence: Evidence) -> Estimate:
    measurand, table = evidence.measurand, anova(evidence.study_of(component).inputs["groups"])
    relative = component.scale == Component.Scale.RELATIVE
    if relative and table.mean == 0:
        raise Refusal("the mean is zero, so a relative spread means nothing; set the component's scale to absolute")
    if table.variance_of_mean(1) == 0:
        raise Refusal("all the results are equal, so their spread is unknown; record more digits")
    to_scale = 100 / abs(table.mean) if relative else 1
    parts = Parts.on_scale(
        relative,
        math.sqrt(table.variance_between) * to_scale,
        math.sqrt(table.ms_within) * to_scale,
        [table.dof_of_mean(m) for m in range(1, MOST_REPLICATES + 1)],
    )
    summary = Phrase(
        "n = {n}, groups = {groups}, mean = {mean:4} {unit}",
        n=sum(table.sizes),
        groups=len(table.sizes),
        mean=table.mean,
        unit=measurand.unit,
    )
    steps = [summary, step_of_means(parts, measurand.replicates, measurand.unit)]
    return Estimate(parts, INTERMEDIATE_PRECISION, steps, level=table.mean)


COMPONENT_KINDS = [
    Kind("study_precision", REPRODUCIBILITY, Category.CONDITIONS, from_days, procedure="precision", has_scale=True)
]
