"""A residue laboratory's sample: many analytes, few of them found, and a report in Spanish."""

from datetime import date

import lxml.html
import pytest
from django.urls import reverse

from mu_site import data_folder
from tests import build
from tests.pages import pdf_pages, text
from tests.results.samples import approved, control, draft, issued, limit, result
from uncertainty.actions.methods import save_matrix
from uncertainty.models import Laboratory, Matrix
from uncertainty.results import frozen

pytestmark = pytest.mark.django_db


def test_a_long_report_leads_with_what_was_found_or_could_not_be_decided(as_analyst, monkeypatch):
    monkeypatch.setattr(frozen, "LONG_REPORT", 3)
    absent, passing, doubtful, found = map(approved, ("Aldrin", "Boscalid", "Captan", "Diazinon"))
    limit(passing, upper_limit=0.05)
    limit(doubtful, upper_limit=0.005)  # below the LOQ
    report = draft(result(absent, 0.001), result(passing, 0.005), result(doubtful, 0.004), result(found, 0.4))

    page = lxml.html.fromstring(as_analyst.get(report.get_absolute_url()).content)
    assert page.xpath("//tbody/tr[not(ancestor::details)]/th/a/text()") == ["Captan", "Diazinon"]
    assert page.xpath("//details//tbody/tr/th/a/text()") == ["Aldrin", "Boscalid"]
    assert page.text_content().count("no run is named. Results affected: 4.") == 1
    printed = " ".join(pdf_pages(as_analyst.get(reverse("report_pdf", args=[report.pk])).content))
    order = ["Captan", "Diazinon", "Analytes not quantified (2 of 4)", "Aldrin", "Boscalid"]
    assert sorted(order, key=printed.index) == order


@pytest.mark.parametrize(("language", "mark"), [("es", ","), ("en", ".")])
def test_a_laboratory_starts_with_the_decimal_mark_of_the_language_it_is_set_up_in(client, language, mark):
    form = {"code": data_folder.setup_code(), "laboratory": "L", "full_name": "QA manager", "username": "qa"}
    form |= {"new_password": build.PASSWORD, "repeated": build.PASSWORD}
    client.post(reverse("setup"), form, headers={"Accept-Language": language})
    assert Laboratory.objects.get().decimal_mark == mark


def test_a_spanish_report_prints_its_dates_day_first_and_stores_them_as_iso_text(as_analyst):
    measurand = approved()
    run = control(measurand, failed=False)
    report = issued(
        result(measurand, 0.4, run=run), language="es", received_on=date(2025, 8, 4), sample_code="2025-08-04"
    )
    assert (report.content["sample"]["received_on"], report.content["sample"]["analysed"]) == (
        "2025-08-04",
        "2025-09-01",
    )
    printed = " ".join(pdf_pages(as_analyst.get(reverse("report_pdf", args=[report.pk])).content))
    assert "Muestra 2025-08-04" in printed
    assert "Fecha de recepción 04/08/2025 Fecha de análisis 01/09/2025" in printed
    assert "01/09/2025 #1 B1" in text(as_analyst.get(report.get_absolute_url(), headers={"Accept-Language": "es"}))


def test_a_samples_own_table_describes_it_and_overwrites_nothing(as_analyst):
    approved("Captan"), approved("Diazinon")
    table = (
        "Muestra;Producto;Cliente;Fecha de recepción;Fecha;Plaguicida;Concentración hallada\n"
        "E-1;Tomato;Growers;25/08/2025;03/09/2025;Captan;0,4\nE-1;Tomato;Growers;25/08/2025;04/09/2025;Diazinon;0,2"
    )
    response = as_analyst.post(reverse("report_new"), {"pasted": table, "customer": "Packers"})
    form = response.context["form"]
    names = ("sample_code", "matrix_name", "customer", "received_on", "analysed_from")
    assert [form[name].value() for name in names] == ["E-1", "Tomato", "Packers", "2025-08-25", None]
    assert "Customer: the table says “Growers”" in text(response)
    assert "in doubt, so enter them above: Analysed." in text(response)


def test_a_list_of_limits_takes_the_headers_of_a_spanish_regulation(as_analyst):
    measurand = approved()
    table = "Plaguicida;Producto;Límite máximo de residuos (mg/kg);Reglamento\n"
    table += "Chlorpyrifos;Tomato;0,01*;R 1\nOther;Tomato;1;R 1"
    address = reverse("specifications_import")
    grid = as_analyst.post(address, {"pasted": table}).context["form"].grid
    cells = {f"cell-{column.key}": [row[at] for row in grid.rows] for at, column in enumerate(grid.columns)}
    response = as_analyst.post(address, cells | {"choice": "non_binary", "skip_unknown": "on"}, follow=True)
    assert [str(each) for each in response.context["messages"]] == ["Specifications saved: 1. Rows skipped: 1."]
    assert list(measurand.specifications.values_list("upper_limit", "source")) == [(0.01, "R 1")]


def test_a_new_report_starts_with_its_methods_matrix_unless_that_is_a_group(as_analyst):
    address = f"{reverse('report_new')}?method={approved(matrix='High water').method_id}"
    assert as_analyst.get(address).context["form"]["matrix_name"].value() == "High water"
    save_matrix(build.ACTOR, Matrix(name="Pepper"), "High water")
    assert not as_analyst.get(address).context["form"]["matrix_name"].value()
