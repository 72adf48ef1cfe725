"""The entry grid, and what it does with bad input."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests import build, pages
from uncertainty.models import QCResult, QCSeries, Study

pytestmark = pytest.mark.django_db
DAYS = ["2026-03-02", "2026-03-09"]


@pytest.fixture
def enter(as_analyst, measurand):
    address = reverse("series_enter", args=[build.series(measurand, QCSeries.Kind.SPIKE).pk])
    return lambda more=None, **columns: as_analyst.post(
        address, {"level": "0.5"} | pages.cells(**columns) | (more or {}), follow=True
    )


def stored():
    return list(QCResult.objects.order_by("pk").values_list("text", "value"))


def test_decimal_commas_and_other_units_are_read_and_the_typing_is_kept(enter):
    enter(date=DAYS, result=["0,450", "480"], unit=["", "µg/kg"], level=["", "500"])
    assert stored() == [("0,450", 0.45), ("480 µg/kg", 0.48)]
    assert set(QCResult.objects.values_list("spike_level", flat=True)) == {0.5}


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"result": ["0.45", "abc"]}, "Row 2, Result: “abc” is not a number."),
        ({"result": ["0.45", "NaN"]}, "Row 2, Result: “NaN” is not a number."),
        ({"unit": ["", "mg/L"]}, "Row 2, Unit: “mg/L” does not convert to “mg/kg”."),
        ({"date": ["2026-03-02", ""]}, "Row 2, Date: Every result needs its date."),
        ({"date": ["2026-03-02", "2126-03-02"]}, "is in the future"),
        ({"level": ["", "0"]}, "Row 2, Spike level: A spike needs its level"),
        ({"result": ["0.45", "1,234"]}, "Which is the decimal mark?"),
        ({"result": ["0,45", "1.234"]}, "Which is the decimal mark?"),
        ({"date": ["03/04/2026", "04/04/2026"]}, "Which comes first in the dates?"),
    ],
)
def test_a_bad_cell_is_named_the_typing_stays_and_nothing_is_saved(enter, columns, message):
    columns = {"date": DAYS, "result": ["0.45", "0.48"]} | columns
    response = enter(**columns)
    assert message in pages.text(response)
    assert all(f'value="{text}"' in response.content.decode() for texts in columns.values() for text in texts)
    assert stored() == []


def test_the_answers_settle_what_was_ambiguous(enter):
    enter({"decimal_mark": ",", "date_order": "day-first"}, date=["03/04/2026"], result=["1,234"])
    assert str(QCResult.objects.get().run.date) == "2026-04-03"
    assert stored() == [("1,234", 1.234)]


def test_a_form_sent_twice_saves_once(enter):
    enter(date=DAYS, result=["0.45", "0.48"])
    assert "saved once, not twice" in pages.text(enter(date=DAYS, result=["0.45", "0.48"]))
    assert len(stored()) == 2


def test_the_same_results_from_a_fresh_form_are_queried(enter):
    enter(date=DAYS, result=["0.45", "0.48"])
    assert "in the series already" in pages.text(
        enter({"csrfmiddlewaretoken": "x"}, date=DAYS, result=["0.45", "0.48"])
    )
    enter({"allow_repeats": "on"}, date=DAYS, result=["0.45", "0.48"])
    assert len(stored()) == 4


def test_an_upload_is_shown_for_review_before_anything_is_saved(enter):
    file = SimpleUploadedFile("qc.csv", (build.SAMPLES / "chlorpyrifos-recoveries.csv").read_bytes())
    assert "Rows loaded: 14" in pages.text(enter({"file": file}))
    assert stored() == []


@pytest.mark.parametrize("content", [b"", b"\x89PNG\r\n\x1a\n\0\0", b"PK\x03\x04 broken", b"only words"])
def test_a_file_that_is_no_table_is_refused_and_the_typing_stays(enter, content):
    response = enter({"file": SimpleUploadedFile("qc.csv", content)}, date=DAYS[:1], result=["0.451"])
    assert response.context["form"].grid.errors["file"]
    assert 'value="0.451"' in response.content.decode()


@pytest.fixture
def new_study(as_analyst, measurand):
    def post(procedure, data):
        about = {"title": "Study", "date": "2026-03-02"}
        return as_analyst.post(reverse("study_new", args=[measurand.pk, procedure]), about | data, follow=True)

    return post


@pytest.mark.parametrize(
    "name", ["days.xlsx", "days.csv", "days-long.csv", "days-pasted.txt", "days-spanish-excel.csv"]
)
def test_a_study_comes_from_a_file(new_study, name):
    grid = (
        new_study("precision", {"file": SimpleUploadedFile(name, (build.SAMPLES / name).read_bytes())})
        .context["form"]
        .grid
    )
    new_study(
        "precision", pages.cells(**{column.key: [row[i] for row in grid.rows] for i, column in enumerate(grid.columns)})
    )
    assert Study.objects.get().result["s_total"] == pytest.approx(2.86271852763)  # Codex CX/MAS 23/42/7, table 4


@pytest.mark.parametrize(
    ("procedure", "data", "message"),
    [
        ("precision", pages.cells(value1=["1"], value2=["2"]), "At least two groups are needed."),
        (
            "bias_from_comparisons",
            pages.cells(result=["1.1"], assigned=["0"], u_ref_pct=["2"]),
            "Row 1, Assigned value:",
        ),
        (
            "bias_from_reference",
            pages.cells(values=["-1", "1"]) | {"certified": "1", "U_certified": "0.1"},
            "mean of the results is zero",
        ),
        ("bias_from_recovery", pages.cells(recoveries_pct=["90", "95"]) | {"u_ref_pct": "-1"}, "must be at least 0"),
    ],
)
def test_a_study_that_cannot_be_calculated_says_why(new_study, procedure, data, message):
    assert message in pages.text(new_study(procedure, data))
    assert not Study.objects.exists()
