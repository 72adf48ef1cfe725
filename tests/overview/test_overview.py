import csv
import io
import re

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from python_calamine import CalamineWorkbook

from tests import build
from tests.conftest import signed_in
from tests.overview.laboratory import STEADY, address, expected, spiked
from tests.pages import text
from uncertainty.actions import versions
from uncertainty.actions.methods import save_method
from uncertainty.actions.records import retire
from uncertainty.models import Component, QCSeries, Role
from uncertainty.overview.outliers import outliers

pytestmark = pytest.mark.django_db


def printed(*arguments):
    output = io.StringIO()
    call_command("export_budgets", *arguments, stdout=output)
    return output.getvalue()


def exported(*arguments):
    return list(csv.DictReader(io.StringIO(printed(*arguments))))


def analytes(client, query):
    return [line["row"].analyte for line in client.get(address("method", query)).context["lines"]]


def test_the_command_prints_the_codex_example_at_full_precision():
    spiked("Chlorpyrifos", build.RECOVERIES)
    [row] = exported()
    assert [row[name] for name in ("method", "analyte", "matrix", "unit", "n")] == [
        *("M-1", "Chlorpyrifos", "Tomato", "mg/kg", "14")
    ]
    assert float(row["k"]) == 2
    for name, value in expected(build.RECOVERIES).items():
        assert float(row[name]) == pytest.approx(value, rel=1e-12)


def test_the_command_orders_by_name_and_leaves_out_what_is_retired():
    other = build.method("A-9")
    for analyte, method in (("zinc", None), ("2,4-D", None), ("Boscalid", None), ("Lead", other)):
        build.measurand(analyte, of=method)
    retire(build.ACTOR, build.measurand("Gone"), "Out of scope")
    assert [row["analyte"] for row in exported()] == ["Lead", "2,4-D", "Boscalid", "zinc"]
    [lead] = exported("--method", "a-9")
    assert (lead["n"], lead["U_pct"], lead["state"]) == ("", "", "unapproved empty")
    with pytest.raises(CommandError, match="“B-1”"):
        printed("--method", "B-1")


def test_with_no_budgets_the_command_prints_the_header_alone():
    [header] = printed().splitlines()
    assert header.startswith("method,analyte,matrix,unit,")


def test_a_control_without_a_reference_value_has_no_recovery(measurand):
    build.enter(build.series(measurand), [9, 10, 11])
    [row] = exported()
    assert (row["n"], row["recovery_pct"], row["u_bias_pct"], float(row["rsd_pct"])) == ("3", "", "", 10)


def test_an_absolute_precision_is_not_shown_as_an_rsd(measurand):
    build.stated(build.budget(measurand), 0.2, "precision", scale=Component.Scale.ABSOLUTE)
    [row] = exported()
    assert (row["rsd_pct"], row["U_pct"], float(row["U"])) == ("", "", 0.4)


def test_studies_give_the_figures_where_there_is_no_qc(measurand):
    build.study(measurand, "bias_from_recovery", recoveries_pct=build.RECOVERIES, u_ref_pct=1.0)
    [row] = exported()
    assert row["n"] == "14"
    for name in ("recovery_pct", "u_bias_pct"):
        assert float(row[name]) == pytest.approx(expected(build.RECOVERIES)[name])


def test_the_page_shows_each_figure_beside_the_approved_one(as_analyst):
    measurand = spiked("Chlorpyrifos", build.RECOVERIES)
    build.approve(measurand)
    assert "14 85.8 % 17.5 % 20.3 % 53.7 % 53.7 % Approved" in text(as_analyst.get(address("method", "")))
    build.enter(QCSeries.objects.get(), [0.1], first=20, spike_level=0.5)
    live = expected([*build.RECOVERIES, 20])["U_pct"]
    assert f"{live:.1f} % 53.7 % Approved Changed since approval" in text(as_analyst.get(address("method", "")))


def test_pending_and_returned_versions_show_and_can_be_filtered(as_analyst):
    waiting, returned, approved = (spiked(name) for name in ("Waiting", "Back", "Done"))
    build.measurand("Empty")
    build.approve(waiting)
    versions.submit(build.ACTOR, build.budget(waiting))
    for each in (returned, approved):
        versions.send_back(build.APPROVER, versions.submit(build.ACTOR, build.budget(each)), "Add storage.")
    build.approve(approved)
    page = text(as_analyst.get(address("method", "")))
    assert "Approved Version 2 awaits approval" in page
    assert page.count("Version 1 was returned") == 1
    found = {state: analytes(as_analyst, f"state={state}") for state in ("awaiting", "returned", "approved", "empty")}
    assert found == {"awaiting": ["Waiting"], "returned": ["Back"], "approved": ["Done", "Waiting"], "empty": ["Empty"]}


