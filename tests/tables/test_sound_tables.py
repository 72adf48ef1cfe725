"""Sound tables that resemble doubtful ones. The guards against misreading must leave them alone."""

import pytest

from tests.tables.test_grouping import LOW_AND_HIGH, THREE, grid_of, groups_of
from tests.tables.test_misreadings import filled
from tests.tables.test_series_rows import SINGLE, two_days
from tests.tables.test_series_rows import grid_of as series_grid
from uncertainty.phrases import Refusal


@pytest.mark.parametrize(
    ("study", "text"),
    [
        ("x_chart", "Día,Área,Recuperación (%) / 1,15234,98 / 2,15100,97"),
        ("x_chart", "Day,Rep 1,Rep 2,Final result / 1,97,99,98 / 2,96,98,97"),
        ("x_chart", "Day,Spike level,Recovery (%) / 1,10,98 / 2,50,97"),
        ("replicates", "Sample,Rep 1 (mL),Rep 2 (mL),Concentration (mg/L) / 1,5.1,5.2,98 / 2,5.3,5.2,97"),
        ("replicates", "Sample,R1,R2,Nitrate (mg/L) / 1,5.1,5.2,98 / 2,5.3,5.2,97"),
        ("replicates", "Added,Result / 100.2,98 / 99.8,97"),
        ("consensus", "Lab,Method code,Result / A,M1,98 / B,M1,97"),
        ("consensus", "Lab,Country code,Result / A,ES,98 / B,ES,97 / C,FR,"),
        ("bias_from_recovery", "Result,Unit / 98,% rec / 97,% rec"),
    ],
)
def test_one_series(study, text):
    assert grid_of(study, text).rows == [["98"], ["97"]]


def test_a_recovery_beside_an_unknown_number_is_not_chosen_between():
    with pytest.raises(Refusal, match="which of these columns"):
        grid_of("x_chart", "Day,Counts per second,Recovery (%) / 1,15234,98 / 2,15100,97")


@pytest.mark.parametrize(
    ("study", "text"),
    [
        ("duplicates", "Sample,Vial,Result / A,11,1.1 / A,12,1.2 / B,13,5.4 / B,14,5.3 / C,11,3.3 / C,12,3.2"),
        ("duplicates", "Réplica,A,B / 1,1.1,1.2 / 2,5.4,5.3 / 3,3.3,3.2"),
        ("duplicates", "Sample,Dureza,A,B / S1,Blanda,1.1,1.2 / S2,Media,5.4,5.3 / S3,Dura,3.3,3.2"),
        ("duplicates", ",Original,Duplicate / Sample,Result,Result / 1,1.1,1.2 / 2,5.4,5.3 / 3,3.3,3.2"),
        ("precision:days", ",Replicate 1,Replicate 2 / Day,Result,Result / 1,1.1,1.2 / 2,5.4,5.3 / 3,3.3,3.2"),
        ("precision:days", "Analyte,Lead,ICP / Day,Result,Result / 1,1.1,1.2 / 2,5.4,5.3 / 3,3.3,3.2"),
        ("precision:matrices", "Matrix,Group,A,B / Apple,wet,1.1,1.2 / Pear,wet,5.4,5.3 / Rice,dry,3.3,3.2"),
        ("precision:matrices", "Matrix,Group,Result / A,w,1.1 / A,w,1.2 / P,w,5.4 / P,w,5.3 / R,d,3.3 / R,d,3.2"),
        ("range_chart", "Sample,Time,Result / A,am,1.1 / A,pm,1.2 / B,am,5.4 / B,pm,5.3 / C,am,3.3 / C,pm,3.2"),
    ],
)
def test_three_groups(study, text):
    assert groups_of(study, text) == THREE


@pytest.mark.parametrize("headers", ["Day,Approved", "Day,Date checked", "Run,Analysed"])
def test_other_dates_part_no_group(headers):
    rows = [f"1,2026-03-{day},1.{n}" for n, day in enumerate((10, 10, 11, 11), 1)] + ["2,2026-03-12,5.4"] * 2
    assert list(map(len, groups_of("precision:days", " / ".join([f"{headers},Result", *rows])))) == [4, 2]


def test_bottles_come_before_their_samples():
    text = "Bottle,Sample,Result / A,1,1.1 / A,2,1.2 / B,3,5.4 / B,1,5.3"
    assert groups_of("homogeneity", text) == LOW_AND_HIGH


@pytest.mark.parametrize(
    ("study", "headers"),
    [
        ("range_chart", "Sample,Original,Duplicate,Triplicate"),
        ("homogeneity", "Nº,I,II,III"),
        ("precision:days", "Nº,1ª,2ª,3ª"),
        ("precision:days", "Day,X1,X2,X3*"),
        ("precision:days", "Day,Initial,Retest 1,Retest 2"),
        ("precision:days", "Day,A,B,D"),
    ],
)
def test_three_replicates_in_a_row(study, headers):
    assert groups_of(study, f"{headers} / 1,1.1,1.2,1.3 / 2,5.4,5.3,5.2") == [
        ["1.1", "1.2", "1.3"],
        ["5.4", "5.3", "5.2"],
    ]


@pytest.mark.parametrize(("other", "cells"), [("Expected", (101.2, 202.1, 504.8)), ("Std conc", (1000, 1000, 1000))])
def test_fitted_responses_and_a_stock_are_no_standards(other, cells):
    text = "Conc,Area,{} / 1,103,{} / 2,198,{} / 5,510,{}".format(other, *cells)
    assert [row[0] for row in grid_of("calibration", text).rows] == ["1", "2", "5"]


@pytest.mark.parametrize(
    ("headers", "row"),
    [("Punto,Muestra,Lote", "{target},{sample},L{analysis}"), ("ID,Site,Sample", "{target},N,{sample}")],
)
def test_a_batch_or_a_wider_site_changes_no_target(headers, row):
    rows = [
        row.format(target=target, sample=sample, analysis=analysis) + f",{sample}.{analysis}"
        for target in "AB"
        for sample in (1, 2)
        for analysis in (1, 2)
    ]
    found = filled(grid_of("sampling", " / ".join([f"{headers},Result", *rows])))
    assert found == [[target, "1.1", "1.2", "2.1", "2.2"] for target in "AB"]


@pytest.mark.parametrize(
    "labels", [("Control", "BCR-185R", "BCR 185R"), ("QC type", "LCS", "LCSD"), ("Type", "Initial", "Rerun")]
)
def test_one_control_under_two_spellings(labels):
    assert len(series_grid(two_days(*labels), SINGLE).rows) == 4
