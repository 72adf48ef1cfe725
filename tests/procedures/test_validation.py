import io
import math
import subprocess

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from tests import pages
from tests.installation.server import MANAGE, environment
from uncertainty.procedures import CATALOGUE, validation


@pytest.fixture
def bias_cases(monkeypatch):
    cases = [case for case in validation.packaged_cases() if case["procedure"].startswith("bias")]
    monkeypatch.setattr(validation, "packaged_cases", lambda: cases)


def test_the_command_passes_with_no_database_and_writes_its_report(tmp_path):
    unreachable = environment(tmp_path, DATABASE_URL="sqlite:////no/such/folder/db")
    subprocess.run([*MANAGE, "validate", "--pdf", tmp_path / "report.pdf"], env=unreachable, check=True)
    assert [path.name for path in tmp_path.iterdir()] == ["report.pdf"]
    count = len(validation.packaged_cases())
    assert f"{count} of {count} reference cases hold" in pages.pdf_pages((tmp_path / "report.pdf").read_bytes())[0]


def test_every_procedure_has_a_reference_case():
    assert set(CATALOGUE) <= {case["procedure"] for case in validation.packaged_cases()}


def test_a_broken_formula_fails_it(bias_cases, monkeypatch):
    def over_n_less_one(values):
        return math.sqrt(sum(value**2 for value in values) / (len(values) - 1))

    monkeypatch.setattr("uncertainty.metrology.bias._root_mean_square", over_n_less_one)
    output = io.StringIO()
    with pytest.raises(CommandError, match="Bias from six proficiency rounds"):
        call_command("validate", stdout=output)
    assert "Bias from six proficiency rounds: FAILS" in output.getvalue()


def test_the_page_sets_our_figure_beside_the_published_one(bias_cases, as_analyst):
    page = pages.text(as_analyst.get(reverse("validation"), {"run": "page"}))
    assert "Published · Codex, draft annex to CXG 59-2006, example 3" in page
    assert "u_bias_pct 13.5 13.4249457 13.4249457 ± 1.3e-05 holds" in page
    assert "What is not covered" in page
