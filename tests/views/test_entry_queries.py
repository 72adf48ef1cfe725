"""What the grid of one series, and the correction of one result, ask before they save."""

import re
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests import build
from tests.pages import cells, text
from tests.tables.files import ods
from uncertainty.models import AuditEvent, Laboratory, QCEvent, QCSeries

DAYS = [f"2026-03-{day}" for day in range(13, 18)]
BOOK = {
    "Controls": [
        ["Date", "Low 20 µg/kg", "High", "Comment"],
        [DAYS[0], 19.5, 251, "new lot"],
        [DAYS[1], 20.5, 249, ""],
    ],
    "Pairs": [["Date", "A", "B"], [DAYS[0], 7.1, 7.3], [DAYS[1], 8.2, 8.4]],
}


def enter(client, series, **data):
    return client.post(f"/series/{series.pk}/enter/", data)


def load(client, series, **choices):
    page = enter(client, series, file=SimpleUploadedFile("book.ods", ods(**BOOK)), load="", **choices)
    return page.context["form"].grid


def box(page):
    return {re.search(r'name="(confirmed-\w+)"', page.content.decode())[1]: "on"}


def rows(results):
    return cells(date=DAYS[: len(results)], result=results)


@pytest.fixture
def control(measurand):
    return build.series(measurand)


def test_columns_with_other_names_are_offered_and_none_is_guessed(as_analyst, control):
    grid = load(as_analyst, control)
    assert (grid.rows, grid.loaded.offered, grid.sheet_names) == ([], ["Low 20 µg/kg", "High"], ["Controls", "Pairs"])


def test_the_chosen_column_is_loaded_with_its_unit(as_analyst, control):
    grid = load(as_analyst, control, column="Low 20 µg/kg")
    assert [(row[1], row[3]) for row in grid.rows] == [("19.5", "µg/kg"), ("20.5", "µg/kg")]


def test_duplicates_come_from_the_chosen_sheet_and_pair_of_columns(as_analyst, measurand):
    grid = load(as_analyst, build.series(measurand, QCSeries.Kind.DUPLICATES), sheet="Pairs", column="A + B")
    assert [row[2:4] for row in grid.rows] == [["7.1", "7.3"], ["8.2", "8.4"]]


def test_a_slip_in_a_first_history_is_saved_only_once_it_is_confirmed(as_analyst, control):
    typed = rows(["20.2", "19.8", "203", "20.2"])
    page = enter(as_analyst, control, **typed)
    assert "Row 3, Result: 203 is far from the usual 20.2 mg/kg. Did you mean 20.3?" in text(page)
    enter(as_analyst, control, **rows(["20.2", "19.8", "2030", "20.2"]), **box(page))
    assert not control.results.exists()
    enter(as_analyst, control, **typed, **box(page))
    assert control.results.count() == 4
    assert AuditEvent.objects.filter(reason__endswith="confirmed as measured: 2026-03-15 203").exists()


def test_a_whole_block_in_another_unit_does_not_outvote_the_stored_results(as_analyst, control):
    build.enter(control, [0.02, 0.021, 0.019])
    assert "Results that look like a slip: 5." in text(enter(as_analyst, control, **rows(["20"] * 5)))


def test_a_new_lot_is_not_judged_by_the_old_one(as_analyst, control):
    build.enter(control, [2, 2.1, 1.9], lot="A")
    enter(as_analyst, control, **rows(["20", "21", "19"]), **cells(lot=["B"] * 3))
    assert control.results.count() == 6


@pytest.mark.parametrize("half", [0, 1])
def test_a_correction_that_slips_is_queried_until_it_is_confirmed(as_analyst, measurand, half):
    result = build.enter(build.series(measurand, QCSeries.Kind.DUPLICATES), [[7.1, 7.3]], pair=0)[half]
    data = {"edition": result.edition, "result": "72", "date": build.FIRST_DAY, "reason": "Misread"}
    page = as_analyst.post(f"/results/{result.pk}/correct/", data)
    assert "and 72, are far apart" in text(page)
    result.refresh_from_db()
    assert result.value < 8
    as_analyst.post(f"/results/{result.pk}/correct/", data | box(page))
    result.refresh_from_db()
    assert result.value == 72


@pytest.mark.parametrize(("is_today", "events"), [(False, 0), (True, 1)])
def test_an_old_failure_in_a_new_series_opens_no_event(as_analyst, control, is_today, events):
    day = Laboratory.current().today() if is_today else date(2025, 8, 19)
    enter(as_analyst, control, **cells(date=[day.isoformat()], result=["<5"]))
    assert (control.results.count(), QCEvent.objects.count()) == (1, events)


def test_a_reference_materials_first_lot_leads_on_to_its_results(as_analyst, measurand):
    series = build.series(measurand, QCSeries.Kind.REFERENCE)
    lot = {"code": "A", "reference_value": "10", "reference_U": "0.2", "reference_k": "2"}
    assert as_analyst.post(f"/series/{series.pk}/lots/new/", lot).url == f"/series/{series.pk}/enter/"


def test_a_sheet_that_does_not_fit_is_named_and_the_others_are_offered(as_analyst, measurand):
    book = SimpleUploadedFile("book.ods", ods(**BOOK))
    page = as_analyst.post(f"/measurands/{measurand.pk}/studies/new/bias_from_comparisons/", {"file": book})
    assert "That is the sheet “Controls”. You can choose another. Sheet Controls Pairs" in text(page)
