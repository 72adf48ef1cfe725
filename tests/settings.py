"""The product's settings, with a throwaway data folder and a quick password hash."""

import atexit
import os
import shutil
import tempfile

os.environ["INCERTA_DATA_DIR"] = tempfile.mkdtemp(prefix="incerta-tests-")
atexit.register(shutil.rmtree, os.environ["INCERTA_DATA_DIR"], ignore_errors=True)

from mu_site.catalogues import compile_outdated  # noqa: E402
from mu_site.settings import *  # noqa: E402, F403

compile_outdated()

PASSWORD_HASHERS = ["tests.hashing.QuickHasher"]
WHITENOISE_AUTOREFRESH = True  # spares every test client a scan of the static files
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):  # noqa: F405
    # A file, as in production: threads share an in-memory database through one connection.
    DATABASES["default"]["TEST"] = {"NAME": os.path.join(os.environ["INCERTA_DATA_DIR"], "test.sqlite3")}  # noqa: F405
    DATABASES["default"]["OPTIONS"]["init_command"] = "PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF;"  # noqa: F405
DATABASES["default"]["CONN_MAX_AGE"] = 0  # noqa: F405
