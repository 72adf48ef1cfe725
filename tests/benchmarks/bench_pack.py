"""The audit pack of 500 analytes with 100 runs each, and how long another request waits meanwhile."""

import io
import os
import threading
import time
import zipfile

from django.db import connections
from django.test import Client
from pypdf import PdfReader

from tests import build
from tests.benchmarks import CPU_VARIABLE, Figure, clock, large_laboratory, scaled
from uncertainty.models import Laboratory, Method, Role
from uncertainty.reports.pack.archive import write_pack
from uncertainty.reports.pack.scope import Depth, Scope


def _clock():
    """A long PDF is set by a child process."""
    return clock() + (sum(os.times()[2:4]) if os.environ.get(CPU_VARIABLE) else 0)


def _browse(user, done, waits):
    client = Client(headers={"host": "localhost"})
    client.force_login(user)
    client.get("/methods/")
    while not done.wait(1):
        start = time.perf_counter()
        assert client.get("/methods/").status_code == 200
        waits.append(time.perf_counter() - start)
    connections.close_all()


def run(scale):
    user, analytes = build.account(Role.AUDITOR), scaled(500, scale)
    large_laboratory.found()
    large_laboratory.grow(scaled(analytes, 1 / Method.objects.count()))
    for depth in (Depth.SUMMARY, Depth.CONTROL):
        output, done, waits = io.BytesIO(), threading.Event(), []
        other = threading.Thread(target=_browse, args=(user, done, waits))
        other.start()
        start = _clock()
        try:
            write_pack(output, Scope(None, None, Laboratory.current().today(), depth), str(user))
        finally:
            seconds = _clock() - start
            done.set()
            other.join()
        pages = len(PdfReader(io.BytesIO(zipfile.ZipFile(output).read("audit-pack.pdf"))).pages)
        yield Figure(f"Audit pack of {analytes} analytes, {depth.name.lower()} depth, {pages} pages", seconds)
        yield Figure("The slowest page meanwhile", max(waits, default=0))
