"""A study's result, on screen and on paper. Both come from its procedure's one result template."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from uncertainty.budgeting.study_data import describe_study
from uncertainty.charts.chart import Chart
from uncertainty.charts.studies import study_charts
from uncertainty.discovery import declared
from uncertainty.models import Laboratory, Study
from uncertainty.phrases import Phrase, as_typed
from uncertainty.reports.dates import day_text
from uncertainty.reports.document import Block, Document, Facts, Figure, Heading, Paragraph, Table
from uncertainty.reports.letterhead import letterhead
from uncertainty.reports.markup import blocks_of
from uncertainty.reports.raw_data import cell_text, origin_link, row_origins

Described = dict[str, Any]
"""What `describe_study` gives."""


@dataclass(frozen=True)
class Shown:
    answer: SafeString
    warnings: list[str]
    charts: list[Chart]
    sections: list[SafeString]
    """Each starts with its heading."""


def shown_result(study: Described, unit: str, **context: Any) -> Shown:
    """The template's answer is what stands before its first <h2>. Users' text in it is escaped, so holds none."""
    context = {"study": study, "unit": unit, "record": None} | context
    context |= {name: study[name] for name in ("result", "inputs", "choices")}
    html = render_to_string(f"studies/results/{study['procedure']}.html", context)
    answer, *sections = (mark_safe(part) for part in re.split(r"(?=<h2[\s>])", html))
    warnings = [str(Phrase.from_json(warning)) for warning in study["warnings"]]
    return Shown(answer, warnings, study_charts(study, unit), sections)


def result_blocks(study: Described, unit: str, level: int = 1) -> list[Block]:
    shown = shown_result(study, unit)
    return [
        *blocks_of(shown.answer, level),
        *(Paragraph(_("Warning: %(text)s") % {"text": warning}) for warning in shown.warnings),
        *map(Figure.of, shown.charts),
        *blocks_of("".join(shown.sections), level),
    ]


def study_facts(study: Described, unit: str) -> Facts:
    facts = [
        (_("Kind of study"), str(Phrase.from_json(study["kind"]))),
        (_("Date"), day_text(study["date"])),
        (_("Author"), study["author"]),
        (_("Matrix"), study["matrix"]),
        (_("Level"), "" if study["level"] is None else f"{as_typed(study['level'])} {unit}"),
        *((str(Phrase.from_json(each["label"])), str(Phrase.from_json(each["value"]))) for each in study["options"]),
        (_("Notes"), study["notes"]),
        (_("Procedure from"), study["reference"] and _(study["reference"])),
    ]
    return Facts(facts)


def study_table(study: Described) -> Table:
    """Every row as it was entered, those that are left out too."""
    headers = [str(Phrase.from_json(column)) for column in study["columns"]]
    for index in study["columns_in_unit"] if study["unit"] else []:
        headers[index] += f" ({study['unit']})"
    reasons = {each["row"]: _("Left out: %(reason)s") % each for each in study["left_out"]}
    origins = [origin_link(study, each) for each in row_origins(study)]
    rows = [
        [str(index + 1), *map(cell_text, row), *[""] * (len(headers) - len(row)), reasons.get(index, ""), file]
        for index, (row, (file, _address)) in enumerate(zip(study["table"], origins, strict=True))
    ]
    links = [[*[""] * (len(headers) + 2), address] for _file, address in origins] if study.get("origins") else []
    numeric = {place for row in study["table"] for place, cell in enumerate(row, 1) if isinstance(cell, int | float)}
    headers = [_("Row"), *headers, _("Remark"), _("Imported from")]
    return Table(headers, rows, [0, *sorted(numeric)], links=links).without_empty_columns()


def data_blocks(study: Described, level: int = 1) -> list[Block]:
    blocks: list[Block] = [Heading(_("Data"), level), study_table(study)] if study["table"] else []
    if study["attachments"]:
        files = [
            (each["name"], "\n".join(filter(None, [each["description"], f"SHA-256 {each['sha256']}"])))
            for each in study["attachments"]
        ]
        blocks += [Heading(_("Attachments"), level), Facts(files)]
    return blocks


def _document(study: Described, subtitle: str, footer: str, marks: list[str], facts: Facts) -> Document:
    laboratory = Laboratory.current()
    return Document(
        title=study["name"],
        subtitle=subtitle,
        letterhead=letterhead(vars(laboratory)),
        footer=footer,
        dated=timezone.now(),
        paper=laboratory.paper,
        mark=" · ".join(filter(None, marks)),
        blocks=[facts, Heading(_("Result")), *result_blocks(study, study["unit"]), *data_blocks(study)],
    )


def study_document(record: Study) -> Document:
    study, method = describe_study(record), record.measurand.method
    subject = f"{record.measurand} · {method.code}"
    identity = _("Study %(id)s, edition %(edition)s") % {"id": record.pk, "edition": record.edition}
    marks = [_("RETIRED") if record.is_closed else "", _("EXAMPLE DATA") if method.is_example else ""]
    return _document(study, subject, f"{subject}\n{identity}", marks, study_facts(study, study["unit"]))


def trial_document(study: Described) -> Document:
    remark = _("A calculation that was not saved")
    return _document(study, remark, remark, [_("NOT SAVED")], study_facts(study, study["unit"]))


@cache
def _own_documents() -> dict[str, Callable[[Study], Document]]:
    return {name: make for each in declared("uncertainty.reports", "STUDY_DOCUMENTS") for name, make in each.items()}


def printed_study(record: Study) -> Document:
    """A module here may declare `STUDY_DOCUMENTS`: by procedure, a document in place of the usual one."""
    return _own_documents().get(record.procedure, study_document)(record)
