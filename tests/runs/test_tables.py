import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from openpyxl import Workbook

from tests import build
from tests.runs.bench import Kind
from uncertainty.models import QCSeries


@pytest.fixture
def place(as_analyst):
    """Gives the results by "analyte control", and the whole answer."""
    for analyte in ("Lead", "Cadmium", "2,4-D"):
        measurand = build.measurand(analyte)
        build.series(measurand, Kind.SPIKE, "Spike")
        build.series(measurand, Kind.BLANK, "Blank")

    def placed(pasted="", into="Spike", **more):
        control = QCSeries.objects.filter(name=into).order_by("pk").values_list("pk", flat=True).first() or ""
        data = {"pasted": pasted, "control": control, **more}
        answer = as_analyst.post(reverse("run_table", args=[build.method().pk]), data).json()
        names = {str(each.pk): f"{each.measurand.analyte} {each}" for each in QCSeries.objects.all()}
        return {names[pk]: texts for pk, texts in answer.get("results", {}).items()}, answer

    return placed


@pytest.mark.parametrize(
    "pasted",
    [
        "LEAD\t0.5\ncadmium\t0.4",
        "Batch report\t\t\nCompound\tRT\tResult\nLead\t3.2\t0.5\nCadmium\t4.1\t0.4",
        "No\tAnalyte\tConc (mg/kg)\n1\tLead\t0.5\n2\tCadmium\t0.4",
        "Lead\tCadmium\n0.5\t0.4",
        "Sample\tLead\tCadmium\nSpike\t0.5\t0.4",
        "Sample\tCompound\tResult\nQC_07\tLead\t0.5\nQC_07\tCadmium\t0.4",
        "Analyte,Replicate,Result\nLead,1,0.5\nCadmium,1,0.4",
        "Analyte,Result (µg/kg),Unit\nLead,0.5,mg/kg\nCadmium,0.4,mg/kg",
        "Analito;Resultado\nLead;0.5\nCadmium;0.4",
        "Analyte,Control,Result\nLead,Spike,0.5\nCadmium,Spike,0.4\nLead,S-17,9",
    ],
)
def test_results_find_their_analytes_by_name(place, pasted):
    assert place(pasted)[0] == {"Lead Spike": ["0.5"], "Cadmium Spike": ["0.4"]}


def test_one_analyte_may_stand_beside_its_result_or_above_it(place):
    assert place("Lead\t0.5")[0] == place("Lead\n0.5")[0] == {"Lead Spike": ["0.5"]}


def test_columns_headed_with_controls_fill_them_all_and_repeats_are_replicates(place):
    found, _answer = place("Analyte\tBlank\tSpike 1\tSpike 2\n2,4-D\t<0,01\t0,45\t0,47\nLead\tn.d.\t0,5\t", into="")
    assert found == {
        "2,4-D Blank": ["<0,01"],
        "2,4-D Spike": ["0,45", "0,47"],
        "Lead Blank": ["n.d."],
        "Lead Spike": ["0,5"],
    }


def test_the_rows_of_samples_in_an_instruments_table_are_not_taken_for_controls(place):
    found, answer = place("Sample\tLead\tCadmium\nBlank\t0.001\t0.002\nS-17\t9\t8\nSpike\t0.5\t0.4")
    assert (found["Lead Blank"], found["Lead Spike"], len(found)) == (["0.001"], ["0.5"], 4)
    assert "S-17" in answer["note"]


def test_units_levels_and_recoveries_travel_with_their_cells(place):
    found, answer = place("Analyte\tSpike level\tResult\tUnit\nLead\t50\t47\tµg/kg\nCadmium\t0.5\t0.4\tppm")
    assert found == {"Lead Spike": ["47 µg/kg"], "Cadmium Spike": ["0.4"]}
    assert sorted(answer["levels"].values()) == ["0.5", "50 µg/kg"]
    assert place("Analyte\tRecovery (%)\nLead\t94")[0] == {"Lead Spike": ["94 %"]}
    assert place("Lead (µg/kg)\tCadmium\n470\t0.4")[0]["Lead Spike"] == ["470 µg/kg"]


def test_the_tables_decimal_mark_settles_its_thousands(place):
    found = place("Lead\t1.234\nCadmium\t0,5\n2,4-D\t1,234")[0]
    assert (found["Lead Spike"], found["2,4-D Spike"]) == (["1234"], ["1,2340"])


def test_unknown_analytes_are_named(place):
    found, answer = place("Zinc\t1\nLead\t0.5\nLaed\t0.4")
    assert list(found) == ["Lead Spike"]
    assert "were skipped (2): Zinc, Laed" in answer["note"]


@pytest.mark.parametrize(
    ("pasted", "into", "problem"),
    [
        ("Zinc\t1", "Spike", "names none of this method's analytes"),
        ("Lead\t1", "", "does not say which control"),
        ("Analyte\tRT\tArea\nLead\t3.1\t9000", "Spike", "No column of results"),
        ("Analyte,Concentration,Final result\nLead,0.02,1.0", "Spike", "unclear which of these columns"),
        ("Lead\t1\n" * 11, "Spike", "more than one run"),
        ("Lead\nCadmium", "Spike", "No column of results"),
    ],
)
def test_what_would_be_a_guess_is_refused(place, pasted, into, problem):
    assert problem in place(pasted, into)[1]["problem"]


def test_an_analyte_in_two_matrices_has_to_name_its_matrix(place):
    build.series(build.measurand("Lead", "Rice"), Kind.SPIKE, "Spike")
    assert "write it as “Lead in Tomato”" in place("Lead\t1")[1]["problem"]
    rice = QCSeries.objects.get(measurand__matrix__name="Rice")
    assert place("Lead in rice\t1")[1]["results"] == {str(rice.pk): ["1"]}


def test_a_workbook_can_be_uploaded(place):
    book, content = Workbook(), io.BytesIO()
    for row in (["Analyte", "Spike"], ["Lead", 0.475]):
        book.active.append(row)
    book.save(content)
    assert place(into="", file=SimpleUploadedFile("run.xlsx", content.getvalue()))[0] == {"Lead Spike": ["0.475"]}
