"""The bias component, from a QC series or a study.

A root mean square over n runs or rounds has n degrees of freedom, and a mean n − 1.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from uncertainty.budgeting.estimate import BiasFound, Concern, Effect, Estimate, Parts, few_laboratories
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.kinds import Control, Kind
from uncertainty.budgeting.rounds import middle_level
from uncertainty.metrology import bias
from uncertainty.metrology.numbers import mean_and_s
from uncertainty.models import Category, Component
from uncertainty.phrases import Notice, Phrase, Refusal

Outputs = dict[str, Any]
RECOVERIES = ("qc_recovery", "study_recovery")


def _estimate(u_pct: float, dof: int, steps: list[Phrase], factor: float | None = None) -> Estimate:
    return Estimate(Parts(relative_pct=u_pct, dofs=[dof]), [Effect.BIAS], steps, correction_factor=factor)


def _bias_of_recoveries(found: Outputs) -> BiasFound:
    mean = found["mean_recovery_pct"]
    return BiasFound.of(mean - 100, found["u_correction_pct"] * mean / 100)


def _corrected(found: Outputs, first_step: Phrase) -> Estimate:
    if found["correction_factor"] <= 0:
        raise Refusal("the mean recovery must be above zero")
    steps = [
        first_step,
        Phrase("Results are multiplied by {factor:4}.", factor=found["correction_factor"]),
        Phrase(
            "u = √(u_mean² + u_ref²) = √({u_mean}² + {u_ref}²) = {u} %",
            u_mean=found["u_mean_pct"],
            u_ref=float(found["u_ref_pct"]),
            u=found["u_correction_pct"],
        ),
    ]
    return _estimate(found["u_correction_pct"], found["n"] - 1, steps, found["correction_factor"])


def _root_mean_square(found: Outputs, dof: int, first_step: Phrase) -> Estimate:
    formula = Phrase(
        "u = √(RMS² + u_ref²) = √({rms}² + {u_ref}²) = {u} %",
        rms=found["rms_bias_pct"],
        u_ref=float(found["u_ref_pct"]),
        u=found["u_bias_pct"],
    )
    return _estimate(found["u_bias_pct"], dof, [first_step, formula])


def _of_recoveries(found: Outputs, corrected: bool, runs: int) -> Estimate:
    return replace(_u_of_recoveries(found, corrected, runs), bias=_bias_of_recoveries(found))


def _u_of_recoveries(found: Outputs, corrected: bool, runs: int) -> Estimate:
    shown = {"n": found["n"], "mean": found["mean_recovery_pct"]}
    if corrected:
        step = Phrase(
            "Mean recovery = {mean:4} %, n = {n}, u_mean = RSD / √n = {rsd} / √{n} = {u} %",
            rsd=found["u_mean_pct"] * found["n"] ** 0.5,
            u=found["u_mean_pct"],
            **shown,
        )
        return _corrected(found, step)
    step = Phrase(
        "Mean recovery = {mean:4} %, n = {n}, RMS = √mean((100 − recovery)²) = {rms} %",
        rms=found["rms_bias_pct"],
        **shown,
    )
    return _root_mean_square(found, runs, step)


def _of_reference(found: Outputs, corrected: bool) -> Estimate:
    u_mean_pct = found["u_mean_pct"] / abs(found["correction_factor"])  # of the reference value, not of the mean
    mean_bias = BiasFound.of(found["bias_pct"], math.hypot(u_mean_pct, found["u_ref_pct"]))
    return replace(_u_of_reference(found, corrected), bias=mean_bias)


def _u_of_reference(found: Outputs, corrected: bool) -> Estimate:
    step = Phrase(
        "Bias = {bias} % of the reference value, n = {n}, u_mean = 100 × s / (mean × √n) = {u} %",
        bias=found["bias_pct"],
        n=found["n"],
        u=found["u_mean_pct"],
    )
    if corrected:
        return _corrected(found, step)
    formula = Phrase(
        "u = √(bias² + u_mean² + u_ref²) = √({bias}² + {u_mean}² + {u_ref}²) = {u} %",
        bias=abs(found["bias_pct"]),
        u_mean=found["u_mean_pct"],
        u_ref=found["u_ref_pct"],
        u=found["u_bias_pct"],
    )
    return _estimate(found["u_bias_pct"], found["n"] - 1, [step, formula])


def from_spikes(component: Component, evidence: Evidence) -> Estimate:
    results, corrected = evidence.results_of(component).usable(), evidence.measurand.corrected
    series = results.series
    if results.run_count < 2:
        raise Refusal("results from at least two runs are needed")
    # Replicates share their run's error, so the uncertainty of the mean recovery comes from the runs' means.
    recoveries = results.run_means(results.recoveries_pct) if corrected else results.recoveries_pct
    found = bias.bias_from_recovery(recoveries, series.spike_u_pct or 0.0)
    estimate = _of_recoveries(vars(found), corrected, results.run_count)
    if len(recoveries) > results.run_count:
        found_in_runs = bias.bias_from_recovery(results.run_means(recoveries), series.spike_u_pct or 0.0)
        estimate.bias = _bias_of_recoveries(vars(found_in_runs))
    estimate.level = float(results.expected.mean())
    estimate.concerns = [Concern(notice, cure=("series", series.pk)) for notice in found.warnings]
    if series.spike_u_pct is None:
        notice = Notice("no_spike_uncertainty", "U leaves out the uncertainty of the spike itself. State it.")
        estimate.concerns.append(Concern(notice, blocks=True, cure=("series_edit", series.pk)))
    return estimate


def from_reference_controls(component: Component, evidence: Evidence) -> Estimate:
    """Lots with reference values form one set of recoveries, against the mean of their relative uncertainties."""
    usable = evidence.results_of(component).usable()
    results = usable.where(~np.isnan(usable.expected))
    if results.run_count < 2:
        raise Refusal("results from at least two runs are needed, on a lot that has a reference value")
    u_ref_pct, concerns = 0.0, []
    for pk, count in zip(*np.unique(results.rows["lot"], return_counts=True), strict=True):
        lot = results.lots[pk]
        assert lot.reference_value is not None
        u_ref_pct += 100 * (lot.reference_U or 0) / lot.reference_k / lot.reference_value * int(count) / len(results)
        if lot.reference_U is None:
            notice = Notice(
                "no_reference_uncertainty",
                "Lot {code} has no uncertainty for its reference value. State it.",
                code=lot.code,
            )
            concerns.append(Concern(notice, blocks=True, cure=("lot_edit", lot.pk)))
    mean, s = mean_and_s(results.run_means(results.recoveries_pct))
    found = bias.bias_from_reference(100, u_ref_pct, mean, s, results.run_count)
    estimate = _of_reference(vars(found), evidence.measurand.corrected)
    if len(results) < len(usable):
        count = len(usable) - len(results)
        estimate.steps.append(Phrase("Results with no reference value ({count}) are left out.", count=count))
    estimate.level = float(results.expected.mean())
    estimate.concerns = concerns + [Concern(notice, cure=("series", results.series.pk)) for notice in found.warnings]
    return estimate


def from_recovery_study(component: Component, evidence: Evidence) -> Estimate:
    found = evidence.study_of(component).result
    return _of_recoveries(found, evidence.measurand.corrected, found["n"])


def from_reference_study(component: Component, evidence: Evidence) -> Estimate:
    study = evidence.study_of(component)
    return replace(_of_reference(study.result, evidence.measurand.corrected), level=float(study.inputs["certified"]))


def from_comparisons(component: Component, evidence: Evidence) -> Estimate:
    found = evidence.study_of(component).result
    step = Phrase(
        "Mean bias = {mean} %, rounds = {n}, RMS = √mean(bias²) = {rms} %",
        mean=found["mean_bias_pct"],
        n=found["n"],
        rms=found["rms_bias_pct"],
    )
    estimate = _root_mean_square(found, found["n"], step)
    # One or two rounds cannot tell a bias from imprecision.
    u_mean = mean_and_s(found["biases_pct"])[1] / math.sqrt(found["n"]) if found["n"] > 2 else found["rms_bias_pct"]
    estimate.bias = BiasFound.of(found["mean_bias_pct"], math.hypot(u_mean, found["u_ref_pct"]))
    rounds = evidence.study_of(component).inputs["rounds"]
    estimate.level = middle_level([each.get("assigned") for each in rounds])
    estimate.concerns = few_laboratories(min((each["labs"] for each in rounds if each.get("labs")), default=None))
    return estimate


_RECOVERY, _REFERENCE = Phrase("Bias, from recoveries"), Phrase("Bias, from a reference material")
COMPONENT_KINDS = [
    Kind(
        "study_comparisons",
        Phrase("Bias, from comparisons"),
        Category.BIAS,
        from_comparisons,
        procedure="bias_from_comparisons",
    ),
    Kind("qc_reference", _REFERENCE, Category.BIAS, from_reference_controls, (Control.REFERENCE,)),
    Kind("study_reference", _REFERENCE, Category.BIAS, from_reference_study, procedure="bias_from_reference"),
    Kind("qc_recovery", _RECOVERY, Category.BIAS, from_spikes, (Control.SPIKE,)),
    Kind("study_recovery", _RECOVERY, Category.BIAS, from_recovery_study, procedure="bias_from_recovery"),
]
