"""A study's groups follow from its design and the columns' names, never from the order of the columns."""

from itertools import permutations

import pytest

from tests.tables.test_misreadings import filled
from tests.tables.test_reading import calculated
from uncertainty.phrases import Refusal
from uncertainty.procedures import CATALOGUE
from uncertainty.tables.sheets import read_text

LOW_AND_HIGH = [["1.1", "1.2"], ["5.4", "5.3"]]
THREE = [*LOW_AND_HIGH, ["3.3", "3.2"]]
FOUR = [*THREE, ["7.4", "7.3"]]
CROSSED = "1,A,1.1 / 1,B,5.4 / 2,A,1.2 / 2,B,5.3"
"""Under two headers and “Result”. The second column tells the low results from the high ones."""
NESTED = "1,A,1.1 / 1,A,1.2 / 1,B,5.4 / 1,B,5.3 / 2,A,3.3 / 2,A,3.2 / 2,B,7.4 / 2,B,7.3"
SIDE_BY_SIDE = "1,1.1,5.4,3.3 / 2,1.2,5.3,3.2"


def grid_of(study, text):
    """`study` is a procedure as the command reads it, or “procedure:design” as a page does."""
    name, _, design = study.partition(":")
    procedure = CATALOGUE[name]
    layout = procedure.layout_for({procedure.design_key: design}) if design else procedure.layout
    return layout.arrange(read_text(text.replace(" / ", "\n")))


def groups_of(study, text):
    return [[cell for cell in row[1:] if cell != ""] for row in grid_of(study, text).rows]


def notes_of(study, text):
    return " ".join(map(str, grid_of(study, text).notes))


def in_every_order(text):
    rows = [line.split(",") for line in text.split(" / ")]
    for order in permutations(range(len(rows[0]))):
        yield " / ".join(",".join(row[place] for place in order) for row in rows)


@pytest.mark.parametrize(
    ("study", "headers"),
    [
        ("duplicates", "Day,Sample"),
        ("duplicates", "Fecha,Nombre de la muestra"),
        ("duplicates", "Run,Sample name"),
        ("duplicates", "Date,Product"),
        ("duplicates", "Day,Lab ID"),
        ("duplicates", "Replicate,Day"),
        ("duplicates", "Portion,Date"),
        ("homogeneity", "Run,Vial"),
        ("homogeneity", "Serie,Frasco"),
        ("levels", "Day,Material"),
        ("levels", "Day,Matrix"),
        ("levels", "Sample,Level"),
        ("precision", "Day,Lab"),
        ("precision", "Sample,Date"),
        ("precision:days", "Sample,Run"),
        ("precision:days", "Sample,Batch"),
        ("precision:days", "Sample,Analyst"),
        ("precision:days", "Lab,Date"),
        ("precision:laboratories", "Day,Lab"),
        ("precision:laboratories", "Day,Participant"),
        ("precision:laboratories", "Day,Code"),
        ("precision:matrices", "Day,Commodity"),
        ("precision:matrices", "Day,Sample"),
    ],
)
def test_the_study_chooses_its_own_kind_of_label(study, headers):
    for text in in_every_order(f"{headers},Result / {CROSSED}"):
        assert groups_of(study, text) == LOW_AND_HIGH, text


def test_duplicates_on_separate_days_give_the_spread_within_samples():
    """Both pairs differ by 0.1, so s = √(0.1²/2)."""
    result, _notes = calculated(f"Day,Sample,Result / {CROSSED}".replace(" / ", "\n"), "duplicates")
    assert result["s_pooled"] == pytest.approx(0.1 / 2**0.5)


@pytest.mark.parametrize(
    ("study", "headers"),
    [
        ("duplicates", "Day,Sample"),
        ("duplicates", "Matrix,Sample"),
        ("duplicates", "Date,Matrix"),
        ("precision", "Day,Run"),
        ("precision:days", "Analyst,Day"),
        ("precision:days", "Week,Day"),
        ("precision:days", "Lab,Day"),
        ("range_chart", "Day,Sample"),
    ],
)
def test_a_label_that_starts_again_under_another_names_another_group(study, headers):
    for text in in_every_order(f"{headers},Result / {NESTED}"):
        assert sorted(groups_of(study, text)) == sorted(FOUR), text


