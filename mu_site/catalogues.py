"""Compiling the translations without gettext. It imports nothing of ours, so that the build can load it alone."""

import os
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[1] / "uncertainty" / "locale"


def compile_outdated() -> None:
    """A wheel holds only compiled catalogues, so there this finds nothing to do."""
    for source in FOLDER.glob("*/LC_MESSAGES/*.po"):
        compiled = source.with_suffix(".mo")
        if not compiled.exists() or compiled.stat().st_mtime < source.stat().st_mtime:
            import polib

            draft = compiled.with_name(f"{os.getpid()}.mo")  # another process may be reading the finished one
            polib.pofile(str(source)).save_as_mofile(str(draft))
            draft.replace(compiled)
