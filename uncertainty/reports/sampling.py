"""Sampling plans, field sheets and sampling records, as blocks that serve the page and the paper."""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from uncertainty.metrology.sampling_design import PlannedTarget, planned_targets
from uncertainty.models import Attachment, CustodyTransfer, Laboratory, Record, SamplingPlan, SamplingRecord
from uncertainty.models.base import name_key
from uncertainty.phrases import Phrase
from uncertainty.reports.document import Block, Document, Facts, Heading, Paragraph, Picture, Signatures, Table
from uncertainty.reports.letterhead import letterhead
from uncertainty.reports.spreadsheet import Worksheet
from uncertainty.tables.sampling import Duplicates
from uncertainty.tables.targets import TARGET, X, Y

PICTURE_TYPES = ("image/jpeg", "image/png")
PLAN_SECTIONS = (
    (
        gettext_lazy("General information"),
        ("organisation samplers customer", "objective", "holding_time", "custody_rules"),
    ),
    (gettext_lazy("The target"), ("target site", "measurands acceptance", "sample_size")),
    (
        gettext_lazy("Method of sampling"),
        ("technique pattern", "points equipment", "increments increment_size", "schedule weather", "coding safety"),
    ),
    (gettext_lazy("Subsampling"), ("subsampling", "subsample_size")),
    (gettext_lazy("Packing, preservation, storage and transport"), ("packing preservation", "storage transport")),
    (gettext_lazy("The receiving laboratory"), ("laboratory contact", "analyses")),
)
"""Each section's title, and its fields by the rows in which the form has them."""


def moment(at: datetime) -> str:
    return date_format(timezone.localtime(at), "DATETIME_FORMAT")


def _label(record: Record, name: str) -> str:
    return str(capfirst(record._meta.get_field(name).verbose_name))  # type: ignore[union-attr]


def _pairs(record: Record, names: Sequence[str], empty: str = "") -> list[tuple[str, str]]:
    return [(_label(record, name), str(getattr(record, name) or empty)) for name in names]


def plan_sections(plan: SamplingPlan) -> list[tuple[str, Facts]]:
    """What was left empty shows as a dash, so that a gap can be seen."""
    return [(str(title), Facts(_pairs(plan, " ".join(rows).split(), "–"))) for title, rows in PLAN_SECTIONS]


def targets_of(plan: SamplingPlan) -> list[PlannedTarget]:
    return planned_targets(plan.code_prefix, plan.target_count or 0, set(plan.duplicated))


def design_sentence(plan: SamplingPlan) -> str:
    return str(
        Phrase(
            "Of {targets} targets, {count} are sampled twice (a tenth, and at least eight, drawn at random). "
            "Take the second sample by applying the plan afresh, never by splitting the first, and analyse both twice.",
            targets=plan.target_count,
            count=len(plan.duplicated),
        )
    )


def duplicates_table(plan: SamplingPlan) -> Table:
    rows = [[each.code, *each.samples] for each in targets_of(plan) if each.is_duplicated]
    return Table([_("Target"), _("First sample"), _("Second sample")], rows)


def duplicates_worksheet(plan: SamplingPlan) -> Worksheet:
    """Once filled in, it loads as a sampling study."""
    rows = [[target.code] for target in targets_of(plan) if target.is_duplicated]
    return Worksheet(_("Duplicates"), [column.label for column in Duplicates().columns()], rows)


def targets_worksheet(plan: SamplingPlan) -> Worksheet:
    """Once filled in, it loads as a probability map."""
    header = [TARGET.label, _("Result"), X.label, Y.label]
    return Worksheet(_("All targets"), header, [[target.code] for target in targets_of(plan)])


def pictures_of(record: SamplingPlan | SamplingRecord) -> list[Attachment]:
    return list(record.attachments.filter(retired=False, content_type__in=PICTURE_TYPES).order_by("pk"))


def _pictures(record: SamplingPlan | SamplingRecord) -> list[Block]:
    found = [Picture.of(each.file.content, each.description or each.name) for each in pictures_of(record)]
    return [Heading(_("Sketches and photographs")), *found] if found else []


def _document(title: str, record: SamplingPlan | SamplingRecord, plan: SamplingPlan, blocks: list[Block]) -> Document:
    laboratory = Laboratory.current()
    marks = [_("RETIRED") if record.is_closed else "", _("EXAMPLE DATA") if plan.is_example else ""]
    identity = Phrase("{title} {code}, edition {edition}", title=title, code=record.code, edition=record.edition)
    return Document(
        title=title,
        subtitle=f"{record.code} · {plan.title}",
        letterhead=letterhead(vars(laboratory)),
        footer=str(identity),
        dated=timezone.now(),
        paper=laboratory.paper,
        mark=" · ".join(filter(None, marks)),
        blocks=blocks,
    )


