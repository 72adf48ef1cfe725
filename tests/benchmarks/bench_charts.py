"""A control chart of 10,000 points in Chromium, beside a bare Plotly page with the same points."""

import json
import statistics
import sys
import threading
from contextlib import contextmanager
from datetime import timedelta

import numpy as np
from django.templatetags.static import static
from playwright.sync_api import sync_playwright
from waitress import create_server

from mu_site.wsgi import application
from tests import build
from tests.benchmarks import Figure, scaled
from tests.browser import steps
from tests.browser.conftest import QUIET, chromium_path
from uncertainty.actions import qc
from uncertainty.actions.limits import set_limits
from uncertainty.control.entries import RunName
from uncertainty.control.proposal import Wanted
from uncertainty.models import Laboratory, QCSeries, Role

POINTS, ROUNDS, RUNS_A_DAY, LEVEL = 10_000, 5, 4, 0.05
BARE = """<!doctype html><link rel="icon" href="data:,">
<figure class="chart"><div id="plot"></div></figure><script src="{plotly}"></script><script>
Plotly.newPlot("plot", {data}, {{height: 380}}).then(() => (plot.parentNode.dataset.state = "drawn"));
</script>"""
# From the start of the navigation, so the server's time counts, to the frame after the chart is drawn.
STOPWATCH = """window.ready = new Promise((resolve) => new MutationObserver((changes) => {
    if (changes.some((change) => change.target.dataset.state === "drawn"))
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
}).observe(document, {subtree: true, attributeFilter: ["data-state"]}));"""
FLAGGED_MARKERS = """() => [...document.querySelectorAll(".scatterlayer .trace")]
    .filter((trace) => trace.__data__[0].trace.mode === "markers")
    .reduce((count, trace) => count + trace.querySelectorAll(".point").length, 0)"""


def _series(count):
    """A run for each point, which is the slowest way to hold them."""
    series = build.series(build.measurand(), QCSeries.Kind.SPIKE, "Spike", spike_u_pct=1)
    first = Laboratory.current().today() - timedelta(days=count // RUNS_A_DAY + 10)
    values = np.random.default_rng(1).normal(0.95 * LEVEL, 0.08 * LEVEL, count).round(5).tolist()
    runs = [RunName(first + timedelta(days=n // RUNS_A_DAY), f"B{n}", "LC 1", f"Analyst {n % 3}") for n in range(count)]
    entries = [qc.Entry(run, str(value), value, spike_level=LEVEL) for run, value in zip(runs, values, strict=True)]
    qc.enter_results(build.ACTOR, series, entries)
    return series, first, [round(100 * value / LEVEL, 3) for value in values]


@contextmanager
def _serving(bare):
    def both(environ, start_response):
        if environ["PATH_INFO"] != "/bare/":
            return application(environ, start_response)
        start_response("200 OK", [("Content-Type", "text/html")])
        return [bare.encode()]

    server = create_server(both, host="127.0.0.1", port=0)
    threading.Thread(target=server.run, daemon=True).start()
    yield f"http://localhost:{server.effective_port}"


def _measure(address, user, path):
    """The median seconds of the two pages, which take turns, and the flagged points that have a marker."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=QUIET)
        page = browser.new_context(base_url=address, viewport={"width": 1280, "height": 900}).new_page()
        steps.sign_in(page, user)
        page.add_init_script(STOPWATCH)
        seconds = {"/bare/": [], path: []}
        for _ in range(ROUNDS):
            for each, taken in seconds.items():
                page.goto("about:blank")
                page.goto(each, wait_until="commit")
                taken.append(page.evaluate("window.ready") / 1000)
        markers = page.evaluate(FLAGGED_MARKERS)
        browser.close()
    return statistics.median(seconds[path]), statistics.median(seconds["/bare/"]), markers


def run(scale):
    if not chromium_path():
        print("Chromium was not found, so charts are not measured.", file=sys.stderr)
        return
    user, count = build.account(Role.ANALYST), scaled(POINTS, scale, least=50)
    series, first, recoveries = _series(count)
    data = json.dumps([{"x": list(range(count)), "y": recoveries, "mode": "lines+markers"}])
    bare = BARE.format(plotly=static("vendor/plotly/plotly-cartesian.min.js"), data=data)
    with _serving(bare) as address:
        for state in ("provisional limits", "limits set"):
            if state == "limits set":
                set_limits(build.APPROVER, [series], Wanted(first), "From all the results.")
            ours, theirs, markers = _measure(address, user, series.get_absolute_url())
            job = f"A chart of {count:,} points, {state}"
            yield Figure(job, ours, baseline=theirs, baseline_name="a bare Plotly page", most_times=2)
    flagged = series.results.exclude(status="ok").count()
    yield Figure(f"Of {flagged} flagged points, those with no marker", abs(flagged - markers), "points", most=0)
