"""A document as a PDF. Its text goes to a fixed Typst template as JSON, so none of it is ever read as markup."""

import base64
import json
from dataclasses import asdict
from functools import cache
from pathlib import Path

import typst
from django.conf import settings
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from uncertainty.reports.document import Document

TEMPLATE = Path(__file__).with_name("document.typ")


@cache
def _fonts() -> typst.Fonts:
    """The system's fonts come after ours, for scripts that ours lacks."""
    return typst.Fonts(font_paths=[str(settings.ASSETS / "static" / "vendor" / "source-sans")])


def pdf(document: Document) -> bytes:
    described = asdict(document) | {
        "dated": None,
        "language": (get_language() or "en")[:2],
        "page_words": [_("Page"), _("of")],
    }
    for part in described["blocks"]:
        if part["kind"] == "picture":
            part["jpeg"] = list(base64.b64decode(part["jpeg"]))  # Typst has no base 64, and makes bytes of a list
    return typst.compile(
        TEMPLATE.read_bytes(),
        font_paths=_fonts(),
        sys_inputs={"document": json.dumps(described, ensure_ascii=False)},
        timestamp=int(document.dated.timestamp()),
    )