def test_a_group_named_by_two_columns_shows_both_labels():
    grid = grid_of("precision:days", f"Day,Run,Result / {NESTED}")
    assert [row[0] for row in grid.rows] == ["1 · A", "1 · B", "2 · A", "2 · B"]
    assert "grouped by Day, Run" in " ".join(map(str, grid.notes))


@pytest.mark.parametrize("replicates", [2, 6])
def test_a_name_misspelt_in_one_row_parts_no_day(replicates):
    rows = [f"{day},AB,{day}.{number}" for day in (1, 2, 3) for number in range(1, replicates + 1)]
    text = " / ".join(["Day,Analyst,Result", *rows]).replace("AB", "A.B.", 1)
    assert list(map(len, groups_of("precision:days", text))) == [replicates] * 3


def test_a_lost_result_does_not_join_the_runs_of_a_day():
    groups = groups_of("precision:days", f"Day,Run,Result / {NESTED}".removesuffix(" / 2,B,7.3"))
    assert groups == [*THREE, ["7.4"]]


def test_pairs_within_a_day_and_across_days_can_stand_together():
    text = "Day,Sample,Result / 1,A,1.1 / 1,A,1.2 / 1,B,5.4 / 2,B,5.3 / 2,C,3.3 / 2,C,3.2"
    assert groups_of("duplicates", text) == THREE


@pytest.mark.parametrize("mark", [" DUP", "-dup", " (duplicado)", " bis"])
def test_a_sample_marked_as_a_duplicate_joins_its_original(mark):
    text = f"Day,Sample,Result / 1,1001,1.1 / 1,1002,5.4 / 2,1001{mark},1.2 / 2,1002{mark},5.3"
    assert groups_of("duplicates", text) == LOW_AND_HIGH


def test_results_of_one_day_stay_together_whatever_their_times():
    text = "Date,Result / 2026-01-05 09:10,1.1 / 2026-01-05 09:40,1.2 / 2026-01-06 09:15,5.4 / 2026-01-06 10:00,5.3"
    assert groups_of("precision:days", text) == LOW_AND_HIGH


def test_with_no_header_the_first_labels_name_the_groups():
    text = "Mon,a,1.1 / Mon,b,1.2 / Mon,c,1.3 / Tue,a,5.4 / Tue,b,5.3 / Tue,c,5.2"
    assert groups_of("precision:days", text) == [["1.1", "1.2", "1.3"], ["5.4", "5.3", "5.2"]]


def test_a_row_is_named_by_its_own_label_rather_than_its_analyst():
    text = "Analyst,Occasion,A,B / X,first day,1.1,1.2 / X,second day,5.4,5.3 / Y,third day,3.3,3.2"
    assert [row[0] for row in grid_of("precision:days", text).rows] == ["first day", "second day", "third day"]


def test_dates_tell_two_mondays_apart():
    text = (
        "Day,Date,Result / Mon,2026-01-05,1.1 / Mon,2026-01-05,1.2 / Tue,2026-01-06,5.4 / Tue,2026-01-06,5.3"
        " / Mon,2026-01-12,3.3 / Mon,2026-01-12,3.2"
    )
    for each in in_every_order(text):
        assert groups_of("precision:days", each) == THREE, each


