"""The plots of studies of differences within a laboratory sample."""

from dataclasses import replace

from django.utils.translation import gettext as _

from uncertainty.charts.chart import GOOD, MUTED, WARNING, Axis, Band, Chart, Rule, Trace
from uncertainty.charts.studies import Study
from uncertainty.charts.studies.parts import values_by_group
from uncertainty.phrases import figure


def _homogeneity(study: Study, unit: str) -> list[Chart]:
    mean, limit = study["result"]["mean"], study["result"]["limit"]
    title = _("Values by subsample, with the mean ± the allowed standard deviation")
    return [replace(values_by_group(study, unit), title=title, bands=[Band(mean - limit, mean + limit, GOOD)])]


def _screening(study: Study, unit: str) -> list[Chart]:
    s_r, result = study["inputs"]["s_r"], study["result"]
    limits = [result["expected_limit"], result["horwitz_sd"]]
    traces = [
        Trace("row_bars", [s_r], [3], labels=[figure(s_r)]),
        Trace("row_bars", limits, [2, 1], colour=MUTED, labels=[figure(each) for each in limits]),
    ]
    names = Axis(ticks=[(3, _("Your repeatability")), (2, _("Three times the expected")), (1, _("Horwitz"))])
    across = Axis(unit, limits=(0, 1.15 * max(s_r, *limits)))
    rule = Rule(s_r, dash="dash", axis="x")
    return [Chart(_("The repeatability against its two limits"), across, names, traces, [rule], height=200)]


def _portions(study: Study, unit: str) -> list[Chart]:
    original, enlarged = study["inputs"]["original"], study["inputs"]["enlarged"]
    start = len(original) + 3
    traces = [
        Trace("markers", range(1, len(original) + 1), original, _("Usual portion")),
        Trace("markers", range(start, start + len(enlarged)), enlarged, _("Enlarged portion"), WARNING, "diamond"),
    ]
    ticks = [((len(original) + 1) / 2, _("Usual portion")), (start + (len(enlarged) - 1) / 2, _("Enlarged portion"))]
    return [Chart(_("Results with each test portion"), Axis(ticks=ticks), Axis(unit), traces)]


PLOTS = {"homogeneity": _homogeneity, "fundamental_screening": _screening, "fundamental_variability": _portions}
