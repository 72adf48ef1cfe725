"""A document as a PDF/A. Its text goes to a fixed Typst template as JSON, so none of it is ever read as markup."""

import base64
import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import is_dataclass
from functools import cache
from pathlib import Path
from typing import Any

import typst
from django.conf import settings
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from uncertainty.reports.document import Document, Heading, Picture
from uncertainty.reports.glyphs import BEYOND_ASCII, spelled_out, tidied, undrawable

TEMPLATE = Path(__file__).with_name("document.typ")
_PROBE = b'#set text(font: "Source Sans 3")\n#for piece in json(bytes(sys.inputs.document)) { par(piece) }'
_SCRIPT_RUN = re.compile(r"[A-Za-z0-9 ]?[^\x00-\x7f]+")


@cache
def _fonts() -> typst.Fonts:
    """The system's fonts come after ours, for scripts that ours lacks."""
    return typst.Fonts(font_paths=[str(settings.ASSETS / "static" / "vendor" / "source-sans")])


def _compiled(template: bytes, text: str, timestamp: int = 0) -> bytes:
    return typst.compile(
        template, font_paths=_fonts(), sys_inputs={"document": text}, timestamp=timestamp, pdf_standards=["a-2b"]
    )


def _can_draw(pieces: Sequence[str]) -> bool:
    try:
        _compiled(_PROBE, json.dumps(pieces))
    except typst.TypstError:
        return False
    return True


def _described(part: Any) -> Any:
    if isinstance(part, str):
        return tidied(part)
    if isinstance(part, Picture):
        # Typst has no base 64, and makes bytes of a list.
        return _described(vars(part) | {"jpeg": ""}) | {"jpeg": list(base64.b64decode(part.jpeg))}
    if is_dataclass(part):
        return _described(vars(part))
    if isinstance(part, dict):
        return {key: _described(value) for key, value in part.items()}
    return [*map(_described, part)] if isinstance(part, Sequence) else part


def _attempts(text: str) -> Iterator[str]:
    """With ever more of it spelled out: what no font has, what no font has together, and at last all but ASCII."""
    characters = set(BEYOND_ASCII.findall(text))
    text = spelled_out(text, set(undrawable(sorted(characters), _can_draw)))
    yield text
    together = set(undrawable(sorted(set(_SCRIPT_RUN.findall(text))), _can_draw))
    yield _SCRIPT_RUN.sub(lambda run: spelled_out(run[0], characters) if run[0] in together else run[0], text)
    yield spelled_out(text, characters)


def pdf(document: Document) -> bytes:
    anchors = Counter(each.anchor for each in document.blocks if isinstance(each, Heading))
    words = {
        "dated": None,
        "language": (get_language() or "en")[:2],
        "page_words": [_("Page"), _("of")],
        "anchors": {name: True for name, count in anchors.items() if count == 1},
    }
    failures = []
    for text in _attempts(json.dumps(_described(vars(document) | words), ensure_ascii=False)):
        try:
            return _compiled(TEMPLATE.read_bytes(), text, int(document.dated.timestamp()))
        except typst.TypstError as error:
            failures.append(error)
    raise failures[0]
