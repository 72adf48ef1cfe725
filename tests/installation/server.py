"""Incerta as a process of its own."""

import os
import re
import subprocess
import sys
import urllib.request
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[2]
MANAGE = [sys.executable, str(ROOT / "manage.py")]


def environment(folder, **more):
    inherited = {
        name: value for name, value in os.environ.items() if name not in ("DJANGO_SETTINGS_MODULE", "DATABASE_URL")
    }
    return inherited | {"INCERTA_DATA_DIR": str(folder / "data")} | more


@contextmanager
def serving(command, folder, **more):
    """The process, its address, and all that it printed on starting."""
    with subprocess.Popen(
        command, cwd=folder, env=environment(folder, **more), stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            printed = "".join(iter(lambda: process.stdout.readline().removeprefix("Stop with Ctrl+C.\n"), ""))
            yield process, re.search(r"http://\S+", printed)[0], printed
        finally:
            process.kill()


def fetch(address):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address, timeout=60) as response:
        return response.read().decode()
