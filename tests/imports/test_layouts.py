"""Each way of laying out the Codex recoveries gives the Codex budget (draft annex to CXG 59, example 5)."""

import io
from datetime import date, timedelta

import pytest
import xlsxwriter

from tests import build
from tests.imports.files import imported, planned, values
from tests.imports.test_reading import notes, problems
from tests.tables.files import PerCent, ods, xlsx
from uncertainty.importing.original import row_of
from uncertainty.models import Budget, QCResult, Run

pytestmark = pytest.mark.django_db

DAYS = [date(2026, 3, 2) + timedelta(7 * week) for week in range(14)]
NAMES = ["Captan", "2,4-D"]
FOUND = [each / 200 for each in build.RECOVERIES]
RUNS = list(zip(DAYS, FOUND, build.RECOVERIES, strict=True))
HEADER = ["Date", "Analyte", "Spike level", "Result", "Unit"]
LONG = [[day, name, 0.5, found, "mg/kg"] for day, found, _pct in RUNS for name in NAMES]


def text(*rows):
    return "\n".join(";".join(map(str, row)) for row in rows).encode()


def headed(**names):
    return text([names.get(each.split()[0].lower(), each) for each in HEADER], *LONG)


def wide(header, cells):
    return [["Date", "Spike level (mg/kg)", *header], *([day, 0.5, *cells(found, pct)] for day, found, pct in RUNS)]


