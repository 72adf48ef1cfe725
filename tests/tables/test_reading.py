"""Each form in which laboratories save a table gives what the clean table gives."""

import statistics
from datetime import date, datetime
from pathlib import Path

import pytest

from tests.build import RECOVERIES, SAMPLES
from tests.tables.files import PerCent, ods, xlsx
from uncertainty.procedures.answering import answer
from uncertainty.tables import grid, qc, sheets
from uncertainty.tables.numbers import Censored
from uncertainty.tables.qc_layout import arrange_results

DAYS = [[1, 10.72, 12.29], [2, 4.56, 0.9], [3, 8.79, 9.75], [4, 10.08, 6.51]]
HEADER = ["Día", "Resultado 1", "Resultado 2"]
VALUES = [value for _, *pair in DAYS for value in pair]


def written(rows, delimiter=",", end="\n", mark="."):
    return "".join(delimiter.join(str(cell).replace(".", mark) for cell in row) + end for row in rows)


def calculated(table, procedure="precision", given=None, **said):
    """The result and the notes, or else the refusal."""
    content = table.encode() if isinstance(table, str) else table
    found = answer({"procedure": procedure, "input": given or {}}, content, **said)
    if "error" in found:
        return found["error"]["message"]
    return found["result"], " ".join(each["message"] for each in found["warnings"] if each["code"] == "table_note")


def results(table, analyte="Cd", **said):
    sheet = sheets.read_file(table.encode() if isinstance(table, str) else table)
    arranged = arrange_results(sheet, [qc.DATE, qc.RESULT, qc.LEVEL, qc.UNIT], analyte)
    reading = grid.read(arranged, grid.Conventions(usual_mark=grid.usual_mark(sheet), **said))
    assert [str(each.cause) for each in reading.problems] == []
    return reading.rows, " ".join(map(str, arranged.notes))


CLEAN = [HEADER, *DAYS]
LONG = [["Day", "Result"], *([day, value] for day, *pair in DAYS for value in pair)]
FORMS = {
    **{name: written(CLEAN).encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "CRLF": written(CLEAN, end="\r\n"),
    "CR": written(CLEAN, end="\r"),
    "no last line end": written(CLEAN).strip(),
    "tabs": written(CLEAN, "\t"),
    "tabs and decimal commas": written(CLEAN, "\t", mark=","),
    "semicolons and decimal commas": written(CLEAN, ";", mark=","),
    "quoted decimal commas": written([[f'"{cell}"'.replace(".", ",") for cell in row] for row in CLEAN]),
    "spaces": written(DAYS, "   "),
    "sep=": "sep=;\n" + written(CLEAN, ";"),
    "a mark, then sep=": ("sep=;\r\n" + written(CLEAN, ";")).encode("utf-8-sig"),
    "stray spaces": written([[f"\xa0{cell} " for cell in row] for row in CLEAN]),
    "titles": "Precision study, March\nPrinted:,2026-03-31\n\n" + written(CLEAN),
    "empty rows and columns": written([["", day, "", a, b, ""] for day, a, b in CLEAN], end="\n,,,,,\n"),
    "no header": written(DAYS),
    "no header, long": written(LONG[1:]),
    "no header, with dates": written([[f"2026-03-0{day}", a, b] for day, a, b in DAYS]),
    "no header and no labels": written([row[1:] for row in DAYS], "\t"),
    "upper case": written(CLEAN).upper(),
    "another order": written([[b, day, a] for day, a, b in CLEAN]),
    "units in the header": written([["Day", "Result 1 (µg/kg)", "Result 2 [ug/kg]"], *DAYS]),
    "a row of units": written([HEADER, ["", "μg/kg", "μg/kg"], *DAYS]),
    "long": written(LONG),
    "a column per day": written([[f"Day {row[0]}" for row in DAYS], VALUES[::2], VALUES[1::2]]),
    "xlsx": xlsx(Data=CLEAN),
    "xlsx with numbers as text": xlsx(Data=[[str(cell).replace(".", ",") for cell in row] for row in CLEAN]),
    "xlsx after a cover": xlsx(Cover=[["Validation"], ["Revision", 2]], Data=[[], ["", "Title"], *CLEAN]),
    "ods": ods(Data=CLEAN),
    "ods, long, after a cover": ods(Cover=[["Validation"]], Data=LONG),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_result(form):
    found, _ = calculated(FORMS[form])
    assert (found["n_groups"], found["n"]) == (4, 8)
    assert found["mean"] == pytest.approx(statistics.fmean(VALUES))
    assert found["s_r"] ** 2 == pytest.approx(statistics.fmean((a - b) ** 2 / 2 for _, a, b in DAYS))


SUMMARISED = [[*HEADER, "Mean"], *([*row, 7.1] for row in DAYS), ["Promedio", 8.5, 7.4, ""], ["SD", 2.8, 4.9, ""]]


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (1, 2, 3, 0), (2, 0, 1, 3)])
def test_summaries_are_skipped_and_reported_wherever_their_label_stands(order):
    found, notes = calculated(written([[row[place] for place in order] for row in SUMMARISED]))
    assert (found["n"], found["mean"]) == (8, pytest.approx(statistics.fmean(VALUES)))
    assert "Row 6 (“Promedio”) was skipped as a summary. Row 7 (“SD”) was skipped as a summary." in notes
    assert "skipped as summaries: Mean." in notes


