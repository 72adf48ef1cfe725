"""Exports hold more numbers than results. None of the others may be taken for results, standards or uncertainties."""

import pytest

from tests.tables.test_grouping import LOW_AND_HIGH, THREE, grid_of, groups_of, notes_of
from tests.tables.test_misreadings import filled
from uncertainty.phrases import Refusal

STANDARDS = "1,0.5,9,0.48 / 2,2.0,21,2.1 / 3,5.0,52,5.1"


@pytest.mark.parametrize(
    ("study", "text"),
    [
        ("precision:days", "Day,X1,X2,R / 1,1.1,1.2,0.1 / 2,5.4,5.3,0.1 / 3,3.3,3.2,0.1"),
        ("precision:laboratories", "Lab,x1,x2,U / A,1.1,1.2,0.3 / B,5.4,5.3,0.9 / C,3.3,3.2,0.7"),
        ("precision:days", "Day,Concentration,Rep 1,Rep 2 / 1,3,1.1,1.2 / 2,3,5.4,5.3 / 3,3,3.3,3.2"),
        ("precision:days", "Day,Weight (g),Lead / 1,2,1.1 / 1,2.1,1.2 / 2,2,5.4 / 2,2,5.3 / 3,1.9,3.3 / 3,2,3.2"),
        ("precision:days", "Day,A,B / 1,1.1,1.2 / 2,5.4,5.3 / 3,, / 4,3.3,3.2"),
        ("precision:days", "Day,A,B,x̄ / 1,1.1,1.2,1.15 / 2,5.4,5.3,5.35 / 3,3.3,3.2,3.25"),
        ("precision:days", "Day,Weight 1,Weight 2,R1,R2 / 1,2,2,1.1,1.2 / 2,2,2,5.4,5.3 / 3,2,2,3.3,3.2"),
        ("precision:days", "Day,LIMS no,Lead / 1,71,1.1 / 1,72,1.2 / 2,75,5.4 / 2,76,5.3 / 3,80,3.3 / 3,81,3.2"),
        (
            "precision:days",
            "Day,Result / 1,1.1 / 1,1.2 / 1 Average,1.15 / 2,5.4 / 2,5.3 / Promedio 2,5.35 / 3,3.3 / 3,3.2",
        ),
        ("precision:matrices", "No.,Apple,Pear,Rice / 1,1.1,5.4,3.3 / 2,1.2,5.3,3.2"),
        ("levels", "Standard (mg/L),R1,R2 / 1,1.1,1.2 / 5,5.4,5.3 / 3,3.3,3.2"),
        ("levels", "Concentración (mg/L),Réplica 1,Réplica 2 / 1,1.1,1.2 / 5,5.4,5.3 / 3,3.3,3.2"),
        (
            "precision:days",
            "Day 1 Rep 1,Day 1 Rep 2,Day 2 Rep 1,Day 2 Rep 2,Day 3 Rep 1,Day 3 Rep 2 / 1.1,1.2,5.4,5.3,3.3,3.2",
        ),
        ("homogeneity", "Tin,Rep 1,Rep 2 / 3,1.1,1.2 / 20,5.4,5.3 / 37,3.3,3.2"),
        ("homogeneity", "Tin,A,B / 3,1.1,1.2 / 20,5.4,5.3 / 37,3.3,3.2"),
        ("homogeneity", "Unit,A,B / 3,1.1,1.2 / 20,5.4,5.3 / 37,3.3,3.2"),
        ("homogeneity", "Run,Unidad,Result / 1,3,1.1 / 1,20,5.4 / 1,37,3.3 / 2,3,1.2 / 2,20,5.3 / 2,37,3.2"),
        ("duplicates", "Sample,Original,Duplicate,RPD / A,1.1,1.2,8.7 / B,5.4,5.3,1.9 / C,3.3,3.2,3.1"),
        ("duplicates", "Day,Sample,Duplicate,RPD / 1,1.1,1.2,8.7 / 2,5.4,5.3,1.9 / 3,3.3,3.2,3.1"),
        ("levels", "Nominal,Day,Result / 1,1,1.1 / 5,1,5.4 / 3,1,3.3 / 1,2,1.2 / 5,2,5.3 / 3,2,3.2"),
    ],
)
def test_only_the_results_are_taken(study, text):
    assert groups_of(study, text) == THREE


@pytest.mark.parametrize("text", ["Pb,z / 5.1,0.2 / 5.3,0.5", "Area 1,Area 2,Pb (mg/kg) / 90,91,5.1 / 94,93,5.3"])
def test_one_series_among_other_numbers(text):
    assert grid_of("replicates", text).rows == [["5.1"], ["5.3"]]


def test_a_matrix_named_media_is_no_mean():
    text = "Date,Matrix,Result / 2026-03-01,Milk,1.1 / 2026-03-02,Media,1.2 / 2026-03-03,Milk,1.3"
    assert len(grid_of("x_chart", text).rows) == 3


