"""The histogram of a Monte Carlo run, with its intervals and the linear one above it."""

from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _

from uncertainty.charts.chart import GOOD, INK, WARNING, Axis, Chart, Trace
from uncertainty.phrases import Phrase

_BARS = "#7fb0c0"


def histogram(simulation: dict[str, Any], linear: list[float], unit: str) -> Chart | None:
    edges, counts = simulation["histogram"]["edges"], simulation["histogram"]["counts"]
    if len(set(edges)) < len(edges):
        return None
    shares = [100 * count / simulation["trials"] for count in counts]
    top, middles = max(shares), [(low + high) / 2 for low, high in pairwise(edges)]
    traces = [
        Trace("bars", middles, shares, colour=_BARS, bar_width=edges[1] - edges[0]),
        Trace("line+markers", linear, [1.28 * top] * 2, _("Linear"), WARNING, "diamond", "dash"),
        Trace("line+markers", simulation["symmetric"], [1.18 * top] * 2, _("Monte Carlo, symmetric"), INK),
        Trace(
            "line+markers", simulation["shortest"], [1.08 * top] * 2, _("Monte Carlo, shortest"), GOOD, "square", "dot"
        ),
    ]
    up = Axis(str(Phrase("Share of the trials (%)")), limits=(0, 1.36 * top))
    return Chart(_("Monte Carlo distribution, with the intervals"), Axis(unit), up, traces)
