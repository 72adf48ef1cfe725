"""Flags, QC events and held results as lines of a list, each with the way to its cure."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db.models import Count, Exists, Min, OuterRef, Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty.attention.findings import Code
from uncertainty.attention.history import Comparison, comparisons
from uncertainty.attention.topics import EVENTS, HELD
from uncertainty.models import BudgetVersion, Flag, QCEvent, Report, ReportedResult, User
from uncertainty.phrases import Phrase

Row = dict[str, Any]
_FLAG_COLUMNS = (
    *("code", "method_id", "measurand_id", "budget_id", "series_id", "size", "date", "detail"),
    *("measurand__analyte", "measurand__matrix__name", "series__name"),
)
_BUTTONS = {
    "version": Phrase("Review"),
    "budget": Phrase("Open the budget"),
    "measurand": Phrase("Add data"),
    "series_enter": Phrase("Enter results"),
}


@dataclass
class Item:
    topic: str
    method_id: int
    subject: str
    address: str
    """Of a page that anybody may read."""
    cure: str
    says: list[Phrase] = field(default_factory=list)
    button: Phrase | None = None
    """Where the topic's usual one does not fit."""
    comparison: Comparison | None = None


def flag_rows(flags: QuerySet[Flag]) -> Any:
    return flags.values(*_FLAG_COLUMNS)


def flag_items(rows: Iterable[Row], today: date) -> list[Item]:
    rows = list(rows)
    wanted = [row["detail"]["version"] for row in rows if "version" in row["detail"]]
    versions = BudgetVersion.objects.defer("canonical").in_bulk(wanted)
    waiting = [
        (versions[row["detail"]["version"]], row["measurand_id"]) for row in rows if row["code"] == Code.AWAITING
    ]
    compared = comparisons(waiting)
    items = []
    for row in rows:
        detail = row["detail"]
        route, pk = detail["cure"]
        page = next(name for name in ("series", "budget", "measurand") if row[f"{name}_id"])
        version = versions.get(detail.get("version"))
        names = {"analyte": row["measurand__analyte"], "matrix": row["measurand__matrix__name"]}
        items.append(
            Item(
                row["code"],
                row["method_id"],
                _("%(analyte)s in %(matrix)s") % names,
                reverse("version", args=[pk])
                if row["code"] == Code.AWAITING
                else reverse(page, args=[row[f"{page}_id"]]),
                reverse(route, args=[pk]),
                [*_said_today(row, version, today), *map(Phrase.from_json, detail["says"])],
                _BUTTONS.get(route),
                compared.get(version.pk) if version else None,
            )
        )
    return items


def _said_today(row: Row, version: BudgetVersion | None, today: date) -> list[Phrase]:
    code, day, name = row["code"], row["date"], row["series__name"]
    if version and code == Code.AWAITING:
        day = timezone.localdate(version.submitted_at)
        return [
            Phrase(
                "Version {number}, by {name} on {day}.", number=version.number, name=version.submitted_by_name, day=day
            )
        ]
    if version:
        return [
            Phrase(
                "{name} returned version {number}: “{comment}”",
                name=version.decided_by_name,
                number=version.number,
                comment=version.comment,
            )
        ]
    if code == Code.REVIEW:
        return [Phrase("Approved on {day}.", day=day)]
    if code == Code.QUIET:
        return [Phrase("The newest result of “{name}” is from {day}.", name=name, day=day)]
    if code == Code.EXPIRY and day < today:
        return [Phrase("Lot {lot} of “{name}” expired on {day}.", lot=row["detail"]["lot"], name=name, day=day)]
    if code == Code.EXPIRY:
        return [Phrase("Lot {lot} of “{name}” expires on {day}.", lot=row["detail"]["lot"], name=name, day=day)]
    return []


def open_events(of: User | None = None) -> QuerySet[QCEvent]:
    """A person's own are those that they opened, and those of runs that name them as the analyst."""
    events = QCEvent.objects.filter(status=QCEvent.Status.OPEN, retired=False)
    if of:
        return events.filter(Q(opened_by=of) | Q(run__analyst__iexact=str(of)) | Q(run__analyst__iexact=of.username))
    return events


def event_rows(events: QuerySet[QCEvent]) -> Any:
    columns = ("pk", "run__method_id", "run__date", "run__batch", "cause", "action")
    affected = {"count": Count("measurands"), "analyte": Min("measurands__analyte")}
    return events.values(*columns).annotate(**affected).order_by("run__method__key", "run__date", "pk")


def _affected(analyte: str, count: int) -> Phrase:
    if count > 1:
        return Phrase("{analyte}, and {count} more.", analyte=analyte, count=count - 1)
    return Phrase("{analyte}.", analyte=analyte)


def event_items(rows: Iterable[Row]) -> list[Item]:
    items = []
    for row in rows:
        address = reverse("event", args=[row["pk"]])
        subject = Phrase("Run of {day}", day=row["run__date"])
        state = (
            Phrase("The cause and action are recorded, so a QA manager can close it.")
            if row["cause"] and row["action"]
            else Phrase("The cause and action are still to be recorded.")
        )
        says = [_affected(row["analyte"] or "–", row["count"]), state]
        name = " · ".join(filter(None, [str(subject), row["run__batch"]]))
        items.append(Item(EVENTS, row["run__method_id"], name, address, address, says))
    return items


def reported_results(topic: str) -> QuerySet[ReportedResult]:
    """Those that are held, or those that were issued before their run was declared void."""
    results = ReportedResult.objects.filter(retired=False, report__retired=False)
    if topic == HELD:
        return results.filter(is_held=True, report__status=Report.Status.DRAFT)
    void = QCEvent.objects.filter(status=QCEvent.Status.VOID, retired=False)
    since = void.filter(
        run=OuterRef("run"), measurands=OuterRef("measurand"), closed_at__gte=OuterRef("report__issued_at")
    )
    return results.filter(Exists(since), run__in=void.values("run"), report__status=Report.Status.ISSUED)


def report_rows(results: QuerySet[ReportedResult]) -> Any:
    """One row for each report and method: a failed run holds hundreds of a sample's results for one reason."""
    columns = ("report_id", "measurand__method_id", "report__number", "report__sample_code", "report__customer")
    grouped = results.values(*columns).annotate(count=Count("pk"), first=Min("pk"))
    return grouped.order_by("measurand__method__key", "report_id")


def report_items(rows: Iterable[Row], topic: str) -> list[Item]:
    """Each names its first result, and why that is held."""
    rows, items = list(rows), []
    wanted = ReportedResult.objects.filter(pk__in=[row["first"] for row in rows])
    firsts = {pk: rest for pk, *rest in wanted.values_list("pk", "measurand__analyte", "outcome__holds")}
    for row in rows:
        address = reverse("report", args=[row["report_id"]])
        sample = Phrase("Sample {code}", code=row["report__sample_code"])
        name = " · ".join(filter(None, [row["report__number"], str(sample), row["report__customer"]]))
        analyte, holds = firsts[row["first"]]
        says = [_affected(analyte, row["count"]), *map(Phrase.from_json, holds or ())]
        items.append(Item(topic, row["measurand__method_id"], name, address, address, says))
    return items