def test_dates_name_the_days_under_any_header_but_that_of_another_event():
    rows = "2026-03-02 09:10,2026-01-01,1.1 / 2026-03-02 09:40,2026-01-02,1.2 / 2026-03-03 09:10,2026-01-03,5.4"
    text = f"Acq. Date-Time,Received,Result / {rows} / 2026-03-03 09:30,2026-01-03,5.3"
    assert groups_of("precision:days", text) == LOW_AND_HIGH


@pytest.mark.parametrize(("factor", "is_noted"), [(5, True), (1.1, False)])
def test_replicates_that_always_differ_widely_are_pointed_out_whatever_their_names(factor, is_noted):
    rows = [f"{day},{10 + day / 10},{factor * (10 + day / 10):.2f}" for day in range(1, 7)]
    notes = notes_of("precision:days", " / ".join(["Day,QC1,QC2", *rows]))
    assert ("result 2 is far above result 1" in notes) == is_noted


def test_a_ratio_to_the_internal_standard_is_the_response():
    text = "Conc,Area,IS Area,Area ratio / 1,90,1000,0.09 / 2,210,1050,0.2 / 5,480,960,0.5"
    assert [row[1] for row in grid_of("calibration", text).rows] == ["0.09", "0.2", "0.5"]


def test_further_readings_of_a_named_standard_keep_its_level():
    text = "Sample,Conc,Area / S1,1,9 / S1,,10 / S2,2,21 / S2,,20 / S3,5,52 / Milk,,33"
    assert [row[0] for row in grid_of("calibration", text).rows] == ["1", "1", "2", "2", "5", ""]


def test_an_original_counts_beside_its_numbered_repeats():
    assert groups_of("precision:days", "Day,Original,Repeat 1,Repeat 2 / 1,1.1,1.2,1.3")[0] == ["1.1", "1.2", "1.3"]


@pytest.mark.parametrize(("day", "label"), [("{}", "Mean"), ("2026-03-0{}", "Promedio")])
def test_each_days_mean_is_no_replicate(day, label):
    rows = "{0},1,1.1 / {0},2,1.2 / {0},{2},1.15 / {0},SD,0.07 / {1},1,5.4 / {1},2,5.3 / {1},{2},5.35 / {1},SD,0.07"
    text = "Day,Replicate,Result / " + rows.format(day.format(1), day.format(2), label)
    assert groups_of("precision:days", text) == LOW_AND_HIGH
    assert f"Row 4 (“{label}”) was skipped as a summary." in notes_of("precision:days", text)


def test_a_table_of_daily_means_keeps_them():
    assert filled(grid_of("x_chart", "Date,Kind,Result / 2026-03-01,Mean,1.1 / 2026-03-02,Mean,1.2")) == [
        ["1.1"],
        ["1.2"],
    ]


def two_row_header(first, second):
    return f"Day,{first},,{second}, / ,Rep 1,Rep 2,Rep 1,Rep 2 / 1,1.1,1.2,5.4,5.3 / 2,1.3,1.4,5.2,5.1"


def test_analysts_over_their_replicates_part_the_days():
    assert filled(grid_of("precision:days", two_row_header("Analyst 1", "Analyst 2"))) == [
        ["1", "1.1", "1.2"],
        ["1", "5.4", "5.3"],
        ["2", "1.3", "1.4"],
        ["2", "5.2", "5.1"],
    ]


def test_levels_over_their_replicates_are_the_groups():
    assert filled(grid_of("levels", two_row_header("Low", "High"))) == [
        ["Low", "1.1", "1.2", "1.3", "1.4"],
        ["High", "5.4", "5.3", "5.2", "5.1"],
    ]


def test_a_title_of_several_cells_is_no_header():
    assert groups_of("precision:days", "Method,Lead,Fish / Day,Result,Result 2 / 1,1.1,1.2 / 2,5.4,5.3") == LOW_AND_HIGH


@pytest.mark.parametrize(
    "headers",
    [
        "No.,Std. Conc,Area,Conc.",
        "No.,Exp. Conc.,Area,Concentration",
        "Level,Nominal (mg/L),Area,Conc (mg/L)",
        "Nivel,mg/L,Absorbancia,Conc. calculada",
        "Standard,ppm,Area,RT",
        "Level,Expected conc,Area,Calculated conc",
    ],
)
def test_the_standards_are_the_amounts_that_were_prepared(headers):
    assert filled(grid_of("calibration", f"{headers} / {STANDARDS}")) == [["0.5", "9"], ["2.0", "21"], ["5.0", "52"]]


def test_a_level_merged_over_its_readings_holds_for_each():
    rows = filled(grid_of("calibration", "Conc,Area / 1,9 / ,10 / 2,21 / ,20 / 5,52 / ,51"))
    assert [row[0] for row in rows] == ["1", "1", "2", "2", "5", "5"]


def test_a_reading_below_the_standards_gets_no_level():
    assert grid_of("calibration", "Conc,Area / 1,9 / 2,21 / 5,52 / ,33").rows[-1][:2] == ["", "33"]


@pytest.mark.parametrize("header", ["% R", "Spike recovery (%)", "Porcentaje de recuperación"])
def test_recoveries_are_found_beside_the_amounts(header):
    text = f"Result (µg/kg),{header} / 78,97.5 / 82,102.5"
    assert filled(grid_of("bias_from_recovery", text)) == [["97.5"], ["102.5"]]


