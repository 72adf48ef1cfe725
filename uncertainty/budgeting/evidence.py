"""Everything that a measurand's budgets can draw on, loaded for many measurands in a fixed number of queries."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from uncertainty.budgeting.engines import ENGINES
from uncertainty.budgeting.matrices import Matrices
from uncertainty.budgeting.qc_data import Results, load_results
from uncertainty.budgeting.ranges import Range, holds
from uncertainty.budgeting.routes import MODIFIED
from uncertainty.metrology.numbers import Floats
from uncertainty.models import Budget, Component, Measurand, QCSeries, Study
from uncertainty.phrases import Phrase

Source = QCSeries | Study | Budget


def name_of(source: Source) -> str:
    """It is stored, so it has no word of any language."""
    if not isinstance(source, Budget):
        return str(source)
    return f"{source.measurand.method} · {source.measurand.analyte} ({source.measurand.matrix})"


def named(measurand: Measurand) -> Phrase:
    """For a stored sentence, where `str` would keep the language of whoever saved last."""
    return Phrase("{analyte} in {matrix}", analyte=measurand.analyte, matrix=str(measurand.matrix))


@dataclass
class Evidence:
    """Retired series and studies are here too: a component that still names one must be able to say so."""

    measurand: Measurand
    results: dict[int, Results] = field(default_factory=dict)
    studies: dict[int, Study] = field(default_factory=dict)
    budgets: list[Budget] = field(default_factory=list)
    components: dict[int, list[Component]] = field(default_factory=dict)
    """By budget id, the removed ones too."""
    others: dict[int, Budget] = field(default_factory=dict)
    """The budgets that are drawn on, by id, each with its measurand and its latest calculation."""
    borrowed: dict[int, Study] = field(default_factory=dict)
    """Other measurands' studies that a component uses."""
    matrices: Matrices = field(default_factory=Matrices)

    def sources(self) -> list[QCSeries | Study]:
        found: list[QCSeries | Study] = [*(each.series for each in self.results.values()), *self.studies.values()]
        return [source for source in found if not source.retired]

    def source_of(self, component: Component) -> Source | None:
        if component.source_budget_id:
            return self.budget_of(component)
        if component.series_id:
            return self.results[component.series_id].series
        return self.study_of(component) if component.study_id else None

    def results_of(self, component: Component) -> Results:
        """Those of its period. Among several budgets, also only those at its budget's levels, if there are any."""
        assert component.series_id is not None
        results = self.results[component.series_id].within(component)
        if len(self.budgets) < 2 or not component.budget_id or component.kind == "qc_levels" or not len(results):
            return results
        inside = at_levels(results, self.owner_of(component).levels)
        return inside if len(inside) and not self.is_blank(component) else results

    def is_blank(self, component: Component) -> bool:
        return component.series_id is not None and self.results[component.series_id].series.kind == QCSeries.Kind.BLANK

    def level_of(self, results: Results) -> float:
        return float(np.median(_levels_of(results)))

    def owner_of(self, component: Component) -> Budget:
        return next(each for each in self.budgets if each.pk == component.budget_id)

    def is_for(self, budget: Budget, level: float | None) -> bool:
        """Whether data at this level are this budget's, and not those of another one beside it."""
        return level is None or len(self.budgets) < 2 or holds(budget.levels, level)

    def studies_for(self, budget: Budget, procedure: str) -> list[Study]:
        found = [each for each in self.studies.values() if each.procedure == procedure and not each.retired]
        return [each for each in found if self.is_for(budget, each.level)]

    def base_of(self, budget: Budget) -> Budget | None:
        return self.others.get(budget.options.get("base_budget")) if budget.route == MODIFIED else None

    def drawn_on(self, budget: Budget) -> set[int]:
        """The measurands whose changes can reach this budget by a link."""
        components = [each for each in self.components[budget.pk] if not each.retired]
        budgets = [self.base_of(budget), *(self.budget_of(each) for each in components if each.source_budget_id)]
        studies = [self.study_of(each) for each in components if each.study_id and each.study_id not in self.studies]
        return {each.measurand_id for each in budgets if each} | {each.measurand_id for each in studies}

    def budget_of(self, component: Component) -> Budget:
        assert component.source_budget_id is not None
        return self.others[component.source_budget_id]

    def study_of(self, component: Component) -> Study:
        assert component.study_id is not None
        return self.studies.get(component.study_id) or self.borrowed[component.study_id]


