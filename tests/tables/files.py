"""Files for the reader: ordinary workbooks, and files that are too large, built to swell, or no table at all."""

import io
import struct
import zipfile
import zlib
from datetime import date

import xlsxwriter

MB = 2**20
SHEET, STRINGS = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"
_ODS = (
    '<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0" '
    'xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0" '
    'xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0">'
    "<office:body><office:spreadsheet>{}</office:spreadsheet></office:body></office:document-content>"
)


class PerCent(float):
    """A cell that stores this fraction, and shows it as a per cent."""


def xlsx(**sheets):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "default_date_format": "dd/mm/yyyy"}) as book:
        per_cent = book.add_format({"num_format": "0.0%"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    sheet.write(r, c, *((float(cell), per_cent) if isinstance(cell, PerCent) else (cell,)))
    return output.getvalue()


def _ods_cell(cell):
    if cell == "":
        return "<table:table-cell/>"
    if isinstance(cell, str):
        return f'<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>'
    if isinstance(cell, date):
        return f'<table:table-cell office:value-type="date" office:date-value="{cell}"/>'
    kind = "percentage" if isinstance(cell, PerCent) else "float"
    return f'<table:table-cell office:value-type="{kind}" office:value="{cell}"/>'


def ods(**sheets):
    # LibreOffice ends a sheet with a million empty rows.
    rest = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
    return _ods_of(
        {
            name: "".join(f"<table:table-row>{''.join(map(_ods_cell, row))}</table:table-row>" for row in rows) + rest
            for name, rows in sheets.items()
        }
    )


def _ods_of(sheets):
    tables = "".join(f'<table:table table:name="{name}">{rows}</table:table>' for name, rows in sheets.items())
    parts = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": _ODS.format(tables)}
    return zipped(parts | {"META-INF/manifest.xml": "<manifest/>"})


def zipped(parts, method=zipfile.ZIP_DEFLATED):
    """A part is text, or else pieces of bytes, so that a large one is never whole in memory."""
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", method, compresslevel=None if method == zipfile.ZIP_STORED else 6) as archive:
        for name, content in parts.items():
            with archive.open(name, "w") as part:
                for piece in [content.encode()] if isinstance(content, str) else content:
                    part.write(piece)
    return output.getvalue()


def xlsx_with(parts):
    with zipfile.ZipFile(io.BytesIO(xlsx(Data=[["Result"], [1], [2]]))) as archive:
        return zipped({name: archive.read(name).decode() for name in archive.namelist() if name not in parts} | parts)


def _sheet(rows):
    return f"<worksheet><sheetData>{rows}</sheetData></worksheet>"


def _understated():
    """Its strings say that they are short, with a checksum to match, and go on for 300 MB."""
    start = b"<sst><si><t>Result</t></si><si><t>"
    content = bytearray(xlsx_with({STRINGS: [start, *[b"x" * MB] * 300, b"</t></si></sst>"]}))
    entry = content.rindex(b"PK\x01\x02")
    struct.pack_into("<I", content, entry + 16, zlib.crc32(start))
    struct.pack_into("<I", content, entry + 24, len(start))
    return bytes(content)


def _repeated(cell, rows, columns):
    cell = cell.replace("<table:table-cell", f'<table:table-cell table:number-columns-repeated="{columns}"')
    return f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'


_SENTENCE = b"Line %d of the report, which goes on about the weather, the staff and the state of the building.\n"
_ONE_CELL = '<row r="{1}"><c r="{0}{1}"><v>1</v></c></row>'
_NOISE = "".join(f"{n * n * 7919 % 10**9:x}" for n in range(60_000)).encode()
"""Keeps an archive from shrinking so far that this alone gives it away."""

REFUSED = {
    "over 100 MB": (lambda: b"1,2\n" * (25 * MB + 1), "larger than 100 MB"),
    "over two million rows": (lambda: b"Day,Result\n" + b"1,10.25\n" * 2_000_001, "two million rows"),
    "the same in UTF-16": (lambda: ("1\t10.25\r\n" * 2_000_001).encode("utf-16"), "two million rows"),
    "5,001 columns in the last row": (lambda: b"1,10.25\n" * 500_000 + b"1," * 5_000 + b"1\n", "5,000 columns"),
    "one line of 40 MB": (lambda: b"Result\n1\n" + b"x" * 40 * MB, "line is longer"),
    "40 MB of prose": (lambda: b"".join(_SENTENCE % n for n in range(400_000)), "seems to be text"),
    "a workbook that unpacks to 300 MB": (lambda: xlsx_with({SHEET: [b" " * MB] * 300}), "more than 250 MB"),
    "a workbook that understates its size": (_understated, "damaged"),
    "a workbook of nothing but padding": (lambda: xlsx_with({SHEET: [b"<a>", *[b"<c/>" * MB] * 10]}), "swells"),
    "a workbook packed with bzip2": (lambda: zipped({"mimetype": [b"\0" * MB] * 60}, zipfile.ZIP_BZIP2), "archive"),
    "an archive of 60,000 files": (lambda: zipped(dict.fromkeys(map(str, range(60_000)), ""), 0), "archive"),
    "a cell in the far corner": (
        lambda: xlsx_with({SHEET: _sheet(_ONE_CELL.format("A", 1) + _ONE_CELL.format("XFD", 1048576))}),
        "5,000 columns",
    ),
    "one long string in every cell": (
        lambda: xlsx_with(
            {
                STRINGS: f"<sst><si><t>{'x' * 30_000}</t></si></sst>",
                SHEET: _sheet('<row><c t="s"><v>0</v></c></row>' * 20_000),
            }
        ),
        "more than 250 MB",
    ),
    "XML entities": (lambda: xlsx_with({SHEET: '<!DOCTYPE a [<!ENTITY b "bb">]>' + _sheet("&b;")}), "damaged"),
    "XML nested without end": (lambda: xlsx_with({"pad": [_NOISE], SHEET: [b"<a>" * MB] * 5}), "damaged"),
    "an XML tag without end": (
        lambda: xlsx_with({"pad": [_NOISE], SHEET: [b'<a b="', *[b"x" * MB] * 50, b'"/>']}),
        "damaged",
    ),
    "an ods cell repeated past the limit": (
        lambda: _ods_of({"A": _repeated(_ods_cell(1), 1_000_000, 1_000)}),
        "cells, which is the most",
    ),
    "ods sheets that pass it together": (
        lambda: _ods_of(dict.fromkeys("ABCDEF", _repeated(_ods_cell(1), 900_000, 4))),
        "cells, which is the most",
    ),
    "a long ods text repeated": (
        lambda: _ods_of({"A": _repeated(_ods_cell("x" * 30_000), 2_000, 10)}),
        "more than 250 MB",
    ),
    "an ods text of 600 million spaces": (
        lambda: _ods_of({"A": _repeated(_ods_cell('a<text:s text:c="600000000"/>b'), 1, 1)}),
        "more than 250 MB",
    ),
    "a PDF": (lambda: b"%PDF-1.7\n" + b"1 0 obj\n" * MB, "a PDF document"),
    "a picture": (lambda: b"\x89PNG\r\n\x1a\n" + bytes(100), "a picture"),
    "a Word document": (lambda: zipped({"word/document.xml": "<document/>"}), "a word-processor document"),
    "an archive of tables": (lambda: zipped({"results.csv": "Result\n1\n"}), "a compressed archive"),
    "a web page": (lambda: b"<!DOCTYPE html><table><tr><td>1</td></tr></table>", "a web page"),
    "JSON": (lambda: b'[{"result": 1.5}]', "JSON data"),
    "binary data": (lambda: zlib.compress(_NOISE), "binary data"),
    "half a workbook": (lambda: xlsx(Data=[[1]])[:2_000], "damaged"),
    "an empty file": (lambda: b"", "empty"),
}
"""By what each is: how to build it, and what its refusal says."""
