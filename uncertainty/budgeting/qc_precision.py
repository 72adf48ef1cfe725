"""Precision from a QC series."""

import math
from dataclasses import dataclass, replace

import numpy as np

from uncertainty.budgeting.estimate import (
    INTERMEDIATE_PRECISION,
    Concern,
    Effect,
    Estimate,
    Parts,
    scale_factor,
    unit_of,
)
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.kinds import Control, Kind
from uncertainty.budgeting.qc_data import Results
from uncertainty.metrology.numbers import Floats, mean_and_s, pooled_s
from uncertainty.metrology.precision import ENOUGH_GROUPS, ROUNDING_NOISE, Anova, anova
from uncertainty.models import Category, Component, Measurand
from uncertainty.models.methods import MOST_REPLICATES
from uncertainty.phrases import Notice, Phrase, Refusal

RUNS_WITH_REPLICATES = 6
"""With fewer, ANOVA's repeatability could rest on one unlucky pair."""
MATRICES_IN_TURN = 3


@dataclass(frozen=True)
class _Set:
    """Results that can be compared with each other, and their spread."""

    label: Phrase
    results: Results
    values: Floats
    unit: str
    mean: float
    s: float
    to_scale: float
    """What takes a standard deviation of the values to the component's scale."""

    @property
    def dof(self) -> int:
        return self.results.run_count - 1

    def replicate_groups(self) -> list[Floats]:
        return self.results.grouped(self.values, "run", "level", "lot", "matrix")

    def runs_with_replicates(self) -> set[float]:
        if self.results.run_count == len(self.results):
            return set()
        runs = self.results.grouped(self.results.rows["run"].astype(float), "run", "level", "lot", "matrix")
        return {float(group[0]) for group in runs if len(group) > 1}


def _set(label: Phrase, results: Results, values: Floats, unit: str, relative: bool) -> _Set:
    mean, s = mean_and_s(values)
    s = 0.0 if s <= ROUNDING_NOISE * abs(mean) else s
    return _Set(label, results, values, unit, mean, s, scale_factor(relative, mean))


def _deviations(known: Results, measurand: Measurand) -> _Set:
    """A recovery other than 100 % sets the levels' deviations apart. That is bias, and is taken out of the spread.

    So is a constant offset, unless results are corrected: a factor leaves part of it in them.
    """
    expected, deviations = known.expected, known.rows["value"] - known.expected
    plain = _set(Phrase("Deviations from the expected value"), known, deviations, measurand.unit, relative=False)
    if expected.min() == expected.max() or expected.min() < 0:
        return plain
    deviations = deviations - deviations.mean() * (expected / expected.mean() - 1)
    label = Phrase("Deviations from the expected value, with the mean recovery taken out between levels")
    recovered = _set(label, known, deviations, measurand.unit, relative=False)
    return recovered if measurand.corrected or recovered.s < plain.s else plain


def _sets(results: Results, relative: bool, measurand: Measurand) -> list[_Set]:
    """One set for all that have an expected value, and one for each lot that has none."""
    found = []
    known = results.where(~np.isnan(results.expected))
    if known.run_count > 1 and relative:
        found.append(_set(Phrase("Recoveries"), known, known.recoveries_pct, "%", relative))
    elif known.run_count > 1:
        found.append(_deviations(known, measurand))
    if len(known) < len(results):
        unknown = results.where(np.isnan(results.expected))
        for lot in np.unique(unknown.rows["lot"]).tolist():
            own = unknown.where(unknown.rows["lot"] == lot)
            label = Phrase("Lot {code}", code=results.lots[lot].code) if lot else Phrase("Results")
            if own.run_count > 1:
                found.append(_set(label, own, own.rows["value"], measurand.unit, relative))
    return found


def from_controls(component: Component, evidence: Evidence) -> Estimate:
    """Within-laboratory reproducibility: the s of all values, with runs − 1 degrees of freedom."""
    results, measurand = evidence.results_of(component).usable(), evidence.measurand
    relative = component.scale == Component.Scale.RELATIVE
    sets = _sets(results, relative, measurand)
    if not sets:
        raise Refusal("results from at least two runs are needed, on one lot or with reference values")
    u = pooled_s([each.s * each.to_scale for each in sets], [each.dof for each in sets])
    if u == 0:
        raise Refusal("all the results are equal, so their spread is unknown; record more digits")
    dof = min(sum(each.dof for each in sets), results.run_count - 1)
    estimate = Estimate(
        Parts.on_scale(relative, u, None, [dof]),
        (*INTERMEDIATE_PRECISION, Effect.MATRIX) if spans_matrices(results) else INTERMEDIATE_PRECISION,
        _steps(sets, u, relative, measurand.unit),
        level=float(results.rows["value"].mean()),
        concerns=_concerns(results, sets, u if relative else None),
    )
    replicated = len(set().union(*(each.runs_with_replicates() for each in sets)))
    if replicated >= RUNS_WITH_REPLICATES:
        estimate.parts_of_means = _parts_of_means(sets, relative, dof)
        if measurand.replicates > 1:
            estimate.steps.append(step_of_means(estimate.parts_of_means, measurand.replicates, measurand.unit))
    elif measurand.replicates > 1:
        notice = Notice(
            "no_replicates",
            "Averaging gets no credit until {enough} runs have replicates of this control; {count} have.",
            enough=RUNS_WITH_REPLICATES,
            count=replicated,
        )
        estimate.concerns.append(Concern(notice))
    return estimate


