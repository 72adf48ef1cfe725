"""Columns that look like results, replicates or summaries, and are not."""

import pytest

from tests.tables.test_reading import calculated, results
from uncertainty.phrases import Refusal
from uncertainty.procedures import CATALOGUE
from uncertainty.tables import qc, samples
from uncertainty.tables.columns import find_frame, find_table
from uncertainty.tables.exports import roles
from uncertainty.tables.exports.columns import QC_COLUMNS, RESULTS
from uncertainty.tables.layouts import Groups
from uncertainty.tables.qc_layout import arrange_results
from uncertainty.tables.sampling import Duplicates
from uncertainty.tables.sheets import read_text
from uncertainty.tables.text import read_delimited

UNCLEAR = "it is unclear which of these columns holds the results"


def filled(grid):
    return [[cell for cell in row if cell != ""] for row in grid.rows]


def sample_rows(text):
    return filled(samples.arrange_samples(read_text(text)))


def result_headers(text):
    found = roles.find_roles(find_frame(read_delimited(text.encode(), "", 1000)), QC_COLUMNS, {})
    return [str(heading) for heading, role in found.items() if role in RESULTS]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Date,Analyte,Result (mg/kg),Replicate\n2026-01-01,Pb,10.2,1", ["Result (mg/kg)"]),
        ("Réplica;Resultado\n1;10,2\n2;10,4", ["Resultado"]),
        ("Date,Replicate,Pb,Cd\n2026-01-01,1,10.2,3.1\n2026-01-01,2,10.4,3.2", ["Pb", "Cd"]),
        ("Date,Replicate 1,Replicate 2\n2026-01-01,1,2", ["Replicate 1", "Replicate 2"]),
        ("Date,Pb (mg/kg),Std (mg/kg)\n2026-01-01,10.2,0.1", ["Pb (mg/kg)"]),
        ("Date,Concentration,Result 1,Result 2\n2026-01-01,10,9.5,9.7", []),
    ],
)
def test_the_results_of_an_export(text, expected):
    assert result_headers(text) == expected


def test_a_column_that_numbers_replicates_holds_no_results():
    rows, notes = results("Date,Replicate,Result\n2026-01-01,1,10.2\n2026-01-01,2,10.4")
    assert ([row["result"] for row in rows], notes) == ([10.2, 10.4], "These columns were not used: Replicate.")
    assert [row["result"] for row in results("Date,Replicate\n2026-01-01,10.2")[0]] == [10.2]
    assert sample_rows("Sample,Replicate,Pb\nA,1,10.2\nA,2,10.4") == [["A", "Pb", "10.2", "10.4"]]
    assert filled(Groups("g").arrange(read_text("Day,Replicate,Result\n1,1,9.5\n1,2,9.7"))) == [["1", "9.5", "9.7"]]
    with pytest.raises(Refusal, match="design was not recognised"):
        Duplicates().arrange(read_text("Target,Replicate,Result 1,Result 2,Result 3\nA,1,5.1,5.2,5.3"))


def test_no_study_reads_the_numbers_of_replicates():
    sheet, read = read_text("Replicate,Result\n1,10.2\n2,10.4"), 0
    for procedure in CATALOGUE.values():
        for design in procedure.designs or [""]:
            try:
                grid = (layout := procedure.layout_for({procedure.design_key: design})) and layout.arrange(sheet)
            except Refusal:
                continue
            if grid:
                read += 1
                assert "Replicate" not in {name for _, name in grid.origins.values()}, layout
    assert read > 5


def test_brackets_keep_analytes_apart():
    assert sample_rows("Sample,Arsenic (total) (mg/kg),Arsenic (inorganic) (mg/kg)\nA,10,2") == [
        ["A", "Arsenic (total)", "10", "mg/kg"],
        ["A", "Arsenic (inorganic)", "2", "mg/kg"],
    ]
    assert sample_rows("Sample,Pb (rep 1),Pb (rep 2)\nA,10,12") == [["A", "Pb", "10", "12"]]
    sheet = read_text("Target,Sample,Chromium (III),Chromium (VI),N (%)\nA,1,10,2,5\nA,2,11,3,6")
    assert list(Duplicates().by_analyte(sheet, 5)) == ["Chromium (III)", "Chromium (VI)", "N"]


