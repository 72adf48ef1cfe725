"""A table for one QC series: it holds one control, and duplicates may have a row for each half."""

import pytest

from uncertainty.phrases import Refusal
from uncertainty.tables import qc
from uncertainty.tables.qc_layout import arrange_results
from uncertainty.tables.sheets import read_text

SINGLE = [qc.DATE, qc.RESULT, qc.LEVEL]
IN_ONE_RUN = [qc.DATE, qc.SAMPLE, qc.RESULT, qc.SECOND, qc.UNIT]
IN_SEPARATE_RUNS = [qc.DATE, qc.SAMPLE, qc.RESULT, qc.SECOND, qc.SECOND_DATE]
MONDAY, TUESDAY = "2026-01-05", "2026-01-06"
ACROSS_DAYS = f"Date,Sample,Result / {MONDAY},A,1.1 / {MONDAY},B,5.4 / {TUESDAY},A,1.2 / {TUESDAY},B,5.3"


def grid_of(text, columns):
    return arrange_results(read_text(text.replace(" / ", "\n")), columns, "Pb")


def two_days(header, first, second):
    rows = [f"{day},{label},{value}" for day in (MONDAY, TUESDAY) for label, value in ((first, 1.1), (second, 5.4))]
    return " / ".join([f"Date,{header},Result", *rows])


@pytest.mark.parametrize("labels", [("Control", "Low", "High"), ("QC type", "QC1", "QC2"), ("Tipo", "Blanco", "MRC")])
def test_several_controls_are_not_loaded_as_one(labels):
    with pytest.raises(Refusal, match=f"“{labels[0]}” names several controls"):
        grid_of(two_days(*labels), SINGLE)


def test_several_nominal_values_are_not_loaded_as_one_control():
    with pytest.raises(Refusal, match="“Nominal” names several"):
        grid_of(two_days("Nominal", "1", "5"), SINGLE)


def test_spikes_at_stated_levels_may_have_a_name_each():
    assert len(grid_of(two_days("Control,Level", "Low,1", "High,5"), SINGLE).rows) == 4


def test_a_control_that_is_numbered_in_each_run_is_one_control():
    assert len(grid_of(f"Date,Control,Result / {MONDAY},QC 17,1.1 / {TUESDAY},QC 18,1.2", SINGLE).rows) == 2


def test_unlike_samples_are_pointed_out():
    notes = " ".join(map(str, grid_of(two_days("Sample", "Blank", "QC"), SINGLE).notes))
    assert "“Sample” has unlike names: Blank, QC" in notes


def test_halves_on_rows_of_their_own_are_paired_by_sample():
    text = f"Date,Sample,Result / {MONDAY},A,1.1 / {MONDAY},B,5.4 / {MONDAY},A dup,1.2 / {MONDAY},B,5.3"
    assert grid_of(text, IN_ONE_RUN).rows == [[MONDAY, "A", "1.1", "1.2", ""], [MONDAY, "B", "5.4", "5.3", ""]]


def test_halves_from_separate_runs_keep_both_dates():
    assert grid_of(ACROSS_DAYS, IN_SEPARATE_RUNS).rows == [
        [MONDAY, "A", "1.1", "1.2", TUESDAY],
        [MONDAY, "B", "5.4", "5.3", TUESDAY],
    ]


def test_halves_of_two_days_do_not_enter_a_series_of_halves_in_one_run():
    with pytest.raises(Refusal, match="row 4: the halves of this pair have different dates"):
        grid_of(ACROSS_DAYS, IN_ONE_RUN)


def test_different_samples_of_one_day_are_never_a_pair():
    text = f"Date,Sample,Result / {MONDAY},A,1.1 / {MONDAY},B,5.4 / {TUESDAY},C,1.2 / {TUESDAY},D,5.3"
    assert [row[3] for row in grid_of(text, IN_ONE_RUN).rows] == [""] * 4


def test_halves_in_two_units_are_refused():
    text = f"Date,Sample,Result,Unit / {MONDAY},A,1.1,mg/kg / {MONDAY},A,1200,µg/kg"
    with pytest.raises(Refusal, match="row 3: the two results of a pair differ in “Unit”"):
        grid_of(text, IN_ONE_RUN)


def test_a_lost_half_keeps_its_label_for_the_row_below():
    text = f"Date,Sample,Result / {MONDAY},A,1.1 / {MONDAY},B, / {MONDAY},,5.4"
    assert [row[1:4] for row in grid_of(text, IN_ONE_RUN).rows] == [["A", "1.1", ""], ["B", "5.4", ""]]


@pytest.mark.parametrize(
    "text",
    [
        f"Date,Sample ID,Result,Duplicate / {MONDAY},A,1.1,1.2",
        f"Date,Sample ID,Duplicate,Result / {MONDAY},A,1,1.1 / {MONDAY},A,2,1.2",
    ],
)
def test_a_duplicate_column_holds_second_results_or_numbers_them(text):
    assert grid_of(text, IN_ONE_RUN).rows == [[MONDAY, "A", "1.1", "1.2", ""]]


def test_two_controls_under_a_header_of_two_rows_are_not_pooled():
    with pytest.raises(Refusal, match="several headers: Low, High"):
        grid_of(f",Low,High / Date,Result,Result / {MONDAY},1.1,5.4 / {TUESDAY},1.2,5.3", SINGLE)