def test_a_new_revision_leaves_no_approved_u(as_analyst):
    build.approve(spiked("Boscalid"))
    method = build.method()
    method.revision = "2"
    save_method(build.ACTOR, method)
    assert analytes(as_analyst, "state=approved") == []
    assert exported()[0]["approved_U_pct"] == ""


def test_search_sort_and_matrix(as_analyst):
    spiked("λ-Cihalotrina", [each - 20 for each in STEADY])
    apple = spiked("Boscalid", matrix="Apple")
    build.measurand("Ametrin")
    assert analytes(as_analyst, "q=Λ-CIHA+tomato") == ["λ-Cihalotrina"]
    assert analytes(as_analyst, f"matrix={apple.matrix_id}") == ["Boscalid"]
    assert analytes(as_analyst, "sort=recovery") == ["λ-Cihalotrina", "Boscalid", "Ametrin"]
    assert analytes(as_analyst, "sort=-recovery") == ["Boscalid", "λ-Cihalotrina", "Ametrin"]
    assert analytes(as_analyst, "sort=--x&state=y&page=z") == ["Ametrin", "Boscalid", "λ-Cihalotrina"]


def test_outliers_are_far_recoveries_and_high_rsds():
    recoveries, rsds = {n: 92.0 + n for n in range(12)}, {n: 6 + n / 3 for n in range(12)}
    assert outliers(recoveries, rsds) == {}
    assert set(outliers(recoveries | {0: 45, 11: 150}, rsds | {3: 35, 4: 0.5})) == {0, 3, 11}
    assert outliers({0: 95, 1: 96, 2: 97, 3: 20}, {}) == {}
    assert outliers(dict.fromkeys(range(12), 95.0), {}) == {}
    assert set(outliers(dict.fromkeys(range(12), 95.0) | {0: 40}, {})) == {0}


def test_the_plot_names_its_outliers(as_analyst):
    for n in range(8):
        spiked(f"Analyte {n}", [each + n - 4 + (n % 3) * (each - 100) / 4 for each in STEADY[:4]])
    spiked("<b>Captan", [each / 2 for each in STEADY[:4]])
    usual, apart = as_analyst.get(address("method", "")).context["plot"].traces
    assert (len(usual.x), apart.x, apart.labels) == (8, [50], ["<b>Captan"])
    assert analytes(as_analyst, "state=outliers") == ["<b>Captan"]


def test_exports_follow_the_filter_and_hold_no_formula(auditor):
    spiked("=1+1", build.RECOVERIES)
    spiked("Boscalid")
    client = signed_in(auditor)
    book = CalamineWorkbook.from_filelike(io.BytesIO(client.get(address("method_xlsx", "q=1")).content))
    header, cells = book.get_sheet_by_index(0).to_python()
    row = dict(zip(header, cells, strict=True))
    assert row["Analyte"] == "=1+1"
    assert row["U (%)"] == pytest.approx(expected(build.RECOVERIES)["U_pct"])
    assert "is significant" in row["Warnings"]
    spanish = client.get(address("method_csv", "q=1"), headers={"Accept-Language": "es"}).content.decode("utf-8-sig")
    assert spanish.splitlines()[1].startswith("M-1;'=1+1;Tomato;mg/kg;0,01;")
    assert exported()[0]["analyte"] == "'=1+1"


@pytest.mark.parametrize("role", Role)
def test_each_role_can_follow_every_link_to_the_methods_other_pages(measurand, role):
    client = signed_in(build.account(role))
    hub = client.get(address("method", "")).content.decode().partition('aria-label="This method"')[2]
    links = re.findall(r'href="([^"]+)"', hub.partition("</nav>")[0])
    assert len(links) == {Role.AUDITOR: 7, Role.ANALYST: 9, Role.QA_MANAGER: 10}[role]
    assert [link for link in links if client.get(link).status_code != 200] == []


def test_an_auditor_is_offered_no_selection(auditor):
    spiked("Boscalid")
    assert b'type="checkbox"' not in signed_in(auditor).get(address("method", "")).content


@pytest.mark.parametrize(
    ("name", "count"),
    [
        *(("method", 8), ("method_xlsx", 8), ("method_csv", 8)),
        *(("selection_settings", 8), ("selection_submit", 9), ("selection_approve", 10)),
    ],
)
def test_queries_do_not_grow_with_the_method(as_qa_manager, name, count):
    counts, where = [], address(name)
    for analytes_added in (["A"], ["B", "C", "D"]):
        for analyte in analytes_added:
            measurand = spiked(analyte, STEADY[:3])
            build.approve(measurand)
            versions.submit(build.ACTOR, build.budget(measurand))
        with CaptureQueriesContext(connection) as queries:
            assert as_qa_manager.get(where).status_code == 200
        counts.append(len(queries))
    assert counts == [count, count]


def test_a_few_measurands_get_no_plot(as_analyst):
    spiked("A", STEADY[:4]), spiked("B", STEADY[4:8])
    assert "Recovery against RSD" not in text(as_analyst.get(address("method", "")))
