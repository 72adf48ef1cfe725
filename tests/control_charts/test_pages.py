import html
import json
import re
import statistics

import numpy as np
import pytest
from django.urls import reverse
from scipy import stats

from tests import build, pages
from tests.control_charts.charting import censored, figure_on, limit, limit_lines, line_of, lot, marked, pairs, week
from uncertainty.actions import qc
from uncertainty.charts.series import series_chart
from uncertainty.charts.svg import svg
from uncertainty.control.entries import RunName
from uncertainty.models import ControlLimits
from uncertainty.reports.control import series_views
from uncertainty.views.progress import STREAM

NOTE = "New <b>column</b> #emph[x]"


@pytest.fixture
def series(measurand):
    return build.series(measurand)


@pytest.fixture
def eventful(series, as_analyst):
    lot(series, "A")
    limit(series)
    results = build.enter(series, [100, 104.5, 99, 107, 80], lot="A")
    qc.exclude_result(build.ACTOR, results[4], "Spilt.")
    censored(series, 5, lot="A")
    lot(series, "B")
    limit(series, 6, centre=110, s=1)
    build.enter(series, [110, 111], 6, lot="B")
    as_analyst.post(reverse("series_note", args=[series.pk]), {"date": week(2), "text": NOTE})
    return series


def get(client, record, route="series", **query):
    return client.get(reverse(route, args=[record.pk]), query)


def test_the_chart_shows_steps_lots_notes_and_each_state_by_its_own_shape(eventful, as_analyst):
    response = get(as_analyst, eventful)
    figure = figure_on(response)
    assert marked(figure) == {
        "Warning": ("triangle-up", [104.5]),
        "Out of control": ("diamond", [107]),
        "Censored: failed": ("triangle-down", [0.01]),
        "Excluded": ("x", [80]),
    }
    assert limit_lines(figure)[0] == [106, 106, 113, 113]
    marks = {each["text"]: each for each in figure["layout"]["annotations"]}
    assert (marks["Lot B"]["x"], marks["[1]"]["x"]) == (6.5, 2.5)
    assert marks["[1]"]["hovertext"] == html.escape(NOTE)
    line = line_of(figure)
    assert line["meta"]["prefix"] + line["customdata"][3] == eventful.results.get(value=107).get_absolute_url()
    assert "Lot B: mean 110.5 mg/kg, s = 0.707 mg/kg" in pages.text(response)


def test_the_same_chart_prints(eventful, as_analyst):
    printed = get(as_analyst, eventful, "series_print")
    assert svg(series_chart(series_views([eventful])[eventful.pk])) in printed.content.decode()
    on_paper = " ".join(pages.pdf_pages(get(as_analyst, eventful, "series_pdf").content))
    for expected in (NOTE, "Lot B", "Action 113.0", "beyond an action limit", "Spilt.", "For the test."):
        assert expected in on_paper
    assert "Out of control: 2. Excluded: 1. Censored: 1. Out of control among the excluded: 1." in on_paper
    later = " ".join(pages.pdf_pages(get(as_analyst, eventful, "series_pdf", first=week(6)).content))
    assert ("Centre 110.0" in later, "Centre 100.0" in later, "column" in later) == (True, False, False)


def test_lines_are_provisional_until_limits_are_set(series, as_analyst):
    values = [100, 101, 99] * 8 + [110]
    build.enter(series, values)
    response = get(as_analyst, series)
    assert "provisional lines" in pages.text(response)
    assert marked(figure_on(response)) == {"Flagged provisionally": ("square-open", [110])}
    upper = statistics.mean(values) + 3 * statistics.stdev(values)
    assert limit_lines(figure_on(response))[0] == pytest.approx([upper] * 2)
    limit(series)
    assert "provisional" not in pages.text(get(as_analyst, series)).lower()


