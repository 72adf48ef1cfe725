"""Documents as a print page, and every file that is downloaded."""

import re
from typing import IO, TypeVar

from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from uncertainty.file_types import plain_name
from uncertainty.models import StoredFile
from uncertainty.reports.document import Document
from uncertainty.reports.pdf import pdf

Response = TypeVar("Response", bound=HttpResponseBase)
_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*]')


def _named(response: Response, file_name: str, inline: bool = False) -> Response:
    """The name may hold users' text."""
    name = _NOT_ON_WINDOWS.sub("_", plain_name(file_name)) or "file"
    response["Content-Disposition"] = str(content_disposition_header(not inline, name))
    return response


def download(content: bytes | str, content_type: str, name: str, extension: str, inline: bool = False) -> HttpResponse:
    """A file of our own making, named by the letters and digits of `name`."""
    file_name = f"{slugify(name)[:120] or 'incerta'}.{extension}"
    return _named(HttpResponse(content, content_type=content_type), file_name, inline)


def zip_download(file: IO[bytes], file_name: str) -> FileResponse:
    """Streamed, since it can be large. The response closes the file."""
    return _named(FileResponse(file, content_type="application/zip"), file_name)


def stored_download(file: StoredFile, file_name: str, content_type: str = "application/octet-stream") -> HttpResponse:
    """Users' bytes are saved by the browser, and never run as a page of this site."""
    headers = {
        "X-Content-Type-Options": "nosniff",
        "Content-Security-Policy": "default-src 'none'; sandbox",
        "Cache-Control": "private, no-store",
    }
    return _named(HttpResponse(file.content, content_type=content_type, headers=headers), file_name)


def pdf_response(document: Document, name: str = "") -> HttpResponse:
    return download(
        pdf(document), "application/pdf", name or f"{document.title} {document.subtitle}", "pdf", inline=True
    )


def print_page(request: HttpRequest, document: Document) -> HttpResponse:
    return render(request, "print/document.html", {"document": document})
