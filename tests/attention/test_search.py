import pytest
from django.urls import reverse

from tests import build, pages
from uncertainty.actions import qc, records
from uncertainty.control.entries import RunName
from uncertainty.models import Report

pytestmark = pytest.mark.django_db


def found(client, query, **more):
    sections = client.get(reverse("search"), {"q": query, **more}).context["sections"]
    return [hit.address for section in sections for hit in section["hits"]]


def test_one_box_finds_each_kind_of_record(as_analyst):
    measurand = build.measurand("Ácido sórbico", "Tomato", of=build.method("PT-012"))
    series = build.chlorpyrifos(measurand)
    entry = qc.Entry(RunName(build.FIRST_DAY, "LOTE-Ñ7"), "0.5", 0.5, spike_level=0.5, sample="DUP-33")
    [result] = qc.enter_results(build.ACTOR, series, [entry])
    version = build.approve(measurand)
    report = Report.objects.create(sample_code="2025/881", number="R-000042", customer="Harbour Foods", sha256="f" * 64)
    for record, queries in [
        (measurand.method, ["pt-012", "resid"]),
        (measurand, ["ÁCIDO", "ácido sórbico in tomato", "tomato sórb", "PT-012 ácido"]),
        (result.run, ["lote-ñ7"]),
        (result, ["dup-33"]),
        (report, ["r-000042", "2025/881", "harbour", "f" * 12]),
        (version, [version.sha256, f" {version.sha256[:8].upper()} ", f"SHA-256 {version.sha256[:12]}…"]),
    ]:
        for query in queries:
            assert found(as_analyst, query) == [record.get_absolute_url()], query
    assert found(as_analyst, version.sha256[1:20]) == []


def test_an_exact_name_comes_first_retired_ones_last_and_the_rest_are_one_click_away(as_analyst):
    old = records.retire(build.ACTOR, build.measurand("A tin"), "Not offered.")
    for number in range(8):
        build.measurand(f"Abamectin {number}")
    tin = build.measurand("Tin")
    assert found(as_analyst, "tin")[0] == tin.get_absolute_url()
    assert "Show them all" in pages.text(as_analyst.get(reverse("search"), {"q": "tin"}))
    assert found(as_analyst, "tin", kind="measurands")[9:] == [old.get_absolute_url()]


@pytest.mark.parametrize("query", ["%", "_", "\\", "<b>x</b>", "' --", "x " * 5_000])
def test_what_is_typed_stays_text(as_analyst, measurand, query):
    response = as_analyst.get(reverse("search"), {"q": query})
    assert "Nothing matches" in pages.text(response)
    assert "<b>x" not in response.content.decode()
