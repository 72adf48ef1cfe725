"""What precision and bias data usually leave out: the matrix, sample preparation and subsampling."""

import math
from collections.abc import Callable

from uncertainty.budgeting.estimate import Concern, Effect, Estimate, Parts, unit_of
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.kinds import Kind, designed_as
from uncertainty.metrology.precision import Anova, anova
from uncertainty.metrology.spread_tests import excess_spread
from uncertainty.models import Category, Component
from uncertainty.phrases import Notice, Phrase, Refusal

ADDITIONS = {
    "study_matrix": Effect.MATRIX,
    "study_preparation": Effect.PREPARATION,
    "study_subsampling": Effect.SUBSAMPLING,
}
"""The kinds that are proposed wherever nothing else covers their effect."""


def _on_scale(
    component: Component, evidence: Evidence, s: float, dof: float | None, mean: float | None
) -> tuple[Parts, Phrase]:
    relative = component.scale == Component.Scale.RELATIVE
    if not relative:
        return Parts(absolute=s, dofs=[dof]), Phrase("u = s = {u} {unit}", u=s, unit=evidence.measurand.unit)
    if not mean:
        raise Refusal("a relative spread needs the study's level; state it, or set the component's scale to absolute")
    u = 100 * s / abs(mean)
    return Parts(relative_pct=u, dofs=[dof]), Phrase(
        "u = 100 × s / mean = 100 × {s:4} / {mean:4} = {u} %", s=s, mean=abs(mean), u=u
    )


def dof_between_groups(table: Anova) -> float:
    if not (table.variance_between and table.dof_within):
        return float(table.dof_between)
    between, within = math.sqrt(table.ms_between), math.sqrt(table.ms_within)
    _s, dof = excess_spread(between, table.dof_between, within, table.dof_within)
    return dof


def _between_groups(effect: Effect) -> Callable[[Component, Evidence], Estimate]:
    def estimate(component: Component, evidence: Evidence) -> Estimate:
        """Only the part between groups: the repeatability is in the budget already."""
        table = anova(evidence.study_of(component).inputs["groups"])
        s, dof = math.sqrt(table.variance_between), dof_between_groups(table)
        parts, formula = _on_scale(component, evidence, s, dof, table.mean)
        step = Phrase("By ANOVA on {groups} groups, the s between them is {s:4}.", groups=len(table.sizes), s=s)
        found = Estimate(parts, [effect], [step, formula])
        if not table.dof_within:
            found.concerns.append(_holds_repeatability())
        # A study of matrices is often made on recoveries, whose mean is no level.
        found.level = None if effect == Effect.MATRIX else table.mean
        return found

    return estimate


def _holds_repeatability() -> Concern:
    return Concern(
        Notice(
            "holds_repeatability",
            "Its spread includes the repeatability of the measurement, which is so counted twice. That errs on the "
            "safe side. To leave it out, state the difference of the two variances by hand.",
        )
    )


def _preparation(component: Component, evidence: Evidence) -> Estimate:
    study = evidence.study_of(component)
    mean = study.result["mean"] or study.level
    parts, formula = _on_scale(component, evidence, study.result["s"], study.result["dof"], mean)
    step = Phrase("From {n} parts, each prepared on its own.", n=study.result["n"])
    return Estimate(parts, [Effect.PREPARATION], [step, formula], level=mean, concerns=[_holds_repeatability()])


def _fundamental(component: Component, evidence: Evidence) -> Estimate:
    found = evidence.study_of(component).result
    if not found["significant"]:
        step = Phrase("The larger test portion was no more precise, so there is nothing to add.")
        return Estimate(Parts(), [], [step], evidence_only=True)
    relative = component.scale == Component.Scale.RELATIVE
    if (s := found["cv_fundamental_pct"] if relative else found["s_fundamental"]) is None:
        raise Refusal("the mean is zero, so a relative spread means nothing; set the component's scale to absolute")
    steps = [
        Phrase(
            "s = {s} {unit} for one test portion, so replicates average it.",
            s=s,
            unit=unit_of(relative, evidence.measurand.unit),
        ),
        Phrase(
            "It is a part of repeatability, and belongs here only if the precision data came from material without it."
        ),
    ]
    return Estimate(
        Parts.on_scale(relative, None, s, [max(1.0, found["dof"])]), [], steps, level=found["mean_original"]
    )


COMPONENT_KINDS = [
    Kind(
        "study_matrix",
        Phrase("Variation between matrices"),
        Category.PROCEDURE,
        _between_groups(Effect.MATRIX),
        procedure="precision",
        fits=designed_as("matrices"),
        has_scale=True,
    ),
    Kind(
        "study_preparation",
        Phrase("Sample preparation"),
        Category.PROCEDURE,
        _preparation,
        procedure="replicates",
        fits=designed_as("preparation"),
        has_scale=True,
    ),
    Kind(
        "study_subsampling",
        Phrase("Subsampling"),
        Category.SUBSAMPLING,
        _between_groups(Effect.SUBSAMPLING),
        procedure="homogeneity",
        has_scale=True,
    ),
    Kind(
        "study_fundamental",
        Phrase("Fundamental variability"),
        Category.SUBSAMPLING,
        _fundamental,
        procedure="fundamental_variability",
        has_scale=True,
    ),
]
