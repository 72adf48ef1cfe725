"""Delimited text: its encoding, its separator and its cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice, pairwise

from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables.cells import MOST_COLUMNS, Cells, cleaned, gather, require_extent
from uncertainty.tables.delimiters import find_delimiter, split_lines
from uncertainty.tables.numbers import looks_numeric, marks_shown
from uncertainty.tables.strangers import require_text
from uncertainty.tables.structure import known_words, require_table

_SAMPLE_BYTES, _SAMPLE_LINES, _CELLS_AT_ONCE = 2**18, 200, 20_000
_LONGEST_LINE, _ENOUGH_LINES = 4 * 2**20, 20
_STRAY_BYTES = "incerta-cp1252"
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}")
_SPLIT_NUMBER = re.compile(r"-?\d+,\d+")
_NO_CELLS = re.compile(r'"?sep=.?"?[,;\t]*|```\w*|\|?( *:?-{3,}:? *\|)+( *:?-{3,}:? *)?', re.IGNORECASE)
"""Excel's line that names the separator, and Markdown's fences and rules."""


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _as_cp1252)


def read_delimited(content: bytes, encoding: str, most_cells: int) -> Cells:
    if wide := _wide_encoding(content):
        content, encoding = _transcoded(content, wide), "utf-8"
    elif content.startswith(codecs.BOM_UTF8):
        encoding = "utf-8-sig"
    require_text(content[:4096].removeprefix(codecs.BOM_UTF8))
    line_end = b"\n" if content.count(b"\n") >= content.count(b"\r") else b"\r"
    height = content.count(line_end) + (not content.endswith(line_end))
    require_extent(height, 1, most_cells)
    encoding, notes = (_known(encoding), []) if encoding else _encoding(content)
    lines = [line for line in content[:_SAMPLE_BYTES].decode(encoding, _STRAY_BYTES).splitlines() if line.strip()]
    delimiter = find_delimiter(lines[:_SAMPLE_LINES])
    top = split_lines(lines[:_SAMPLE_LINES], delimiter)
    width = max(1, *map(len, top), _widest_long_line(content, line_end, delimiter))
    require_extent(height, width, most_cells)
    if delimiter == ",":
        _require_whole_numbers(top)
    if len(content) > _SAMPLE_BYTES and len(lines) >= _ENOUGH_LINES:
        # A long text that is no table is known by its start, before all of it is split.
        require_table([list(map(cleaned, row)) for row in top if any(row)])
    stream = io.TextIOWrapper(io.BytesIO(content), encoding, _STRAY_BYTES, newline="")
    cells = gather(_blocks(stream, delimiter, max(50, _CELLS_AT_ONCE // width)), most_cells)
    cells.delimiter, cells.notes = delimiter, notes
    return cells


def _wide_encoding(content: bytes) -> str | None:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = content[0:400:2], content[1:400:2]
    for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > 0.8 * len(high) and 0 not in low:
            return encoding
    return None


def _pieces(content: bytes) -> Iterator[bytes]:
    return (content[start : start + 2**20] for start in range(0, len(content), 2**20))


def _transcoded(content: bytes, encoding: str) -> bytes:
    output = io.BytesIO()
    for text in codecs.iterdecode(_pieces(content), encoding, "replace"):
        output.write(text.encode())
    return output.getvalue()


def _known(encoding: str) -> str:
    try:
        if b"a,1\n".decode(encoding) == "a,1\n":
            return encoding
    except (LookupError, ValueError):
        pass
    raise Refusal("“{name}” is no encoding that this file can have", name=encoding[:40], place="encoding")


def _encoding(content: bytes) -> tuple[str, list[Phrase]]:
    try:
        for _ in codecs.iterdecode(_pieces(content), "utf-8"):
            pass
    except UnicodeDecodeError:
        sample = content[:_SAMPLE_BYTES]
        rest, letters = _UTF8_LETTER.subn(b"", sample)
        if letters >= len(re.findall(rb"[\x80-\xff]", rest)):
            return "utf-8", []
        if re.search(rb"[\x80-\xff]{4}", sample):
            doubt = Phrase(
                "The file is not UTF-8, and was read as Western European text, which it may not be. "
                "If names look wrong, save it as “CSV UTF-8” or state its encoding."
            )
            return "cp1252", [doubt]
        return "cp1252", []
    return "utf-8", []


def _require_whole_numbers(top: list[list[str]]) -> None:
    """A decimal comma with no quotation marks splits its number, and gives the row more cells than the header."""
    width, has_header = 0, False
    for row in top:
        if known_words(list(row[:1])) or not any(map(looks_numeric, row)):
            width, has_header = max(width, len(row)), has_header or (len(row) > 1 and known_words(list(row)) > 0)
        elif has_header and any(row[width:]) and _may_be_split(row):
            raise Refusal(
                "the row “{text}” has more cells than the header; "
                "if its commas are decimal marks, separate the columns with semicolons",
                text=",".join(row)[:60],
            )


def _may_be_split(row: list[str]) -> bool:
    return "." not in marks_shown(row) and any(_SPLIT_NUMBER.fullmatch(",".join(two)) for two in pairwise(row))


def _widest_long_line(content: bytes, line_end: bytes, delimiter: str) -> int:
    """A line of too many cells covers one of these stretches, so it is found without reading every line."""
    step, start, widest = MOST_COLUMNS // 2, 0, 0
    while start < len(content) and widest <= MOST_COLUMNS:
        if content.find(line_end, start, start + step) < 0:
            end = content.find(line_end, start) % (len(content) + 1)
            first = content.rfind(line_end, 0, start) + 1
            cells = content.count(delimiter.encode(), first, end) + 1
            if end - first > _LONGEST_LINE and cells <= MOST_COLUMNS:
                raise Refusal("this is not a table: a line is longer than 4 MB")
            if end - first < 2**20 and (delimiter == " " or b'"' in content[first:end]) and cells > MOST_COLUMNS:
                cells = len(split_lines([content[first:end].decode("latin-1")], delimiter)[0])
            widest, start = max(widest, cells), end
        start += step
    return widest


def _blocks(stream: io.TextIOWrapper, delimiter: str, size: int) -> Iterator[list[list[str]]]:
    lines = ("\n" if line[0] in 'sS"`|-:' and _NO_CELLS.fullmatch(line.strip()) else line for line in stream)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    done = 0
    try:
        while block := list(islice(reader, size)):
            if reader.line_num > done + len(block):
                _require_closed_quotes(block, delimiter, done)
            done = reader.line_num
            yield block
    except csv.Error:
        raise Refusal(
            "a cell before line {line} is far too long; look for a quotation mark that is never closed",
            line=reader.line_num + 1,
        ) from None


def _require_closed_quotes(block: list[list[str]], delimiter: str, lines_before: int) -> None:
    """A cell may hold a line break. One that holds whole rows has swallowed them."""
    separators = max(map(len, block)) - 1
    for number, row in enumerate(block, lines_before + 1):
        for cell in row:
            later = [line for line in cell.splitlines()[1:] if line]
            rows = sum(line.count(delimiter) >= separators and bool(re.search(r"\d", line)) for line in later)
            if rows * 2 > len(later):
                raise Refusal("row {row} opens a quotation mark that it does not close", row=number)
