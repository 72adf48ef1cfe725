"""Proof that the installed software calculates correctly."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.procedures import CATALOGUE
from uncertainty.procedures.validation import Verdict, validate
from uncertainty.reports.document import Document, Heading
from uncertainty.reports.letterhead import letterhead
from uncertainty.reports.validation import validation_document
from uncertainty.views.access import Request, for_readers
from uncertainty.views.downloads import pdf_response


def _sections(document: Document, verdicts: Sequence[Verdict]) -> list[dict[str, Any]]:
    """A procedure whose cases all hold is folded under its title."""
    failing = {each.case["procedure"] for each in verdicts if not each.holds}
    sound = {str(procedure.title) for name, procedure in CATALOGUE.items() if name not in failing}
    sections: list[dict[str, Any]] = [{"blocks": []}]
    for block in document.blocks:
        if isinstance(block, Heading) and block.level == 1:
            if block.text in sound:
                sections.append({"folded": block.text, "blocks": []})
                continue
            sections.append({"blocks": []})
        sections[-1]["blocks"].append(block)
    return sections


@for_readers
def validation(request: Request) -> HttpResponse:
    context: dict[str, Any] = {"title": _("Validation of the software")}
    if "run" in request.GET:
        verdicts, laboratory = validate(), request.laboratory
        document = validation_document(verdicts, letterhead(vars(laboratory)), laboratory.paper)
        if request.GET["run"] == "pdf":
            return pdf_response(document)
        context |= {"document": document, "sections": _sections(document, verdicts)}
    return render(request, "keeping/validation.html", context)


urlpatterns = [path("validation/", validation, name="validation")]
