"""Limits for tests, and reading a page's chart."""

import json
import re
from datetime import timedelta

from tests import build
from uncertainty.actions import qc
from uncertainty.actions.limits import set_limits
from uncertainty.control.entries import RunName
from uncertainty.control.proposal import Wanted
from uncertainty.models import ControlLot


def week(number):
    return build.FIRST_DAY + timedelta(weeks=number)


def limit(series, first=0, basis="target", **fields):
    """Limits from that week on; with nothing more said, 100 ± 2."""
    fields = ({"centre": 100, "s": 2} if basis == "target" else {}) | fields
    return set_limits(build.APPROVER, [series], Wanted(week(first), basis, **fields), "For the test.")[0]


def censored(series, number, **fields):
    return qc.enter_results(build.ACTOR, series, [qc.Entry(RunName(week(number)), "<0.01", 0.01, True, **fields)])[0]


def pairs(series, values, first=0):
    for number, pair in enumerate(values, first):
        build.enter(series, [list(pair)], number, pair=0)


def lot(series, code, reference=None):
    return qc.save_lot(build.ACTOR, ControlLot(series=series, code=code, reference_value=reference, reference_U=0))


def stored(series, field="status"):
    return list(series.results.order_by("run__date", "run__order", "pk").values_list(field, flat=True))


def figure_on(response):
    return json.loads(re.search(r'<figure class="chart".*?<script[^>]*>(.*?)</script>', response.content.decode())[1])


def marked(figure):
    """By name, the shape and the heights of the points that stand out."""
    return {each["name"]: (each["marker"]["symbol"], each["y"]) for each in figure["data"] if each["mode"] == "markers"}


def line_of(figure):
    return next(each for each in figure["data"] if each["mode"] == "lines+markers")


def limit_lines(figure):
    return [each["y"] for each in figure["data"] if each["mode"] == "lines"]
