"""The sheets of a budget's workbook."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from uncertainty.budgeting.engines import EQUATION
from uncertainty.budgeting.totals import Content
from uncertainty.models import BudgetVersion, Category
from uncertainty.phrases import Phrase, as_typed
from uncertainty.reports.budget import budget_document
from uncertainty.reports.document import Answer, Facts
from uncertainty.reports.raw_data import series_worksheet, study_worksheet, within
from uncertainty.reports.spreadsheet import Title, Worksheet, xlsx
from uncertainty.reports.workbook.components import component_formulas
from uncertainty.reports.workbook.equation import equation_formulas
from uncertainty.reports.workbook.formulas import Sheet


def _calculation(content: Content, name: str, heading: list[str]) -> Worksheet:
    sheet = Sheet()
    for line in filter(None, heading):
        sheet.row(line)
    if content["result"] is None:
        sheet.row(_("The budget has no U yet."))
    elif content.get("route") == EQUATION:
        equation_formulas(sheet, content)
    else:
        component_formulas(sheet, content)
    return Worksheet(name, [], sheet.rows, widths=[44, *[17] * 11])


def _derivations(content: Content) -> Iterator[list[object]]:
    for each in content["components"]:
        yield []
        yield [Title(str(Phrase.from_json(each["name"]))), Title(str(Category(each["category"]).label))]
        lines = [
            (_("Data"), each["source"] and each["source"]["name"]),
            (_("Readings"), "; ".join(map(as_typed, each.get("readings", ())))),
            *(("", Phrase.from_json(step)) for step in each.get("steps") or filter(None, [each["problem"]])),
            (_("Justification"), each["justification"]),
            (_("Note"), each.get("evidence_only") and _("not added")),
        ]
        yield from ([label, text] for label, text in lines if text)


def budget_workbook(content: Content, version: BudgetVersion | None = None) -> bytes:
    """`content` holds its data. Without a version it is the live budget, and a draft."""
    document = budget_document(content, version, brief=True)
    head, title = document.letterhead, Title(f"{document.title}: {document.subtitle}")
    answer = [f"{each.text}. {each.detail}" for each in document.blocks[:1] if isinstance(each, Answer)]
    facts = next(each for each in document.blocks if isinstance(each, Facts)).pairs
    about: list[Sequence[object]] = [
        [_("Laboratory"), " · ".join([head.name, *head.lines])],
        *([label, text] for label, text in facts if text),
        *([pgettext("about a budget", "Warning"), Phrase.from_json(each)] for each in content["warnings"]),
        *_derivations(content),
    ]
    sheets = [
        _calculation(
            content, _("Budget"), [title, head.name, document.footer.rpartition("\n")[2], document.mark, *answer]
        ),
        Worksheet(_("About"), [], about, widths=[36, 110]),
    ]
    for entry in within(content):
        if entry["type"] == "budget":
            sheets.append(_calculation(entry["content"], entry["name"], [Title(_("Drawn on: %(name)s") % entry)]))
        else:
            sheets.append(series_worksheet(entry) if entry["type"] == "series" else study_worksheet(entry))
    return xlsx(*sheets)
