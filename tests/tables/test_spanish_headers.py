"""Whatever Incerta prints or suggests as a column's header, it reads back, whichever language its reader uses."""

import re

import polib
import pytest
from django.utils import translation

from mu_site.catalogues import FOLDER
from uncertainty.importing import rounds
from uncertainty.procedures import CATALOGUE
from uncertainty.tables import qc, samples
from uncertainty.tables.columns import Heading, Table
from uncertainty.tables.exports.columns import QC_COLUMNS, WIDE
from uncertainty.tables.sheets import read_text

LAYOUTS = {
    f"{name} {design}": layout
    for name, procedure in CATALOGUE.items()
    for design in procedure.designs or [""]
    if (layout := procedure.layout_for({procedure.design_key: design}))
}
TABLES = {
    "QC export": [column for column in QC_COLUMNS if column is not WIDE],
    "rounds": rounds.COLUMNS,
    "duplicates": [qc.DATE, qc.SAMPLE, qc.RESULT, qc.SECOND, qc.SECOND_DATE, qc.BATCH],
    "samples": [*samples.OF_THE_SAMPLE, *samples.result_columns()],
    "specifications": samples.SPECIFICATION_COLUMNS,
}


def headers(columns, language):
    with translation.override(language):
        return [f"{column.label} (mg/kg)" if column.in_unit else str(column.label) for column in columns]


@pytest.mark.parametrize("reader", ["en", "es"])
@pytest.mark.parametrize("name", TABLES)
def test_each_spanish_header_finds_its_own_column(name, reader):
    columns = TABLES[name]
    headings = [Heading(place, text) for place, text in enumerate(headers(columns, "es"))]
    with translation.override(reader):
        found = Table(headings[::-1], [], [], has_header=True).find(*columns)
    assert found == {column.key: heading for column, heading in zip(columns, headings, strict=True)}


@pytest.mark.parametrize("reader", ["en", "es"])
@pytest.mark.parametrize("name", LAYOUTS)
def test_a_spanish_worksheet_is_read_as_it_was_filled(name, reader):
    columns = LAYOUTS[name].columns()
    rows = [
        [f"G{row}" if column.kind == "text" else f"{row}{place},5" for place, column in enumerate(columns)]
        for row in (3, 1, 7, 4)
    ]
    sheet = read_text("\n".join("\t".join(line) for line in [headers(columns, "es"), *rows]))
    with translation.override(reader):
        grid = LAYOUTS[name].arrange(sheet)
    assert [row[: len(columns)] for row in grid.rows] == rows
    assert grid.notes == []


def test_a_message_suggests_the_spanish_header_that_is_read():
    catalogue = polib.pofile(str(FOLDER / "es" / "LC_MESSAGES" / "django.po"))
    spanish = {entry.msgid_with_context: entry.msgstr for entry in catalogue.translated_entries()}
    suggested = [
        (text, name)
        for text in spanish
        if re.search(r"\bhead (it|them|the columns)\b|header row", text)
        for name in re.findall(r"“([^{}”]+)”", text)
    ]
    assert len(suggested) > 10
    assert [(text, name) for text, name in suggested if f"«{spanish[name]}»" not in spanish[text]] == []
