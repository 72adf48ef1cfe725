"""Typst's settings for a PDF/A. It imports nothing of Incerta's, so that it can run as a process of its own."""

import sys
from pathlib import Path

import typst

TEMPLATE = Path(__file__).with_name("document.typ")
TYPST_FAILED = 3


def compiled(template: bytes, text: str, fonts: typst.Fonts, timestamp: int = 0, tagged: bool = True) -> bytes:
    return typst.compile(
        template,
        font_paths=fonts,
        sys_inputs={"document": text},
        timestamp=timestamp,
        pdf_standards=["a-2b"],
        pdf_tags=tagged,
    )


def main(font_folder: str, timestamp: str) -> None:
    """From the described document on standard input to its PDF on standard output. Tags would take much memory."""
    text, fonts = sys.stdin.buffer.read().decode(), typst.Fonts(font_paths=[font_folder])
    try:
        sys.stdout.buffer.write(compiled(TEMPLATE.read_bytes(), text, fonts, int(timestamp), tagged=False))
    except typst.TypstError as error:
        sys.stderr.buffer.write(str(error).encode())
        sys.exit(TYPST_FAILED)


if __name__ == "__main__":
    main(*sys.argv[1:])
