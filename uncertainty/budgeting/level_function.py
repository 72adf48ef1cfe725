"""Precision as a function of the level: s(x) = √(s₀² + (s₁x)²)."""

import numpy as np

from uncertainty.budgeting.estimate import INTERMEDIATE_PRECISION, Concern, Effect, Estimate, Parts
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.kinds import Control, Kind
from uncertainty.budgeting.qc_data import Results
from uncertainty.metrology.levels import fit_function, narrow_levels
from uncertainty.metrology.numbers import mean_and_s
from uncertainty.models import Category, Component
from uncertainty.phrases import Notice, Phrase, Refusal

FUNCTIONS = ("qc_levels", "study_levels")
LEAST_RUNS = 3
"""At a level, for it to take part in the fit."""


def _steps(s0: float, s1_pct: float, means: list[float], unit: str) -> list[Phrase]:
    return [
        Phrase(
            "Fitted at {count} levels, from {low} to {high} {unit}.",
            count=len(means),
            low=min(means),
            high=max(means),
            unit=unit,
        ),
        Phrase("u(x) = √(s₀² + (s₁ × x)²), with s₀ = {s0} {unit} and s₁ = {s1} %", s0=s0, s1=s1_pct, unit=unit),
    ]


def _checked(estimate: Estimate, means: list[float], component: Component, evidence: Evidence) -> Estimate:
    low, high = evidence.owner_of(component).levels if component.budget_id else (None, None)
    term = estimate.parts.term(1)
    # Zero is far below every level. The function may reach it where s₀ was seen to prevail at the lowest.
    has_floor = (term.u or 0) > (term.u_pct or 0) * min(means) / 100
    is_too_low = low is not None and low < min(means) / 3 and (low > 0 or not has_floor)
    if is_too_low or (high is not None and high > 3 * max(means)):
        notice = Notice(
            "function_extrapolated",
            "The budget's range reaches far beyond the levels that were studied. "
            "Narrow it, or add a level near that end.",
        )
        estimate.concerns.append(Concern(notice, cure=("budget_edit", component.budget_id)))
    return estimate


def _from_study(component: Component, evidence: Evidence) -> Estimate:
    study = evidence.study_of(component)
    s0, s1_pct, means, sizes = (study.result[name] for name in ("s0", "s1_pct", "means", "sizes"))
    steps = _steps(s0, s1_pct, means, evidence.measurand.unit)
    # Two parameters were fitted, and either end of the range rests on one of them.
    dofs = [max(min(sizes) - 1, study.result["dof"] / 2)]
    if study.choices.get("conditions") != "days":
        estimate = Estimate(Parts(None, None, s0, s1_pct, dofs), [Effect.REPEATABILITY], steps)
    else:
        estimate = Estimate(Parts(s0, s1_pct, dofs=dofs), INTERMEDIATE_PRECISION, steps)
    return _checked(estimate, means, component, evidence)


def by_level(results: Results) -> list[Results]:
    """The results at each spike level or on each lot that has enough runs."""
    keys = np.where(np.isnan(results.expected), -1.0 - results.rows["lot"], results.expected)
    groups = [results.where(keys == key) for key in np.unique(keys)]
    return [group for group in groups if group.run_count >= LEAST_RUNS]


def _from_controls(component: Component, evidence: Evidence) -> Estimate:
    results = evidence.results_of(component).usable()
    groups = by_level(results)
    if len(groups) < 2:
        raise Refusal("two levels or more are needed, each with at least {count} runs", count=LEAST_RUNS)
    means, sds = np.array([mean_and_s(group.rows["value"]) for group in groups]).T
    if not sds.all():
        raise Refusal("all the results at a level are equal, so their spread is unknown; record more digits")
    dofs = np.array([group.run_count - 1.0 for group in groups])
    s0, s1 = map(float, fit_function(means, sds**2, dofs))
    steps = _steps(s0, 100 * s1, means.tolist(), evidence.measurand.unit)
    if left_out := len(results) - sum(map(len, groups)):
        steps.append(Phrase("Results at a level with too few runs ({count}) are left out.", count=left_out))
    dof = min(float(dofs.sum()) / 2, results.run_count - 1)
    concerns = [Concern(notice, cure=("series", results.series.pk)) for notice in narrow_levels(means)]
    estimate = Estimate(Parts(s0, 100 * s1, dofs=[dof]), INTERMEDIATE_PRECISION, steps, concerns=concerns)
    return _checked(estimate, means.tolist(), component, evidence)


_TITLE = Phrase("Precision as a function of the level")
COMPONENT_KINDS = [
    Kind("study_levels", _TITLE, Category.CONDITIONS, _from_study, procedure="levels"),
    Kind(
        "qc_levels", _TITLE, Category.CONDITIONS, _from_controls, (Control.SPIKE, Control.REFERENCE, Control.IN_HOUSE)
    ),
]