@pytest.mark.parametrize("labels", [["Analyst", "AB", "SD", "CV", "EF"], ["Nivel", "Baja", "Media", "Alta", "Máxima"]])
def test_initials_and_levels_are_not_taken_for_summaries(labels):
    found, notes = calculated(written([[label, *row[1:]] for label, row in zip(labels, CLEAN, strict=True)]))
    assert (found["n"], notes) == (8, "")


def test_what_is_left_out_is_said():
    _, notes = calculated(written([["Study 7"], *CLEAN[:3], HEADER, [3, 8.79, ""], DAYS[3], ["Checked by QA"]]))
    for part in ("Row 1 was skipped", "repeated, and was skipped, in these rows: 5", "in these rows: 6", "Row 8 ("):
        assert part in notes
    assert "These were not: Cover." in calculated(FORMS["xlsx after a cover"])[1]
    assert "These columns were taken as results: 2, 3." in calculated(FORMS["no header"])[1]
    sulfate = (SAMPLES / "sulfate-wide.csv").read_text()
    assert calculated(sulfate.replace("17.45", ""), "sampling")[1] == "Empty cells were skipped in these rows: 2."


def test_a_sheet_can_be_named():
    book = xlsx(March=CLEAN, April=[HEADER, [1, 1, 2], [2, 3, 6]])
    assert calculated(book, sheet="April")[0]["mean"] == 3
    assert "it has March, April" in calculated(book, sheet="May")


@pytest.mark.parametrize("row", [1, 2, 4])
@pytest.mark.parametrize("spoilt", ["O.90", "1.2.3", "#DIV/0!", "NaN", "inf", "<0.01", "1e999", "see note"])
def test_a_cell_that_is_no_number_is_refused_at_its_place(row, spoilt):
    rows = [list(each) for each in CLEAN]
    rows[row][2] = spoilt
    assert f"row {row + 1}, column “Resultado 2”: “{spoilt}”" in calculated(written(rows))


def test_an_error_in_a_workbook_is_no_empty_cell():
    book = ods(Data=[*CLEAN, [5, 1.5, "#DIV/0!"]])
    assert "row 6, column “Resultado 2”" in calculated(book)


def test_a_quotation_mark_does_not_swallow_rows():
    assert "row 3 opens a quotation mark" in calculated(written(CLEAN).replace("4.56", '"4.56'))


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["1,234.5", "1,234"], [1234.5, 1234]),
        (["1.234,5", "1.234"], [1234.5, 1234]),
        (["1,234", "0,5"], [1.234, 0.5]),
        (["1 234,5", "1\u202f234", "1'234"], [1234.5, 1234, 1234]),
        (["4,9E-2", "1e3", "2×10⁻³"], [0.049, 1000, 0.002]),
        (["−0.5", "+0.5", ".5"], [-0.5, 0.5, 0.5]),
        (["95%", "102,5 %"], [95, 102.5]),
        (["<0.01", "< 0.02", "≤0.03", "ND (0.04)"], [Censored(limit) for limit in (0.01, 0.02, 0.03, 0.04)]),
        (["<LOQ", "< LD", "n.d.", "ND", "not detected", "No detectado", "BLQ"], [Censored(None)] * 7),
    ],
)
def test_numbers(texts, values):
    rows, _ = results(written([["Date", "Result"], *(["2026-03-31", text] for text in texts)], ";"))
    assert [row["result"] for row in rows] == values


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        *((text, None) for text in ("No Peak", "not found", "below the detection limit", "inferior al LC")),
        *((text, 0.01) for text in ("less than 0.01", "menor que 0,01", "< límite de cuantificación (0,01)")),
    ],
)
def test_censored_results_in_words(text, limit):
    rows, _ = results(written([["Date", "Result"], ["2026-03-31", text]], ";"))
    assert rows[0]["result"] == Censored(limit)


@pytest.mark.parametrize("header", ["Spike concentration", "Amount spiked", "Conc. adicionada", "Nivel de dopaje"])
def test_a_spike_level_under_its_many_headers(header):
    rows, _ = results(f"Date,{header},Result,UOM\n2026-03-31,0.05,0.046,mg/kg")
    assert (rows[0]["level"], rows[0]["unit"]) == (0.05, "mg/kg")