def plan_document(plan: SamplingPlan) -> Document:
    blocks: list[Block] = [block for title, facts in plan_sections(plan) for block in (Heading(title), facts)]
    if plan.target_count:
        blocks += [Heading(_("Duplicate design")), Paragraph(design_sentence(plan)), duplicates_table(plan)]
    blocks += [*_pictures(plan), Signatures([_("Prepared by"), _("Approved by"), _("Date")])]
    return _document(_("Sampling plan"), plan, plan, blocks)


def _custody_headers() -> list[str]:
    names = ("at", "released_by", "received_by", "samples", "purpose", "condition")
    return [_label(CustodyTransfer(), name) for name in names]


def field_sheet(plan: SamplingPlan) -> Document:
    """To take along, and fill in by hand."""
    reminders = ("site", "sample_size", "increments", "increment_size", "pattern", "packing", "preservation", "safety")
    to_fill = [_("Date"), _("Samplers"), _("Equipment"), _("Weather and surroundings"), _("Deviations from the plan")]
    rows = [
        [code, _("Duplicate") if index else "", "", "", "", ""]
        for target in targets_of(plan)
        for index, code in enumerate(target.samples)
    ]
    headers = [_("Sample"), _("Kind"), _("Time"), _("Position"), _("Amount"), _("Remarks")]
    blocks: list[Block] = [
        Facts(_pairs(plan, reminders)),
        Table([_("To record"), ""], [[each, ""] for each in to_fill], widths=[1, 2.6], roomy=True),
        Heading(_("Samples")),
        *([Paragraph(design_sentence(plan))] if rows else []),
        Table(headers, rows, widths=[2, 1.6, 1.4, 3, 1.6, 4], blank_rows=2 if rows else 14, roomy=True, strong=[0]),
        Heading(_("Chain of custody")),
        Table(_custody_headers(), [], widths=[1] * 6, blank_rows=3, roomy=True),
        Signatures([_("Sampler"), _("Witness")]),
    ]
    return _document(_("Field sheet"), plan, plan, blocks)


def _when(record: SamplingRecord) -> str:
    times = " – ".join(moment(each) for each in (record.started_at, record.ended_at) if each)
    return f"{times} ({timezone.get_current_timezone_name()})"


def record_facts(record: SamplingRecord) -> Facts:
    plan = Phrase(
        "{code} · {title}, edition {edition}",
        code=record.plan.code,
        title=record.plan.title,
        edition=record.plan_edition,
    )
    return Facts(
        [
            *_pairs(record, ["method"]),
            (_("Sampling plan"), str(plan)),
            (_("Date and time"), _when(record)),
            *_pairs(record, ["samples", "sample_description", "people", "equipment"], "–"),
            *_pairs(record, ["conditions", "transport", "location"], "–"),
            *_pairs(record, ["deviations"], _("None recorded")),
        ]
    )


def transfers_of(record: SamplingRecord) -> list[CustodyTransfer]:
    return list(record.transfers.filter(retired=False).order_by("at", "pk"))


def custody_gaps(transfers: Sequence[CustodyTransfer]) -> list[str]:
    """Samples should be handed on by whoever last received them. Transfers of only some samples are not judged."""
    return [
        str(
            Phrase(
                "The chain has a gap: {holder} received the samples, but {giver} handed them on at {time}.",
                holder=earlier.received_by,
                giver=later.released_by,
                time=moment(later.at),
            )
        )
        for earlier, later in pairwise(transfers)
        if not (earlier.samples or later.samples) and name_key(earlier.received_by) != name_key(later.released_by)
    ]


def record_document(record: SamplingRecord) -> Document:
    transfers = transfers_of(record)
    rows = [
        [moment(each.at), each.released_by, each.received_by, each.samples or _("All"), each.purpose, each.condition]
        for each in transfers
    ]
    blocks: list[Block] = [
        record_facts(record),
        Heading(_("Chain of custody")),
        Table(_custody_headers(), rows, widths=[1] * 6, blank_rows=2, roomy=True),
        *map(Paragraph, custody_gaps(transfers)),
        *_pictures(record),
        Signatures([_("Sampler"), _("Reviewed by"), _("Date")]),
    ]
    return _document(_("Sampling record"), record, record.plan, blocks)
