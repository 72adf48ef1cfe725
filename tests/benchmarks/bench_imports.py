"""From a multi-residue export to saved and audited budgets, beside what the database and pandas alone need."""

import io
import multiprocessing
import resource
import statistics
import sys
import tempfile
from contextlib import contextmanager
from functools import partial
from itertools import count
from pathlib import Path

from django.core.management import call_command
from django.db import connection, connections, transaction
from django.test.utils import CaptureQueriesContext

from tests import build
from tests.benchmarks import Figure, scaled, timed
from tests.imports.files import simulated, simulated_rows
from uncertainty.models import AuditEvent, Budget, QCResult, QCSeries

ANALYTES, RUNS, LONG = 500, 100, 1_000
FEW, MANY = 5, 5_000
REPEATS, TURNS = 3, 9
NOISE = 1.25
BUDGETS_NEED = (
    "series",
    "run",
    "value",
    "spike_level",
    "id",
    "lot",
    "matrix",
    "pair",
    "censored",
    "counted_at_limit",
    "exclusion",
)
_codes = (f"PT-{number}" for number in count(1))


def _import(content, code):
    """The seconds that the command takes, from the file on the disk to the commit."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "export.csv")
        path.write_bytes(content)
        return timed(partial(call_command, "import_qc", path, method=code, spike_uncertainty=1.0, stdout=io.StringIO()))


def _import_whole(content, analytes, runs):
    code = next(_codes)
    seconds = _import(content, code)
    assert QCResult.objects.filter(run__method__code=code).count() == analytes * runs
    assert Budget.objects.filter(measurand__method__code=code, U_pct__gt=0, is_blocked=False).count() == analytes
    assert AuditEvent.objects.filter(measurand__method__code=code, action="recalculated").count() == analytes
    return seconds


def _floor(analytes, runs):
    """The file's rows, already parsed, go into a table with a key and the two indexes that reading them needs."""
    import pandas as pd

    rows = [
        (day, *names, float(level), float(value), unit, who)
        for day, *names, level, value, unit, who in simulated_rows(analytes, runs)
    ]
    names = ["day", "batch", "analyte", "matrix", "level", "value", "unit", "analyst"]
    columns, is_sqlite = ", ".join(names), connection.vendor == "sqlite"
    types = ", ".join(f"{name} {'float' if name in ('level', 'value') else 'text'}" for name in names)

    def job():
        with transaction.atomic(), connection.cursor() as cursor:
            if is_sqlite:
                connection.connection.executemany(f"INSERT INTO bare ({columns}) VALUES ({', '.join('?' * 8)})", rows)
            else:
                with cursor.cursor.copy(f"COPY bare ({columns}) FROM STDIN") as copy:
                    for row in rows:
                        copy.write_row(row)
        frame = pd.DataFrame(rows, columns=names)
        (100 * frame["value"] / frame["level"]).groupby(frame["analyte"]).agg(["mean", "std", "count"])

    with connection.cursor() as cursor:
        cursor.execute(f"CREATE TABLE bare (id {'integer' if is_sqlite else 'bigserial'} PRIMARY KEY, {types})")
        for name in ("analyte", "batch"):
            cursor.execute(f"CREATE INDEX bare_{name} ON bare ({name})")
        seconds = timed(job)
        cursor.execute("DROP TABLE bare")
    return seconds


def _apart(job):
    """Its result, and the most memory in MB that a process with Django loaded holds while it does the job."""

    def measured(pipe):
        pipe.send(
            (job(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
        )

    connections.close_all()
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    process = context.Process(target=measured, args=[theirs])
    process.start()
    theirs.close()
    outcome = ours.recv()
    process.join()
    return outcome


def _analyse():
    """As a PostgreSQL server does by itself, a minute after so many rows arrive."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")


def _copy_of_database():
    """Its name. The copy keeps today's few measurands while the original grows."""
    name = f"{connection.settings_dict['NAME']}_few"
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("VACUUM INTO %s", [name])
        else:
            cursor.execute(f'CREATE DATABASE "{name}" TEMPLATE "{connection.settings_dict["NAME"]}"')
    return name


@contextmanager
def _connected_to(name):
    own = connection.settings_dict["NAME"]
    connection.close()
    connection.settings_dict["NAME"] = name
    try:
        yield
    finally:
        connection.close()
        connection.settings_dict["NAME"] = own


def _saving_one(database, code, weeks):
    """The queries, and the median milliseconds, of one more result in a series of this method."""
    with _connected_to(database):
        series = QCSeries.objects.filter(measurand__method__code=code).first()

        def save():
            build.enter(series, [0.05], first=next(weeks), spike_level=0.05)

        save()
        with CaptureQueriesContext(connection) as queries:
            save()
        return len(queries), 1000 * timed(save, 5)


def run(scale):
    analytes = scaled(ANALYTES, scale)
    _import(simulated(FEW, 20), "Few")
    _analyse()
    with_few = _copy_of_database()

    content = simulated(analytes, RUNS)
    turns = [(_import_whole(content, analytes, RUNS), _floor(analytes, RUNS)) for _ in range(REPEATS)]
    short, floor = map(statistics.median, zip(*turns, strict=True))
    yield Figure(
        f"Importing {analytes} analytes × {RUNS} runs", short, "s", floor, "a bare insert and a pandas group-by", 10
    )

    seconds, megabytes = _apart(lambda: _import(simulated(analytes, LONG), "Long"))
    history = QCResult.objects.filter(series__in=list(QCSeries.objects.filter(measurand__method__code="Long")))
    assert history.count() == analytes * LONG
    yield Figure(f"Importing {analytes} analytes × {LONG} runs", seconds, "s", short, f"{RUNS} runs", 12)
    yield Figure("Its peak memory", megabytes, "MB", most=500)

    _analyse()
    turns = [
        (
            _import(simulated(analytes, 1, first=LONG + turn), "Long"),
            timed(lambda: list(history.values_list(*BUDGETS_NEED))),
            timed(lambda: list(history.values_list(*BUDGETS_NEED[:4]))),
        )
        for turn in range(REPEATS)
    ]
    one_more, reading, skimming = map(statistics.median, zip(*turns, strict=True))
    job = f"One more run on {LONG} runs of history"
    yield Figure(job, one_more, "s", reading, f"values_list of the {len(BUDGETS_NEED)} fields that budgets need", 2)
    yield Figure(job, one_more, "s", skimming, "values_list of four fields")

    many = scaled(MANY, scale)
    _import(simulated(many, 20), "Many")
    _analyse()
    # In turns, since a machine's speed drifts by more within a minute than the two may differ.
    sides = [(with_few, "Few", count()), (connection.settings_dict["NAME"], "Many", count())]
    turns = [[figure for side in sides for figure in _saving_one(*side)] for _ in range(TURNS)]
    few_queries, few_ms, queries, ms = map(statistics.median, zip(*turns, strict=True))
    yield Figure(f"Saving one result, with {many} measurands", queries, "queries", few_queries, f"with {FEW}", 1)
    yield Figure(f"Saving one result, with {many} measurands", ms, "ms", few_ms, f"with {FEW}", NOISE)
