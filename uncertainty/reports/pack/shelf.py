"""Finished packs, kept for a day in the data folder so that their maker can fetch them. They are no records."""

import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import IO

from django.conf import settings
from django.utils.text import slugify

KEPT_SECONDS = 24 * 3_600
MOST_KEPT = 5
"""For each user."""


@dataclass(frozen=True)
class Kept:
    path: Path
    size: int
    made_at: datetime

    @property
    def key(self) -> str:
        return self.path.name.split("_")[1]

    @property
    def name(self) -> str:
        return self.path.name.split("_", 2)[2]


def _folder() -> Path:
    return settings.DATA_DIR / "packs"


def _found(pattern: str) -> list[Kept]:
    """Newest first."""
    found = []
    for path in _folder().glob(pattern):
        with suppress(FileNotFoundError):  # another process cleared it away
            status = path.stat()
            found.append(Kept(path, status.st_size, datetime.fromtimestamp(status.st_mtime, UTC)))
    return sorted(found, key=lambda each: each.made_at, reverse=True)


def _is_fresh(kept: Kept) -> bool:
    return kept.made_at.timestamp() > time.time() - KEPT_SECONDS


def kept_for(user_id: int) -> list[Kept]:
    return [*filter(_is_fresh, _found(f"{user_id}_*.zip"))]


@contextmanager
def new_file(user_id: int, name: str) -> Iterator[IO[bytes]]:
    """It is listed only once it is whole."""
    _folder().mkdir(mode=0o700, exist_ok=True)
    path = _folder() / f"{user_id}_{secrets.token_hex(8)}_{slugify(name)[:100]}.part"
    try:
        with path.open("wb") as output:
            yield output
        path.rename(path.with_suffix(".zip"))
    finally:
        path.unlink(missing_ok=True)
    for old in [*kept_for(user_id)[MOST_KEPT:], *(each for each in _found("*") if not _is_fresh(each))]:
        with suppress(OSError):  # Windows keeps a file that is being downloaded
            old.path.unlink()
