"""The examples of docs/api.md, run as a reader would run them."""

import json
import os
import re
import shutil
import subprocess
import sys

from tests import build, pages
from tests.api.calling import Caller
from tests.installation.server import ROOT
from tests.needs import require
from tests.results import samples
from uncertainty.models import QCSeries, Role

BLOCKS = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs" / "api.md").read_text(encoding="utf-8"), re.DOTALL)
*CALLS, NOTEBOOK = [(*block, BLOCKS[at + 1][1]) for at, block in enumerate(BLOCKS) if block[0] in ("sh", "python")]


def printed(language, code, folder, **variables):
    command = [sys.executable, "-X", "utf8", "-c", code] if language == "python" else ["sh", "-ec", code]
    inherited = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    return subprocess.check_output(command, cwd=folder, env=inherited | variables | {"no_proxy": "*"}, encoding="utf-8")


def shortened(found, shown):
    if isinstance(shown, dict):
        return {name: shortened(found[name], each) for name, each in shown.items()}
    return [shortened(*pair) for pair in zip(found, shown, strict=True)] if isinstance(shown, list) else found


def test_each_call_gets_the_answer_that_is_shown(live_server, transactional_db, tmp_path):
    require(shutil.which("curl"), "curl")
    measurand = samples.approved(of=build.method("PT-012"))
    build.series(measurand, QCSeries.Kind.SPIKE, "Spikes")
    samples.limit(measurand, upper_limit=0.5)
    secret = Caller(build.account(Role.ANALYST)).secret
    for language, code, shown in CALLS:
        found = printed(
            language, code, tmp_path, INCERTA=live_server.url, TOKEN=secret, METHOD_ID=str(measurand.method_id)
        )
        if language == "sh":
            shown = json.loads(shown)
            found = shortened(json.loads(found), shown)
        assert found == shown, code
    assert "0.200 ± 0.060 mg/kg" in pages.pdf_pages((tmp_path / "S-2041.pdf").read_bytes())[0]


def test_the_mathematics_runs_where_django_cannot_be_imported():
    """By hand: 2·√(12² + 9²) is 30 %; s_r² is 2, and the means' variance of 9 gives s² = 9 − 2/2 + 2."""
    language, code, shown = NOTEBOOK
    assert printed(language, f"import sys; sys.modules['django'] = None\n{code}", ROOT) == shown
