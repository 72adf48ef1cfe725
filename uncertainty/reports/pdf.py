"""A document as a PDF/A. Its text goes to a fixed Typst template as JSON, so none of it is ever read as markup."""

import base64
import json
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import is_dataclass
from functools import cache
from typing import Any

import typst
from django.conf import settings
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from uncertainty.reports import typesetter
from uncertainty.reports.document import Document, Heading, Picture
from uncertainty.reports.glyphs import BEYOND_ASCII, spelled_out, tidied, undrawable

LONGEST_IN_PROCESS = 2_000_000
"""Characters of a described document: some hundreds of pages."""
_PROBE = b'#set text(font: "Source Sans 3")\n#for piece in json(bytes(sys.inputs.document)) { par(piece) }'
_SCRIPT_RUN = re.compile(r"[A-Za-z0-9 ]?[^\x00-\x7f]+")


def _font_folder() -> str:
    return str(settings.ASSETS / "static" / "vendor" / "source-sans")


@cache
def _fonts() -> typst.Fonts:
    """The system's fonts come after ours, for scripts that ours lacks."""
    return typst.Fonts(font_paths=[_font_folder()])


def _set(text: str, timestamp: int) -> bytes:
    """A long document takes gigabytes. A process of its own gives them back, and can run out without the server."""
    if len(text) <= LONGEST_IN_PROCESS:
        return typesetter.compiled(typesetter.TEMPLATE.read_bytes(), text, _fonts(), timestamp)
    command = [sys.executable, "-P", typesetter.__file__, _font_folder(), str(timestamp)]
    done = subprocess.run(command, input=text.encode(), capture_output=True, check=False)
    if done.returncode == typesetter.TYPST_FAILED:
        raise typst.TypstError(done.stderr.decode(errors="replace"), "")
    if done.returncode:
        raise RuntimeError(
            f"Setting the PDF ended with status {done.returncode}, perhaps for lack of memory: {done.stderr!r}"
        )
    return done.stdout


def _can_draw(pieces: Sequence[str]) -> bool:
    try:
        typesetter.compiled(_PROBE, json.dumps(pieces), _fonts())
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
            return _set(text, int(document.dated.timestamp()))
        except typst.TypstError as error:
            failures.append(error)
    raise failures[0]