def test_filters_hide_points_and_change_no_status(series, as_analyst):
    limit(series)
    rows = [(105, "GC 1", "A"), (104.5, "GC 2", "B"), (100, "GC 1", "B")]
    entries = [qc.Entry(RunName(week(n), "", *names), str(value), value) for n, (value, *names) in enumerate(rows)]
    qc.enter_results(build.ACTOR, series, entries)
    by_analyst = figure_on(get(as_analyst, series, analyst="B"))
    assert (line_of(by_analyst)["y"], marked(by_analyst)) == ([104.5, 100], {"Out of control": ("diamond", [104.5])})
    assert line_of(figure_on(get(as_analyst, series, instrument="GC 1", last=week(1))))["y"] == [105]
    assert "No results pass these filters" in pages.text(get(as_analyst, series, first=week(9)))
    unreadable = get(as_analyst, series, first="soon", chart="pie")
    assert ("Enter a valid date" in pages.text(unreadable), len(line_of(figure_on(unreadable))["y"])) == (True, 3)


def test_drift_charts_signal_a_shift_that_the_x_chart_lets_pass(series, as_analyst):
    limit(series)
    build.enter(series, [103] * 6)
    assert marked(figure_on(get(as_analyst, series))) == {}
    ewma = [103 - 3 * 0.8**n for n in range(1, 7)]
    assert marked(figure_on(get(as_analyst, series, chart="ewma")))["Signal"][1] == pytest.approx(ewma[4:])
    cusum = figure_on(get(as_analyst, series, chart="cusum", first=week(3)))
    assert (line_of(cusum)["y"], marked(cusum)["Signal"][1]) == ([8, 10, 12], [12])


def test_duplicates_have_a_range_chart_on_either_scale(measurand, as_analyst):
    series = build.series(measurand, "duplicates")
    limit(series, s=1)
    pairs(series, [(99, 101), (39, 41)])
    relative = figure_on(get(as_analyst, series))
    assert (line_of(relative)["y"], [ys[0] for ys in limit_lines(relative)]) == ([2, 5], [3.686, 2.833, 1.128])
    absolute = figure_on(get(as_analyst, series, scale="unit"))
    assert (line_of(absolute)["y"], limit_lines(absolute)) == ([2, 2], [])


@pytest.mark.parametrize("kind", ["spike", "reference", "in_house", "blank", "duplicates"])
@pytest.mark.parametrize("values", [[], [0], [0] * 6, [-1, 1e15, 1e-15, 0, 3, 3]])
def test_thin_or_odd_data_break_no_page(measurand, as_qa_manager, kind, values):
    series = build.series(measurand, kind)
    fields = {"spike_level": 1} if kind == "spike" else {}
    if values:
        pairs(series, zip(values, values[::-1], strict=True)) if kind == "duplicates" else build.enter(
            series, values, **fields
        )
        qc.enter_results(build.ACTOR, series, [qc.Entry(RunName(week(9)), "nd", None, True, **fields)])
    asked = [("series", "values"), ("series", "ewma"), ("series", "cusum"), ("series_print", "values")]
    assert {get(as_qa_manager, series, route, chart=chart).status_code for route, chart in asked} == {200}
    assert {get(as_qa_manager, series, route).status_code for route in ("series_review", "series_limits")} == {200}
    assert get(as_qa_manager, measurand.method, "heat_map").status_code == 200


def test_a_long_chart_thins_no_flagged_point_on_paper(series):
    limit(series)
    build.enter(series, np.random.default_rng(8).normal(100, 2, (50, 10)).round(2).tolist())
    drawn = svg(series_chart(series_views([series])[series.pk]))
    kinds = set(series.results.exclude(status="ok").values_list("status", flat=True))
    assert "<circle" not in drawn
    assert drawn.count('stroke-width="0"') == series.results.exclude(status="ok").count() + len(kinds)  # the legend


def test_a_review_finds_a_shift_and_offers_limits_from_the_new_period(series, as_qa_manager):
    old, new = [98, 100, 102, 99, 101] * 3, [104, 106, 108, 105, 107] * 3
    build.enter(series, old)
    limit(series, basis="statistical")
    build.enter(series, new, 15)
    response = get(as_qa_manager, series, "series_review")
    assert "The mean has risen. The spread has not changed" in pages.text(response)
    assert response.context["result"].p_mean == pytest.approx(stats.ttest_ind(old, new, equal_var=False).pvalue)
    offer = html.unescape(re.search(r'href="([^"]*/limits/\?[^"]*)"', response.content.decode())[1])
    initial = as_qa_manager.get(offer).context["form"].initial
    as_qa_manager.post(offer, {"basis": "statistical"} | initial)
    assert (series.limits.last().centre, series.limits.last().reason) == (106, "Review: the mean has changed.")

    overlapping = {"old_first": week(0), "old_last": week(20), "new_first": week(10), "new_last": week(30)}
    assert "has to start after" in pages.text(get(as_qa_manager, series, "series_review", **overlapping))


