import numpy as np
import pytest
from playwright.sync_api import expect

from tests import build
from tests.browser.steps import fill, press, sign_in
from tests.control_charts.charting import limit
from uncertainty.models import ControlLimits

pytestmark = pytest.mark.browser


def test_a_long_chart_keeps_its_flags_zooms_and_opens_a_point(page, analyst, measurand):
    series = build.series(measurand)
    limit(series)
    values = np.tile([99.0, 101.0], (60, 10))
    values[30, 0] = 109
    build.enter(series, values.tolist())
    sign_in(page, analyst)
    page.goto(series.get_absolute_url())
    page.wait_for_selector("figure.chart[data-state=drawn]")
    ordinary, flagged = (page.locator(".scatterlayer .trace").nth(place).locator(".point") for place in (-2, -1))
    assert (0 < ordinary.count() <= 400, flagged.count()) == (True, 1)

    def centre():
        box = flagged.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    x, y = centre()
    page.mouse.move(x - 40, y + 60)
    page.mouse.down()
    page.mouse.move(x + 40, y + 60, steps=5)
    page.mouse.up()
    expect(page.locator(".xtick").first).not_to_have_text(build.FIRST_DAY.isoformat())
    low, high = page.evaluate("document.querySelector('.js-plotly-plot').layout.xaxis.range")
    assert high - low < 200
    assert ordinary.count() >= int(high - low)

    page.wait_for_timeout(400)  # or Plotly takes the drag and the click for a double click
    page.mouse.move(*centre())
    expect(page.locator(".hovertext")).to_contain_text("beyond an action limit")
    with page.expect_navigation():
        page.mouse.click(*centre())
    assert page.url.endswith(series.results.get(value=109).get_absolute_url())


def test_a_qa_manager_gives_all_the_spikes_fixed_limits(page, qa_manager, measurand):
    spikes = {build.chlorpyrifos(build.measurand(name)).pk for name in "AB"}
    build.series(measurand, "blank")
    sign_in(page, qa_manager)
    page.goto(f"/methods/{measurand.method_id}/heat-map/")
    press(page, "Set limits")
    page.select_option("[data-filter=kind]", "spike")
    page.get_by_label("Tick all that are listed").check()
    page.select_option("[name=basis]", "fixed")
    fill(page, lower="70", valid_from="2025-01-01", reason="A multi-residue method.")
    press(page, "Set the limits")
    assert set(ControlLimits.objects.values_list("series", flat=True)) == spikes
    press(page, "Heat map")
    expect(page.locator("main")).to_contain_text("Results out of control: 4 of 28")


def test_refused_limits_come_back_with_the_series_that_stand_in_the_way(page, qa_manager, measurand):
    build.chlorpyrifos(measurand)
    build.series(measurand, name="No results yet")
    sign_in(page, qa_manager)
    page.goto(f"/methods/{measurand.method_id}/limits/")
    page.check("[data-tick-all]")
    fill(page, reason="The first limits")
    press(page, "Set the limits")
    expect(page.locator("tr", has_text="No results yet").locator(".status.bad")).to_be_visible()
    expect(page.locator("[name=reason]")).to_have_value("The first limits")
    assert not ControlLimits.objects.exists()
