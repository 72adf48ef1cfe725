"""The `incerta` command: every management command, with the data folder made ready."""

import os
import sys

from mu_site import catalogues, data_folder
from uncertainty import __version__

NEEDS_NO_DATA = {"calculate", "validate", "help", "--help", "-h", "check", "makemessages", "compilemessages"}


def main() -> None:
    command = sys.argv[1] if len(sys.argv) > 1 else "help"
    if command in {"version", "--version"}:
        print(f"Incerta {__version__}")
        return
    if command == "serve" and "--demo" in sys.argv:
        # Settings are read before the command's options, so the demo has to be set apart here.
        os.environ["INCERTA_DATA_DIR"] = str(data_folder.location() / "demo")
        os.environ["INCERTA_DEMO"] = "1"
        os.environ.pop("DATABASE_URL", None)
    if command not in NEEDS_NO_DATA:
        try:
            data_folder.create()
        except OSError as error:
            sys.exit(f"Cannot create the data folder {data_folder.location()}: {error.strerror}. Set INCERTA_DATA_DIR.")
    catalogues.compile_outdated()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "mu_site.settings")

    from django.core.management import execute_from_command_line

    execute_from_command_line(sys.argv)
