"""How quickly, and in how little memory, is measured by `tests/benchmarks/bench_refusals.py`."""

import pytest

from tests.tables.files import REFUSED, SHEET, STRINGS, ods, xlsx, xlsx_with
from uncertainty.phrases import Refusal
from uncertainty.tables import workbooks
from uncertainty.tables.columns import find_frame
from uncertainty.tables.sheets import read_cells


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_refused_with_its_cause_before_a_workbook_is_loaded(name, monkeypatch):
    build, expected = REFUSED[name]
    loaded = []
    monkeypatch.setattr(workbooks, "CalamineWorkbook", type("Spy", (), {"from_filelike": loaded.append}))
    with pytest.raises(Refusal, match=expected):
        find_frame(read_cells(build()))
    assert loaded == []


def test_the_widest_table_is_read():
    assert len(read_cells(b"1," * 4_999 + b"1\n").columns) == 5_000


def test_a_long_table_of_mostly_words_is_not_taken_for_prose():
    rows = "".join(f"Compound number {n},see the chromatogram\n" for n in range(10_000))
    assert len(read_cells(f"Analyte,Result\n{rows}".encode())) == 10_001


@pytest.mark.parametrize("write", [xlsx, ods])
def test_a_long_and_repetitive_workbook_is_read(write):
    rows = [["Analyte", "Result"], *[["Chlorpyrifos &amp; more", 0.5]] * 15_000]
    assert len(read_cells(write(Data=rows))) == 15_001


def test_sizes_that_a_workbook_only_claims_take_no_memory():
    parts = {
        STRINGS: '<sst uniqueCount="90000000000000"><si><t>Result</t></si></sst>',
        SHEET: '<worksheet><dimension ref="A1:XFD1048576"/>'
        '<sheetData><row><c t="s"><v>0</v></c></row></sheetData></worksheet>',
    }
    assert read_cells(xlsx_with(parts)).row(0) == ["Result"]
