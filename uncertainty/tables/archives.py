"""Opening a workbook's archive and walking its XML, without trusting either about its size."""

import copy
import io
import zipfile
from collections.abc import Callable
from xml.parsers import expat

from uncertainty.phrases import Refusal
from uncertainty.tables import strangers

LARGEST_UNPACKED = 250 * 2**20
MOST_PARTS, MOST_SWELLING = 10_000, 400
"""Real workbooks have dozens of parts, and unpack to tens of times their size."""
_HARMLESS = 10 * 2**20
_PIECE, _LONGEST_ELEMENT, _DEEPEST = 2**16, 4 * 2**20, 10_000
Attributes = dict[str, str]


def require_unpacked_size(size: int) -> None:
    if size > LARGEST_UNPACKED:
        raise Refusal("the workbook unpacks to more than 250 MB; save the sheet as CSV")


def opened_archive(content: bytes) -> zipfile.ZipFile:
    # Listing the parts would itself take long, and Python unpacks the other methods with no bound.
    if content.count(b"PK\x01\x02") > MOST_PARTS:
        raise strangers.no_table(strangers.ARCHIVE)
    archive = zipfile.ZipFile(io.BytesIO(content))
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in archive.infolist()):
        raise strangers.no_table(strangers.ARCHIVE)
    return archive


def require_sound(archive: zipfile.ZipFile, packed: int) -> None:
    parts = archive.infolist()
    unpacked = sum(part.file_size for part in parts)
    require_unpacked_size(unpacked)
    if unpacked > max(_HARMLESS, MOST_SWELLING * packed):
        raise Refusal(
            "the workbook swells to over {times} times its size when unpacked; save the sheet as CSV",
            times=MOST_SWELLING,
        )
    if len({part.filename.casefold() for part in parts}) < len(parts):  # calamine might read the other one
        raise zipfile.BadZipFile
    for part in parts:
        longer, size = copy.copy(part), 0
        longer.file_size += 1  # Python stops at the stated size, and would never see that the part goes on
        with archive.open(longer) as stream:
            while piece := stream.read(2**20):
                size += len(piece)
        if size != part.file_size:
            raise zipfile.BadZipFile


def walk(
    archive: zipfile.ZipFile, name: str, opened: Callable[[str, Attributes], None], texts: list[str] | None = None
) -> None:
    """Calls `opened` for each element, and once more with no tag at the end. Text is added to `texts`, to be taken."""

    def refuse_declarations(*declaration: object) -> None:
        raise expat.ExpatError

    parser, closed = expat.ParserCreate(), list[str]()
    parser.StartElementHandler, parser.EndElementHandler = opened, closed.append
    parser.StartDoctypeDeclHandler, parser.buffer_text = refuse_declarations, True
    if texts is not None:
        parser.CharacterDataHandler = texts.append
    depth = since_closed = 0
    with archive.open(name) as part:
        while piece := part.read(_PIECE):
            parser.Parse(piece)
            # Counting brackets overstates the depth a little, and costs far less than a call for each element.
            depth += piece.count(b"<") - piece.count(b"</") - piece.count(b"<![CDATA[") - len(closed)
            since_closed = 0 if closed else since_closed + len(piece)
            closed.clear()
            if depth > _DEEPEST or since_closed > _LONGEST_ELEMENT:
                raise expat.ExpatError
    opened("", {})