def test_a_series_takes_its_own_species():
    text = "Date,Chromium (III),Chromium (VI)\n2026-01-01,10,2"
    assert [row["result"] for row in results(text, "Chromium (VI)")[0]] == [2]
    asked = arrange_results(read_text(text), [qc.RESULT], "Chromium")
    assert (asked.rows, asked.offered) == ([], ["Chromium (III)", "Chromium (VI)"])
    assert "names “Cd (KED)”, not “Cd”" in results("Date,Cd (KED)\n2026-01-01,10")[1]


@pytest.mark.parametrize("names", ["Concentration,Final result", "Result (wet),Result (dry)", "Result,Replicate 1"])
def test_unlike_columns_are_no_replicates(names):
    with pytest.raises(Refusal, match=UNCLEAR):
        sample_rows(f"Sample,Analyte,{names}\nA,Pb,0.02,1.0")
    assert UNCLEAR in calculated(f"Day,{names}\n1,10,9.5\n1,10,9.7")
    if not names.startswith("Result,"):  # where one column is wanted, that is the one
        assert UNCLEAR in calculated(f"{names}\n10,9.5\n10,9.7", "replicates")
    assert UNCLEAR in calculated(f"Target,Sample,{names}\nA,1,10,9.5\nA,2,10,9.7", "sampling")
    sheet = read_text(f"Date,{names}\n2026-01-01,10,9.5")
    asked = arrange_results(sheet, [qc.RESULT], "Pb")
    assert (asked.rows, asked.offered) == ([], names.split(","))
    assert arrange_results(sheet, [qc.RESULT], "Pb", asked.offered[1]).rows == [["9.5"]]


NUMBERED = ["Result 1,Result 2", "Replicate 1,Replicate 2", "Result,Replicate 2", "Result (A),Result (B)"]


@pytest.mark.parametrize("names", [*NUMBERED, "Rep 1,Rep 2", "R1,R2", "A,B", "First,Second"])
def test_replicates_side_by_side(names):
    assert filled(Groups("g").arrange(read_text(f"Day,{names}\n1,9.5,9.7"))) == [["1", "9.5", "9.7"]]
    if names in NUMBERED:
        assert sample_rows(f"Sample,Analyte,{names}\nA,Pb,9.5,9.7") == [["A", "Pb", "9.5", "9.7"]]
        assert [row["result"] for row in results(f"Date,{names}\n2026-01-01,9.5,9.7")[0]] == [9.5, 9.7]


def test_the_rows_unit_comes_before_the_headers():
    rows = sample_rows("Sample,Analyte,Result (mg/kg),Unit\nA,Pb,10,ug/kg\nA,Cd,2,")
    assert rows == [["A", "Pb", "10", "ug/kg"], ["A", "Cd", "2", "mg/kg"]]
    limits = samples.arrange_specifications(read_text("Analyte,MRL (mg/kg),Unit\nPb,10,ug/kg\nCd,2,"))
    assert filled(limits) == [["Pb", "10", "ug/kg"], ["Cd", "2", "mg/kg"]]


def test_one_unit_in_a_row_does_not_speak_for_columns_in_several():
    text = "Sample,Pb (mg/kg),Fat (%),Unit\nA,10,3,"
    assert sample_rows(text + "mg/kg") == [["A", "Pb", "10", "mg/kg"], ["A", "Fat", "3", "%"]]
    with pytest.raises(Refusal, match="one unit"):
        sample_rows(text + "ug/kg")


@pytest.mark.parametrize(
    ("names", "analytes"), [("N (%),P (%),K (%),S (%)", "NPKS"), ("N,P,K,S", "NPKS"), ("P,K,Mean,N", "PK")]
)
def test_nitrogen_and_sulfur_are_no_summaries(names, analytes):
    assert [row[1] for row in sample_rows(f"Sample,{names}\nA,1.5,2.5,3.5,4")] == list(analytes)


