import pytest

from uncertainty.phrases import Refusal
from uncertainty.tables import grid, sheets
from uncertainty.tables.sampling import Duplicates

TWO = [[[1.5, 2], [3, 4]], [[5, 6], [7, 8]]]


def inputs(cells):
    reading = grid.read(cells, grid.Conventions())
    assert not reading.problems
    return Duplicates().inputs(reading.rows)


def sheet(text):
    return sheets.read_text(text.replace("|", "\n"))


def read(text):
    return inputs(Duplicates().arrange(sheet(text)))


@pytest.mark.parametrize(
    "text",
    [
        "Sample target,S1A1,S1A2,S2A1,S2A2|A,1.5,2,3,4|B,5,6,7,8",
        "S2A2,S1A1,S2A1,S1A2|4,1.5,3,2|8,5,7,6",
        "Sample,S1A1,S1A2,S2A1,S2A2,Mean|1,1.5,2,3,4,2.6|2,5,6,7,8,6.5",
        "Punto;M1A1;M1A2;M2A1;M2A2|A;1,5;2;3;4|B;5;6;7;8",
        "A\t1.5\t2\t3\t4|B\t5\t6\t7\t8",
        "1\t1.5\t2\t3\t4|2\t5\t6\t7\t8",
        "1.5\t2\t3\t4|5\t6\t7\t8",
        "Field,a,b,c,d|A,1.5,2,3,4|B,5,6,7,8",
        "site,sample,value|1,1,1.5|2,1,5|1,1,2|1,2,3|2,1,6|1,2,4|2,2,7|2,2,8",
        "Site,Sample,Analysis,Sulfate|A,a,1,1.5|A,a,2,2|A,b,1,3|A,b,2,4|B,a,1,5|B,a,2,6|B,b,1,7|B,b,2,8",
        "Site,Sample,Analysis 1,Analysis 2|A,1,1.5,2|,2,3,4|B,1,5,6|,2,7,8",
        "Sample,Subsample,Result|A,x,1.5|,,2|,y,3|,,4|B,x,5|,,6|,y,7|,,8",
        "A,x,1.5|A,x,2|A,y,3|A,y,4|B,x,5|B,x,6|B,y,7|B,y,8",
    ],
)
def test_ordinary_tables_give_the_same_design(text):
    assert read(text)["targets"] == TWO


def test_lost_results_samples_and_targets_drop_out():
    found = read("Target,S1A1,S1A2,S2A1,S2A2,X,Y|A,1,,3,4,0,5|B,,,,,1,5|C,,,7,8,2,5")
    assert found["targets"] == [[[1], [3, 4]], [[7, 8]]]
    assert found["sites"] == [{"name": "A", "x": 0, "y": 5}, {"name": "C", "x": 2, "y": 5}]


def test_further_samples_and_analyses_are_kept():
    found = read("Site,Sample,Result|A,1,1|A,1,2|A,1,3|A,2,4|A,3,5|A,3,6|B,1,7|B,2,8")
    assert found["targets"] == [[[1, 2, 3], [4], [5, 6]], [[7], [8]]]


def test_two_rows_with_one_name_stay_two_targets():
    assert read("Target,S1A1,S1A2,S2A1,S2A2|A,1.5,2,3,4|A,5,6,7,8")["targets"] == TWO


@pytest.mark.parametrize(
    "text",
    [
        "Analyte,Target,S1A1,S1A2,S2A1,S2A2|Pb,A,1,2,3,4|Cd,A,5,6,7,8",
        "Target,Pb S1A1,Pb S1A2,Pb S2A1,Pb S2A2,S1A1 Cd,S1A2 Cd,S2A1 Cd,S2A2 Cd|A,1,2,3,4,5,6,7,8",
        "Site,Sample,Pb (mg/kg),Cd (µg/kg)|A,1,1,5|A,1,2,6|A,2,3,7|A,2,4,8",
        "Site,Sample,Analyte,Result|A,1,Pb,1|A,1,Cd,5|A,1,pb,2|A,1,Cd,6|A,2,Pb,3|A,2,Pb,4|A,2,Cd,7|A,2,Cd,8",
    ],
)
def test_analytes_are_told_apart_and_never_mixed(text):
    found = {name: inputs(cells)["targets"] for name, cells in Duplicates().by_analyte(sheet(text), 9).items()}
    assert found == {"Pb": [[[1, 2], [3, 4]]], "Cd": [[[5, 6], [7, 8]]]}
    with pytest.raises(Refusal, match="several analytes"):
        read(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Target,Result|A,1|B,2", "not recognised"),
        ("Target,S1A1,S1A2,S2A1,S2A2", "no rows"),
        ("Target,S1A1,S1A1,S2A1,S2A2|A,1,2,3,4", "same name"),
        ("Site,Sample,Result|A,1,1|B,,2", "row 3 does not name"),
        ("Site,Sample,Result,Unit|A,1,1,mg/kg|A,2,2,g/kg", "several units"),
    ],
)
def test_an_unclear_table_is_refused(text, cause):
    with pytest.raises(Refusal, match=cause):
        read(text)


def test_a_typing_error_is_placed_in_the_file():
    cells = Duplicates().arrange(sheet("Site,Sample,Result|A,1,1|A,1,2|A,2,3|A,2,4o"))
    problem = grid.read(cells, grid.Conventions()).problems[0]
    assert str(grid.located(cells, problem)) == "row 5, column “Result”: “4o” is not a number"
