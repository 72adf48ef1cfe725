"""A measurand's pages in the pack."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from django.utils.translation import gettext as _

from uncertainty.budgeting.rounds import rounds_of
from uncertainty.budgeting.scores import zeta_scores
from uncertainty.budgeting.study_data import describe_study
from uncertainty.budgeting.totals import Content
from uncertainty.models import BudgetVersion, QCEvent, Study
from uncertainty.phrases import Phrase, figure
from uncertainty.reports import wording
from uncertainty.reports.budget import budget_document
from uncertainty.reports.control import chart_blocks
from uncertainty.reports.data import study_blocks
from uncertainty.reports.dates import day_text
from uncertainty.reports.document import Block, Heading, Paragraph, Table
from uncertainty.reports.pack.scope import Depth, Scope
from uncertainty.reports.pack.subjects import PackedBudget, Subject
from uncertainty.reports.pack.summary import remarks
from uncertainty.reports.raw_data import within


def _below(blocks: Iterable[Block], levels: int) -> list[Block]:
    return [replace(each, level=each.level + levels) if isinstance(each, Heading) else each for each in blocks]


def _budget(content: Content, version: BudgetVersion | None, scope: Scope, said: Iterable[str] = ()) -> list[Block]:
    levels = wording.range_text(content["range"], content["measurand"]["unit"])
    title = (
        _("Budget, version %(number)s") % {"number": version.number} if version else _("Budget: DRAFT, not approved")
    )
    blocks = budget_document(content, version, brief=scope.depth < Depth.EVERYTHING).blocks
    heading = Heading(f"{title} ({levels})" if any(content["range"]) else title, 3)
    return [heading, *map(Paragraph, said), *_below(blocks, 3)]


def _history(packed: PackedBudget) -> list[Block]:
    rows = [
        [
            f"{each.number} · {each.sha256[:8]}",
            wording.expanded_text(each.content),
            each.method_revision,
            f"{each.submitted_by_name}, {day_text(each.submitted_at)}",
            f"{each.decided_by_name}, {day_text(each.decided_at)}" if each.decided_at else "",
            "\n".join(filter(None, [each.get_status_display(), each.comment])),
        ]
        for each in packed.versions
    ]
    headers = [_("Version"), "U", _("Method revision"), _("Prepared by"), _("Decided by"), _("Status today")]
    return (
        [Heading(_("History of versions"), 4), Table(headers, rows, (1,), (2.2, 3, 1.6, 3.3, 3.3, 3.6))] if rows else []
    )


def _exclusions(subject: Subject) -> Table:
    rows = []
    for result in subject.results:
        if result.exclusion and not result.retired:
            event = subject.exclusions.get(result.pk)
            by = f"{event.user_name}, {day_text(event.at)}" if event else ""
            rows.append([day_text(result.run.date), result.series.name, result.text, result.exclusion, by])
    headers = [_("Date"), _("QC series"), _("As entered"), _("Excluded because"), _("Excluded by")]
    return Table(headers, rows, (2,), (2, 3, 2, 6, 3.5))


def _event_row(event: QCEvent, subject: Subject) -> list[str]:
    own = [each for each in event.results.all() if each.series.measurand_id == subject.measurand.pk]
    closed = f"{event.closed_by_name}, {day_text(event.closed_at)}" if event.closed_at else ""
    return [
        f"{day_text(event.run.date)}\n{event.run.batch}".strip(),
        "\n".join(f"{each.series.name}: {each.text}" for each in own),
        event.cause or "–",
        event.action or "–",
        "\n".join(filter(None, [event.get_status_display(), closed, event.comment])),
    ]


def _events(subject: Subject) -> Table:
    headers = [_("Run"), _("Failed control"), _("Cause"), _("Action taken"), _("Outcome")]
    return Table(headers, [_event_row(each, subject) for each in subject.events], widths=(2, 3, 4, 4, 4))


def _proficiency(subject: Subject, scope: Scope) -> Table:
    """Each round is scored with the first budget that holds at its level."""
    rounds = [each for each in rounds_of(subject.evidence) if each.bias_pct is not None]
    scored = [zeta_scores(subject.evidence, each.content) for each in subject.budgets if each.content["result"]]
    rows = [
        [
            day_text(each.study.date),
            each.name,
            "" if each.assigned is None else figure(each.assigned, 4),
            figure(each.bias_pct),
            figure(each.bias_pct / each.sR_pct, 2) if each.sR_pct and each.bias_pct is not None else "",
            figure(next((one[index]["zeta"] for one in scored if one[index]["zeta"] is not None), None), 2),
            "",
        ]
        for index, each in enumerate(rounds)
        if each.study.date <= scope.last
    ]
    rows += [
        [day_text(study.date), each["label"], "", "", "", "", _("Left out: %(reason)s") % each]
        for study in subject.evidence.studies.values()
        if study.procedure == "bias_from_comparisons" and not study.retired and study.date <= scope.last
        for each in study.left_out
    ]
    assigned = f"{_('Assigned value')} ({subject.measurand.unit})"
    headers = [_("Date of the study"), _("Round"), assigned, str(Phrase("Bias (%)")), "z (s_R)", "ζ", _("Remark")]
    return Table(headers, rows, (2, 3, 4, 5)).without_empty_columns()


def other_studies(subject: Subject, scope: Scope) -> list[Study]:
    """Those of the period that no printed budget holds as they now are."""
    held = [entry for each in subject.budgets for entry in within(each.content) if entry["type"] == "study"]
    return [
        each
        for each in subject.evidence.studies.values()
        if not each.retired
        and scope.holds(each.date)
        and not any(entry["id"] == each.pk and entry["result"] == each.result for entry in held)
    ]


def _control(subject: Subject, scope: Scope) -> Iterator[Block]:
    tables = {
        _("Excluded results"): _exclusions(subject),
        _("QC events"): _events(subject),
        _("Proficiency results and other comparisons"): _proficiency(subject, scope),
    }
    yield Heading(_("Quality control in the period"), 3)
    count = sum(not each.retired for each in subject.results)
    counts = {_("QC results"): count} | {name: len(each.rows) for name, each in tables.items()}
    yield Paragraph(" · ".join(f"{name}: {number}" for name, number in counts.items()))
    for view in subject.charts:
        yield Heading(_("Control chart: %(name)s") % {"name": view.track.series.name}, 4)
        yield from _below(chart_blocks(view), 3)
    for name, table in tables.items():
        if table.rows:
            yield from (Heading(name, 4), table)
    if studies := other_studies(subject, scope):
        yield Heading(_("Other studies of the period"), 3)
        for study in studies:
            yield from _below(study_blocks(describe_study(study, subject.measurand.unit)), 2)


def section(subject: Subject, scope: Scope) -> list[Block]:
    blocks: list[Block] = [Heading(str(subject.measurand), 2, subject.anchor)]
    blocks.append(Paragraph(_("Its files are in the folder %(folder)s.") % {"folder": subject.folder}))
    for packed in subject.budgets:
        said, live = [*remarks(packed)], wording.expanded_text(packed.budget.live)
        if live != wording.expanded_text(packed.content) and not packed.budget.retired:
            said.append(_("On today's data the live U is %(U)s. That figure is not approved.") % {"U": live})
        blocks += [*_budget(packed.content, packed.version, scope, said), *_history(packed)]
        for earlier in reversed(packed.in_force[:-1]) if scope.depth >= Depth.EVERYTHING else ():
            blocks += _budget(earlier.content, earlier, scope, [_("It was in force earlier in the period.")])
    return [*blocks, *(_control(subject, scope) if scope.depth >= Depth.CONTROL else ())]
