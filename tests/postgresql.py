"""A throwaway PostgreSQL cluster. `python -m tests.postgresql COMMAND…` runs a command with DATABASE_URL set to one."""

import glob
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path


def programs():
    found = shutil.which("initdb") or max(glob.glob("/usr/lib/postgresql/*/bin/initdb"), default=None)
    return Path(found).resolve().parent if found else None


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Cluster:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"postgres://incerta@127.0.0.1:{self.port}/postgres"
        self.owner = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root
        if self.owner:
            shutil.chown(folder, self.owner)

    def run(self, program, *arguments):
        command = [programs() / program, "--pgdata", f"{self.folder}/data", *arguments]
        subprocess.run(command, check=True, user=self.owner, cwd=self.folder, stdout=subprocess.DEVNULL)

    def start(self):
        options = f"-p {self.port} -k {self.folder} -c listen_addresses=127.0.0.1"
        self.run("pg_ctl", "--wait", "--log", f"{self.folder}/log", "--options", f"{options} -c fsync=off", "start")

    def stop(self):
        self.run("pg_ctl", "--wait", "--mode", "immediate", "stop")


@contextmanager
def cluster():
    with tempfile.TemporaryDirectory(prefix="incerta-postgresql-") as folder:
        running = Cluster(folder)
        running.run(
            "initdb",
            "--username",
            "incerta",
            "--auth",
            "trust",
            "--encoding",
            "UTF8",
            "--locale",
            "C.UTF-8",
            "--no-sync",
        )
        running.start()
        try:
            yield running
        finally:
            running.stop()


if __name__ == "__main__":
    with cluster() as throwaway:
        status = subprocess.call(sys.argv[1:], env=os.environ | {"DATABASE_URL": throwaway.url})
    sys.exit(status)
