"""What an export leaves open is asked or said, and what was corrected here is not imported twice."""

from datetime import date

import pytest

from tests import build
from tests.imports.files import imported, planned, spike, table, values
from tests.imports.test_reading import notes, problems
from uncertainty.actions import qc
from uncertainty.actions.run_entry import correct_run
from uncertainty.control.entries import Entry, RunName
from uncertainty.models import Measurand, QCResult, Run

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("names", ["Concentration,Result", "Result,Final result", "Result (mg/kg),Result (ug/kg)"])
def test_two_columns_of_results_are_not_chosen_between(names):
    content = f"Date,Analyte,Unit,{names}\n2026-03-02,Pb,mg/kg,0.02,1.5".encode()
    question = planned(content).question
    assert (question.place, str(question).endswith(names.replace(",", ", "))) == (("columns",), True)
    imported(content, columns={names.split(",")[1].lower(): "result"})
    assert values() == [1.5]


@pytest.mark.parametrize(
    ("header", "row", "rivals"),
    [
        ("Date,Analysis date,Analyte,Result,Unit", "2026-02-20,2026-03-02,Pb,1.5,mg/kg", "Date, Analysis date"),
        ("Date,Analyte,Spike level,Unit,Result,Unit", "2026-03-02,Pb,50,ug/kg,0.047,mg/kg", "Unit, Unit"),
        ("Date,Analyte,Material,Sample type,Result,Unit", "2026-03-02,Pb,Soil,QC,1.5,mg/kg", "Material, Sample type"),
    ],
)
def test_nor_are_two_for_another_role(header, row, rivals):
    assert f"but these are: {rivals}" in str(planned(table(row, header=header)).question)


def test_columns_that_agree_or_only_label_leave_no_doubt():
    header = "Date,Run date,Sample ID,Sample name,Analyte,Result,Final result,Unit"
    imported(table("2026-03-02,2026-03-02,17,QC,Pb,1.5,1.5,mg/kg", header=header))
    assert values() == [1.5]


def test_a_lot_that_is_named_only_where_it_changes_is_not_guessed():
    lines = [f"2026-03-0{day},Pb,1.5,mg/kg,{lot}" for day, lot in enumerate(["A", "", "B", ""], 1)]
    found = problems(table(*lines, header="Date,Analyte,Result,Unit,Lot"))
    assert [(row, "must name its lot" in cause) for row, _column, _value, cause in found] == [(3, True), (5, True)]


def test_another_uncertainty_for_a_stored_lot_is_pointed_out():
    header = "Date,Analyte,Lot,Certified value,U ref,Result,Unit"
    imported(table("2026-03-01,Pb,A,2,0.1,1.9,mg/kg", header=header))
    assert "keep their first" not in notes(table("2026-03-02,Pb,A,2,0.1,1.9,mg/kg", header=header))
    assert "keep their first: A." in notes(table("2026-03-02,Pb,A,2,0.3,1.9,mg/kg", header=header))


def test_rows_that_name_no_control_beside_rows_that_do_are_routine_samples():
    content = table("2026-03-02,Pb,1.5,mg/kg,CRM", "2026-03-02,Pb,88,mg/kg,", header="Date,Analyte,Result,Unit,QC type")
    assert "name no control were skipped (1), in these rows: 3" in notes(content)
    imported(content)
    assert values() == [1.5]
    imported(content, controls={"": "in_house"})
    assert values() == [1.5, 88]


@pytest.mark.parametrize(("names", "is_noted"), [(["QC low", "QC high"], True), (["QC-0301", "QC-0302"], False)])
def test_unlike_samples_are_not_pooled_in_silence(names, is_noted):
    content = table(*(f"2026-03-02,{name},1.5" for name in names), header="Date,Sample name,Pb (mg/kg)")
    assert ("taken as one control" in notes(content)) == is_noted


def test_numbered_replicates_of_an_analyte_are_one_measurand():
    imported(b"Date,Pb (rep 1) (mg/kg),Pb (rep 2) (mg/kg)\n2026-03-02,1.5,1.6")
    assert (Measurand.objects.get().analyte, values()) == ("Pb", [1.5, 1.6])


@pytest.mark.parametrize("name", [RunName(date(2026, 2, 3), "B2"), RunName(date(2026, 3, 2), "B2a")])
def test_a_corrected_run_is_not_imported_again(name):
    rows = [spike(2, 0.04), spike(2, 0.5, "Folpet")]
    imported(table(*rows))
    run, slip = Run.objects.get(), QCResult.objects.get(value=0.5)
    entry = Entry(RunName(run.date, run.batch), "0.05", 0.05, spike_level=0.05, matrix="Tomato")
    qc.correct_result(build.ACTOR, slip, entry, "A slip of the point.")
    correct_run(build.ACTOR, run, name, "Mistyped in the LIMS.")
    imported(table(*rows, spike(3, 0.06)))
    assert values() == [0.04, 0.05, 0.06]


