from datetime import timedelta

import pytest
from playwright.sync_api import expect

from tests import build
from tests.browser.steps import approve, fill, keys, paste, press, sign_in
from tests.runs.bench import Kind, material, spike
from uncertainty.models import Laboratory, QCEvent, QCResult, Role

pytestmark = pytest.mark.browser


def remarks(page, series):
    return page.locator(f"#remarks-{series.pk}")


def tab_to(page, name):
    """Tab until the link, the button or the field of this name has the focus."""
    for _ in range(80):
        page.keyboard.press("Tab")
        if page.evaluate(
            "name => [document.activeElement.innerText, document.activeElement.name].includes(name)", name
        ):
            return
    raise AssertionError(f"the keyboard does not reach {name}")


def follow(page, key="Enter"):
    with page.expect_navigation():
        page.keyboard.press(key)


def judgements():
    return list(QCResult.objects.order_by("pk").values_list("limits", "status", "broken_rules"))


def test_a_run_typed_by_keyboard_fails_is_answered_and_closed_and_new_limits_leave_it_as_judged(page):
    analyst, qa_manager = build.account(Role.ANALYST), build.account(Role.QA_MANAGER)
    control = material()
    spikes, pairs = spike(control.measurand), build.series(control.measurand, Kind.DUPLICATES, "Duplicates")
    build.enter(control, [10.1, 9.8, 10, 9.7, 11.2])
    build.enter(spikes, [0.49], spike_level=0.5)
    sign_in(page, analyst)
    tab_to(page, "Enter a run")
    follow(page)

    expect(page.locator("[name=batch]")).to_be_focused()
    keys(page, "B-17\n\nICP-1\n11,1\n4.7")
    expect(remarks(page, control)).to_contain_text("Out of control two of three results beyond the same warning limit")
    expect(remarks(page, spikes)).to_contain_text("Did you mean 0.47?")
    keys(page, "\n2.1\n2.2")
    follow(page, "Control+Enter")
    expect(page.get_by_role("alert")).to_contain_text("Results that look like a slip: 1.")
    expect(page.locator(f"[name=result-{spikes.pk}]")).to_be_focused()
    page.keyboard.press("Control+a")
    keys(page, "0.47")
    expect(remarks(page, spikes)).to_contain_text("In control Recovery 94.00 %")
    follow(page, "Control+Enter")
    expect(page.locator("main")).to_contain_text("Batch: B-17 · Analyst: Analyst · Instrument: ICP-1")
    assert sorted(pairs.results.values_list("value", flat=True)) == [2.1, 2.2]

    tab_to(page, "Record the cause and the action")
    follow(page)
    tab_to(page, "cause")
    keys(page, "The calibration standard had evaporated.\tA new one was made, and the batch repeated.\t")
    follow(page)
    expect(page.locator("main")).to_contain_text("It waits for a QA manager")

    sign_in(page, qa_manager)
    page.goto("/control/")
    with page.expect_navigation():
        page.get_by_role("link", name="B-17").click()
    page.get_by_label("are void").check()
    approve(page, "Close the event")
    assert QCEvent.objects.get().status == "void"

    before, today = judgements(), Laboratory.current().today()
    page.goto(f"/series/{control.pk}/")
    press(page, "Set limits")
    page.locator("[name=basis]").select_option("target")
    fill(page, centre="11", s="1", valid_from=str(today - timedelta(days=1)), reason="A new calibration standard")
    press(page, "Set the limits")
    assert control.limits.count() == 2
    assert judgements() == before
    page.goto(control.results.latest("pk").get_absolute_url())
    expect(page.locator("#judgement")).to_contain_text("Out of control two of three results")
    expect(page.locator("#judgement")).to_contain_text("8.500 to 11.50 mg/kg")

    page.goto(f"/methods/{control.measurand.method_id}/runs/enter/")
    page.fill(f"[name=result-{control.pk}]", "11.1")
    expect(remarks(page, control)).to_contain_text("In control limits 8.000 to 14.00 mg/kg")


def test_columns_and_named_tables_are_pasted_and_what_does_not_fit_is_refused(page):
    copper, lead, zinc = (spike(build.measurand(analyte)) for analyte in ("Copper", "Lead", "Zinc"))
    sign_in(page, build.account(Role.ANALYST))
    press(page, "Enter a run")
    cells, note = page.locator("input.result"), page.locator("[data-note=table]")
    page.locator(".level").first.fill("0,5")
    page.keyboard.press("Control+d")
    paste(cells.nth(1), "0.5\n0.5\n0.5")
    expect(note).to_contain_text("more rows than there are")
    paste(cells.first, "0.5\t0.5")
    expect(note).to_contain_text("more columns than this control")
    paste(cells.first, "0,48\r\n\r\n0,2\r\n")
    expect(remarks(page, zinc)).to_contain_text("Out of control")
    expect(cells.nth(1)).to_have_value("")
    expect(note).to_contain_text("from “Copper, Spike” to “Zinc, Spike”")

    paste(cells.first, "Compound\tResult (µg/kg)\nZINC\t510\nTin\t1\nLead\t470\nLead\t490")
    expect(note).to_contain_text("were skipped (1): Tin")
    expect(page.locator("[data-tally]")).to_have_text("In control: 4")
    press(page, "Save the run")
    stored = [list(each.results.order_by("pk").values_list("value", "spike_level")) for each in (copper, lead, zinc)]
    assert stored == [[(0.48, 0.5)], [(0.47, 0.5), (0.49, 0.5)], [(0.51, 0.5)]]


def test_two_results_are_compared_and_an_equivalence_study_is_drawn_against_its_margin(page):
    measurand = build.measurand()
    build.enter(build.series(measurand), [9, 10, 11])
    sign_in(page, build.account(Role.ANALYST))
    page.goto(measurand.get_absolute_url())
    press(page, "Do two results agree?")
    expect(page.locator("main [name=s]")).to_be_hidden()
    expect(page.locator("[name=first]")).to_be_focused()
    keys(page, "8\t12")
    follow(page)
    expect(page.locator(".lead")).to_contain_text("They do not agree: they differ by 4 mg/kg, and the limit is 2.800")

    page.goto(measurand.get_absolute_url())
    press(page, "New study")
    with page.expect_navigation():
        page.get_by_role("heading", name="Equivalence of a new method, standard or lot").click()
    paste(page.locator("[data-row] input").first, "9.9\t10.0\n10.0\t10.1\n10.1\t10.2")
    fill(page, margin_pct="5")
    press(page, "Save")
    # 0.1 ± t × s × √(2/3), with s = 0.1 and t = 2.132 for 4 degrees of freedom.
    expect(page.locator("main")).to_contain_text("0.274")
    figure = page.get_by_role("group", name="The interval of the difference against the margin")
    expect(figure).to_have_attribute("data-state", "drawn")
    expect(figure).to_contain_text("Margin 0.500")
    drawn = figure.evaluate("figure => (figure.querySelector('.js-plotly-plot') ?? figure).data[0].x")
    assert drawn == pytest.approx([-0.0741, 0.2741], abs=1e-4)
