"""Saying what a file seems to be, when it is no table."""

import re

from uncertainty.phrases import Phrase, Refusal

ARCHIVE, DOCUMENT = Phrase("a compressed archive"), Phrase("a word-processor document")
PRESENTATION, PROSE = Phrase("a presentation"), Phrase("text with no numbers in columns")
_SIGNATURES = (
    (rb"%PDF-", Phrase("a PDF document")),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|BM....\x00{4}", Phrase("a picture")),
    (rb"\x1f\x8b|7z\xbc\xaf|Rar!|BZh[1-9]1AY|\xfd7zXZ|PK\x05\x06", ARCHIVE),
    (rb"\{\\rtf", DOCUMENT),
    (rb"\x7fELF|MZ.\x00", Phrase("a program")),
    (rb"SQLite format 3", Phrase("a database")),
    (rb"(?i)\s*<(!doctype html|html|table|head|body|meta)\b", Phrase("a web page")),
    (rb"\s*<(\?xml|svg)\b", Phrase("an XML document")),
    (rb'\s*(\[\s*)*(\{\s*"|\[\s*\[|\[\s*\{)', Phrase("JSON data")),
)
_CONTROL_BYTES = bytes([*range(9), *range(14, 27), *range(28, 32)])


def no_table(seems: Phrase) -> Refusal:
    return Refusal("this is not a table: it seems to be {seems}. Save the results as CSV or xlsx", seems=seems)


def require_text(start: bytes) -> None:
    for signature, seems in _SIGNATURES:
        if re.match(signature, start, re.DOTALL):
            raise no_table(seems)
    # Fixed-width exports pad with NUL, so a few of those prove nothing.
    controls = len(start) - len(start.translate(None, _CONTROL_BYTES))
    if controls - start.count(0) > len(start) / 50 or controls > len(start) / 4:
        raise no_table(Phrase("binary data"))