def at_levels(results: Results, levels: Range) -> Results:
    (low, high), own = levels, _levels_of(results)
    return results.where((own >= (-np.inf if low is None else low)) & (own <= (np.inf if high is None else high)))


def _levels_of(results: Results) -> Floats:
    """Each result's expected value, or else its lot's or pair's mean.

    Choosing results by their own values would cut off the tails, and make the spread too small.
    """
    levels, rows = results.expected.copy(), results.rows
    if (unknown := np.isnan(levels)).any():
        key = "pair" if results.series.kind == QCSeries.Kind.DUPLICATES else "lot"
        group = np.unique(rows[key][unknown], return_inverse=True)[1]
        usable = (~rows["excluded"] & ~np.isnan(rows["value"]))[unknown]
        totals = np.bincount(group, np.where(usable, rows["value"][unknown], 0))
        levels[unknown] = (totals / np.maximum(np.bincount(group, usable), 1))[group]
    return levels


def load_evidence(measurand_ids: Collection[int]) -> list[Evidence]:
    measurands = Measurand.objects.filter(pk__in=measurand_ids).select_related("method", "matrix").order_by("pk")
    matrices = Matrices.load()
    found = {measurand.pk: Evidence(measurand, matrices=matrices) for measurand in measurands}
    all_series = list(QCSeries.objects.filter(measurand__in=measurand_ids).order_by("pk"))
    for pk, results in load_results(all_series).items():
        found[results.series.measurand_id].results[pk] = results
    for study in Study.objects.filter(measurand__in=measurand_ids).select_related("matrix").order_by("pk"):
        found[study.measurand_id].studies[study.pk] = study
    components: dict[int, list[Component]] = {}
    for budget in Budget.objects.filter(measurand__in=measurand_ids, retired=False).order_by("pk"):
        evidence = found[budget.measurand_id]
        budget.measurand = evidence.measurand
        evidence.budgets.append(budget)
        evidence.components[budget.pk] = components[budget.pk] = []
    for component in Component.objects.filter(budget__in=list(components)).order_by("pk"):
        components[component.budget_id].append(component)
    _load_others(list(found.values()))
    _load_borrowed(list(found.values()))
    return list(found.values())


def _load_others(batch: list[Evidence]) -> None:
    budgets = {budget.pk: budget for evidence in batch for budget in evidence.budgets}
    wanted = {each.source_budget_id for evidence in batch for own in evidence.components.values() for each in own}
    wanted.update(
        pk for each in budgets.values() if each.route in ENGINES for pk in ENGINES[each.route].linked_budgets(each)
    )
    wanted.update(each.options.get("base_budget") for each in budgets.values() if each.route == MODIFIED)
    # Those of the batch are shared, so that one which was just recalculated is seen as it now is.
    if missing := wanted - {None, *budgets}:
        budgets |= Budget.objects.select_related("measurand__method", "measurand__matrix").in_bulk(missing)
    for evidence in batch:
        evidence.others = budgets


def _load_borrowed(batch: list[Evidence]) -> None:
    wanted = {
        each.study_id
        for evidence in batch
        for own in evidence.components.values()
        for each in own
        if each.study_id and each.study_id not in evidence.studies
    }
    borrowed = Study.objects.select_related("matrix", "measurand__matrix").in_bulk(wanted)
    for evidence in batch:
        evidence.borrowed = borrowed