def spans_matrices(results: Results) -> bool:
    """Recoveries in several matrices hold the variation between those too, unless nearly all are in one."""
    matrices = results.rows["matrix"]
    if results.series.kind != Control.SPIKE or len(set(matrices[matrices > 0].tolist())) < MATRICES_IN_TURN:
        return False
    return bool(3 * np.unique(matrices, return_counts=True)[1].max() <= 2 * len(matrices))


def _parts_of_means(sets: list[_Set], relative: bool, dof_of_runs: int) -> Parts:
    tables: list[Anova] = [anova(each.replicate_groups()) for each in sets]
    scaled = list(zip(tables, (each.to_scale for each in sets), strict=True))
    between = pooled_s([math.sqrt(t.variance_between) * f for t, f in scaled], [t.dof_between for t in tables])
    within = pooled_s([math.sqrt(t.ms_within) * f for t, f in scaled], [t.dof_within for t in tables])
    dofs = [sum(table.dof_of_mean(m) for table in tables) for m in range(1, MOST_REPLICATES + 1)]
    if sum(table.dof_between for table in tables) > dof_of_runs:
        # Several levels in one run share that run's error, so they are not so many independent groups.
        dofs = [min(dof, dof_of_runs) for dof in dofs]
    parts = Parts.on_scale(relative, between, within, dofs)
    return replace(parts, repeatability_dof=sum(table.dof_within for table in tables))


def step_of_means(parts: Parts, replicates: int, unit: str) -> Phrase:
    relative, term = parts.relative_pct is not None, parts.term(replicates)
    return Phrase(
        "By ANOVA, for m = {m}: u = √(s_between² + s_r²/m) = √({between}² + {within}²/{m}) = {u} {unit}",
        m=replicates,
        between=parts.relative_pct if relative else parts.absolute,
        within=parts.repeatability_pct if relative else parts.repeatability_absolute,
        u=term.u_pct if relative else term.u,
        unit=unit_of(relative, unit),
    )


def _steps(sets: list[_Set], u: float, relative: bool, unit: str) -> list[Phrase]:
    steps = [
        Phrase(
            "{label}: n = {n}, runs = {runs}, mean = {mean:4} {unit}, s = {s:4} {unit}",
            label=each.label,
            n=len(each.results),
            runs=each.results.run_count,
            mean=each.mean,
            s=each.s,
            unit=each.unit,
        )
        for each in sets
    ]
    if len(sets) > 1:
        terms = [Phrase("{dof} × {s}²", dof=each.dof, s=each.s * each.to_scale) for each in sets]
        total = sum(each.dof for each in sets)
        last = Phrase(
            "Pooled: u = √(({terms: + }) / {dof}) = {u} {unit}",
            terms=terms,
            dof=total,
            u=u,
            unit=unit_of(relative, unit),
        )
    elif relative:
        last = Phrase("u = 100 × s / mean = 100 × {s:4} / {mean:4} = {u} %", s=sets[0].s, mean=abs(sets[0].mean), u=u)
    else:
        last = Phrase("u = s = {u} {unit}", u=u, unit=unit)
    return [*steps, last]


def _concerns(results: Results, sets: list[_Set], u_pct: float | None) -> list[Concern]:
    notices = []
    if results.run_count < ENOUGH_GROUPS:
        notices.append(
            Notice(
                "few_groups",
                "Only {count} runs: the standard deviation is itself uncertain. Collect at least {enough}.",
                count=results.run_count,
                enough=ENOUGH_GROUPS,
            )
        )
    if left_out := len(results) - sum(len(each.results) for each in sets):
        notices.append(
            Notice(
                "lot_too_new",
                "Results on a lot with a single run ({count}) are not used yet. A second run brings them in.",
                count=left_out,
            )
        )
    if u_pct is not None and u_pct > 100:
        notices.append(
            Notice("near_zero", "The spread is larger than the mean. So near zero, set the scale to absolute.")
        )
    return [Concern(notice, cure=("series", results.series.pk)) for notice in notices]


REPRODUCIBILITY = Phrase("Within-laboratory reproducibility")
_CONTROLS = (Control.SPIKE, Control.REFERENCE, Control.IN_HOUSE, Control.BLANK)
COMPONENT_KINDS = [
    Kind("qc_precision", REPRODUCIBILITY, Category.CONDITIONS, from_controls, _CONTROLS, has_scale=True),
]
