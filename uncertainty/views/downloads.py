"""Documents as a print page or a file."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from uncertainty.reports.document import Document
from uncertainty.reports.pdf import pdf


def download(content: bytes | str, content_type: str, name: str, extension: str, inline: bool = False) -> HttpResponse:
    """`name` may hold users' text: only its letters and digits reach the header."""
    disposition = content_disposition_header(not inline, f"{slugify(name)[:120] or 'incerta'}.{extension}")
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})


def pdf_response(document: Document, name: str = "") -> HttpResponse:
    return download(
        pdf(document), "application/pdf", name or f"{document.title} {document.subtitle}", "pdf", inline=True
    )


def print_page(request: HttpRequest, document: Document) -> HttpResponse:
    return render(request, "print/document.html", {"document": document})
