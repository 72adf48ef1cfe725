import pytest
from django.utils import translation
from django.utils.translation import gettext as _
from playwright.sync_api import expect

from mu_site import data_folder
from tests import build, pages
from tests.browser.steps import approve, fill, keys, paste, press, sign_in, upload
from uncertainty import manual
from uncertainty.models import QCResult

pytestmark = pytest.mark.browser


TYPED = {
    "en": ("Residue laboratory", "Pesticides by GC-MS/MS", "Chlorpyrifos", "Tomato", "Spikes"),
    "es": ("Laboratorio de residuos", "Plaguicidas por GC-MS/MS", "Clorpirifos", "Tomate", "Fortificaciones"),
}


def tutorial_table(language):
    tutorial = manual.files()["first-steps.md" if language == "en" else f"{language}/first-steps.md"]
    return tutorial.read_text(encoding="utf-8").split("```\n")[1]


@pytest.fixture(params=TYPED)
def language(request, page):
    with translation.override(request.param):
        yield request.param


@pytest.fixture
def picture(request, page, language, settings):
    """`make screenshots` retakes the tutorial's pictures through this."""

    def take(name, height):
        if request.config.getoption("--screenshots"):
            page.wait_for_selector("html:not(:has(figure.chart:not([data-state=drawn])))", state="attached")
            area = {"x": 0, "y": 0, "width": 1280, "height": height}
            page.screenshot(path=settings.MANUAL / "images" / language / f"{name}.png", clip=area, full_page=True)

    return take


def test_the_tutorial_from_an_empty_installation_to_a_statement_and_its_pdf(page, language, picture):
    def local(figures):
        return figures if language == "en" else figures.replace(".", ",")

    laboratory, title, analyte, matrix, spikes = TYPED[language]
    page.goto(f"/setup/?code={data_folder.setup_code()}")
    if language == "es":
        press(page, "Español")
    fill(page, laboratory=laboratory, full_name=_("QA manager"), username="qa")
    fill(page, new_password=build.PASSWORD, repeated=build.PASSWORD)
    page.uncheck("[name=examples]")
    press(page, _("Create the account"))
    press(page, _("New method"))
    fill(page, code="PT-012", title=title)
    press(page, _("Save"))
    fill(page, analyte=analyte, matrix_name=matrix, unit="mg/kg")
    press(page, _("Save"))
    press(page, _("New QC series"))
    fill(page, name=spikes, spike_u_pct="1")
    press(page, _("Save"))
    entry = page.url
    paste(page.locator("[name=cell-date]").first, tutorial_table(language))
    press(page, _("Save"))
    expect(page.locator(".chart").first.locator(".scatterlayer .point")).to_have_count(14)
    picture("series", 820)

    press(page, _("Open the budget"))
    budget = page.url
    expect(page.locator("#live")).to_contain_text(local("U = 53.7 %"))
    picture("budget", 820)
    press(page, _("Submit for approval"))
    fill(page, range_low="0,01", range_high="5")
    page.check("[name=bias][value=uncorrected]")
    press(page, _("Submit for approval"))
    fill(page, open_reason="Samples are frozen, and milled whole.")
    approve(page, _("Approve"))
    pdf_address = page.get_by_role("link", name="PDF").get_attribute("href")
    press(page, _("State a result"))
    fill(page, values=local("0.40"))
    press(page, _("Give the statement"))
    expect(page.locator("#statement .headline")).to_have_text(local("0.40 ± 0.21 mg/kg"))
    expect(page.locator("#statement")).not_to_contain_text("PROVISIONAL")
    picture("statement", 560)
    pdf = page.request.get(pdf_address).body()
    assert local("U = 53.7 %") in pages.pdf_pages(pdf)[0]
    assert {"en": "Uncertainty budget", "es": "Presupuesto de incertidumbre"}[language] in pages.pdf_pages(pdf)[0]

    page.goto(entry)
    page.locator("[name=cell-date]").first.focus()
    keys(page, {"en": "2026-10-13", "es": "13/10/2026"}[language] + "\t0,250\t0,5")
    press(page, _("Save"))
    page.goto(budget)
    expect(page.locator("#live")).to_contain_text(local("U = 62.5 %"))  # 2·√(20.60² + 23.47² + 1²)
    expect(page.locator("#approved")).to_contain_text(local("U = 53.7 %"))
    assert page.request.get(pdf_address).body() == pdf


def test_an_uploaded_file_fills_the_grid(page, analyst, measurand):
    sign_in(page, analyst)
    page.goto(f"/series/{build.series(measurand, 'spike', spike_u_pct=1).pk}/enter/")
    upload(page, build.SAMPLES / "chlorpyrifos-recoveries.csv")
    press(page, "Save")
    press(page, "Open the budget")
    expect(page.locator("#live")).to_contain_text("U = 53.7 %")


def test_the_grid_works_by_keyboard_and_takes_pasted_blocks(page, analyst, measurand):
    sign_in(page, analyst)
    page.goto(f"/series/{build.series(measurand).pk}/enter/")
    page.locator("[name=cell-date]").first.focus()
    keys(page, "2026-03-02\t1,5\n")
    page.keyboard.press("Control+d")
    keys(page, "\t1,6\n")
    paste(page.locator("input:focus"), "".join(f"2026-04-{day:02}\t2,{day}\r\n" for day in range(1, 13)))
    paste(page.locator("input:focus"), "Resultado\tFecha\n3,5\t2026-05-04")
    page.locator("[name=cell-date]").first.focus()
    with page.expect_navigation():
        page.keyboard.press("Control+Enter")
    found = [(str(day), value) for day, value in QCResult.objects.order_by("pk").values_list("run__date", "value")]
    pasted = [(f"2026-04-{day:02}", float(f"2.{day}")) for day in range(1, 13)]
    assert found == [("2026-03-02", 1.5), ("2026-03-02", 1.6), *pasted, ("2026-05-04", 3.5)]