@pytest.mark.parametrize(
    ("study", "headers"),
    [
        ("duplicates", "Replicate,Day 1,Day 2,Day 3"),
        ("duplicates", "Day,Sample 1,Sample 2,Sample 3"),
        ("homogeneity", "Replicate,Day 1,Day 2,Day 3"),
        ("homogeneity", "Run,Sample 1,Sample 2,Sample 3"),
        ("homogeneity", "Run,Subsample 1,Subsample 2,Subsample 3"),
        ("homogeneity", "Run,Vial 1,Vial 2,Vial 3"),
        ("levels", "Day,Sample A,Sample B,Sample C"),
        ("levels", "Day,Low,High,Mid"),
        ("levels", "Día,Nivel bajo,Nivel alto,Nivel medio"),
        ("levels", "Day,Spike 1.0,Spike 5.0,Spike 3.0"),
        ("levels", "Day,1 mg/kg,5 mg/kg,3 mg/kg"),
        ("precision:matrices", "Day,Apple,Pear,Rice"),
        ("precision:days", "Sample,Mon,Tue,Wed"),
    ],
)
def test_columns_of_the_studys_own_kind_are_its_groups(study, headers):
    assert groups_of(study, f"{headers} / {SIDE_BY_SIDE}") == THREE


@pytest.mark.parametrize(
    ("study", "text"),
    [
        ("duplicates", "Replicate,Sample 1,Sample 2 / 1,1.1,5.4 / 2,1.2,5.3"),
        ("duplicates", "Day,Sample 1,Sample 2 / 1,1.1,1.2 / 2,5.4,5.3"),
        ("levels", "Low,High / 1.1,5.4 / 1.2,5.3"),
        ("precision:days", "Day,Spike 1,Spike 2 / 1,1.1,1.2 / 2,5.4,5.3"),
        ("precision:days", "No.,Sample 1,Sample 2 / 1,1.1,1.2 / 2,5.4,5.3"),
        ("precision:days", "Sample,Day,A,B / QC,Mon,1.1,1.2 / QC,Mon,5.4,5.3"),
        ("precision:laboratories", "Code,Day 1,Day 2 / X,1.1,1.2 / Y,5.4,5.3"),
        ("precision:matrices", "Sample,Day 1,Day 2 / X,1.1,1.2 / Y,5.4,5.3"),
        ("homogeneity", "Vial,A,B / 17,1.1,1.2 / 42,5.4,5.3"),
    ],
)
def test_two_columns_side_by_side(study, text):
    assert groups_of(study, text) == LOW_AND_HIGH


@pytest.mark.parametrize(("study", "header"), [("levels", "Level"), ("precision:laboratories", "Lab")])
@pytest.mark.parametrize("again", [("1", "5"), ("", "")])
def test_a_group_may_take_a_row_for_each_day(study, header, again):
    text = f"{header},Day,A,B / 1,1,1.1,1.2 / {again[0]},2,1.3,1.4 / 5,1,5.1,5.2 / {again[1]},2,5.3,5.4"
    assert groups_of(study, text) == [["1.1", "1.2", "1.3", "1.4"], ["5.1", "5.2", "5.3", "5.4"]]


@pytest.mark.parametrize(
    ("study", "text", "cause"),
    [
        ("duplicates", "Sample,Day 1,Day 2,Day 3 / A,1.1,1.2,1.3 / B,5.4,5.3,5.2", "row 2: a pair has two results"),
        ("duplicates", f"Day,Sample,Result / {CROSSED} / 3,A,1.3 / 3,B,5.2", "row 6: a pair has two results"),
        ("duplicates", f"Day,Crate,Result / {CROSSED}", "unclear whether “Day” or “Crate”"),
        ("duplicates", "Sample,Replicate,Pb,Cd / A,1,1.1,5.4 / A,2,1.2,5.3 / B,1,2.1,7.4", "which of these columns"),
        ("duplicates", "Day,Matrix,Result / 1,Apple,1.1 / 1,Pear,5.4 / 2,Rice,1.2 / 2,Oats,5.3", "row 3: the two"),
        ("precision:days", f"Analyst,Occasion,Result / {NESTED}", "unclear whether “Analyst” or “Occasion”"),
        ("homogeneity", f"Material,Bottle,Result / {NESTED}", "“Material” names several"),
        ("precision:days", f"Day,Level,Result / {CROSSED}", "“Level” names several"),
        ("precision", "Level,Day,A,B / 1,1,1.1,1.2 / 1,2,1.3,1.4 / 5,1,5.1,5.2 / 5,2,5.3,5.4", "“Level” names several"),
        ("precision:days", "Day,Level 1,Level 2 / 1,1.1,5.4 / 2,1.2,5.3", "Level 1, Level 2"),
        ("precision:laboratories", "Lab,Low,High / X,1.1,5.4 / Y,1.2,5.3", "Low, High"),
        ("replicates", "Level,Result / 1,1.1 / 1,1.2 / 5,5.4 / 5,5.3", "“Level” names several"),
        ("x_chart", "Day,Low,High / 1,1.1,5.4 / 2,1.2,5.3", "Low, High"),
        ("consensus", "Lab,Result / A,1.1 / B,1.3 / A,1.2", "row 4: “A” has more than one result"),
        ("consensus", "Lab,Result 1,Result 2 / A,1.1,1.2 / B,1.3,1.4", "row 2: “A” has more than one result"),
    ],
)
def test_what_would_pool_unlike_results_is_refused(study, text, cause):
    with pytest.raises(Refusal, match=cause):
        grid_of(study, text)


