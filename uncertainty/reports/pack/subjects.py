"""The records of each measurand in a pack, loaded for a few measurands at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from django.db.models import Prefetch
from django.utils.text import slugify

from uncertainty.budgeting import frozen
from uncertainty.budgeting.content import Content
from uncertainty.budgeting.evidence import Evidence, load_evidence
from uncertainty.control.view import SeriesView
from uncertainty.models import Action, AuditEvent, Budget, BudgetVersion, Measurand, QCEvent, QCResult, Specification
from uncertainty.reports.control import series_views
from uncertainty.reports.pack.scope import Depth, Retirements, Scope

BATCH = 25


@dataclass
class PackedBudget:
    budget: Budget
    versions: list[BudgetVersion]
    """All that were submitted by the end of the period, oldest first."""
    in_force: list[BudgetVersion]
    """Those that were the approved one at some time in the period."""
    content: Content
    """Of the last of those, or else of the live budget."""
    superseded_at: datetime | None
    retired_at: datetime | None

    @property
    def version(self) -> BudgetVersion | None:
        return self.in_force[-1] if self.in_force else None


@dataclass
class Subject:
    measurand: Measurand
    evidence: Evidence
    budgets: list[PackedBudget] = field(default_factory=list)
    results: list[QCResult] = field(default_factory=list)
    """Of the period, the withdrawn ones too."""
    exclusions: dict[int, AuditEvent] = field(default_factory=dict)
    """By result."""
    events: list[QCEvent] = field(default_factory=list)
    specifications: list[Specification] = field(default_factory=list)
    charts: list[SeriesView] = field(default_factory=list)

    @property
    def anchor(self) -> str:
        return f"measurand-{self.measurand.pk}"

    @property
    def folder(self) -> str:
        """Numbered, because a name may have no letter that every file system takes."""
        method = self.measurand.method
        name = f"{self.measurand.analyte[:30]} {self.measurand.matrix.name[:20]}"
        return f"{slugify(f'{method.pk} {method.code}')[:40]}/{slugify(f'{self.measurand.pk} {name}')[:60]}"


def _packed(budget: Budget, evidence: Evidence, scope: Scope, retirements: Retirements) -> PackedBudget | None:
    versions = sorted(budget.versions.all(), key=lambda each: each.number)
    approved = [(each.decided_at, each) for each in versions if each.was_approved and each.decided_at]
    until = [moment for moment, _version in approved[1:]] + [None]
    in_force = [
        (version, ended)
        for (began, version), ended in zip(approved, until, strict=False)
        if began < scope.end and not (ended and scope.start and ended <= scope.start)
    ]
    if in_force:
        content = in_force[-1][0].content
    elif budget.retired:
        return None
    else:
        content = frozen.with_data(next(each for each in evidence.budgets if each.pk == budget.pk), evidence)
    return PackedBudget(
        budget,
        [each for each in versions if each.submitted_at < scope.end],
        [version for version, _ended in in_force],
        content,
        in_force[-1][1] if in_force else None,
        retirements.of(budget),
    )


def _add_control(found: dict[int, Subject], scope: Scope) -> None:
    series = {pk: each.series for subject in found.values() for pk, each in subject.evidence.results.items()}
    for each in series.values():
        each.measurand = found[each.measurand_id].measurand
    results = QCResult.objects.filter(scope.days("run__date"), series__in=list(series))
    excluded = {}
    for result in results.prefetch_related("run", "lot", "matrix", "source").order_by("run__date", "run__order", "pk"):
        result.series = series[result.series_id]
        found[result.series.measurand_id].results.append(result)
        if result.exclusion:
            excluded[f"qcresult:{result.pk}"] = result
    for event in AuditEvent.objects.filter(action=Action.EXCLUDED, measurand__in=list(found)).order_by("pk"):
        if event.measurand_id and event.record in excluded:
            found[event.measurand_id].exclusions[event.record_id] = event

    events = QCEvent.objects.filter(scope.days("run__date"), measurands__in=list(found)).distinct()
    failed = Prefetch("results", QCResult.objects.filter(series__in=list(series)).select_related("series"))
    for qc_event in events.select_related("run").prefetch_related("measurands", failed).order_by("run__date", "pk"):
        for measurand in qc_event.measurands.all():
            if measurand.pk in found:
                found[measurand.pk].events.append(qc_event)
    if scope.depth >= Depth.CONTROL:
        for pk, view in sorted(series_views(list(series.values()), scope.first, scope.last).items()):
            if view.dots or not series[pk].retired:
                found[series[pk].measurand_id].charts.append(view)


def _batch(measurands: Sequence[Measurand], scope: Scope, retirements: Retirements) -> list[Subject]:
    evidence = {each.measurand.pk: each for each in load_evidence([each.pk for each in measurands])}
    found = {each.pk: Subject(each, evidence[each.pk]) for each in measurands}
    for budget in Budget.objects.filter(measurand__in=list(found)).prefetch_related("versions").order_by("pk"):
        subject = found[budget.measurand_id]
        budget.measurand = subject.measurand
        if retirements.was_in_use(budget) and (packed := _packed(budget, subject.evidence, scope, retirements)):
            subject.budgets.append(packed)
    valid = Specification.objects.filter(measurand__in=list(found)).exclude(valid_from__gt=scope.last)
    if scope.first:
        valid = valid.exclude(valid_until__lt=scope.first)
    for specification in valid.select_related("matrix").order_by("pk"):
        subject = found[specification.measurand_id]
        specification.measurand = subject.measurand
        if retirements.was_in_use(specification):
            subject.specifications.append(specification)
    _add_control(found, scope)
    return list(found.values())


def subjects_of(measurands: Sequence[Measurand], scope: Scope, retirements: Retirements) -> Iterator[Subject]:
    for start in range(0, len(measurands), BATCH):
        yield from _batch(measurands[start : start + BATCH], scope, retirements)
