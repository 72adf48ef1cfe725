"""Run the benchmarks, and print each figure beside its baseline and target. Exits 1 if a target is missed."""

import argparse
import importlib
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

from tests import postgresql
from tests.benchmarks import CPU_VARIABLE

NAMES = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
DATABASES = {"sqlite": "SQLite", "postgresql": "PostgreSQL"}


def describe(figure):
    lines = [f"{figure.job}: {figure.value:.4g} {figure.unit}"]
    if figure.baseline is not None:
        times = f", so {figure.value / figure.baseline:.2f} times" if figure.baseline else ""
        lines.append(f"baseline ({figure.baseline_name}): {figure.baseline:.4g} {figure.unit}{times}")
    targets = [
        f"{limit:g} {unit}"
        for limit, unit in ((figure.most_times, "times"), (figure.most, figure.unit))
        if limit is not None
    ]
    if targets:
        lines.append(f"target: at most {' and '.join(targets)}")
    return {True: "  met     ", False: "  MISSED  ", None: " " * 10}[figure.met] + ("\n" + " " * 12).join(lines)


def run_here(name, database, scale):
    import django
    from django.core.management import call_command

    django.setup()
    benchmark = importlib.import_module(f"tests.benchmarks.bench_{name}")
    if getattr(benchmark, "USES_DATABASE", True):
        call_command("migrate", verbosity=0)
        print(f"\n{name}, on {DATABASES[database]}", flush=True)
    else:
        print(f"\n{name}", flush=True)
    missed = False
    for figure in benchmark.run(scale):
        print(describe(figure), flush=True)
        missed |= figure.met is False
    return missed


def run_apart(name, database, options):
    """In a new process and a new database, so that no benchmark warms or fills anything for the next."""
    with ExitStack() as stack:
        environment = {key: value for key, value in os.environ.items() if key != "DATABASE_URL"}
        environment["DJANGO_SETTINGS_MODULE"] = "mu_site.settings"
        environment["INCERTA_DATA_DIR"] = stack.enter_context(tempfile.TemporaryDirectory(prefix="incerta-bench-"))
        environment[CPU_VARIABLE] = "1" if options.cpu else ""
        if database == "postgresql":
            environment["DATABASE_URL"] = stack.enter_context(postgresql.cluster()).url
        arguments = [name, "--scale", str(options.scale), "--database", database, "--here"]
        return subprocess.call([sys.executable, "-m", "tests.benchmarks", *arguments], env=environment) != 0


def uses_database(name):
    """Read from the source, because importing a benchmark needs Django set up."""
    return "\nUSES_DATABASE = False" not in Path(__file__).with_name(f"bench_{name}.py").read_text(encoding="utf-8")


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of: {', '.join(NAMES)} (default: all)")
    parser.add_argument("--scale", type=float, default=1, help="a share of the full size; the targets are for 1")
    parser.add_argument("--database", choices=DATABASES, help="only this one (default: both)")
    parser.add_argument("--cpu", action="store_true", help="count this process's CPU time, for a busy machine")
    parser.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := set(options.names) - set(NAMES):
        parser.error(f"there is no benchmark named {', '.join(sorted(unknown))}")
    if options.here:
        return run_here(options.names[0], options.database, options.scale)

    databases = [options.database] if options.database else list(DATABASES)
    if "postgresql" in databases and not postgresql.programs():
        print("PostgreSQL was not found, so nothing is measured on it.")
        databases.remove("postgresql")
    failures = [
        run_apart(name, database, options)
        for name in options.names or NAMES
        for database in (databases if uses_database(name) else ["sqlite"])
    ]
    return any(failures)


if __name__ == "__main__":
    sys.exit(int(main()))