@pytest.mark.parametrize(
    "texts",
    [
        ["03/04/2026", "25/04/2026"],
        ["4/3/26 9:10 AM", "4/25/26 1:00 PM"],
        ["3.4.2026 09:10", "25.4.2026"],
        ["2026-04-03T09:10:00Z", "2026/4/25"],
        ["3-Apr-26", "April 25, 2026"],
        ["3 de abril de 2026", "25-abr-2026"],
        ["46115", "46137.5"],
        ["20260403", "20260425"],
        ["Fri Apr 03 09:10:11 2026", "09:10 25/04/2026"],
        ["03Apr2026:09:10:00", "April 25, 2026 at 9:10 AM"],
        ["03/04/2026 09.10.00", "25/04/2026 9h10"],
        ["03/04/2026 - 09:10", "25/04/2026 9 a. m."],
    ],
)
def test_dates(texts):
    rows, _ = results(written([["Fecha", "Resultado"], *([text, 1] for text in texts)], ";"))
    assert [row["date"] for row in rows] == [date(2026, 4, 3), date(2026, 4, 25)]


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
def test_a_workbooks_dates_and_per_cents(kind):
    rows = [["Fecha", "Recuperación (%)"]]
    rows += [[date(2026, 3, day), PerCent(value)] for day, value in ((2, 0.95), (3, 1.02), (4, 0.875))]
    books = {
        "xlsx": xlsx(Data=rows),
        "ods": ods(Data=rows),
        "xls": Path(__file__).with_name("recoveries.xls").read_bytes(),
    }
    found, _ = calculated(books[kind], "bias_from_recovery", {"u_ref_pct": 1})
    assert found["mean_recovery_pct"] == pytest.approx((95 + 102 + 87.5) / 3)
    assert date(2026, 3, 4) in sheets.read_file(books[kind]).rows[-1].cells


def test_a_time_in_a_workbook_leaves_its_day():
    rows, _ = results(xlsx(Data=[["Date", "Result"], [datetime(2026, 4, 3, 23, 59), 1.234]]))
    assert (rows[0]["date"], rows[0]["result"]) == (date(2026, 4, 3), 1.234)


def test_the_command_refuses_an_ambiguous_column_and_names_the_option():
    table = "Result\n1,234\n1,236\n1,238\n"
    refusal = calculated(table, "replicates")
    assert "row 2, column “Result”: “1,234” could mean 1.234 or 1234; settle it with --decimal-mark" in refusal
    means = [calculated(table, "replicates", decimal_mark=mark)[0]["mean"] for mark in ",."]
    assert means == pytest.approx([1.236, 1236])


@pytest.mark.parametrize(
    "name", ["days.csv", "days.xlsx", "days-long.csv", "days-pasted.txt", "days-spanish-excel.csv"]
)
def test_the_codex_days(name):
    found, _ = calculated((SAMPLES / name).read_bytes())
    assert [found[key] for key in ("n_groups", "n", "s_r", "s_between")] == pytest.approx(
        [20, 40, 1.2232, 2.5882], 1e-4
    )


def test_the_typing_error():
    assert "row 3, column “Result 2”: “O.90”" in calculated((SAMPLES / "days-with-typo.csv").read_bytes())


def test_the_chlorpyrifos_recoveries():
    rows, _ = results((SAMPLES / "chlorpyrifos-recoveries.csv").read_bytes(), "Chlorpyrifos")
    assert [100 * row["result"] / row["level"] for row in rows] == pytest.approx(RECOVERIES)


def test_the_awkward_export():
    read = {
        name: results((SAMPLES / "lims-awkward.csv").read_bytes(), name)
        for name in ("2,4-D", "p,p'-DDT", "λ-cihalotrina")
    }
    rows = [row for found, _ in read.values() for row in found]
    assert sum(isinstance(row["result"], float) for row in rows) == 9
    assert [row["result"] for row in rows if isinstance(row["result"], Censored)] == [Censored(0.01), Censored(None)]
    assert {row["date"] for row in rows} == {date(2026, 9, day) for day in (1, 8, 15, 22)}
    assert "Row 15 has an empty result" in read["2,4-D"][1]
    numeric = [row for row in read["λ-cihalotrina"][0] if isinstance(row["result"], float)]
    assert [100 * row["result"] / row["level"] for row in numeric] == pytest.approx([95, 98, 102])


@pytest.mark.parametrize("element", ["As", "Cd", "Pb"])
def test_the_instruments_export(element):
    rows, _ = results((SAMPLES / "instrument-wide.csv").read_bytes(), element)
    assert (len(rows), rows[0]["date"], {row["unit"] for row in rows}) == (30, date(2026, 4, 1), {"µg/L"})
