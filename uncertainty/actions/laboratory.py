"""The laboratory's settings and its logo."""

from uncertainty.actions.change import Actor, change
from uncertainty.actions.drafts import refresh_all_drafts
from uncertainty.actions.files import store
from uncertainty.file_types import TYPES, checked_type, plain_name
from uncertainty.models import Laboratory
from uncertainty.phrases import Refusal

LARGEST_LOGO_MB = 5
LARGEST_LOGO = LARGEST_LOGO_MB * 2**20
PICTURES = [extension for extension, (media_type, _fits) in TYPES.items() if media_type.startswith("image/")]


def _check_logo(name: str, content: bytes) -> None:
    if len(content) > LARGEST_LOGO:
        raise Refusal("the file is larger than {size} MB", size=LARGEST_LOGO_MB)
    if name.rpartition(".")[2].lower() not in PICTURES:
        raise Refusal("a logo is a picture; save it as one of these: {known}", known=PICTURES)
    checked_type(name, content)


def save_laboratory(actor: Actor, laboratory: Laboratory, logo: tuple[str, bytes] | None = None) -> Laboratory:
    """`logo` is a new one's file name and content."""
    if logo:
        try:
            _check_logo(plain_name(logo[0]), logo[1])
        except Refusal as refusal:
            refusal.place = ("new_logo",)
            raise
    with change(actor) as current:
        if logo:
            laboratory.logo = store(logo[1])
        current.save(laboratory)
        refresh_all_drafts()  # their statements follow its digits, rounding and decimal mark
    return laboratory
