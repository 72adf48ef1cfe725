import math

import lxml.html
import pytest

from tests import build
from tests.imports.files import imported, planned, table
from tests.pages import text
from uncertainty.actions import imports, studies
from uncertainty.keeping.verification import verify
from uncertainty.models import Measurand, Study
from uncertainty.reports.raw_data import study_worksheet

pytestmark = pytest.mark.django_db


def rounds(*lines):
    return table(*lines, header="Ronda,Analito,Matriz,Resultado,Valor asignado,sR (%),Participantes,Unidad")


def pt(name, result, analyte="Captan", assigned=0.2, unit="mg/kg"):
    return f"{name},{analyte},Tomato,{result},{assigned},20,100,{unit}"


def biases(analyte="Captan"):
    study = Study.objects.filter(measurand__analyte=analyte, retired=False).first()
    return study.result["biases_pct"] if study else []


def test_each_analyte_gets_a_study_that_feeds_its_budget():
    imported(
        rounds(pt("A", 0.22), pt("A", 0.19, "Folpet"), pt("B", 160, assigned=200, unit="ug/kg")), "rounds", robust=True
    )
    assert (biases(), biases("Folpet")) == ([10, -20], [-5])
    u = build.component(Measurand.objects.get(analyte="Captan"), "study_comparisons")["u_pct"]
    assert u == pytest.approx(math.sqrt((100 + 400) / 2 + (1.25 * 20 / 10) ** 2))
    assert verify().is_sound


def test_later_rounds_join_the_same_study_and_can_be_withdrawn_alone():
    first = imported(rounds(pt("A", 0.22), pt("B", 0.16)), "rounds")
    assert imported(rounds(pt("a", 0.22)), "rounds") is None
    second = imported(rounds(pt("A", 0.22), pt("B", 0.18), pt("C", 0.2)), "rounds", conflicts="replace")
    assert (Study.objects.count(), biases()) == (1, [10, -10, 0])
    imports.withdraw(build.ACTOR, second, "Preliminary report")
    assert biases() == [10, -20]
    imports.withdraw(build.ACTOR, first, "Wrong method")
    assert (biases(), Measurand.objects.get().retired) == ([], True)
    imported(rounds(pt("A", 0.22)), "rounds")
    assert biases() == [10]


def test_an_import_is_withdrawn_with_its_round_that_was_left_out():
    imported(rounds(pt("A", 0.22), pt("B", 0.16), pt("C", 0.21)), "rounds")
    second = imported(rounds(pt("D", 0.4)), "rounds")
    for row in (1, 3):
        studies.leave_out(build.ACTOR, Study.objects.get(), row, "The test item arrived thawed.")
    imports.withdraw(build.ACTOR, second, "Preliminary report")
    assert biases() == pytest.approx([10, 5])
    assert [entry["label"] for entry in Study.objects.get().left_out] == ["B"]


def test_a_changed_round_is_a_conflict():
    imported(rounds(pt("A", 0.22)), "rounds")
    (conflict,) = planned(rounds(pt("A", 0.23)), "rounds").found.conflicts
    assert conflict[1:5] == (2, "Captan in Tomato · A", "Our result: 0.22", "Our result: 0.23")


def test_rounds_join_a_study_that_was_typed():
    build.study(build.measurand("Captan"), "bias_from_comparisons", rounds=[{"bias_pct": 3, "u_ref_pct": 2}])
    imported(rounds(pt("A", 0.22)), "rounds")
    assert biases() == [3, 10]
    assert planned(rounds(pt("B", 0.22)), "rounds", robust=True).counts["left_out"] == 1


def test_incomplete_rounds_are_problems_at_their_cells():
    content = rounds(
        pt("A", 0.22), pt("B", "<0.01"), pt("C", 0.2, assigned=0), pt("", 0.2), "D,Captan,Tomato,0.2,0.2,20,,mg/kg"
    )
    found = [each[:2] for each in planned(content, "rounds").found.export.problems()]
    assert found == [(3, "Resultado"), (4, "Valor asignado"), (5, "Ronda"), (6, "Participantes")]


def test_the_imports_page_gives_each_round_its_row(as_analyst):
    record = imported(rounds(pt("A", 0.22), pt("A", 0.19, "Folpet")), "rounds")
    study = Study.objects.order_by("pk").last()
    address = f"{record.get_absolute_url()}?study={study.pk}"
    assert address in as_analyst.get(study.get_absolute_url()).content.decode()
    assert "Study of 3 A Folpet in Tomato" in text(as_analyst.get(address))


def test_a_version_links_each_imported_round_to_its_row_in_the_file(as_analyst):
    captan = build.measurand("Captan")
    build.study(captan, "precision", groups=[[1.0, 1.2], [1.4, 1.5], [0.9, 1.3]])
    build.study(captan, "bias_from_comparisons", rounds=[{"bias_pct": 3, "u_ref_pct": 2}])
    first = imported(rounds(pt("A", 0.19, "Folpet"), pt("A", 0.22), pt("B", 0.16)), "rounds", name="2025.csv")
    second = imported(rounds(pt("B", 0.18)), "rounds", name="2026.csv", conflicts="replace")
    version = build.approve(captan)
    imports.withdraw(build.ACTOR, second, "Preliminary report")

    page = lxml.html.fromstring(as_analyst.get(version.get_absolute_url()).content)
    assert {link.text: link.get("href") for link in page.xpath("//td/a[contains(@href, '?row=')]")} == {
        "2025.csv, row 3": f"{first.get_absolute_url()}?row=3",
        "2026.csv, row 2": f"{second.get_absolute_url()}?row=2",
    }
    (study,) = [each for each in version.content["data"] if each["procedure"] == "bias_from_comparisons"]
    assert [row[-3:] for row in study_worksheet(study).rows] == [
        [None, None, None],
        ["2025.csv", 3, first.file_id],
        ["2026.csv", 2, second.file_id],
    ]


def test_a_reports_own_bias_gives_way_to_its_results():
    header = "Round,Analyte,Your result,Assigned value,Bias (%),U (%),Unit"
    content = table("A,Captan,0.223,0.2,12,4,mg/kg", "B,Captan,,,-5,4,mg/kg", header=header)
    assert "u is a standard uncertainty" in " ".join(map(str, planned(content, "rounds").found.export.notes))
    imported(content, "rounds")
    assert biases() == pytest.approx([11.5, -5])


def test_two_uncertainties_of_the_assigned_value_are_not_chosen_between():
    content = table("A,Pb,0.22,0.2,20,100,0.01,mg/kg", header="Round,Analyte,Result,Assigned,sR (%),Labs,U ref,Unit")
    assert planned(content, "rounds").question.place == ("columns",)
    assert planned(content, "rounds", columns={"u ref": "unused"}).counts["new"] == 1


def test_a_result_with_no_unit_has_that_of_its_assigned_value():
    imported(rounds(pt("A", 0.22)), "rounds")
    imported(table("B,Captan,90,100,2", header="Round,Analyte,Result,Assigned value (µg/kg),u (%)"), "rounds")
    assert biases() == [10, -10]


def test_a_round_that_went_by_its_date_is_known_under_its_name():
    header, row = "Date,Analyte,Result,Assigned value,u (%),Unit", "2026-03-02,Captan,0.22,0.2,2,mg/kg"
    imported(table(row, header=header), "rounds")
    assert imported(table(f"{row},PT-7", header=f"{header},Round"), "rounds") is None
