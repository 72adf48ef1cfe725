"""Fifty users at once for a minute, on loopback, against 5,000 measurands and 500,000 QC results.

They never pause, so the throughput is the most that the site can do, and the times include waiting in line.
"""

import itertools
import os
import queue
import re
import subprocess
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import numpy as np
from django.db import connection
from django.db.models import F
from django.urls import reverse

from tests import build, pages
from tests.benchmarks import Figure, large_laboratory, scaled
from tests.installation.server import MANAGE, serving
from tests.installation.visitor import Visitor
from uncertainty.models import BudgetVersion, Laboratory, QCResult, QCSeries, Role

ANALYTES, SECONDS = 500, 60
CROWD = {"same_series": 10, "own_series": 10, "submit": 5, "approve": 5, "read": 20}
ROLES = {"approve": Role.QA_MANAGER, "read": Role.AUDITOR}


class Site:
    """What the users have in common, and what each was told."""

    def __init__(self, addresses, seconds):
        self.addresses, self.seconds, self.end = addresses, seconds, None
        self.today = Laboratory.current().today().isoformat()
        self.name = f"load-{len(addresses)}"
        self.awaiting = queue.SimpleQueue()
        self.times, self.statuses, self.saved, self.approved, self.refused = defaultdict(list), [], [], [], []


class User(Visitor):
    def __init__(self, site, username, series):
        self.site, self.username, self.series = site, username, series
        self.servers = itertools.cycle(site.addresses)
        super().__init__(site.addresses[0], username)
        self.turns = itertools.count()

    def send(self, path, fields=None):
        """Each request goes to the next server, so state that a process kept to itself would show."""
        self.address = next(self.servers)
        start = time.perf_counter()
        status, page = super().send(path, fields)
        if self.site.end:
            self.site.times["Reading a page" if fields is None else "Saving a form"].append(time.perf_counter() - start)
            self.site.statuses.append(status)
        return status, page

    def save(self, path, fields, confirmation):
        page = self.send(path, self.form(path) | fields)[1]
        if confirmation in page:
            return page
        self.site.refused.append(path)
        return None

    def own_series(self):
        turn = next(self.turns)
        batch = f"{self.site.name} {self.username} {turn}"
        result = f"{large_laboratory.LEVEL * (0.9 + turn % 10 / 100):.5f}"
        cells = pages.cells(date=[self.site.today], result=[result], level=[large_laboratory.LEVEL], batch=[batch])
        if self.save(reverse("series_enter", args=[self.series.pk]), cells | {"allow_repeats": "on"}, "are saved"):
            self.site.saved.append(batch)

    same_series = own_series

    def submit(self):
        self.own_series()
        self.series = self.spare.pop()  # a budget has one version waiting at a time
        fields = {"range_low": "0.01", "range_high": "10", "bias": "uncorrected"}
        if page := self.save(reverse("budget_submit", args=[self.series.budget]), fields, "awaits approval"):
            self.site.awaiting.put(int(re.search(r"/versions/(\d+)", page.partition('class="actions"')[2])[1]))

    def approve(self):
        try:
            version = self.site.awaiting.get_nowait()
        except queue.Empty:
            self.send(reverse("home"))
            return
        fields = {"approve": "", "password": build.PASSWORD, "open_reason": "Simulated data."}
        if self.save(reverse("version", args=[version]), fields, "Statements now use this version"):
            self.site.approved.append(version)

    def read(self):
        series = self.series
        addresses = [
            reverse("uncertainties"),
            reverse("method", args=[series.measurand.method_id]),
            reverse("measurand", args=[series.measurand_id]),
            reverse("series", args=[series.pk]),
            reverse("budget", args=[series.budget]),
            reverse("reports"),
        ]
        self.send(addresses[(series.pk + next(self.turns)) % len(addresses)])

    def work(self, task):
        while time.perf_counter() < self.site.end:
            getattr(self, task)()


def _series_without_versions():
    found = QCSeries.objects.filter(measurand__budgets__versions=None).select_related("measurand")
    return list(found.annotate(budget=F("measurand__budgets")).order_by("pk"))


def _crowd(site):
    spare = _series_without_versions()
    common, crowd = spare.pop(), []
    for task, count in CROWD.items():
        for number in range(count):
            user = User(site, f"{task}-{number}", common if task == "same_series" else spare.pop())
            user.spare = spare
            crowd.append((user, task))
    return crowd


def _under_load(processes, seconds):
    settings = {name: os.environ[name] for name in ("INCERTA_DATA_DIR", "DATABASE_URL") if name in os.environ}
    with ExitStack() as stack:
        command = [*MANAGE, "serve", "--port", "0"]
        addresses = [stack.enter_context(serving(command, Path.cwd(), **settings))[1] for _ in range(processes)]
        site = Site(addresses, seconds)
        crowd = _crowd(site)
        start = time.perf_counter()
        site.end = start + seconds
        with ThreadPoolExecutor(len(crowd)) as threads:
            list(threads.map(lambda each: each[0].work(each[1]), crowd))
        return site, time.perf_counter() - start


def _figures(processes, seconds):
    approved_before = set(BudgetVersion.objects.exclude(decided_at=None).values_list("pk", flat=True))
    site, elapsed = _under_load(processes, seconds)
    stored = Counter(QCResult.objects.filter(run__batch__startswith=site.name).values_list("run__batch", flat=True))
    approved = set(BudgetVersion.objects.exclude(decided_at=None).values_list("pk", flat=True)) - approved_before
    told = Counter(site.saved)
    wrong = (stored - told).total() + (told - stored).total() + len(approved ^ set(site.approved))
    assert site.saved and site.approved, "the users did not get to save and approve"
    verified = subprocess.run([*MANAGE, "verify_records"], stdout=subprocess.DEVNULL)

    on = "One process" if processes == 1 else f"{processes} processes"
    yield Figure(f"{on}, throughput", len(site.statuses) / elapsed, "requests/s")
    for job, times in sorted(site.times.items()):
        yield Figure(f"{on}, {job.lower()}, 95th percentile", np.percentile(times, 95))
    yield Figure(f"{on}, results saved", len(site.saved), "results")
    yield Figure(f"{on}, versions approved", len(site.approved), "versions")
    yield Figure(f"{on}, answers other than 200", sum(status != 200 for status in site.statuses), "answers", most=0)
    yield Figure(f"{on}, forms refused", len(site.refused), "forms", most=0)
    yield Figure(f"{on}, writes lost or doubled", wrong, "writes", most=0)
    yield Figure(f"{on}, verify_records afterwards", verified.returncode, "as exit status", most=0)


def run(scale):
    for task, count in CROWD.items():
        for number in range(count):
            build.account(ROLES.get(task, Role.ANALYST), f"{task}-{number}")
    large_laboratory.found()
    large_laboratory.grow(scaled(ANALYTES, scale, least=30))
    large_laboratory.analyse()
    for processes in (1, 2) if connection.vendor == "postgresql" else (1,):
        yield from _figures(processes, scaled(SECONDS, scale, least=15))
