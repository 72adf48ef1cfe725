"""The sampling component, from a study by the duplicate method.

It holds the variance of sampling alone. The study's analytical part joins it only in a budget where nothing else
covers repeatability, so that is never counted twice.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from uncertainty.budgeting.estimate import Concern, Effect, Estimate, Parts, scale_factor, unit_of
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.kinds import Kind
from uncertainty.budgeting.lines import Line
from uncertainty.metrology.coverage import welch_satterthwaite
from uncertainty.metrology.spread_tests import largest_consistent_s
from uncertainty.models import Category, Component, Measurand, Study
from uncertainty.models.methods import MOST_REPLICATES
from uncertainty.phrases import Notice, Phrase, Refusal, verbatim
from uncertainty.procedures.sampling import METHODS, SAMPLING, method_in_use

KIND = "study_sampling"
_WITHIN_A_SAMPLE = (Effect.REPEATABILITY, Effect.BETWEEN_RUN, Effect.SUBSAMPLING, Effect.PREPARATION)


def from_duplicates(component: Component, evidence: Evidence) -> Estimate:
    study = evidence.study_of(component)
    method = method_in_use(study.result, study.choices)
    found, is_log = study.result[method], method == "log"
    if found is None:
        raise Refusal("the study's data no longer allow the method chosen ({method})", method=METHODS[method])
    if found["s_sampling"] == found["s_repeatability"] == 0:
        raise Refusal("all the duplicates are equal, so their spread is unknown; record more digits")
    relative, level = is_log or component.scale == Component.Scale.RELATIVE, found.get("mean", 1)
    scale = scale_factor(relative, level)
    u = found["s_sampling"] * scale
    alone = Estimate(
        Parts(dofs=[max(1.0, found["dof_sampling"])], **{"sampling_pct" if relative else "sampling_absolute": u}),
        [Effect.SAMPLING],
        _steps(study, method, u, relative, evidence.measurand.unit),
        level=found["geometric_mean"] if is_log else level,
        logarithmic=is_log,
    )
    if u == 0:
        notice = Notice(
            "no_sampling_variance",
            "Sampling could not be seen behind the scatter of analysis, and counts as zero. "
            "More targets, or more analyses of each sample, would show it.",
        )
        alone.concerns.append(Concern(notice, cure=("study", study.pk)))
    alone.with_repeatability = _with_analysis(alone, study, found, scale, relative, evidence.measurand)
    alone.steps.append(Phrase("The study's analytical part is left out: another component covers repeatability."))
    return alone


def _steps(study: Study, method: str, u: float, relative: bool, unit: str) -> list[Phrase]:
    result, found = study.result, study.result[method]
    if study.choices.get("method"):
        reason = verbatim(study.choices.get("method_reason", ""))
        how = Phrase("{method}, chosen because: {reason}", method=METHODS[method], reason=reason)
    else:
        how = Phrase("{method}, as recommended for these data", method=METHODS[method])
    if method == "log":
        formula = Phrase("u(sampling) = 100 × s(ln x) = 100 × {s} = {u} %", s=found["s_sampling"], u=u)
    elif not relative:
        formula = Phrase("u(sampling) = {u} {unit}", u=u, unit=unit)
    else:
        formula = Phrase(
            "u(sampling) = {s} {unit} / {mean:4} {unit} = {u} %",
            s=found["s_sampling"],
            mean=abs(found["mean"]),
            unit=unit,
            u=u,
        )
    return [
        Phrase(
            "Duplicate method: targets = {targets}, samples = {samples}, results = {n}",
            targets=result["n_targets"],
            samples=result["n_samples"],
            n=result["n"],
        ),
        how,
        formula,
        Phrase("The method sees random effects only: a bias in sampling is not covered."),
    ]


def _with_analysis(
    alone: Estimate, study: Study, found: dict[str, Any], scale: float, relative: bool, measurand: Measurand
) -> Estimate:
    """Only the spread within one run shrinks with averaging; what goes beyond it, measured or declared, stays."""
    measured, total = found["s_repeatability"] * scale, found["s_analysis"] * scale
    separate = study.choices.get("runs") == "separate"
    averaged = 0.0 if separate else measured
    fixed = math.sqrt(total**2 - averaged**2)
    of_sampling = found["s_sampling"] * scale
    of_means = [math.hypot(fixed, averaged / math.sqrt(m)) for m in range(1, MOST_REPLICATES + 1)]
    dofs: list[float | None] = [_dof_with_analysis(study.result["anova"], found, each / scale) for each in of_means]
    of_analysis = of_means[measurand.replicates - 1]
    parts = replace(
        Parts.on_scale(relative, fixed or None, averaged, dofs),
        sampling_pct=alone.parts.sampling_pct,
        sampling_absolute=alone.parts.sampling_absolute,
    )
    effects = [Effect.SAMPLING, Effect.REPEATABILITY]
    if separate or study.inputs.get("analytical_u_pct"):
        effects.append(Effect.BETWEEN_RUN)
    step = Phrase(
        "No other component covers repeatability, so the study's does: u(analysis) = {u} {unit}",
        u=total,
        unit=unit_of(relative, measurand.unit),
    )
    together = Phrase(
        "u = √({terms: + }) = {u} {unit}",
        terms=[Phrase("{u}²", u=each) for each in (of_sampling, of_analysis)],
        u=math.hypot(of_sampling, of_analysis),
        unit=unit_of(relative, measurand.unit),
    )
    return replace(alone, parts=parts, effects=effects, steps=[*alone.steps, step, together])


def _dof_with_analysis(anova: dict[str, Any], found: dict[str, Any], analysis: float) -> float | None:
    """Satterthwaite's, from the two mean squares: the variance of sampling is their difference."""
    if found["s_analysis"] > found["s_repeatability"] or not found["s_sampling"]:
        return welch_satterthwaite(
            [(found["s_sampling"], max(1.0, found["dof_sampling"])), (analysis, found["dof_analysis"])]
        )
    of_samples = found["s_sampling"] ** 2 + found["s_repeatability"] ** 2 / anova["k1"]
    share = of_samples / (found["s_sampling"] ** 2 + analysis**2)
    return max(1.0, 1 / (share**2 / anova["samples"]["dof"] + (1 - share) ** 2 / found["dof_analysis"]))


