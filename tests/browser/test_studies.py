import pytest
from playwright.sync_api import expect

from tests import build
from tests.browser.steps import fill, paste, press, sign_in
from tests.studies.entry import CASES, options_of, rows_of
from uncertainty.models import Role, Study

pytestmark = pytest.mark.browser

CODEX = [
    ("Intermediate precision from 20 days of duplicates", "Precision between days", ["1.22", "2.59", "2.86"]),
    ("Variation between matrices", "Variation between matrices", ["9.53", "12.2"]),
    ("Variation between laboratories", "Precision between laboratories", ["0.302", "0.229"]),
    ("Confidence interval of a standard deviation", "Verification of repeatability", ["0.708 to 1.70"]),
    ("Fundamental variability", "Fundamental variability: experiment", ["3.97"]),
    ("Horwitz at 0.4 mg/kg", "Horwitz prediction", ["18.4 %", "37 %"]),
    ("Bias from six proficiency rounds", "Bias from proficiency rounds", ["11.9", "6.25", "13.4"]),
    ("Bias from six certified materials", "Bias from proficiency rounds", ["11.6", "2.05", "11.7"]),
    ("A certificate as the reference uncertainty", "Bias from proficiency rounds", ["3.17"]),
    ("Fourteen recoveries, with the example's u(Rw)", "Bias from spike recoveries", ["85.8", "20.3", "4.13"]),
]


def choose(page, title):
    with page.expect_navigation():
        page.get_by_role("heading", name=title, exact=True, level=3).click()


def paste_rows(page, rows):
    block = "\n".join("\t".join("" if cell is None else str(cell) for cell in row) for row in rows)
    paste(page.locator("[data-row] input").first, block)


def test_each_study_of_the_codex_documents_can_be_entered_and_shows_its_figures(page):
    measurand = build.measurand()
    sign_in(page, build.account(Role.ANALYST))
    for name, title, figures in CODEX:
        page.goto(f"/measurands/{measurand.pk}/studies/new/")
        choose(page, title)
        if rows := rows_of(CASES[name]):
            paste_rows(page, rows)
        if "s" in (options := options_of(CASES[name])):
            page.get_by_text("More settings").click()
        fill(page, **{option: str(value) for option, value in options.items()})
        press(page, "Save")
        for figure in figures:
            expect(
                page.locator("main .panel:has(.lead), main .study-tables").filter(has_text=figure).first
            ).to_be_visible()


def test_a_trial_is_kept_and_its_flagged_day_left_out_with_evidence(page, tmp_path):
    build.measurand()
    sign_in(page, build.account(Role.ANALYST))
    press(page, "Try a study")
    choose(page, "Precision between days")
    rows = [[f"Day {day}", f"10,{day}", f"10,{day + 1}"] for day in range(1, 8)]
    paste_rows(page, [*rows, ["Day 8", "15,0", "15,1"]])
    press(page, "Calculate")
    expect(page.locator("figure.chart[data-state=drawn]")).to_have_count(3)
    assert not Study.objects.exists()

    page.select_option("[name=keep-measurand]", index=1)
    press(page, "Go on to save")
    press(page, "Save")
    press(page, "Leave it out…")
    fill(page, reason="The standard had expired")
    press(page, "Leave out")
    # The means 10.15 … 10.75 have a variance of 0.04667, and each pair one of 0.005: √(0.04667 + 0.0025).
    expect(page.locator(".lead")).to_contain_text("0.222 mg/kg, from 7 days")

    (log := tmp_path / "log.txt").write_text("Standard 12 expired on day 7.")
    press(page, "Attach a file")
    page.set_input_files("[name=file]", log)
    press(page, "Attach")
    with page.expect_download() as download:
        page.get_by_role("link", name="log.txt", exact=True).click()
    assert download.value.path().read_text() == log.read_text()
