"""What an export's rows become."""

from datetime import timedelta

import pytest

from tests import build
from tests.imports.files import HEADER, imported, planned, spike, table, values
from uncertainty.actions import records
from uncertainty.models import Budget, ControlLot, Laboratory, Measurand, QCEvent, QCResult, QCSeries

pytestmark = pytest.mark.django_db


def problems(content, **answers):
    return [(*each[:3], str(each.cause)) for each in planned(content, **answers).found.export.problems()]


def notes(content, **answers):
    return " ".join(map(str, planned(content, **answers).found.export.notes))


@pytest.mark.parametrize(
    ("row", "column", "value", "cause"),
    [
        (spike(2, ">1"), "Result", ">1", "above the range"),
        (spike(2, "NaN"), "Result", "NaN", "not a number"),
        (spike(2, 0.04, unit="mg/L"), "Unit", "mg/L", "does not convert"),
        (spike(2, 0.04, unit=""), "Unit", "", "unit is missing"),
        (spike(2, 0.04, analyte=""), "Analyte", "", "analyte is missing"),
        (spike(2, 0.04, analyte="x" * 201), "Analyte", "x" * 100, "at most 200"),
        (spike(2, 0.04, batch="x" * 101), "Batch", "x" * 100, "at most 100"),
        (spike(2, 0.04, level=""), "Spike level", "", "needs its level"),
        (spike(2, 0.04).replace("2026", "2962"), "Date", "2962-03-02", "in the future"),
        (spike(2, 0.04).replace("2026-03-02", ""), "Date", "", "needs its date"),
    ],
)
def test_a_problem_names_its_row_column_and_value(row, column, value, cause):
    content = table(spike(1, 0.04), row, spike(3, 0.05))
    ((*place, said),) = problems(content)
    assert (place, cause in said) == ([3, column, value], True)
    imported(content, leave_out=True)
    assert values() == [0.04, 0.05]


def test_a_wide_row_loses_only_its_bad_cell_and_names_a_bad_date_once():
    content = b"Date,Cd (ug/L),Pb (ug/L),Mean\n2026-03-01,1.5,x,1\n2026-13-41,1.6,2.6,2\n2026-03-03,,2.7,3"
    assert [each[:2] for each in problems(content)] == [(2, "Pb (ug/L)"), (3, "Date")]
    assert "skipped as summaries: Mean" in notes(content)
    imported(content, leave_out=True)
    assert (values("Cd"), values("Pb")) == ([1.5], [2.7])


def test_a_column_that_numbers_the_rows_is_no_analyte():
    imported(b"No,Run,Date,Fat,N\n1,7,2026-03-01,1.5,3", unit="%")
    assert list(Measurand.objects.values_list("analyte", flat=True)) == ["Fat"]


def test_levels_and_results_convert_by_their_own_headers(measurand):
    imported(
        b"Date,Analyte,Spike level (ug/kg),Result 1 (g/kg),Result 2 (mg/kg)\n2026-03-01,Chlorpyrifos,50,4.7e-5,<0.01"
    )
    found = QCResult.objects.order_by("pk").values_list("text", "value", "censored", "spike_level")
    assert list(found) == [("4.7e-5 g/kg", 0.000047 * 1000, False, 0.05), ("<0.01", 0.01, True, 0.05)]


def test_recoveries_become_results_at_their_level():
    imported(b"Date,Analyte,Spike level (mg/kg),Recovery (%)\n2026-03-01,Captan,0.05,95%\n2026-03-02,Captan,0.1,102.5")
    assert list(QCResult.objects.order_by("pk").values_list("text", "value")) == [("95 %", 0.0475), ("102.5 %", 0.1025)]
    assert Measurand.objects.get().unit == "mg/kg"


def test_rotating_commodities_feed_one_budget_and_keep_their_own_matrices():
    names = ["Tomato", "Pear", "Lettuce"]
    rows = [spike(day + 1, each / 200, matrix=names[day % 3], level=0.5) for day, each in enumerate(build.RECOVERIES)]
    imported(table(*rows), groups={"": "High water content"})
    assert round(Budget.objects.get().U_pct, 1) == 53.7
    assert set(QCResult.objects.values_list("matrix__name", flat=True)) == set(names)
    imported(table(spike(20, 0.04, "Folpet", "Pear")))
    assert Measurand.objects.get(analyte="Folpet").matrix.name == "High water content"