@pytest.mark.parametrize("header", ["Day Result", "Día Plomo", "R1 R2", "A B"])
def test_a_space_parts_columns_under_two_names(header):
    assert [row.cells for row in read_text(f"{header}\n1 102\n2 103").rows[1:]] == [["1", "102"], ["2", "103"]]


@pytest.mark.parametrize(
    "text", ["Result (mg/kg)\n1 102\n2 103", "Final result\n1 102\n2 103", "Colony count\n1 102\n1 250", "1 980\n2 010"]
)
def test_a_space_parts_thousands_in_one_column(text):
    assert [row.cells for row in read_text(text).rows] == [[line] for line in text.splitlines()]


@pytest.mark.parametrize("header", ["", "Colony count\n"])
def test_a_space_that_could_be_either_is_refused(header):
    with pytest.raises(Refusal, match="“1 102” could be one number or two"):
        read_text(f"{header}1 102\n2 103")


@pytest.mark.parametrize(
    ("rows", "kept"),
    [
        ("Blank,0,0.1\nStd,1,0.2\nStd,2,0.3", [2, 3, 4]),
        ("Blank,0,0.1\nStd,1,0.2\nA,2,0.3", [2, 3, 4]),
        ("A,1,0.2\nB,2,0.3\nStd,0.7,0.07", [2, 3]),
        ("A,1,0.2\nMean,1,0.2\nStd,0,0\nB,2,0.3\nMean,2,0.3\nStd,0,0", [2, 5]),
    ],
)
def test_std_is_a_standard_or_a_deviation(rows, kept):
    assert [row.number for row in find_table(read_text(f"Sample,Conc,Abs\n{rows}")).rows] == kept


def test_a_column_of_units_that_is_used_is_not_said_to_be_unused():
    grid = Groups("g").arrange(read_text("Day,Result,Unit,Analyst\n1,9.5,mg/kg,AB\n1,9.7,mg/kg,AB"))
    assert (grid.units["value1"], list(map(str, grid.notes))) == ("mg/kg", ["These columns were not used: Analyst."])


@pytest.mark.parametrize("text", ["Day,Result\n1,10,5\n1,10,7", "Day,Result,Unit\n1,10,5,mg/L\n1,10,7,mg/L"])
def test_decimal_commas_between_commas_do_not_lose_their_decimals(text):
    assert "has more cells than the header" in calculated(text)


@pytest.mark.parametrize(
    "text", ["Day,Result,\n1,102,repeated", "Analyst,AB\nDay,1,2\n1,102,103", "Date,2026-03-31\nA,B,C\n1,102,103"]
)
def test_whole_numbers_side_by_side_are_not_taken_for_that(text):
    assert read_text(text).rows[-1].cells[:2] == ["1", "102"]


def test_a_sign_in_a_column_of_its_own_is_not_dropped():
    with pytest.raises(Refusal, match="row 3, column “Flag”: “<” stands apart"):
        sample_rows("Sample,Analyte,Flag,Result\nA,Pb,,0.4\nA,Cd,<,0.01")


def test_rows_below_the_last_summary_are_pointed_out():
    days = "Day,Result 1,Result 2\n1,10.1,10.5\n2,10.4,10.9\nMean,10.25,10.7\n"
    assert "follow the last summary, and were read as data: 5." in calculated(days + "SEM,0.15,0.2")[1]
    assert "follow the last summary" not in calculated(days + "3,9.7,10.3\nMean,9.7,10.3")[1]


@pytest.mark.parametrize(("title", "is_noted"), [("Cadmium", True), ("Lead", False)])
def test_a_block_under_another_title_is_not_pooled_in_silence(title, is_noted):
    block = "Day,Result\n1,1.1\n2,1.2\n"
    notes = calculated(f"Lead\n{block}\n{title}\n{block}", "replicates")[1]
    assert (f"as one table with the first: {title}." in notes) == is_noted
