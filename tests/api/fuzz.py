"""Run schemathesis against a throwaway server with the examples: python -m tests.api.fuzz SCHEMATHESIS [OPTION…]

It uses the database that DATABASE_URL names, which has to be empty, or else SQLite.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.installation.server import MANAGE, environment, serving

PREPARE = """
from uncertainty.actions.tokens import make_token
from uncertainty.examples.demo import prepare_demo
from uncertainty.keeping.upgrade import bring_up_to_date
from uncertainty.models import User
bring_up_to_date()
prepare_demo()
print(make_token(User.objects.get(username="analyst"), "Schemathesis"))
"""
# Not that every body which fits its schema is accepted: a schema cannot say that a unit has to convert.
CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


def main(schemathesis, *options):
    database = {name: os.environ[name] for name in ["DATABASE_URL"] if name in os.environ}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        printed = subprocess.check_output([*MANAGE, "shell", "-c", PREPARE], env=environment(folder, **database))
        header = f"Authorization: Bearer {printed.split()[-1].decode()}"
        with serving([*MANAGE, "serve", "--port", "0"], folder, **database) as (_, address, _):
            command = [schemathesis, "run", f"{address}/api/v1/openapi.json", "--header", header, "--checks", CHECKS]
            return subprocess.call(
                [*command, "--suppress-health-check=too_slow", *options],
                cwd=folder,
                env=os.environ | {"NO_PROXY": "127.0.0.1"},
            )


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
