"""A line for each budget: its U, route, version and approval."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from uncertainty.attention.drift import drift_between
from uncertainty.budgeting.frozen import sha256
from uncertainty.budgeting.routes import ROUTES
from uncertainty.budgeting.totals import Content
from uncertainty.models import Laboratory, Method
from uncertainty.phrases import Phrase
from uncertainty.reports import wording
from uncertainty.reports.dates import day_text
from uncertainty.reports.document import Block, Heading, Table
from uncertainty.reports.pack.subjects import PackedBudget, Subject
from uncertainty.reports.spreadsheet import Worksheet


@dataclass(frozen=True)
class Line:
    method: Method
    anchor: str
    is_approved: bool
    printed: list[str]
    cells: list[object]


def route_title(content: Content) -> str:
    return str(ROUTES[content["route"]].title) if content["route"] in ROUTES else _("Measurement equation")


def remarks(packed: PackedBudget) -> Iterator[str]:
    """What keeps the printed version from being the one that results get today, or from being trusted."""
    version, method = packed.version, packed.budget.measurand.method
    for each in packed.versions:
        if sha256(each.canonical) != each.sha256:
            yield _("ALTERED: version %(number)s no longer matches its hash.") % {"number": each.number}
    if packed.retired_at:
        yield _("Retired on %(date)s.") % {"date": day_text(packed.retired_at)}
    if version is None:
        yield _("No version was approved by the end of the period. This is today's live budget, a draft.")
        return
    if packed.superseded_at:
        yield _("Superseded after the period, on %(date)s.") % {"date": day_text(packed.superseded_at)}
    if version.method_revision != method.revision:
        said = _("Approved for revision %(then)s of the method, which is now at revision %(now)s.")
        yield said % {"then": version.method_revision, "now": method.revision}
    if not packed.superseded_at and not packed.retired_at:
        content = packed.content
        unit = content["measurand"]["unit"]
        drift = drift_between(content["result"], packed.budget.live["result"], content["range"], unit)
        if drift and abs(drift.change_pct) > Laboratory.current().drift_threshold_pct:
            yield str(drift.finding)


def _line(subject: Subject, packed: PackedBudget) -> Line:
    measurand, content, version = subject.measurand, packed.content, packed.version
    result, said, unit = content["result"] or {}, list(remarks(packed)), content["measurand"]["unit"]
    U, live = wording.expanded_text(content), wording.expanded_text(packed.budget.live)
    approval = f"{version.decided_by_name}, {day_text(version.decided_at)}" if version else _("NOT APPROVED")
    printed = [
        f"{measurand}\n{wording.range_text(content['range'], unit)}" if any(content["range"]) else str(measurand),
        route_title(content),
        U if version else "–",
        f"{version.number} · {version.sha256[:8]}" if version else "–",
        "\n".join([approval, *(said if version else said[:-1])]),
        "–" if packed.budget.retired else live,
    ]
    cells = [
        *(measurand.method.code, measurand.analyte, measurand.matrix.name, unit, *content["range"]),
        *(route_title(content), U, *(result.get(key) for key in ("U_pct", "U", "level", "k", "dof"))),
        *((version.number, version.sha256, version.decided_by_name, version.decided_at) if version else [None] * 4),
        *(printed[-1], " ".join(said), subject.folder),
    ]
    return Line(measurand.method, subject.anchor, version is not None, printed, cells)


def lines_of(subject: Subject) -> list[Line]:
    measurand, said = subject.measurand, _("No budget")
    cells: list[object] = [measurand.method.code, measurand.analyte, measurand.matrix.name, measurand.unit]
    printed = [str(measurand), "–", "–", "–", said, "–"]
    none = Line(measurand.method, subject.anchor, False, printed, [*cells, *[None] * 14, said, subject.folder])
    return [_line(subject, each) for each in subject.budgets] or [none]


def method_title(method: Method) -> str:
    return f"{method.code}: {method.title}"


def summary_blocks(lines: list[Line]) -> list[Block]:
    headers = [_("Measurand and range"), _("Route"), _("Approved U"), _("Version"), _("Approval"), _("Live U today")]
    blocks: list[Block] = []
    for method in dict.fromkeys(each.method for each in lines):
        own = [each for each in lines if each.method == method]
        links = [[f"#{each.anchor}", *[""] * 5] for each in own]
        table = Table(headers, [each.printed for each in own], (2, 5), (4.6, 3, 3, 2.5, 4, 3), strong=[2], links=links)
        blocks += [Heading(method_title(method), 4), table]
    return blocks


def summary_worksheet(lines: list[Line]) -> Worksheet:
    header = [
        *(_("Method"), _("Analyte"), _("Matrix"), _("Unit"), _("From"), _("To"), _("Route"), _("U as printed")),
        *(Phrase("U (%)"), "U", _("At the level"), "k", _("Degrees of freedom")),
        *(_("Version"), "SHA-256", _("Approved by"), _("Approved"), _("Live U today"), _("Remark"), _("Folder")),
    ]
    return Worksheet("", header, [each.cells for each in lines])