def test_nothing_is_excluded_however_far_out():
    content = table(spike(1, 0.04), spike(2, 0.05), spike(3, 50), spike(4, "<0.01"))
    assert "over 500 % (1)" in notes(content)
    imported(content)
    assert not QCResult.objects.exclude(exclusion="").exists()
    assert build.component(Measurand.objects.get(), "qc_precision")["source"]["n"] == 3
    assert "censored_control" in build.warning_codes(Measurand.objects.get())


def test_only_a_recent_failure_opens_an_event():
    today = Laboratory.current().today()
    imported(table(*(f"{today - timedelta(age)},B,Captan,Tomato,0.05,n.d.,mg/kg" for age in (90, 1))))
    assert QCEvent.objects.get().run.date == today - timedelta(1)


def test_each_named_control_gets_its_series_and_samples_are_skipped():
    rows = [(0.04, 0.05, "QC low"), ("n.d.", "", "Blank"), (0.3, "", "Ketchup A"), ("see note", "", "Sample")]
    content = table(
        *(f"{spike(1, value, level=level)},{name}" for value, level, name in rows), header=f"{HEADER},Sample type"
    )
    assert str(planned(content).question).endswith("and of what kind: Ketchup A")
    said = {"controls": {"ketchup a": "in_house"}}
    assert "“Sample” were skipped as no control (1), in these rows: 5" in notes(content, **said)
    imported(content, **said)
    assert dict(QCSeries.objects.values_list("name", "kind")) == {
        "QC low": "spike",
        "Blank": "blank",
        "Ketchup A": "in_house",
    }
    renamed = QCSeries.objects.get(kind="in_house")
    renamed.name = "Ketchup"
    records.save(build.ACTOR, renamed)
    assert imported(content) is None


def test_a_reference_material_brings_its_lots():
    header = "Date,Analyte,Lot,Certified value,U ref,Result,Unit"
    imported(
        table(*(f"2026-03-0{n},Pb,A,2,0.1,{value},mg/kg" for n, value in enumerate([1.9, 2.0, 2.1], 1)), header=header)
    )
    assert list(ControlLot.objects.values_list("code", "reference_value", "reference_U")) == [("A", 2, 0.1)]
    # No bias; u(mean) = 5 % / √3; u(ref) = 2.5 %.
    assert build.component(Measurand.objects.get(), "qc_reference")["u_pct"] == pytest.approx((25 / 3 + 6.25) ** 0.5)
    assert problems(table("2026-03-09,Pb,A,2.2,0.1,2,mg/kg", header=header))[0][:3] == (2, "Certified value", "2.2")


def test_two_series_of_one_kind_are_not_chosen_between(measurand):
    for name in ("Low", "High"):
        build.series(measurand, "spike", name)
    assert "several series of this kind (Low, High)" in problems(table(spike(1, 0.04, "Chlorpyrifos")))[0][3]


def test_near_matches_are_spellings_and_not_congeners():
    imported(table(spike(1, 0.04, "PCB 28"), spike(1, 0.04, "lambda-Cyhalothrin")))
    names = ["PCB 52", "PCB-28", "Lambda cyhalotrin", "Malathion", "Malathion", "Malation"]
    found = planned(table(*(spike(2, 0.04, name) for name in names))).found.places.near_matches
    assert [each[1:] for each in found] == [
        ("PCB-28", "PCB 28"),
        ("Lambda cyhalotrin", "lambda-Cyhalothrin"),
        ("Malation", "Malathion"),
    ]


def test_quotes_in_names_stay_text():
    imported(table(spike(1, "0.04", "p'-DDT %s ?") + ",it's 100%?", header=f"{HEADER},Sample"))
    assert QCResult.objects.values_list("series__measurand__analyte", "sample").get() == ("p'-DDT %s ?", "it's 100%?")


def test_a_stated_level_is_in_the_unit_of_the_results():
    imported(
        b"Date,Analyte,Spike level (ug/kg),Result (mg/kg)\n2026-03-01,Pb,100,0.09\n2026-03-02,Pb,,0.04", level=0.05
    )
    assert list(QCResult.objects.order_by("pk").values_list("spike_level", flat=True)) == [0.1, 0.05]
