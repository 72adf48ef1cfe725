"""Write a backup."""

import os
import tempfile
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from uncertainty.keeping.backup import write_backup
from uncertainty.management.base import PlainCommand, require_current_database
from uncertainty.phrases import Refusal


class Command(PlainCommand):
    help = "Write everything, uploads too, as one checksummed archive. The site may be in use meanwhile."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE.zip")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        require_current_database()
        try:
            # An earlier backup of this name is replaced only by a finished one.
            with tempfile.TemporaryDirectory(dir=file.parent, prefix=".backup-") as folder:
                draft = Path(folder, "draft.zip")
                draft.touch(mode=0o600)
                with draft.open("wb") as target:
                    manifest = write_backup(target)
                    target.flush()
                    os.fsync(target.fileno())
                draft.replace(file)
        except OSError as error:
            raise Refusal("cannot write {path}: {cause}", path=str(file), cause=error.strerror) from None
        self.stdout.write(f"Wrote {file}: {sum(table['rows'] for table in manifest['tables'].values())} rows.")
