"""Every page that takes a table reads it with the one reader, and asks where it is in doubt."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests import build
from tests.pages import cells, text
from tests.tables.files import ods
from uncertainty.models import QCResult

pytestmark = pytest.mark.django_db
MARK, ORDER = "Which is the decimal mark?", "Which comes first in the dates?"
GRIDS = {
    "study": [["Día", "Resultado 1", "Resultado 2"], ["A", "1,234", "1,236"], ["B", "1,238", "1,232"]],
    "series": [["Fecha", "Resultado"], ["2026-03-02", "1,234"], ["2026-03-03", "1,236"]],
    "sample": [["Analito", "Resultado"], ["Chlorpyrifos", "1,234"]],
    "specifications": [["Analito", "LMR"], ["Chlorpyrifos", "1,234"]],
}


@pytest.fixture
def pages(measurand):
    return {
        "study": reverse("study_new", args=[measurand.pk, "precision"]),
        "series": reverse("series_enter", args=[build.series(measurand).pk]),
        "sample": reverse("report_new"),
        "specifications": reverse("specifications_import"),
        "samples": reverse("reports_upload"),
    }


def upload(content):
    return {"file": SimpleUploadedFile("table.csv", content)}


def semicolons(rows):
    return "\r\n".join(map(";".join, rows))


@pytest.mark.parametrize("page", GRIDS)
def test_a_grid_asks_about_an_ambiguous_number_however_the_table_arrives(as_qa_manager, pages, page):
    rows = [["Exportado del LIMS"], *GRIDS[page]]
    for sent in (upload(semicolons(rows).encode("utf-16")), upload(ods(Data=rows)), {"pasted": semicolons(rows)}):
        shown = text(as_qa_manager.post(pages[page], sent))
        assert "Row 1 was skipped as a title." in shown
        assert "“1,234” could mean 1.234 or 1234" in shown
        assert MARK in shown


@pytest.mark.parametrize("page", [*GRIDS, "samples"])
def test_each_page_says_what_a_stranger_seems_to_be(as_qa_manager, pages, page):
    assert "it seems to be a PDF document" in text(as_qa_manager.post(pages[page], upload(b"%PDF-1.7\n1,2\n")))


def test_the_answers_settle_a_series(as_analyst, pages):
    typed = cells(date=["03/04/2026", "04/05/2026"], result=["1,234", "1,236"])
    shown = text(as_analyst.post(pages["series"], typed))
    assert (MARK in shown, ORDER in shown, QCResult.objects.count()) == (True, True, 0)
    as_analyst.post(pages["series"], typed | {"decimal_mark": ",", "date_order": "month-first"})
    stored = [(str(each.run.date), each.value) for each in QCResult.objects.order_by("value")]
    assert stored == [("2026-03-04", 1.234), ("2026-04-05", 1.236)]


def test_a_doubt_in_a_column_that_has_to_be_converted_is_asked_too(as_analyst, pages):
    sent = {"pasted": semicolons([["Day", "Result 1 (µg/kg)", "Result 2 (µg/kg)"], *GRIDS["study"][1:]])}
    assert MARK in text(as_analyst.post(pages["study"], sent))
    assert b'value="0.001234"' in as_analyst.post(pages["study"], sent | {"decimal_mark": ","}).content


def test_the_upload_of_many_samples_opens_its_questions(as_analyst, pages):
    table = "Muestra;Matriz;Fecha;Analito;Resultado\nS-1;Tomato;03/04/2026;Chlorpyrifos;1,234"
    form = as_analyst.post(pages["samples"], {"pasted": table}).context["form"]
    assert {"decimal_mark", "date_order"} <= set(form.errors)
    assert form.sections()[-1]["open"]
