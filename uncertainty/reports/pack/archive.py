"""Putting the pack together."""

import hashlib
import json
import zipfile
from dataclasses import dataclass, field
from typing import IO, Any

from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from uncertainty import __version__
from uncertainty.keeping.snapshot import snapshot
from uncertainty.models import AuditEvent, Laboratory, Specification
from uncertainty.phrases import Phrase, Refusal
from uncertainty.progress import Progress, unwatched
from uncertainty.reports.dates import day_text, moment_text
from uncertainty.reports.document import Answer, Block, Contents, Document, Facts, Heading, PageBreak, Paragraph, Table
from uncertainty.reports.letterhead import letterhead
from uncertainty.reports.pack import summary
from uncertainty.reports.pack.files import files_of, legend
from uncertainty.reports.pack.procedures import Used, procedure_blocks
from uncertainty.reports.pack.rules import rule_blocks, specifications_worksheet
from uncertainty.reports.pack.scope import Depth, Retirements, Scope, measurands_of
from uncertainty.reports.pack.sections import section
from uncertainty.reports.pack.subjects import Subject, subjects_of
from uncertainty.reports.pdf import pdf
from uncertainty.reports.spreadsheet import local_csv

FORMAT = 1
MOST_SECTIONS = 600
MOST_CELLS = 150_000
"""The PDF is set in memory, all at once."""
_GATHERING = 0.6
"""Its share of the progress."""


@dataclass
class _Gathered:
    lines: list[summary.Line] = field(default_factory=list)
    sections: list[Block] = field(default_factory=list)
    specifications: list[Specification] = field(default_factory=list)
    used: Used = field(default_factory=Used)
    cells: int = 0

    def add(self, subject: Subject, scope: Scope) -> None:
        method = subject.measurand.method
        if scope.depth > Depth.SUMMARY:
            is_first = not self.lines or self.lines[-1].method != method
            blocks = section(subject, scope)
            self.sections += [PageBreak(), *([Heading(summary.method_title(method))] if is_first else []), *blocks]
            self.cells += sum(len(each.rows) * len(each.headers) for each in blocks if isinstance(each, Table))
            if self.cells > MOST_CELLS:
                raise _too_long()
        self.lines += summary.lines_of(subject)
        self.specifications += subject.specifications
        self.used.add(subject, scope)


def _too_long() -> Refusal:
    return Refusal(
        "the PDF would be too long at this depth. Choose less depth, one method or a shorter period; "
        "the files beside it hold all the data at any depth",
        place="depth",
    )


def _period(scope: Scope) -> str:
    if scope.first is None:
        return _("up to %(date)s") % {"date": day_text(scope.last)}
    return str(Phrase("{first} to {last}", first=day_text(scope.first), last=day_text(scope.last)))


def _front(found: _Gathered, scope: Scope, maker: str, newest: AuditEvent | None) -> list[Block]:
    approved, count = sum(each.is_approved for each in found.lines), len(found.lines)
    return [
        Answer(
            _("Budgets with an approved version: %(approved)s of %(count)s") % {"approved": approved, "count": count},
            _(
                "Each budget is shown in the version that was the approved one at the end of the period, with its "
                "data as they were frozen. One that had none is shown as it is today, and marked as a draft."
            ),
        ),
        Facts(
            [
                (_("Period"), _period(scope)),
                (_("Depth"), str(Depth(scope.depth).label)),
                (_("Made by"), f"{maker}, {moment_text(timezone.now())}"),
                (_("Software"), f"Incerta {__version__}"),
                (_("Newest audit event"), str(newest.pk) if newest else ""),
                (_("Its SHA-256"), newest.link if newest else ""),
            ]
        ),
        Contents(_("Contents")),
    ]


def _document(found: _Gathered, scope: Scope, front: list[Block]) -> Document:
    laboratory, methods = Laboratory.current(), {each.method for each in found.lines}
    about = summary.method_title(scope.method) if scope.method else _("The whole laboratory")
    blocks: list[Block] = [
        *(*front, PageBreak(), Heading(_("Summary"))),
        Paragraph(
            _(
                "U is the expanded uncertainty. A version is named by its number and the start of its SHA-256, which "
                "the search box finds. The live U comes from all of today's data, and is not approved."
            )
        ),
        *summary.summary_blocks(found.lines),
        *found.sections,
        *(PageBreak(), *procedure_blocks(found.used)),
        *rule_blocks(found.specifications, scope.depth > Depth.SUMMARY),
        Heading(_("The files in this pack")),
        Paragraph(_("There is a folder for each method, and in it one for each measurand.")),
        Facts(legend()),
    ]
    return Document(
        title=_("Audit pack"),
        subtitle=about,
        letterhead=letterhead(vars(laboratory)),
        footer=" · ".join([_("Audit pack"), _period(scope), laboratory.name]),
        dated=timezone.now(),
        paper=laboratory.paper,
        mark=_("EXAMPLE DATA") if any(each.is_example for each in methods) else "",
        blocks=blocks,
        running_heads=True,
    )


class _Archive:
    def __init__(self, zipped: zipfile.ZipFile) -> None:
        self.zipped = zipped
        self.files: dict[str, dict[str, Any]] = {}

    def add(self, name: str, content: bytes) -> None:
        self.zipped.writestr(name, content)
        self.files[name] = {"bytes": len(content), "sha256": hashlib.sha256(content).hexdigest()}

    def close(self, about: dict[str, Any]) -> None:
        self.add("manifest.json", json.dumps(about | {"files": self.files}, indent=1, ensure_ascii=False).encode())
        self.zipped.writestr("SHA256SUMS", "".join(f"{each['sha256']}  {name}\n" for name, each in self.files.items()))


def write_pack(output: IO[bytes], scope: Scope, maker: str, progress: Progress = unwatched) -> None:
    """In the active language. All of it is read at one moment, and nobody who saves meanwhile has to wait."""
    found = _Gathered()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as zipped:
        archive = _Archive(zipped)
        with snapshot():
            retirements = Retirements(scope)
            measurands = measurands_of(scope, retirements)
            if not measurands:
                raise Refusal("there is no measurand to make a pack of", place="method")
            if scope.depth > Depth.SUMMARY and len(measurands) > MOST_SECTIONS:
                raise _too_long()
            for done, subject in enumerate(subjects_of(measurands, scope, retirements)):
                doing = Phrase(
                    "{name} ({number} of {count})",
                    name=subject.measurand.analyte,
                    number=done + 1,
                    count=len(measurands),
                )
                progress(_GATHERING * done / len(measurands), doing)
                found.add(subject, scope)
                for name, content in files_of(subject, scope):
                    archive.add(f"{subject.folder}/{name}", content)
            archive.add("summary.csv", local_csv(summary.summary_worksheet(found.lines)))
            archive.add("specifications.csv", local_csv(specifications_worksheet(found.specifications)))
            newest = AuditEvent.objects.order_by("-pk").first()
            document = _document(found, scope, _front(found, scope, maker, newest))
        progress(_GATHERING, Phrase("Setting the pages. For hundreds of analytes this takes a minute or two."))
        archive.add("audit-pack.pdf", pdf(document))
        archive.close(
            {
                "format": FORMAT,
                "software": __version__,
                "laboratory": document.letterhead.name,
                "method": scope.method and scope.method.code,
                "first": scope.first and scope.first.isoformat(),
                "last": scope.last.isoformat(),
                "depth": Depth(scope.depth).name.lower(),
                "language": get_language(),
                "made_by": maker,
                "created": document.dated.isoformat(timespec="seconds"),
                "newest_audit_event": newest and {"number": newest.pk, "sha256": newest.link},
            }
        )