@pytest.mark.parametrize(
    ("study", "text", "note"),
    [
        ("duplicates", "Day,Sample,Result / 1,A,1.1 / 1,B,5.4 / 2,C,1.2 / 2,D,5.3", "differ in Sample were taken as"),
        ("precision:days", f"Day,Matrix,Result / {CROSSED}", "differ in Matrix were taken as"),
        ("precision:days", f"Day,Crate,Result / {CROSSED}", "differ in Crate were taken as"),
        ("precision:days", "Lab,Day 1,Day 2 / X,1.1,1.2 / Y,5.4,5.3", "differ in Lab were taken as"),
        ("precision:days", "Lab,A,B / X,1.1,1.2 / Y,5.4,5.3", "The groups are those of Lab"),
        ("precision:days", "Day,A,B / Mon,1.1,1.2 / Tue,3.3,3.2 / Mon,5.4,5.3", "a group of its own"),
        ("replicates", "Sample,Result / A,1.1 / A,1.2 / B,5.4 / B,5.3", "differ in Sample were taken as"),
    ],
)
def test_a_doubtful_grouping_is_said_in_words(study, text, note):
    assert note in notes_of(study, text)


@pytest.mark.parametrize(
    ("study", "text"),
    [
        ("precision:days", "Day,Level,Replicate,Result / 1,5,1,1.1 / 1,5.0,2,1.2 / 2,5,1,5.4 / 2,5,2,5.3"),
        ("duplicates", "Date,Type,Result / 1,Original,1.1 / 1,Duplicate,1.2 / 2,Original,5.4 / 2,Duplicate,5.3"),
        ("replicates", "Sample,Result / 1,1.1 / 2,1.2 / 3,1.4"),
        ("bias_from_recovery", "Level,Recovery / 1,91 / 1,92 / 5,94 / 5,93"),
    ],
)
def test_a_plain_table_raises_no_doubt(study, text):
    assert "differ in" not in notes_of(study, text)


@pytest.mark.parametrize("headers", ["Target,Sample", "Truck,Sample", "Site,Core", "Truck,Core"])
@pytest.mark.parametrize("samples", ["121212", "123456"])
def test_targets_and_their_samples_are_found_in_any_order(headers, samples):
    labels = list(zip("AABBCC", samples, strict=True))
    rows = [f"{target},{sample},{n}.{analysis}" for n, (target, sample) in enumerate(labels, 1) for analysis in (1, 2)]
    for text in in_every_order(" / ".join([f"{headers},Result", *rows])):
        assert filled(grid_of("sampling", text)) == [
            ["A", "1.1", "1.2", "2.1", "2.2"],
            ["B", "3.1", "3.2", "4.1", "4.2"],
            ["C", "5.1", "5.2", "6.1", "6.2"],
        ], text


def test_numbered_analyses_are_not_taken_for_samples():
    with pytest.raises(Refusal, match="design was not recognised"):
        grid_of("sampling", "Target,Analysis,Result / A,1,1.1 / A,2,1.2 / A,1,1.3 / A,2,1.4")
