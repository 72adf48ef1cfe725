import json
import lzma

import pytest

from tests.installation.server import MANAGE, serving
from tests.installation.visitor import Visitor
from tests.keeping.installation import Installation, members
from tests.releases import BACKUP, DATABASE, FOLDER, INTERFACE, PRINTED, figures
from tests.releases.interface import interface
from uncertainty import __version__

RELEASES = sorted(path.parent.name for path in FOLDER.glob(f"*/{BACKUP}"))
RECALCULATED = {"flag", "component"}
"""A later release may propose other components, and flag other things."""


def ids(path):
    contents = members(path)
    return {
        name: {json.loads(line)[0] for line in contents[f"tables/{name}.jsonl"].splitlines()}
        for name in json.loads(contents["manifest.json"])["tables"].keys() - RECALCULATED
    }


def test_this_release_is_kept():
    assert __version__ in RELEASES


@pytest.mark.parametrize("release", RELEASES)
def test_commands_procedures_routes_and_functions_are_all_still_there(release):
    assert set((FOLDER / release / INTERFACE).read_text().splitlines()) - interface() == set()


@pytest.mark.parametrize("source", [DATABASE, BACKUP])
@pytest.mark.parametrize("release", RELEASES)
def test_what_a_release_stored_opens_whole_and_prints_the_same_figures(tmp_path, release, source):
    kept, site = FOLDER / release, Installation(tmp_path)
    if source == BACKUP:
        site.succeeds("restore", kept / BACKUP)
    else:
        site.database.parent.mkdir()
        site.database.write_bytes(lzma.decompress((kept / DATABASE).read_bytes()))

    then = {address: set(text.split()) for address, text in json.loads((kept / PRINTED).read_text()).items()}
    with serving([*MANAGE, "serve", "--port", "0"], tmp_path) as (_, address, _printed):
        auditor = Visitor(address, "auditor")
        now = {page: set(figures(auditor.send(page)[1])) for page in then}
    assert {page: then[page] - now[page] for page in then if then[page] - now[page]} == {}
    assert "53.7" in now["/versions/1/print/"]  # Codex, draft annex to CXG 59, example 5

    site.succeeds("verify_records")
    site.succeeds("backup", tmp_path / "now.zip")
    before, after = ids(kept / BACKUP), ids(tmp_path / "now.zip")
    assert [name for name in before if not before[name] <= after[name]] == []
