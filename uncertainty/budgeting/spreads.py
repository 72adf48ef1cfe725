"""Every standard deviation of single analyses that a measurand's records give, to compare two results with."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from uncertainty.budgeting.estimate import Effect
from uncertainty.budgeting.evidence import Evidence, load_evidence
from uncertainty.budgeting.kinds import Control, design_of
from uncertainty.budgeting.observed import PROCEDURES, shows_precision, spread_of_study
from uncertainty.budgeting.qc_duplicates import from_duplicates
from uncertainty.budgeting.qc_precision import from_controls
from uncertainty.models import Component, Measurand, QCSeries, Record, Study
from uncertainty.phrases import Phrase, Refusal

WITHIN_RUN, BETWEEN_RUNS, BETWEEN_LABORATORIES = CONDITIONS = ("run", "runs", "laboratories")
CONDITION_LABELS = {
    WITHIN_RUN: Phrase("In one run (repeatability)"),
    BETWEEN_RUNS: Phrase("In different runs (within-laboratory reproducibility)"),
    BETWEEN_LABORATORIES: Phrase("In different laboratories (reproducibility)"),
}


@dataclass(frozen=True)
class KnownSpread:
    conditions: str
    source: Record
    s: float
    is_relative: bool
    """Then `s` is in per cent."""
    dof: float | None = None
    level: float | None = None
    component_id: int | None = None

    @property
    def key(self) -> str:
        return f"{self.conditions}-{self.source._meta.model_name}-{self.source.pk}-{self.component_id or 0}"

    def at(self, level: float) -> float:
        return self.s * abs(level) / 100 if self.is_relative else self.s


def spreads_of(measurand: Measurand) -> list[KnownSpread]:
    """By conditions, and then the best founded first."""
    evidence, method, found = load_evidence([measurand.pk])[0], measurand.method, []
    for series in measurand.series.filter(retired=False).exclude(kind=Control.BLANK).order_by("pk"):
        for component in _uses_of(series, evidence):
            with suppress(Refusal):
                found += list(_of_series(series, component, evidence))
    for study in measurand.studies.filter(retired=False, procedure__in=PROCEDURES).order_by("pk"):
        with suppress(Refusal):
            found += list(_of_study(study, evidence))
    published = {WITHIN_RUN: method.published_sr_pct, BETWEEN_LABORATORIES: method.published_reproducibility_pct}
    found += [KnownSpread(conditions, method, s, True) for conditions, s in published.items() if s]
    return sorted((each for each in found if each.s), key=lambda e: (CONDITIONS.index(e.conditions), -(e.dof or 0)))


def _components(evidence: Evidence) -> list[Component]:
    return [each for budget in evidence.budgets for each in evidence.components[budget.pk] if not each.retired]


def _uses_of(series: QCSeries, evidence: Evidence) -> list[Component]:
    """It is taken over the period, at the levels and on the scale of each budget that draws on it."""
    kinds = ("qc_precision", "qc_duplicates")
    used = [each for each in _components(evidence) if each.series_id == series.pk and each.kind in kinds]
    return used or [Component(series=series, scale=Component.Scale.RELATIVE)]


def _of_series(series: QCSeries, component: Component, evidence: Evidence) -> Iterator[KnownSpread]:
    relative = component.scale == Component.Scale.RELATIVE
    estimate = (from_duplicates if series.kind == Control.DUPLICATES else from_controls)(component, evidence)
    term, conditions = estimate.parts.term(1), BETWEEN_RUNS if Effect.BETWEEN_RUN in estimate.effects else WITHIN_RUN
    yield KnownSpread(conditions, series, term.u_pct or term.u or 0.0, relative, term.dof, estimate.level, component.pk)
    if parts := estimate.parts_of_means:
        s = parts.repeatability_pct or parts.repeatability_absolute or 0.0
        yield KnownSpread(WITHIN_RUN, series, s, relative, None, estimate.level, component.pk)


def _of_study(study: Study, evidence: Evidence) -> Iterator[KnownSpread]:
    across_laboratories = design_of(study) == "laboratories"
    if not (shows_precision(study) or across_laboratories):
        return
    relative = not any(c.study_id == study.pk and c.scale == Component.Scale.ABSOLUTE for c in _components(evidence))
    for within_runs in (True, False) if study.procedure == "precision" else (True,):
        seen = spread_of_study(study, relative, within_runs)
        wider = BETWEEN_LABORATORIES if across_laboratories else BETWEEN_RUNS
        yield KnownSpread(WITHIN_RUN if seen.is_repeatability else wider, study, seen.s, relative, seen.dof, seen.level)