def test_the_name_that_a_typed_run_once_had_is_free_for_another(measurand):
    entry = Entry(RunName(date(2026, 3, 2), "B2"), "0.04", 0.04, spike_level=0.05)
    [typed] = qc.enter_results(build.ACTOR, build.series(measurand, "spike"), [entry])
    correct_run(build.ACTOR, typed.run, RunName(date(2026, 3, 1), "B1"), "Mistyped.")
    imported(table(spike(2, 0.04, "Chlorpyrifos")))
    assert values() == [0.04, 0.04]


def test_a_surrogates_recovery_is_no_replicate():
    content = b"Date,Analyte,Spike level (mg/kg),Recovery (%),Recovery (surrogate)\n2026-03-02,Captan,0.05,95,60"
    assert "unclear which of these columns" in str(planned(content).question)


def test_two_analytes_under_a_header_of_two_rows_are_no_replicates():
    content = b",Pb,,Cd,\nDate,Result 1,Result 2,Result 1,Result 2\n2026-03-02,1.1,1.2,5.1,5.2"
    assert "unclear which of these columns" in str(planned(content, analyte="Pb", unit="mg/L").question)


def test_a_limit_whose_sign_has_its_own_column_is_no_result():
    lines = ["2026-03-02,Pb,QC,<,0.01,mg/L", "2026-03-02,Pb,Sample,<,0.01,mg/L", "2026-03-03,Pb,QC,=,0.5,mg/L"]
    [(*place, cause)] = problems(table(*lines, header="Date,Analyte,Type,Op,Result,Unit"))
    assert (place, "stands apart from its number" in cause) == ([2, "Op", "<"], True)


def test_a_result_that_was_moved_and_then_replaced_is_not_imported_again():
    imported(table(spike(2, 0.04)))
    entry = Entry(RunName(date(2026, 2, 3), "B2"), "0.04", 0.04, spike_level=0.05, matrix="Tomato")
    qc.correct_result(build.ACTOR, QCResult.objects.get(), entry, "Day and month were swapped.")
    for _time in range(2):
        imported(table(spike(2, 0.05)), conflicts="replace")
    assert values() == [0.05]


def test_a_matrix_in_merged_cells_is_a_problem_wherever_the_row_stands():
    rows = [spike(2, 0.04, matrix="Rice"), spike(3, 0.05, matrix=""), spike(4, 0.06, matrix="Fish")]
    assert [(each.row, each.column) for each in planned(table(*rows)).found.export.problems()] == [(3, "Matrix")]


def test_a_level_beside_other_nominal_values_has_to_be_settled():
    content = table("2026-03-02,Pb,1,1.2,1.1,mg/L", header="Date,Analyte,Level,Nominal,Result,Unit")
    assert "but these are: Level, Nominal" in str(planned(content).question)


def test_a_runs_mean_is_no_further_replicate():
    rows = [f"2026-03-02,Pb,{label},{value},mg/L" for label, value in ((1, 4.8), (2, 5.0), ("Mean", 4.9))]
    imported(table(*rows, header="Date,Analyte,Replicate,Result,Unit"))
    assert values() == [4.8, 5.0]


def test_a_reproducibility_with_no_per_cent_sign_is_pointed_out():
    content = table("A,Pb,0.52,0.5,0.1,25,mg/kg", header="Round,Analyte,Result,Assigned value,sR,Participants,Unit")
    assert "“sR” was read as “Reproducibility sR (%)”" in notes(content, kind="rounds")


def test_a_priority_of_media_drops_no_row():
    rows = [f"2026-03-0{day},Pb,{word},{day},mg/L" for day, word in enumerate(("Normal", "Media", "Urgente"), 2)]
    imported(table(*rows, header="Fecha,Analito,Prioridad,Resultado,Unidad"))
    assert values() == [2, 3, 4]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Date,Analyte,Spike level (mg/L),Nominal,Result (mg/L)", "2026-03-02,Pb,5,5,4.8"),
        ("Date,Pb (mg/L),%R", "2026-03-02,4.8,96"),
    ],
)
def test_a_column_that_only_repeats_others_raises_no_question(header, row):
    imported(table(row, header=header))
    assert values() == [4.8]
