"""Separators, titles and summaries that once changed a table's numbers. Each table here has the same four results."""

import statistics

import pytest

from tests.tables.files import xlsx
from tests.tables.test_reading import calculated, results

WHOLE, DECIMAL = [98, 101, 103, 108], [98.5, 101.2, 103.4, 100.8]
HUNDREDS = [152.1, 154.3, 151.0, 155.8]


def lines(form, values, *above, below=()):
    return "\n".join([*above, *(form.format(n=n, value=value) for n, value in enumerate(values, 1)), *below])


def read(table):
    found = calculated(table, "replicates")
    assert not isinstance(found, str), found
    return (found[0]["n"], pytest.approx(found[0]["mean"])), found[1]


@pytest.mark.parametrize("values", [WHOLE, DECIMAL, HUNDREDS])
@pytest.mark.parametrize(
    ("above", "form"),
    [
        (["Sample ID,Result (mg/kg)"], "QC {n},{value}"),
        (["Sample ID, Result"], "QC {n},{value}"),
        (["Date,Result"], "1{n} Mar 2026,{value}"),
        ([], "1{n} Mar 2026,{value}"),
        (["Day,Result"], "{n},{value}"),
        (["Day,Result", ","], "{n},{value}"),
        (["Day,Result(%)"], "{n},{value}"),
        (["Sample,PCB 153"], "{n},{value}"),
        (["Run,Pb_ppm"], "{n},{value}"),
        (["No.,Result", ",mg/kg"], "{n},{value}"),
        (["Result,"], "{value},"),
        (["Lead in soil"], "{n}\t{value}"),
        (["Result"], "{n}\t{value}"),
        (["Lead in soil, March"], "{n}   {value}"),
        (["Precision study", "Run no.;Lead mg/kg"], "{n};{value}"),
        (["Precision study", "No.;mg/kg"], "{n};{value}"),
        (["Analyte,Lead", "Date,2026-03-31", "", "Result"], "{value},"),
        (["Method;PT-012", "Analyst;AB", ""], "{n};{value}"),
        (["Laboratory:,Central", "Printed:,2026-03-31", "Result mg/kg,"], "{value},"),
        (["Report no.,1234", "", "Result mg/kg"], "{value},"),
        ([], ",{value}"),
        ([","], "{n},{value}"),
        ([], "2026030{n};{value}"),
        ([], "4609{n};{value}"),
        (["Date,2026-03-31", "Day,Result"], "{n},{value}"),
        (["From;2026-03-02;To;2026-05-18", "Day;Pb"], "{n};{value}"),
        (["Period;2026-03-02;2026-05-18", "Day;Pb"], "{n};{value}"),
    ],
)
def test_what_stands_above_and_beside_the_results_does_not_change_them(above, form, values):
    assert read(lines(form, values, *above))[0] == (4, statistics.mean(values))


@pytest.mark.parametrize(
    "header",
    [
        *([], ["Resultado"], ["Resultado, mg/kg"], ["Plomo, marzo", "Resultado"], ["Plomo, ICP-MS", "Pb 208"]),
        *(["Grasa, %MS"], ["Turbidez, NTU"], ["Cadmio (mg/kg, base seca)"], ["p,p'-DDE (µg/kg)"], ["2,4-D"]),
    ],
)
def test_one_column_with_decimal_commas_stays_one(header):
    assert read("\n".join([*header, "1,9", "2,1", "2,3", "3,1"]))[0] == (4, 2.35)


def test_numbered_lines_with_no_header_are_refused_unless_one_can_only_be_two_cells():
    assert "“1,98” could be one number or two" in calculated(lines("{n},{value}", WHOLE), "replicates")
    assert read(lines("{n},{value}", DECIMAL))[0] == (4, statistics.mean(DECIMAL))


def test_digits_grouped_by_spaces_do_not_part_a_comma_separated_table():
    table = "Level,Rep 1,Rep 2\n1 000,1 014,1 060\n2 000,1 906,2 154\n5 000,5 070,4 942"
    assert calculated(table, "levels")[0]["means"] == [1037, 2030, 5006]


