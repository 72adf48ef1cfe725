"""Run the reference cases, with no database."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.utils import translation

from uncertainty.procedures.validation import validate
from uncertainty.reports.document import Answer, Document, Facts, Heading, Paragraph, Table
from uncertainty.reports.pdf import pdf
from uncertainty.reports.validation import summary, validation_document


class Command(BaseCommand):
    help = "Run every packaged reference case through the installed code, and print the report. Exits 1 on any failure."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--pdf", type=Path, metavar="FILE.pdf", help="write the report, to be signed, as a PDF")
        parser.add_argument("--language", choices=[code for code, _name in settings.LANGUAGES], default="en")

    def handle(self, *args: Any, language: str, **options: Any) -> None:
        if reconfigure := getattr(self.stdout, "reconfigure", None):
            reconfigure(encoding="utf-8", errors="backslashreplace")
        verdicts = validate()
        with translation.override(language):
            document = validation_document(verdicts)
            if options["pdf"]:
                try:
                    options["pdf"].write_bytes(pdf(document))
                except OSError as error:
                    raise CommandError(f"Cannot write {options['pdf']}: {error.strerror}.") from None
            else:
                self.stdout.write("\n".join(_as_text(document)))
            self.stdout.write(f"\n{summary(verdicts)}")
        if failed := [each.case["name"] for each in verdicts if not each.holds]:
            raise CommandError(f"These cases fail: {'; '.join(failed)}")


def _as_text(document: Document) -> list[str]:
    lines = [document.title, document.subtitle]
    for block in document.blocks:
        if isinstance(block, Heading):
            lines += ["", f"{'#' * block.level} {block.text}"]
        elif isinstance(block, Paragraph | Answer):
            lines.append(block.text)
        elif isinstance(block, Facts):
            lines += [f"{label}: {value}" for label, value in block.pairs]
        elif isinstance(block, Table):
            rows = [block.headers, *block.rows]
            widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
            lines += ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return lines