def merged(rows, *ranges):
    """Each range is of rows and columns from 0, and shows its first cell."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "default_date_format": "dd/mm/yyyy"}) as book:
        sheet, plain = book.add_worksheet(), book.add_format()
        for top, left, bottom, right in ranges:
            sheet.merge_range(top, left, bottom, right, "", plain)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if not any(t <= row <= b and a <= column <= z and (t, a) != (row, column) for t, a, b, z in ranges):
                    sheet.write(row, column, cell)
    return output.getvalue()


ACROSS = [["Analyte", "Spike level", "Unit", *DAYS], *([name, 0.5, "mg/kg", *FOUND] for name in NAMES)]
DESCRIBED = [
    ["", *DAYS],
    ["Batch", *(f"B{n}" for n in range(14))],
    ["Matrix", *["Tomato"] * 14],
    ["Spike level (mg/kg)", *[0.5] * 14],
    *([name, *(f"{pct} %" for pct in build.RECOVERIES)] for name in NAMES),
]
LAYOUTS = {
    "an instrument's headers": headed(analyte="Component Name", result="Calculated Concentration", unit="UOM"),
    "Spanish headers": headed(analyte="Determinación", spike="Conc. adicionada", result="Lectura"),
    "units in the cells": text(HEADER[:4], *([d, n, "500 µg/kg", f"{found} mg/kg"] for d, n, _, found, _ in LONG)),
    "a unit for the level": text([*HEADER, "Spike unit"], *([d, n, 500, *rest, "ppb"] for d, n, _, *rest in LONG)),
    "stated recoveries": text([*HEADER, "Recovery (%)"], *([*row, round(row[3] * 200)] for row in LONG)),
    "means below": text(HEADER, *LONG, *(["", name, word, 0.4, "mg/kg"] for name in NAMES for word in ("Mean", "SD"))),
    "merged dates": merged([HEADER, *LONG], *((r, c, r + 1, c) for r in range(1, 28, 2) for c in (0, 2))),
    "a level merged over the runs": merged(DESCRIBED, (2, 1, 2, 14), (3, 1, 3, 14)),
    "a row of dilutions": text(*DESCRIBED, ["Dilution factor", *[5] * 14]),
    "a title with two dates": text(
        ["From", DAYS[0], "To", DAYS[-1]], *wide([f"{n} (mg/kg)" for n in NAMES], lambda f, _: [f, f])
    ),
    "recoveries whose unit is per cent": text(
        ["Date", "Analyte", "Spike (mg/kg)", "Recovery", "Unit"],
        *([d, n, 0.5, pct, "%"] for d, _, pct in RUNS for n in NAMES),
    ),
    "wide, per cent in the header": text(*wide([f"{n} (%)" for n in NAMES], lambda _, pct: [pct, pct])),
    "wide, per cent in the cells": xlsx(Data=wide(NAMES, lambda _, pct: [PerCent(pct / 100)] * 2)),
    "wide, named as recoveries": text(*wide(["Captan rec. (%)", "Recuperación de 2,4-D"], lambda _, pct: [pct, pct])),
    "wide, with recoveries beside": text(
        *wide([f"{n} {what}" for n in NAMES for what in ("(mg/kg)", "recovery (%)")], lambda *both: both * 2)
    ),
    "a column for each run": text(*ACROSS),
    "a column for each run, and their mean": xlsx(Data=[[*ACROSS[0], "Mean"], *([*row, 0.4] for row in ACROSS[1:])]),
    "a column for each run, in ods": ods(Data=ACROSS),
    "rows that describe the runs": text(["Recoveries in 2026"], *DESCRIBED),
    "a sheet of means beside": xlsx(Data=[HEADER, *LONG], Means=[["Analyte", "Unit", "Mean"], ["Captan", "mg/kg", 1]]),
    "an empty form beside": xlsx(Data=[HEADER, *LONG], Next=[HEADER]),
}


def budgets():
    return {each.measurand.analyte: (each.measurand.unit, round(each.U_pct, 1)) for each in Budget.objects.all()}


CODEX = dict.fromkeys(NAMES, ("mg/kg", 53.7))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_codex_budget_and_adds_nothing_to_the_plain_one(layout):
    imported(LAYOUTS[layout])
    assert budgets() == CODEX
    assert imported(headed()) is None


def test_rows_that_describe_the_runs_are_kept_with_them():
    assert "Row 2 was read as “Batch”. Row 3 was read as “Matrix”." in notes(text(*DESCRIBED))
    imported(text(*DESCRIBED))
    first = QCResult.objects.order_by("run__date", "source_row").first()
    assert (first.run.date, first.run.batch, first.matrix.name, first.source_row) == (DAYS[0], "B0", "Tomato", 5)
    assert Run.objects.count() == 14


def test_dates_in_the_header_are_not_guessed_either():
    content = text(["Analyte", "Unit", "03/04/2026", "05/04/2026"], ["Pb", "mg/L", 0.5, "O.6"])
    assert planned(content).question.place == ("date_order",)
    assert [each[:3] for each in problems(content, date_order="day-first")] == [(2, "05/04/2026", "O.6")]


def test_levels_under_an_unknown_header_are_asked_about_here_too():
    assert "“Fort. lvl” may hold" in str(planned(text(["Analyte", "Fort. lvl", *ACROSS[0][2:]], *ACROSS[1:])).question)


def test_a_level_in_a_row_and_in_a_column_is_refused():
    content = text(*ACROSS, ["Spike level", "", "", *[0.1] * 14])
    assert "row 4 gives “Spike level”, and so does another" in str(planned(content).question)


def test_a_result_in_another_unit_than_its_row_is_a_problem():
    [(*place, cause)] = problems(text(HEADER, LONG[0], [*LONG[1][:3], "450 µg/kg", "mg/kg"]))
    assert (place[:2], cause) == ([3, "Result"], "the result is in µg/kg, but its row's unit is mg/kg")


def test_a_merged_result_is_counted_once():
    imported(merged([HEADER, *LONG[:6:2]], (1, 3, 2, 3)))
    assert values() == [FOUND[0], FOUND[2]]


def test_a_merged_number_holds_for_its_rows_whatever_its_header():
    rows = [[*HEADER, "Before"], *([DAYS[0], "Pb", 0.5, found, "mg/kg", 0.2] for found in (0.65, 0.7))]
    imported(merged(rows, (1, 5, 2, 5)), columns={"before": "unspiked"})
    assert values() == [0.45, 0.5]


def test_a_date_merged_over_replicates_holds_for_both():
    rows = [["Analyte", "Unit", DAYS[0], "", DAYS[1], ""], ["Pb", "mg/L", 1.1, 1.2, 1.3, 1.4]]
    imported(merged(rows, (0, 2, 0, 3), (0, 4, 0, 5)))
    assert (values(), Run.objects.count()) == ([1.1, 1.2, 1.3, 1.4], 2)


@pytest.mark.parametrize("header", ["31/04/2026", "2026-03-30 (2)", ""])
def test_a_run_with_no_readable_date_is_a_problem(header):
    assert len(problems(text(["Analyte", "Unit", *DAYS[:2], header], ["Pb", "mg/L", 1.1, 1.2, 1.3]))) == 1


def test_one_run_across_the_top():
    imported(text(["Analyte", DAYS[0]], ["Pb", 1.1], ["Cd", 0.2]), unit="mg/L")
    assert (values("Pb"), values("Cd")) == ([1.1], [0.2])


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([*DESCRIBED[:3], ["Nominal", *[0.5] * 14], *DESCRIBED[4:]], "row 4 may hold spike levels"),
        ([*ACROSS, [*ACROSS[0][:3], *(day + timedelta(1) for day in DAYS)], *ACROSS[1:]], "row 4 has dates again"),
        (
            [["Analyte", "", *DAYS], *([n, w, *FOUND] for n in NAMES for w in ("Added", "Found"))],
            "“2” may hold the names",
        ),
    ],
)
def test_rows_that_would_be_misread_across_the_top_are_refused(rows, said):
    assert said in str(planned(text(*rows), unit="mg/kg").question)


class TestSheetsWithOneHeader:
    BY_PERIOD = xlsx(
        Notes=[["Version", 2]], Spring=[HEADER, *LONG[:12]], Summer=[HEADER[::-1], *(r[::-1] for r in LONG[12:])]
    )

    def test_none_is_chosen_for_the_user(self):
        question = planned(self.BY_PERIOD).question
        assert (question.place, "(Spring, Summer)" in str(question)) == (("sheet",), True)

    def test_together_they_give_the_codex_budget_and_each_result_leads_to_its_sheet(self):
        said = notes(self.BY_PERIOD, sheet="*")
        assert "row 205 is row 5 of “Summer”" in said
        assert "were not read: Notes." in said
        record = imported(self.BY_PERIOD, sheet="*")
        assert budgets() == CODEX
        result = QCResult.objects.get(run__date=DAYS[6], series__measurand__analyte="Captan")
        assert (result.source_row, dict(row_of(record, result.source_row))["Sheet"]) == (202, "Summer")

    def test_so_they_do_one_after_the_other(self):
        for sheet in ("Summer", "Spring"):
            imported(self.BY_PERIOD, sheet=sheet)
        assert budgets() == CODEX

    def test_their_names_can_be_the_analytes(self):
        header = ["Date", "Spike level", "Result (mg/kg)"]
        rows = [[day, 0.5, found] for day, found, _pct in RUNS]
        turned = [[day, 0.5, found] for day, found in zip(DAYS, reversed(FOUND), strict=True)]
        imported(
            xlsx(**{NAMES[0]: [header, *rows], NAMES[1]: [header, *turned]}), sheet="*", columns={"sheet": "analyte"}
        )
        assert budgets() == CODEX

    def test_each_may_have_its_own_runs_across_the_top(self):
        halves = {"Spring": [row[:7] for row in DESCRIBED], "Summer": [[row[0], *row[7:]] for row in DESCRIBED]}
        for rows in halves.values():
            rows[0][0] = "Analyte"
        imported(xlsx(**halves), sheet="*")
        assert budgets() == CODEX

    def test_a_copy_does_not_pass_for_replicates(self):
        with pytest.raises(ValueError, match="“Copy” mostly repeats an earlier one"):
            imported(xlsx(Data=[HEADER, *LONG], Copy=[HEADER, *LONG]), sheet="*")
        overlapping = xlsx(Spring=[HEADER, *LONG[:13]], Summer=[HEADER, *LONG[12:]])
        assert "count as replicates: 202." in notes(overlapping, sheet="*")