@pytest.mark.parametrize(
    "table",
    [
        "Pb (mg/kg)\t\n98.5\t101\n101.2\t0.3\n103.4\t\n100.8\t",
        "No.;Pb;;;\n1;98.5;;Mean;100.98\n2;101.2;;SD;2.01\n3;103.4;;;\n4;100.8;;;",
        "Result\n98.5\n101.2\n103.4\n100.8\nMean\n100.98\nSD\n2.01",
    ],
)
def test_figures_jotted_beside_or_below_the_results_are_none_of_them(table):
    assert read(table)[0] == (4, statistics.mean(DECIMAL))


@pytest.mark.parametrize(
    ("header", "label"),
    [
        (["Day;1;2;3"], "Rep {n}"),
        (["Date;13/03/2026;14/03/2026;15/03/2026"], "{n}"),
        (["Date;13/03/2026;14/03/2026;15/03/2026", "Replicate;Day 1;Day 2;Day 3"], "{n}"),
    ],
)
def test_days_across_the_top_are_the_groups(header, label):
    found, _ = calculated(lines(label + ";{value}", ["10.1;10.5;9.9", "10.3;10.7;9.7"], *header))
    assert found["group_means"] == pytest.approx([10.2, 10.6, 9.8])


def test_a_plain_header_comes_before_one_that_only_may_mean_the_same():
    assert results("Date;Spiked conc;Spike level;Result\n2026-03-13;6.1;5;5.1")[0][0]["level"] == 5


@pytest.mark.parametrize("unit", ["pg TEQ/g", "mg N/L", "IU D3/g", "mmoles Fe/L"])
def test_a_unit_may_have_a_space(unit):
    assert results(f"Date;Result ({unit})\n2026-03-13;5.1")[0][0]["unit"] == unit


def test_a_typing_error_under_a_title_is_refused():
    assert "“O.90” is not a number" in calculated("Lead in soil\n1;O.90\n2;0.91\n3;0.95\n4;0.93", "replicates")


def test_details_above_a_table_with_no_header_are_no_header():
    rows = [["Analyst", "AB"], ["Date", "2026-03-31"], [], [1, *DECIMAL[:2]], [2, *DECIMAL[2:]], [3, 99, 100]]
    found, notes = calculated(xlsx(Data=rows))
    assert (found["n"], found["n_groups"], "Row 2 was skipped as a title" in notes) == (6, 3, True)


@pytest.mark.parametrize(
    "label",
    [
        *("Mean recovery (%)", "SD recovery", "Overall average", "Mean result", "SD mg/kg", "STDEV.S", "x̄"),
        *("Promedio general", "Recuperación media", "Desv. Típica", "Desviación estándar relativa", "DER (%)"),
    ],
)
def test_a_summary_under_a_longer_label_is_skipped_and_said(label):
    found, notes = read(lines("{n};{value}", DECIMAL, "Sample;Result", below=[f"{label};6.7"]))
    assert (found, f"Row 6 (“{label}”) was skipped as a summary" in notes) == ((4, statistics.mean(DECIMAL)), True)


def test_a_comma_in_the_header_does_not_part_a_table_that_spaces_part():
    assert calculated("Plomo,suelo\n1 10,1\n1 10,3\n2 9,8\n2 10,0")[0]["group_means"] == pytest.approx([10.2, 9.9])


@pytest.mark.parametrize("grades", [("mínima", "media", "máxima"), ("baja", "media", "alta")])
def test_a_medium_concentration_is_no_mean(grades):
    rows = [f"Concentración {grade};{n}.1;{n}.2" for n, grade in enumerate(grades, 1)]
    assert len(calculated("\n".join(["Nivel;Rep 1;Rep 2", *rows]), "levels")[0]["means"]) == 3


@pytest.mark.parametrize(
    "table",
    [
        "Day\tRep 1\tRep 2\n1\t1.083\t921\n2\t1.128\t900\n3\t1.178\t950",
        "Day\tRep 1\tRep 2\n1\t1.083\t1.021\n2\t1.128\t1.100\nMean\t1.105,5\t1.060,5",
    ],
)
def test_a_point_that_other_cells_make_suspect_is_asked_about(table):
    assert "could mean 1.083 or 1083" in calculated(table)


def test_numbered_samples_do_not_make_a_point_suspect():
    assert read("Sample\tResult\n901\t1.083\n712\t1.128\n850\t1.178")[0] == (3, (1.083 + 1.128 + 1.178) / 3)


def test_a_date_may_follow_its_weekday():
    assert str(results("Date;Result\nMon 30/03/2026;1")[0][0]["date"]) == "2026-03-30"
