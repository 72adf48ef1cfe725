import csv
import io
from datetime import date

import openpyxl
import pytest

from uncertainty.reports.spreadsheet import Worksheet, plain_csv, xlsx

FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(A1)", " =1+1", "{=1+1}", "http://localhost/", "<r>&</r>"]


def test_a_workbook_keeps_text_as_text_and_numbers_as_numbers():
    content = xlsx(Worksheet("a/b", FORMULAS, [FORMULAS, [-0.1, date(2026, 3, 4), None]]), Worksheet("A B", ["x"], []))
    workbook = openpyxl.load_workbook(io.BytesIO(content))
    header, texts, values = workbook.active.iter_rows()
    assert workbook.sheetnames == ["a b", "A B 2"]
    assert workbook.active.sheet_properties.pageSetUpPr.fitToPage  # it prints one page wide
    assert [cell.value.rstrip() for cell in texts] == FORMULAS
    assert {(cell.data_type, cell.hyperlink) for cell in header + texts} == {("s", None)}
    assert (values[0].value, values[1].value.date(), values[2].value) == (-0.1, date(2026, 3, 4), None)


@pytest.mark.parametrize("text", FORMULAS[:5])
def test_csv_text_that_would_start_a_formula_gets_an_apostrophe(text):
    written = plain_csv(Worksheet("", ["name", "value"], [[text, -0.1 - 0.2]]))
    assert list(csv.reader(io.StringIO(written)))[1] == [f"'{text}", "-0.30000000000000004"]


def test_decimal_commas_come_with_semicolons():
    assert plain_csv(Worksheet("", ["a", "b"], [["2,4-D", 0.5]]), ",") == "a;b\n2,4-D;0,5\n"
