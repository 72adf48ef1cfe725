"""The kinds of file that may be attached. A file is judged by its content, never by what the browser says of it."""

import codecs
import io
import re
import unicodedata
import zipfile
from collections.abc import Callable
from functools import partial

from PIL import Image

from uncertainty.phrases import Refusal

LONGEST_NAME = 200
MOST_MEGAPIXELS = 50
_OFFICE, _OPEN = "application/vnd.openxmlformats-officedocument", "application/vnd.oasis.opendocument"


def _is_pdf(content: bytes) -> bool:
    """A download that broke off lacks the closing mark."""
    return b"%PDF-" in content[:1024] and b"%%EOF" in content


def _is_picture(kind: str, content: bytes) -> bool:
    """It is decoded, because documents print it: a sound header proves nothing of the rest."""
    too_large = Refusal("the picture has more than {count} megapixels", place="file", count=MOST_MEGAPIXELS)
    try:
        with Image.open(io.BytesIO(content), formats=[kind]) as picture:
            if picture.width * picture.height <= MOST_MEGAPIXELS * 10**6:
                picture.draft(None, (1_000, 1_000))
                picture.load()
                return True
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise too_large from None
    except (OSError, SyntaxError, ValueError, TypeError):
        return False
    raise too_large


def _is_package(member: str, content: bytes) -> bool:
    """An office document with no macros. Only the list of its members is read."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            names = package.namelist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return False
    has_macros = any(name.endswith("vbaProject.bin") or re.match("(Basic|Scripts)/.", name) for name in names)
    return member in names and not has_macros


def _is_text(content: bytes) -> bool:
    return content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" not in content


TYPES: dict[str, tuple[str, Callable[[bytes], bool]]] = {
    "pdf": ("application/pdf", _is_pdf),
    "png": ("image/png", partial(_is_picture, "PNG")),
    **dict.fromkeys(["jpg", "jpeg"], ("image/jpeg", partial(_is_picture, "JPEG"))),
    **dict.fromkeys(["tif", "tiff"], ("image/tiff", partial(_is_picture, "TIFF"))),
    "xlsx": (f"{_OFFICE}.spreadsheetml.sheet", partial(_is_package, "xl/workbook.xml")),
    "docx": (f"{_OFFICE}.wordprocessingml.document", partial(_is_package, "word/document.xml")),
    "ods": (f"{_OPEN}.spreadsheet", partial(_is_package, "content.xml")),
    "odt": (f"{_OPEN}.text", partial(_is_package, "content.xml")),
    "csv": ("text/csv", _is_text),
    "txt": ("text/plain", _is_text),
}


def plain_name(name: str) -> str:
    """With no folder, and none of the invisible characters that can disguise an extension."""
    last = re.split(r"[/\\]", unicodedata.normalize("NFC", name))[-1]
    visible = "".join(char for char in " ".join(last.split()) if char.isprintable()).strip(" .")
    if len(visible) <= LONGEST_NAME:
        return visible
    return f"{visible[: LONGEST_NAME - 21]}…{visible[-20:]}"


def checked_type(name: str, content: bytes) -> str:
    """The media type, if the content is what the name's extension says."""
    if not content:
        raise Refusal("the file is empty", place="file")
    extension = name.rpartition(".")[2].lower() if "." in name else ""
    if extension not in TYPES:
        raise Refusal(
            "this kind of file cannot be attached; save it as one of these: {known}", place="file", known=list(TYPES)
        )
    media_type, fits = TYPES[extension]
    if not fits(content):
        raise Refusal(
            "this is not a sound {extension} file: it is damaged, of another kind, locked by a password or holds "
            "macros. Save it again, best as a PDF",
            place="file",
            extension=extension,
        )
    return media_type
