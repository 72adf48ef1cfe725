"""The printed budget. A version is printed from its frozen content and its decision alone."""

from collections.abc import Callable
from datetime import datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty.budgeting.checks import SIGNIFICANT_BIAS
from uncertainty.budgeting.content import Content
from uncertainty.budgeting.engines import EQUATION
from uncertainty.budgeting.registry import Registry
from uncertainty.budgeting.reporting import basis_sentences, bias_sentence, coverage_of_budget
from uncertainty.budgeting.routes import ROUTES
from uncertainty.charts.budget import contributions
from uncertainty.models import BudgetVersion, Category, Measurand, Method
from uncertainty.phrases import Phrase, as_typed, figure
from uncertainty.reports import wording
from uncertainty.reports.data import series_blocks, study_blocks
from uncertainty.reports.dates import moment_text
from uncertainty.reports.defence import completeness_blocks, level_blocks, outside_blocks
from uncertainty.reports.document import Answer, Block, Document, Facts, Figure, Formulas, Heading, Paragraph, Table
from uncertainty.reports.equation import headline_text
from uncertainty.reports.letterhead import letterhead
from uncertainty.reports.raw_data import anchor_of, link_to_data

CALCULATIONS: Registry[Callable[[Content], list[Block]]] = Registry("uncertainty.reports", "BUDGET_BLOCKS")
"""By route: what is printed in place of the components."""


def budget_document(content: Content, version: BudgetVersion | None = None, brief: bool = False) -> Document:
    """`content` holds its data. Without a version it is the live budget, and a draft.

    `brief` lists only those QC results that have a remark.
    """
    laboratory, method, measurand = content["laboratory"], content["method"], content["measurand"]
    subject = _("%(analyte)s in %(matrix)s") % measurand
    identity = f"{version} · SHA-256 {version.sha256}" if version else _("Live budget, not a version")
    blocks = [
        *_answer(content),
        Facts([*_subject(content), *_signatures(content, version)]),
        *_calculation(content),
        *_warnings(content, version),
        *completeness_blocks(content),
        *level_blocks(content),
        *outside_blocks(content),
        *_data(content, brief),
    ]
    return Document(
        title=_("Uncertainty budget"),
        subtitle=f"{subject} · {method['code']}",
        letterhead=letterhead(laboratory),
        footer=f"{method['code']} · {subject}\n{identity}",
        dated=(version.decided_at or version.submitted_at) if version else timezone.now(),
        paper=laboratory["paper"],
        mark=" · ".join(filter(None, [_mark(version), _("EXAMPLE DATA") if method["is_example"] else ""])),
        blocks=blocks,
    )


def _mark(version: BudgetVersion | None) -> str:
    if version is None or not version.was_approved:
        return _("DRAFT: not approved")
    return _("SUPERSEDED") if version.status == BudgetVersion.Status.SUPERSEDED else ""


def _answer(content: Content) -> list[Block]:
    result = content["result"]
    if result is None:
        return [Paragraph(_("The budget has no U yet."))]
    detail = [
        coverage_of_budget(content),
        *basis_sentences(content),
        wording.own_text(content),
        Phrase("Range: {range}.", range=wording.range_text(content["range"], content["measurand"]["unit"])),
        Phrase("U includes sampling.") if result["includes_sampling"] else Phrase("U does not include sampling."),
    ]
    if result.get("bias"):
        detail.append(bias_sentence(result["bias"]))
    return [Answer(headline_text(content), " ".join(filter(None, map(str, detail))))]


def _subject(content: Content) -> list[tuple[str, str]]:
    method, measurand = content["method"], content["measurand"]
    factor = (content["result"] or {}).get("correction_factor")
    corrected = Phrase("yes, by the factor {factor:4}", factor=factor) if measurand["corrected"] else Phrase("no")
    route = ROUTES.get(content.get("route", ""))
    if measurand["corrected"] and content.get("route") == EQUATION:
        corrected = Phrase("yes, within the equation")
    limits = [
        f"{name.upper()} {as_typed(measurand[name])} {measurand['unit']}"
        for name in ("lod", "loq")
        if measurand[name] is not None
    ]
    return [
        (_("Method"), str(Phrase("{code}, revision {revision}: {title}", **method))),
        (_("Kind of method"), f"{Method.Kind(method['kind']).label} · {Method.Nature(method['nature']).label}"),
        (_("Route to the budget"), str(route.title) if route else ""),
        (_("Measurand"), f"{_('%(analyte)s in %(matrix)s') % measurand} ({measurand['unit']})"),
        (_("Results refer to"), str(Measurand.RefersTo(measurand["refers_to"]).label)),
        (_("Corrected for recovery"), str(corrected)),
        (_("Replicates per result"), str(measurand["replicates"])),
        (_("Limits"), "; ".join(limits)),
    ]