def test_a_review_of_duplicates_compares_their_repeatability(measurand, as_analyst):
    series = build.series(measurand, "duplicates")
    pairs(series, [(99.5, 100.5), (100.5, 99.5)] * 3 + [(98, 102), (102, 98)] * 3)
    response = get(as_analyst, series, "series_review")
    assert "The spread has grown" in pages.text(response)
    assert response.context["result"].f == pytest.approx(16)


def test_the_heat_map_counts_failures_beside_those_of_chance(measurand, as_analyst):
    steady, failing, bare = (build.series(build.measurand(name)) for name in ("Aldrin", "<b>Zineb", "Captan"))
    spikes = build.series(measurand, "spike")
    for series in (steady, failing):
        limit(series)
    limit(spikes, basis="fixed")
    recoveries = [70, 130, 100, 80, 120]
    build.enter(spikes, recoveries, spike_level=100)
    build.enter(steady, [100, 101, 99, 100, 101])
    build.enter(bare, [1, 2])
    results = build.enter(failing, [100, [99, 110], 100, 80, 99])
    qc.exclude_result(build.ACTOR, results[4], "Spilt.")

    response = get(as_analyst, measurand.method, "heat_map")
    found = response.context["map"]
    fixed_rate = 2 * stats.norm.sf(40 / statistics.stdev(recoveries))
    assert (found.failures, found.judged, found.unjudged, found.failed_runs) == (1, 15, 2, 1)
    assert found.expected == pytest.approx(10 * 0.004625 + 5 * fixed_rate, rel=1e-4)
    top = response.context["rows"][0][0]
    assert (top.series, [cell.status for cell in top.cells]) == (failing, ["ok", "excluded", "ok", "out", "ok"])
    page = response.content.decode()
    assert (f'href="{results[2].get_absolute_url()}"' in page, "<b>Zineb" in page) == (True, False)
    assert get(as_analyst, measurand.method, "heat_map", q="ALDRIN").context["map"].judged == 5
    assert get(as_analyst, measurand.method, "heat_map", last=week(0)).context["map"].failures == 0


@pytest.mark.parametrize("route", ["heat_map", "method_limits"])
def test_a_methods_pages_need_no_query_for_each_series(db, as_qa_manager, django_assert_max_num_queries, route):
    for number in range(15):
        series = build.series(build.measurand(f"Analyte {number}"))
        limit(series)
        build.enter(series, [100, 110])
    with django_assert_max_num_queries(12):
        assert "Analyte 14" in pages.text(get(as_qa_manager, build.method(), route))


@pytest.mark.django_db(transaction=True)
def test_limits_for_many_series_stream_their_progress_and_are_set_once(as_qa_manager, series):
    build.enter(series, [100, 104, 99, 107, 98, 101, 103, 96, 102, 100])
    bare = build.series(series.measurand, name="No results")

    def send(*chosen):
        sent = {"basis": "statistical", "valid_from": week(0), "reason": "Start", "series": [s.pk for s in chosen]}
        address = reverse("method_limits", args=[series.measurand.method_id])
        return list(map(json.loads, as_qa_manager.post(address, sent, headers={"Accept": STREAM}).streaming_content))

    assert "again" in send(series, bare)[-1]  # plainly, for the page that says which series stand in the way
    *told, last = send(series)
    shares = [line["share"] for line in told if line]
    assert len(shares) >= 3 and shares == sorted(shares)
    assert "The limits are set." in pages.text(as_qa_manager.get(last["go"], follow=True))
    assert "saved once, not twice" in pages.text(as_qa_manager.get(send(series)[-1]["go"], follow=True))
    assert ControlLimits.objects.count() == 1
