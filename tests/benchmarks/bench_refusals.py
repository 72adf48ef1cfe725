"""How soon, and in how little memory, the reader refuses what it cannot take. The sizes are the limits: no scale."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import Figure, clock
from tests.tables.files import REFUSED

USES_DATABASE = False


def peak_megabytes():
    """Linux's own figure where there is one: `getrusage` starts a child at its parent's peak."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def refuse(path):
    """In a process of its own, as `calculate --data` does it."""
    from uncertainty.management.table_options import read_path
    from uncertainty.phrases import Refusal
    from uncertainty.tables.columns import find_frame
    from uncertainty.tables.sheets import read_cells

    before, start, said = peak_megabytes(), clock(), "it was read"
    try:
        find_frame(read_cells(read_path(path)))
    except Refusal as refusal:
        said = str(refusal)
    print(json.dumps([said, clock() - start, peak_megabytes() - before]))


def run(scale):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table"
        for name, (build, expected) in REFUSED.items():
            size = path.write_bytes(build()) / 2**20
            child = subprocess.run([sys.executable, "-m", __name__, path], check=True, stdout=subprocess.PIPE)
            said, seconds, taken = json.loads(child.stdout)
            if expected not in said:
                raise AssertionError(f"{name}: {said}")
            yield Figure(f"Refusing {name}", seconds, most=2)
            yield Figure("The same, memory beyond the file itself", max(0, taken - size * (size <= 100)), "MB", most=50)


if __name__ == "__main__":
    refuse(sys.argv[1])
