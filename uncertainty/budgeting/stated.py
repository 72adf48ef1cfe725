"""A component stated by hand."""

import math
from dataclasses import replace

from uncertainty.budgeting.estimate import INTERMEDIATE_PRECISION, Effect, Estimate, Parts, unit_of
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.kinds import STATED, Kind
from uncertainty.models import Category, Component, Method
from uncertainty.phrases import Phrase

COVERS: dict[str, tuple[Phrase, tuple[Effect, ...]]] = {
    "precision": (Phrase("Within-laboratory reproducibility, u(Rw)"), INTERMEDIATE_PRECISION),
    "repeatability": (Phrase("Repeatability of one analysis"), (Effect.REPEATABILITY,)),
    "between_run": (Phrase("Variation between runs only"), (Effect.BETWEEN_RUN,)),
    "bias": (Phrase("Bias"), (Effect.BIAS,)),
    "method_bias": (Phrase("Bias of the method itself, apart from the laboratory's"), ()),
    "matrix": (Phrase("Variation between matrices"), (Effect.MATRIX,)),
    "preparation": (Phrase("Sample preparation"), (Effect.PREPARATION,)),
    "subsampling": (Phrase("Subsampling"), (Effect.SUBSAMPLING,)),
    "calibrant": (Phrase("The calibrant's stated value or purity"), (Effect.CALIBRANT,)),
    "other": (Phrase("Something that precision and bias leave out"), ()),
}
"""The choices for `options["covers"]`."""
CATEGORIES = {
    "precision": Category.CONDITIONS,
    "between_run": Category.CONDITIONS,
    "bias": Category.BIAS,
    "method_bias": Category.BIAS,
    "subsampling": Category.SUBSAMPLING,
}


def from_statement(component: Component, evidence: Evidence) -> Estimate:
    relative = component.scale == Component.Scale.RELATIVE
    u, unit, m = component.stated_u or 0.0, unit_of(relative, evidence.measurand.unit), evidence.measurand.replicates
    covers = component.options.get("covers", "other")
    steps = [Phrase("Stated: u = {u:typed} {unit}", u=u, unit=unit)]
    if covers == "method_bias" and evidence.measurand.method.nature == Method.Nature.EMPIRICAL:
        steps.append(Phrase("An empirical method has no method bias, so this is left out of U."))
        return Estimate(Parts(), [], steps, evidence_only=True)
    averages = covers == "repeatability"
    if averages and m > 1:
        steps.append(Phrase("u = s / √m = {s} / √{m} = {u} {unit}", s=u, m=m, u=u / math.sqrt(m), unit=unit))
    parts = Parts.on_scale(relative, None if averages else u, u if averages else None, [component.stated_dof])
    if covers == "other" and component.category == Category.SAMPLING:
        sampling = Parts(sampling_pct=u) if relative else Parts(sampling_absolute=u)
        return Estimate(replace(sampling, dofs=parts.dofs), [Effect.SAMPLING], steps)
    return Estimate(parts, COVERS[covers][1], steps)


COMPONENT_KINDS = [Kind(STATED, Phrase("Stated by hand"), Category.PROCEDURE, from_statement, has_scale=True)]
