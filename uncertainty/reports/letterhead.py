"""The laboratory's identity at the head of a document."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from django.utils.translation import gettext as _

from uncertainty.models import StoredFile
from uncertainty.reports.document import Letterhead, Picture

LARGEST_LOGO = (600, 200)
"""In pixels: 300 to the inch as it is printed."""


def letterhead(laboratory: Mapping[str, Any]) -> Letterhead:
    """From the laboratory's fields, as they are or as they were frozen. Those name the logo by its hash."""
    lines = [*filter(None, map(str.strip, laboratory["address"].splitlines()))]
    if laboratory["accreditation"]:
        lines.append(_("Accreditation %(number)s") % {"number": laboratory["accreditation"]})
    logo = _logo(laboratory["logo_id"], _("The laboratory's logo")) if laboratory.get("logo_id") else None
    return Letterhead(laboratory["name"], lines, logo)


@lru_cache(maxsize=16)
def _logo(sha256: str, caption: str) -> Picture:
    """A hash always names the same bytes."""
    return Picture.of(StoredFile.objects.get(pk=sha256).content, caption, largest=LARGEST_LOGO)
