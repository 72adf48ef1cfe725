"""A real installation in a folder, used through its commands."""

import subprocess
import zipfile

from tests.installation.server import MANAGE, environment


class Installation:
    def __init__(self, folder, **settings):
        folder.mkdir(exist_ok=True)
        self.folder, self.settings = folder, settings
        self.database = folder / "data" / "incerta.sqlite3"

    def run(self, *arguments):
        command = [*MANAGE, *map(str, arguments)]
        return subprocess.run(
            command, env=environment(self.folder, **self.settings), capture_output=True, text=True, timeout=300
        )

    def succeeds(self, *arguments):
        done = self.run(*arguments)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
