"""Which columns a study takes as its labels, its groups and its results."""

import pytest

from tests.tables.test_misreadings import filled, result_headers
from tests.tables.test_reading import calculated
from uncertainty.procedures import CATALOGUE
from uncertainty.tables.sheets import read_text

TWO_GROUPS = [["1.1", "1.2"], ["1.4", "1.3"]]


def arranged(name, text, design=""):
    procedure = CATALOGUE[name]
    return filled(procedure.layout_for({procedure.design_key: design} if design else {}).arrange(read_text(text)))


@pytest.mark.parametrize(
    ("study", "text"),
    [
        ("precision", "No.,Day,Result\n1,Mon,1.1\n2,Mon,1.2\n3,Tue,1.4\n4,Tue,1.3"),
        ("precision", "Sample ID,Date,Result\nA,2026-01-01,1.1\nB,2026-01-01,1.2\nC,2026-01-02,1.4\nD,2026-01-02,1.3"),
        ("precision", "Lab,Day,Result\nL,1,1.1\nL,1,1.2\nL,2,1.4\nL,2,1.3"),
        ("precision", "Day,Sample 1,Sample 2\n1,1.1,1.2\n2,1.4,1.3"),
        ("precision", "Sample,Day 1,Day 2\n1,1.1,1.4\n2,1.2,1.3"),
        ("precision", "Replicate,Mon,Tue\n1,1.1,1.4\n2,1.2,1.3"),
        ("precision", "Lab A,Lab B\n1.1,1.4\n1.2,1.3"),
        ("precision", "Day,Result (mg/kg),\n,1,2\n1,1.1,1.2\n2,1.4,1.3"),
        ("precision", "Day Result 1 Result 2\n1 1.1 1.2\n2 1.4 1.3"),
        ("precision", "Day,A,B,Daily mean\n1,1.1,1.2,1.15\n2,1.4,1.3,1.35"),
        ("duplicates", "Sample,Result,Duplicate\n1,1.1,1.2\n2,1.4,1.3"),
        ("duplicates", "Sample,Duplicate,Result\nA,1,1.1\nA,2,1.2\nB,1,1.4\nB,2,1.3"),
        ("duplicates", "Sample,Day 1,Day 2\n1,1.1,1.2\n2,1.4,1.3"),
        ("levels", "Day,Level,Result\n1,1,1.1\n2,1,1.2\n1,2,1.4\n2,2,1.3"),
        ("levels", "Sample,Day 1,Day 2\n1,1.1,1.2\n2,1.4,1.3"),
        ("levels", "Day,Level 1,Level 2\n1,1.1,1.4\n2,1.2,1.3"),
        ("homogeneity", "Item,Run 1,Run 2\n1,1.1,1.2\n2,1.4,1.3"),
        ("homogeneity", "Run,Bottle 1,Bottle 2\n1,1.1,1.4\n2,1.2,1.3"),
        ("homogeneity", "Run,Item,Result\n1,A,1.1\n2,A,1.2\n1,B,1.4\n2,B,1.3"),
        ("homogeneity", "Bottle,Subsample,Result\nA,1,1.1\nA,2,1.2\nB,1,1.4\nB,2,1.3"),
        ("homogeneity", "Sample,Subsample,Result\nA,1,1.1\nA,1,1.2\nA,2,1.4\nA,2,1.3"),
        ("precision", "Day,A,B\n1,1.1,1.2,12,5\n2,1.4,1.3"),
    ],
)
def test_the_same_two_groups_however_they_are_laid_out(study, text):
    assert [row[1:] for row in arranged(study, text)] == TWO_GROUPS


@pytest.mark.parametrize(("design", "labels"), [("days", ["1", "2"]), ("matrices", ["Apple", "Pear"])])
def test_the_design_chooses_among_labels(design, labels):
    text = "Day,Matrix,Result\n1,Apple,1.1\n2,Apple,1.2\n1,Pear,1.4\n2,Pear,1.3"
    assert [row[0] for row in arranged("precision", text, design)] == labels


@pytest.mark.parametrize("limits", ["UCL,LCL,CL", "+2s,-2s,Target", "Upper limit,Límite inferior,LOQ"])
def test_a_charts_lines_are_no_results(limits):
    text = f"Date,Pb,{limits}\n2026-01-01,1.1,2,0.5,1.2\n2026-01-02,1.3,2,0.5,1.2"
    assert arranged("x_chart", text) == [["1.1"], ["1.3"]]
    assert result_headers(text) == ["Pb"]


def test_analytes_named_like_limits_are_read_where_there_are_no_limits():
    assert result_headers("Date,CL,LAS\n2026-01-01,10.2,3.1") == ["CL", "LAS"]


@pytest.mark.parametrize(
    ("other", "standards"),
    [
        ("Conc (mg/L)", ["0.9", "2.1", "3.2"]),
        ("Pb (mg/L)", ["0.9", "2.1", "3.2"]),
        ("Calculated (mg/L)", ["1", "2", "3"]),
        ("Conc. hallada (mg/L)", ["1", "2", "3"]),
        ("RT (min)", ["1", "2", "3"]),
    ],
)
def test_levels_that_only_number_the_standards(other, standards):
    rows = arranged("calibration", f"Level,{other},Area\n1,0.9,9\n2,2.1,21\n3,3.2,32")
    assert [row[0] for row in rows] == standards


def test_a_bias_in_the_unit_is_no_bias_in_per_cent():
    text = "Round,Assigned value,Result,Bias ({}),sR (%),Participants\n1,10,10.5,0.5,12,20"
    assert "0.5" not in arranged("bias_from_comparisons", text.format("mg/kg"))[0]
    assert "0.5" in arranged("bias_from_comparisons", text.format("%"))[0]


@pytest.mark.parametrize("headers", ["New method;Reference method", "Lote nuevo;Lote anterior"])
def test_old_and_new_are_found_by_name(headers):
    assert arranged("compare_periods", f"{headers}\n1.2;1.1\n1.3;1.4") == TWO_GROUPS


def test_a_point_beside_hundreds_may_part_thousands():
    text = "Day\tA\tB\n1\t1.034\t987\n2\t995\t1.012"
    assert "--decimal-mark" in calculated(text)
    assert calculated(text, decimal_mark=",")[0]["mean"] == pytest.approx(1007)
    assert calculated("Day\tA\tB\n1\t1.034\t1\n2\t2\t1.012")[0]["mean"] == pytest.approx(1.2615)


def test_one_column_with_three_decimals_needs_no_question():
    assert calculated("Result\n1.034\n1.012\n1.026", "replicates")[0]["mean"] == pytest.approx(1.024)