def unheld_scatter(lines: list[Line], evidence: Evidence) -> Iterator[Concern]:
    """The study's analytical part gives way to other components, but controls are often better mixed than samples."""
    others = [
        line.estimate.parts
        for line in lines
        if line.estimate and not line.evidence_only and any(map(line.covers, _WITHIN_A_SAMPLE))
    ]
    if not others or any(parts.prediction for parts in others):
        return
    for line in lines:
        if line.component.kind != KIND or not line.estimate or line.covers(Effect.REPEATABILITY):
            continue
        study = evidence.study_of(line.component)
        method = method_in_use(study.result, study.choices)
        found, is_log = study.result[method], method == "log"
        if not (level := abs(found["geometric_mean" if is_log else "mean"])):
            continue
        seen = 100 * found["s_repeatability"] / (1 if is_log else level)
        held = math.hypot(*(parts.term(1).pct_at(level) for parts in others))
        if seen > largest_consistent_s(held, found["dof_analysis"]):
            notice = Notice(
                "unheld_scatter",
                "In the sampling study, analyses of one sample scatter by {seen} %, but U holds only {held} % for "
                "precision and subsampling. Real samples may be less uniform than the controls: add a component for "
                "subsampling.",
                seen=seen,
                held=held,
            )
            yield Concern(notice, cure=("component_choose", line.component.budget_id))


COMPONENT_KINDS = [
    Kind(
        KIND,
        Phrase("Sampling"),
        Category.SAMPLING,
        from_duplicates,
        procedure=SAMPLING,
        has_scale=True,
        wanted=lambda budget, evidence: evidence.measurand.refers_to == Measurand.RefersTo.LOT,
    )
]