def _signatures(content: Content, version: BudgetVersion | None) -> list[tuple[str, str]]:
    def signed(name: str, moment: datetime) -> str:
        return f"{name}, {moment_text(moment, content['laboratory']['time_zone'])}"

    software = (_("Calculated with"), f"Incerta {content['software']}")
    if version is None:
        return [
            (_("Status"), _("Draft of the live budget")),
            (_("Printed"), signed("Incerta", timezone.now())),
            software,
        ]
    facts = [
        (_("Version"), f"{version.number} · {version.get_status_display()}"),
        (_("Prepared by"), signed(content["prepared_by"], datetime.fromisoformat(content["prepared_at"]))),
    ]
    if version.decided_at:
        label = _("Approved by") if version.was_approved else _("Returned by")
        facts.append((label, signed(version.decided_by_name, version.decided_at)))
    if version.self_approved:
        facts.append((_("Note"), _("Approved by its author, who was the only person who could approve.")))
    facts.append((_("Approved with open sources, because"), version.open_reason))
    return [*facts, (_("Comment"), version.comment), ("SHA-256", version.sha256), software]


def _calculation(content: Content) -> list[Block]:
    return CALCULATIONS.get(content.get("route", ""), _components)(content)


def _components(content: Content) -> list[Block]:
    unit, components = content["measurand"]["unit"], content["components"]
    rows = [
        [
            str(Phrase.from_json(each["name"])),
            str(Category(each["category"]).label),
            wording.standard_text(each, unit),
            wording.dof_text(each["dof"]) if "dof" in each else "–",
            _("not added") if each.get("evidence_only") else figure(each.get("share_pct")),
        ]
        for each in components
    ]
    headers = [
        _("Component"),
        _("Category"),
        _("Standard uncertainty"),
        _("Degrees of freedom"),
        str(Phrase("Share (%)")),
    ]
    blocks: list[Block] = [Heading(_("Components")), Table(headers, rows, (2, 3, 4))] if rows else []
    if chart := contributions(content):
        blocks.append(Figure.of(chart))
    for each in components:
        blocks.append(Heading(str(Phrase.from_json(each["name"])), 2))
        if source := each["source"]:
            said = " · ".join(filter(None, [source["name"], wording.source_text(source)]))
            blocks.append(Paragraph(said, link_to_data(content, each)))
        steps = each["steps"] if each["parts"] else [each["problem"]]
        blocks.append(Formulas([str(Phrase.from_json(step)) for step in steps]))
        if each["justification"]:
            blocks.append(Paragraph(_("Justification: %(text)s") % {"text": each["justification"]}))
    if content["result"]:
        blocks += [Heading(_("Combined"), 2), Formulas([str(step) for step in wording.combination(content)])]
    return blocks


def _warnings(content: Content, version: BudgetVersion | None) -> list[Block]:
    """Submitting settles what is done about a significant bias, and the answer says so."""
    settled = SIGNIFICANT_BIAS if version and content["result"].get("bias") else None
    paragraphs = [Paragraph(str(Phrase.from_json(each))) for each in content["warnings"] if each["code"] != settled]
    return [Heading(_("Warnings")), *paragraphs] if paragraphs else []


def _data(content: Content, brief: bool) -> list[Block]:
    blocks: list[Block] = [Heading(_("Data"))] if content["data"] else []
    # Other budgets come last, so that no study of this one seems to be theirs.
    for index, entry in sorted(enumerate(content["data"]), key=lambda each: each[1]["type"] == "budget"):
        anchor = anchor_of(content, index)
        if entry["type"] == "series":
            blocks += series_blocks(entry, anchor, brief)
        elif entry["type"] == "study":
            blocks += study_blocks(entry, anchor)
        else:
            other = entry["content"]
            blocks.append(Heading(_("Drawn on: %(name)s") % entry, anchor=anchor))
            blocks += [*_answer(other), *_calculation(other), *_data(other, brief)]
    return blocks
