import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests import build
from tests.browser.steps import sign_in
from uncertainty.models import Role
from uncertainty.tables.cells import LARGEST_FILE

pytestmark = pytest.mark.browser


def test_a_file_past_the_limit_is_refused_before_it_is_sent(page, tmp_path):
    sign_in(page, build.account(Role.ANALYST))
    page.goto(reverse("series_enter", args=[build.series(build.measurand()).pk]))
    sent, path = [], tmp_path / "export.csv"
    page.on("request", lambda request: request.method == "POST" and sent.append(request.url))
    with path.open("wb") as file:
        file.truncate(LARGEST_FILE + 1)
    page.set_input_files("#grid-file", path)
    expect(page.get_by_role("alert")).to_contain_text("larger than 100 MB")
    assert (page.input_value("#grid-file"), sent) == ("", [])
