from playwright.sync_api import expect

from tests.browser.steps import fill, press, sign_in
from tests.imports.files import simulated, values
from uncertainty.models import QCResult


def test_an_analyst_imports_a_method_follows_a_result_to_its_row_and_withdraws_it(page, analyst, tmp_path):
    path = tmp_path / "lims.csv"
    path.write_bytes(simulated(3, 12) + b"2022-02-01,B99,Pesticide 0001,Pear,0.05,O.04,mg/kg,A\n")
    sign_in(page, analyst)
    page.goto("/imports/")
    press(page, "Import a file")
    page.set_input_files("main [name=file]", path)
    fill(page, code="PT-012")
    press(page, "Preview")
    expect(page.locator("main")).to_contain_text("The file has 36 new results.")
    expect(page.get_by_role("group", name="Problems")).to_contain_text("“O.04” is not a number")

    page.get_by_label("Group of “Tomato”").fill("High water content")
    fill(page, spike_u_pct="1")
    press(page, "Import")
    expect(page.locator("main")).to_contain_text("Check the preview again")
    press(page, "Import")
    expect(page.locator("main")).to_contain_text("Mend the file, or leave them out")
    assert not values()
    page.get_by_label("Import without the results that have a problem").check()
    with page.expect_response(lambda response: response.headers.get("content-type") == "application/x-ndjson"):
        page.get_by_role("button", name="Import", exact=True).click()
    expect(page.locator("main")).to_contain_text("It added 36 results.")

    result = QCResult.objects.get(source_row=3)
    assert result.series.measurand.matrix.name == "High water content"
    page.goto(result.get_absolute_url())
    press(page, "lims.csv, row 3")
    expect(page.get_by_role("group", name="Row")).to_contain_text(result.text)

    press(page, "Withdraw")
    fill(page, reason="The wrong method")
    press(page, "Withdraw")
    expect(page.locator("main")).to_contain_text("It was withdrawn.")
    assert not values()
