import subprocess
import sys
import zipfile
from urllib.parse import urljoin

import pytest
import yaml

from tests import postgresql
from tests.installation.server import MANAGE, ROOT, environment, fetch, serving
from tests.needs import require


def test_the_wheel_serves_the_demo_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path)
    start = "import mu_site.cli, os; assert mu_site.__file__.startswith(os.getcwd()); mu_site.cli.main()"
    with serving([sys.executable, "-c", start, "serve", "--demo", "--port", "0"], tmp_path) as (_, address, printed):
        assert "Demo laboratory" in fetch(address)
        assert "plotly.js" in fetch(f"{address}/static/vendor/plotly/plotly-cartesian.min.js")
    assert all(f"user name {name}," in printed for name in ("qa-manager", "analyst", "auditor"))
    assert [path.name for path in (tmp_path / "data").iterdir()] == ["demo"]


@pytest.mark.postgresql
def test_the_compose_start_command_serves_from_postgresql(tmp_path):
    require(postgresql.programs(), "PostgreSQL")
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    assert services["database"]["environment"]["POSTGRES_PASSWORD"].startswith("${INCERTA_DB_PASSWORD:?")
    command = [*MANAGE, *services["app"]["command"][1:], "--host", "127.0.0.1", "--port", "0"]
    with (
        postgresql.cluster() as cluster,
        serving(command, tmp_path, DATABASE_URL=cluster.url) as (_, address, _printed),
    ):
        assert f'value="{address.partition("code=")[2]}"' in fetch(address)
        assert fetch(urljoin(address, "/healthz")) == "ok\n"
    assert not list((tmp_path / "data").glob("*.sqlite3"))


def test_calculate_writes_nothing_and_exits_1_on_a_refusal(tmp_path):
    done = subprocess.run(
        [*MANAGE, "calculate", "-"], input=b'{"procedure": "none"}', env=environment(tmp_path), capture_output=True
    )
    assert (done.returncode, list(tmp_path.iterdir())) == (1, [])
    assert b"is not a procedure" in done.stdout
