"""The folder that holds an installation's database and secrets."""

import os
import secrets
import tempfile
from pathlib import Path

from platformdirs import user_data_path


def location() -> Path:
    chosen = os.environ.get("INCERTA_DATA_DIR")
    return Path(chosen).expanduser().resolve() if chosen else user_data_path("incerta", appauthor=False)


def create() -> Path:
    folder = location()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def secret(name: str, size: int) -> str:
    """The random text kept under this name, made on first use."""
    path = create() / name
    if not path.exists():
        # Renaming a finished file into place means that nobody reads half a secret.
        handle, draft = tempfile.mkstemp(dir=path.parent)
        with os.fdopen(handle, "w", encoding="ascii") as file:
            file.write(secrets.token_hex(size))
        try:
            os.link(draft, path)  # unlike a rename, this fails if another process came first
        except FileExistsError:
            pass
        except OSError:  # a file system without hard links
            os.replace(draft, path)
        Path(draft).unlink(missing_ok=True)
    return path.read_text(encoding="ascii").strip()


def secret_key() -> str:
    return os.environ.get("INCERTA_SECRET_KEY") or secret("secret-key", 32)


def setup_code() -> str:
    """The one-time code that allows creating the first account."""
    return secret("setup-code", 8)


def forget_setup_code() -> None:
    (location() / "setup-code").unlink(missing_ok=True)
