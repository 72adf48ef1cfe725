"""Precision from a QC series of duplicates."""

import math
from dataclasses import replace

import numpy as np

from uncertainty.budgeting.estimate import (
    INTERMEDIATE_PRECISION,
    Concern,
    Effect,
    Estimate,
    Parts,
    unit_of,
)
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.kinds import Control, Kind
from uncertainty.budgeting.qc_data import Results
from uncertainty.metrology.duplicates import duplicates
from uncertainty.metrology.precision import ENOUGH_GROUPS
from uncertainty.models import Category, Component, Measurand
from uncertainty.phrases import Notice, Phrase, Refusal


def from_duplicates(component: Component, evidence: Evidence) -> Estimate:
    """Repeatability alone, unless the halves went through separate runs."""
    results, measurand = evidence.results_of(component).usable(), evidence.measurand
    halves = results.grouped(results.rows["value"], "pair") if len(results) else []
    pairs = [pair for pair in halves if len(pair) == 2]
    found = duplicates(pairs)
    relative = component.scale == Component.Scale.RELATIVE
    s, n = (found.cv_pooled_pct, found.n_relative) if relative else (found.s_pooled, found.n)
    if not s:
        raise Refusal("the halves of every pair are equal, so their spread is unknown; record more digits")
    unit = unit_of(relative, measurand.unit)
    steps = [Phrase("From the differences d of {n} pairs: s = √(mean(d²) / 2) = {s} {unit}", n=n, s=s, unit=unit)]
    notices = list(found.warnings) if relative else []
    if n < ENOUGH_GROUPS:
        notices.append(
            Notice("few_pairs", "Only {count} pairs. Collect at least {enough}.", count=n, enough=ENOUGH_GROUPS)
        )
    if len(pairs) < len(halves):
        steps.append(Phrase("Pairs with one usable half ({count}) are left out.", count=len(halves) - len(pairs)))
    differences = differences_between_runs(results)
    apart, dof = differences is not None, min(n, differences or n)
    if dof < min(n, ENOUGH_GROUPS):
        notices.append(
            Notice(
                "shared_runs",
                "The pairs share their runs, so the variation between runs has few degrees of freedom ({dof}). "
                "Spread the pairs over more runs.",
                dof=dof,
            )
        )
    concerns = [Concern(notice, cure=("series", results.series.pk)) for notice in notices]
    level = float(np.median(found.means))
    estimate = of_single_analyses(s, dof, relative, apart, steps, measurand)
    return replace(estimate, effects=(*estimate.effects, Effect.SUBSAMPLING), level=level, concerns=concerns)


def differences_between_runs(results: Results) -> int | None:
    """How many the pairs show: one is new only if earlier pairs have not linked its two runs already.

    None unless the halves of every pair went through separate runs.
    """
    runs = results.grouped(results.rows["run"].astype(float), "pair") if len(results) else []
    runs_of_pairs = [pair for pair in runs if len(pair) == 2]
    # The runs are checked, not just the series' setting: that could have been ticked after the data came in.
    if not results.series.separate_runs or any(first == second for first, second in runs_of_pairs):
        return None
    linked: dict[float, set[float]] = {}
    count = 0
    for pair in runs_of_pairs:
        smaller, larger = sorted((linked.setdefault(run, {run}) for run in pair.tolist()), key=len)
        if smaller is not larger:
            larger |= smaller
            linked |= dict.fromkeys(smaller, larger)
            count += 1
    return count


def of_single_analyses(
    s: float, dof: float, relative: bool, between_runs: bool, steps: list[Phrase], measurand: Measurand
) -> Estimate:
    """A spread within runs is repeatability, which replicates average. One across runs gets no such credit."""
    if between_runs:
        return Estimate(Parts.on_scale(relative, s, None, [dof]), INTERMEDIATE_PRECISION, steps)
    if (m := measurand.replicates) > 1:
        unit = unit_of(relative, measurand.unit)
        steps.append(Phrase("u = s / √m = {s} / √{m} = {u} {unit}", s=s, m=m, u=s / math.sqrt(m), unit=unit))
    return Estimate(Parts.on_scale(relative, None, s, [dof]), [Effect.REPEATABILITY], steps)


COMPONENT_KINDS = [
    Kind(
        "qc_duplicates",
        Phrase("Precision of duplicates"),
        Category.PROCEDURE,
        from_duplicates,
        (Control.DUPLICATES,),
        has_scale=True,
    ),
]