@pytest.mark.parametrize(
    "text",
    [
        "Method,Result / Old,1.1 / Old,1.2 / Old, / New,5.4 / New,5.3",
        "Method,Result 1,Result 2 / Old,1.1, / ,,1.2 / New,5.4,5.3",
        "Method,Dilution,Nitrate / Old,10,1.1 / Old,20,1.2 / New,10,5.4 / New,5,5.3",
    ],
)
def test_old_and_new_in_a_long_table(text):
    assert grid_of("equivalence", text).rows == [["1.1", "5.4"], ["1.2", "5.3"]]


PLOTS = "F,1,A,1.1,1.2 / F,1,B,1.3,1.4 / F,2,A,5.1,5.2 / F,2,B,5.3,5.4"


def test_two_plots_of_one_farm_are_two_targets():
    assert filled(grid_of("sampling", f"Finca,Parcela,Muestra,Resultado 1,Resultado 2 / {PLOTS}")) == [
        ["F · 1", "1.1", "1.2", "1.3", "1.4"],
        ["F · 2", "5.1", "5.2", "5.3", "5.4"],
    ]


def test_a_running_number_is_no_target():
    text = "No,Site,Sample,Result / 1,F,A,1.1 / 2,F,A,1.2 / 3,F,B,1.3 / 4,F,B,1.4"
    assert filled(grid_of("sampling", text)) == [["F", "1.1", "1.2", "1.3", "1.4"]]


@pytest.mark.parametrize(
    ("study", "text", "cause"),
    [
        ("precision:days", two_row_header("Low", "High"), "names several levels"),
        ("precision:days", two_row_header("Pb", "Cd"), "several headers: Pb, Cd"),
        ("replicates", two_row_header("Low", "High"), "several headers: Low, High"),
        ("precision:days", "Day,Nominal,Result / 1,1,1.1 / 1,5,5.4 / 2,1,1.2 / 2,5,5.3", "“Nominal” names several"),
        ("calibration", f"No.,Conc,Area,Response / {STANDARDS}", "Area, Response"),
        ("calibration", f"No.,Conc,Area (Pb),Area (Cd) / {STANDARDS}", "which of these columns"),
        ("calibration", "Analyte,Conc,Area / Pb,1,9 / Pb,2,21 / Cd,1,5 / Cd,2,11", "“Analyte” must hold the same"),
        ("calibration", f"No.,Conc,Abs 220,Abs 275 / {STANDARDS}", "Abs 220, Abs 275"),
        ("bias_from_recovery", "Day,Recovery (Pb),Recovery (IS) / 1,95,70 / 2,97,72", "which of these columns"),
        ("replicates", "Concentration (mg/L),Measured / 10,9.4 / 10,10.8", "which of these columns"),
        ("bias_from_reference", "Certified value,Result / 10,9.4 / 20,21.6", "“Certified value” names several"),
        ("bias_from_recovery", "Day,Result (µg/kg) / 1,78 / 2,82", "holds amounts"),
        ("bias_from_recovery", "Result,Unit / 78,µg/kg / 82,µg/kg", "holds amounts"),
        ("bias_from_comparisons", "Round,Result,U,Assigned value,U(xpt) / A,10.4,3,10,0.2", r"U, U\(xpt\)"),
        ("equivalence", "Method,Result 1,Result 2 / GC,1.1,1.2 / GC,1.3,1.4 / LC,5.4,5.3 / LC,5.2,5.1", "head them"),
    ],
)
def test_what_cannot_be_told_is_refused(study, text, cause):
    with pytest.raises(Refusal, match=cause):
        grid_of(study, text)


@pytest.mark.parametrize(
    ("study", "text", "note"),
    [
        ("precision:days", "Day,Analysis,Result / 1,Lead,1.1 / 1,Zinc,5.4 / 2,Lead,1.2 / 2,Zinc,5.3", "in Analysis"),
        ("replicates", "Test,Result / Lead,1.1 / Zinc,5.4 / Lead,1.2 / Zinc,5.3", "differ in Test"),
        (
            "precision:days",
            "Day,Matrix,A,B / 1,Rice,1.1,1.2 / 2,Rice,1.3,1.2 / 3,Fish,5.4,5.3",
            "also differ in Matrix",
        ),
        ("calibration", "Type,Conc,Area / Std,1,9 / Std,2,21 / Unknown,3.1,31", "all read as standards"),
        ("sampling", f"Site,Depth,Sample,Result 1,Result 2 / {PLOTS}", "differ in Depth"),
        ("calibration", f"Level,Added mass,Area,RT / {STANDARDS}", "“Level” holds 1, 2, 3"),
        ("bias_from_comparisons", "Round,Result,Assigned value,sR,Participants / A,0.52,0.5,0.1,25", "“sR” was read"),
        ("bias_from_comparisons", "Round,Result,U,Assigned value / A,10.4,3,10", "“U” was read"),
    ],
)
def test_a_doubtful_column_is_named_with_the_doubt(study, text, note):
    assert note in notes_of(study, text)
