"""Days and moments in a document, in the reader's format."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

from django.utils import timezone
from django.utils.formats import date_format

from uncertainty.phrases import as_date


def day_text(day: date | str | None) -> str:
    """Of a date, of its ISO text, or of a moment in the laboratory's zone."""
    if isinstance(day, datetime):
        day = timezone.localdate(day)
    return as_date(day) if day else ""


def moment_text(moment: datetime, zone: str = "") -> str:
    local = timezone.localtime(moment, ZoneInfo(zone) if zone else None)
    return f"{date_format(local, 'SHORT_DATETIME_FORMAT')} {local:%Z}"
