import pytest
from playwright.sync_api import expect

from tests import build
from tests.browser.steps import loaded, press, sign_in, upload
from tests.tables.files import ods
from tests.views.test_entry_queries import BOOK
from uncertainty.models import Role

pytestmark = pytest.mark.browser


def test_another_sheet_or_column_replaces_what_was_loaded_and_keeps_what_was_typed(page, tmp_path):
    control = build.series(build.measurand())
    (path := tmp_path / "book.ods").write_bytes(ods(**BOOK))
    sign_in(page, build.account(Role.ANALYST))
    page.goto(f"/series/{control.pk}/enter/")
    page.locator("[name=cell-date]").first.fill("2026-01-20")
    page.locator("[name=cell-result]").first.fill("7.9")
    upload(page, path)
    for label, choice in (("Column of results", "High"), ("Sheet", "Pairs"), ("Column of results", "B")):
        page.get_by_label(label, exact=True).select_option(choice)
        loaded(page)
    page.locator("[name=cell-result]").nth(2).fill("8.5")
    expect(page.get_by_label("Sheet", exact=True)).to_have_count(0)
    press(page, "Save")
    assert list(control.results.order_by("pk").values_list("value", flat=True)) == [7.9, 7.3, 8.5]
