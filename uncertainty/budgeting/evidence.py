"""Everything that a measurand's budgets can draw on, loaded for many measurands in a fixed number of queries."""

from collections.abc import Collection
from dataclasses import dataclass, field

from uncertainty.budgeting.engines import ENGINES
from uncertainty.budgeting.qc_data import Results, load_results
from uncertainty.models import Budget, Component, Measurand, QCSeries, Study

Source = QCSeries | Study | Budget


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

    def sources(self) -> list[QCSeries | Study]:
        found: list[QCSeries | Study] = [*(each.series for each in self.results.values()), *self.studies.values()]
        return [source for source in found if not source.retired]

    def source_of(self, component: Component) -> Source | None:
        if component.source_budget_id:
            return self.budget_of(component)
        if component.series_id:
            return self.results[component.series_id].series
        return self.studies[component.study_id] if component.study_id else None

    def results_of(self, component: Component) -> Results:
        assert component.series_id is not None
        return self.results[component.series_id].within(component)

    def budget_of(self, component: Component) -> Budget:
        assert component.source_budget_id is not None
        return self.others[component.source_budget_id]

    def study_of(self, component: Component) -> Study:
        assert component.study_id is not None
        return self.studies[component.study_id]


def load_evidence(measurand_ids: Collection[int]) -> list[Evidence]:
    measurands = Measurand.objects.filter(pk__in=measurand_ids).select_related("method", "matrix").order_by("pk")
    found = {measurand.pk: Evidence(measurand) for measurand in measurands}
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
    return list(found.values())


def _load_others(batch: list[Evidence]) -> None:
    budgets = {budget.pk: budget for evidence in batch for budget in evidence.budgets}
    wanted = {each.source_budget_id for evidence in batch for own in evidence.components.values() for each in own}
    wanted.update(
        pk for each in budgets.values() if each.route in ENGINES for pk in ENGINES[each.route].linked_budgets(each)
    )
    # Those of the batch are shared, so that one which was just recalculated is seen as it now is.
    if missing := wanted - {None, *budgets}:
        budgets |= Budget.objects.select_related("measurand__method", "measurand__matrix").in_bulk(missing)
    for evidence in batch:
        evidence.others = budgets
