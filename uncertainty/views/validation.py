"""Proof that the installed software calculates correctly."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.procedures.validation import validate
from uncertainty.reports.document import Document
from uncertainty.reports.letterhead import letterhead
from uncertainty.reports.validation import validation_document
from uncertainty.views.access import Request, for_readers
from uncertainty.views.downloads import pdf_response


def _document(request: Request) -> Document:
    return validation_document(validate(), letterhead(vars(request.laboratory)), request.laboratory.paper)


@for_readers
def validation(request: Request) -> HttpResponse:
    if request.GET.get("run") == "pdf":
        return pdf_response(_document(request))
    document = _document(request) if "run" in request.GET else None
    return render(request, "keeping/validation.html", {"title": _("Validation of the software"), "document": document})


urlpatterns = [path("validation/", validation, name="validation")]
