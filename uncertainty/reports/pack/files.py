"""The files beside the PDF: raw data as CSV, frozen versions as JSON, and each budget's workbook."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from uncertainty.budgeting.study_data import describe_study
from uncertainty.budgeting.totals import Content
from uncertainty.control.wording import verdict_text
from uncertainty.models import BudgetVersion, QCEvent, QCResult
from uncertainty.reports.pack.scope import Scope
from uncertainty.reports.pack.sections import other_studies
from uncertainty.reports.pack.subjects import Subject
from uncertainty.reports.raw_data import series_worksheet, study_worksheet, within, yes_or_no
from uncertainty.reports.spreadsheet import Worksheet, local_csv
from uncertainty.reports.workbook.book import budget_workbook

File = tuple[str, bytes]


def _result_row(result: QCResult, unit: str) -> list[object]:
    run, lot, source = result.run, result.lot, result.source
    return [
        *(result.pk, result.series.name, run.date, run.order, run.batch, run.instrument, run.analyst, result.matrix),
        *(lot, result.sample, result.pair, result.text, result.value, result.spike_level, lot and lot.reference_value),
        *(unit, yes_or_no(result.censored), yes_or_no(result.counted_at_limit)),
        *(verdict_text(result.status, result.broken_rules), result.exclusion, yes_or_no(result.retired)),
        *(source, result.source_row, source and source.file_id),
    ]


def _results(subject: Subject) -> Worksheet:
    header = [
        *(_("Result number"), _("QC series"), _("Date"), _("Order in the day"), _("Batch"), _("Instrument")),
        *(_("Analyst"), _("Matrix"), _("Lot"), _("Sample"), _("Pair"), _("As entered"), _("Value"), _("Spike level")),
        *(_("Reference value"), _("Unit"), _("Censored"), _("Counted at its limit"), _("Status")),
        *(_("Excluded because"), _("Withdrawn"), _("File"), _("Row in the file"), _("SHA-256 of the file")),
    ]
    return Worksheet("", header, (_result_row(each, subject.measurand.unit) for each in subject.results))


def _events(events: list[QCEvent]) -> Worksheet:
    header = [
        *(_("Date"), _("Batch"), _("Status"), _("Cause"), _("Action taken"), _("Comment")),
        *(_("Opened by"), _("Opened"), _("Closed by"), _("Closed")),
    ]
    rows = [
        [
            *(each.run.date, each.run.batch, each.get_status_display(), each.cause, each.action, each.comment),
            *(each.opened_by_name, each.opened_at, each.closed_by_name, each.closed_at),
        ]
        for each in events
    ]
    return Worksheet("", header, rows)


def _data(content: Content, stem: str) -> Iterator[File]:
    entries = [entry for entry in within(content) if entry["type"] != "budget"]
    for number, entry in enumerate(entries, 1):
        table = series_worksheet(entry) if entry["type"] == "series" else study_worksheet(entry)
        yield f"{stem}-data-{number}-{entry['type']}-{entry['id']}.csv", local_csv(table)


def files_of(subject: Subject, scope: Scope) -> Iterator[File]:
    """Named within the measurand's folder."""
    if subject.results:
        yield "qc-results.csv", local_csv(_results(subject))
    if subject.events:
        yield "qc-events.csv", local_csv(_events(subject.events))
    for study in other_studies(subject, scope):
        yield f"study-{study.pk}.csv", local_csv(study_worksheet(describe_study(study, subject.measurand.unit)))
    for packed in subject.budgets:
        name = f"budget-{packed.budget.pk}"
        for version in packed.versions:
            yield f"{name}-v{version.number}.json", version.canonical.encode()
        for used in list[BudgetVersion | None](packed.in_force) or [None]:
            stem, content = (f"{name}-v{used.number}", used.content) if used else (f"{name}-draft", packed.content)
            yield f"{stem}.xlsx", budget_workbook(content, used)
            yield from _data(content, stem)


def legend() -> list[tuple[str, str]]:
    return [
        ("summary.csv", _("The summary, with its figures unrounded.")),
        ("specifications.csv", _("Each specification that was valid in the period, with its decision rule.")),
        ("budget-…-v….json", _("A frozen version. The SHA-256 of this file is the one printed with the version.")),
        ("budget-….xlsx", _("The budget with its raw data. The step from its components to U is in live formulas.")),
        ("budget-…-data-….csv", _("The raw values behind that budget, as they were when it was frozen.")),
        ("qc-results.csv", _("The period's QC results as they are today, with the file and row that each came from.")),
        ("qc-events.csv", _("The period's failed runs, and what was done about them.")),
        ("study-….csv", _("The table of a study of the period that no budget here rests on.")),
        ("manifest.json", _("What this pack covers, and the size and SHA-256 of each file.")),
        ("SHA256SUMS", _("The same hashes, to check with: sha256sum --check SHA256SUMS")),
    ]
