"""The plots of the spread between laboratories."""

from bisect import bisect_left

from django.utils.translation import gettext as _

from uncertainty.charts.chart import DANGER, MAIN, WARNING, Axis, Band, Chart, Rule, Trace
from uncertainty.charts.studies import Study
from uncertainty.charts.studies.parts import in_order
from uncertainty.phrases import Phrase, figure


def _ranked(study: Study, unit: str) -> list[Chart]:
    result, given = study["result"], study["inputs"]
    ordered = sorted(given["values"])
    across, trace = in_order(ordered)
    traces = [trace]
    rules = [
        Rule(
            result["robust_mean"], _("Robust mean %(value)s") % {"value": figure(result["robust_mean"], 4)}, dash="dash"
        )
    ]
    if "own_result" in given:
        own = given["own_result"]
        rank = bisect_left(ordered, own) + (1 if own in ordered else 0.5)
        traces.append(Trace("markers", [rank], [own], _("Your result"), WARNING, "diamond"))
    bands = [Band(*result["clip_interval"])] if result["clip_interval"] else []
    title = _("The results in order; those outside the band count as if on its edge")
    return [Chart(title, Axis(_("Rank"), across.ticks), Axis(unit), traces, rules, bands)]


def _horwitz(study: Study, unit: str) -> list[Chart]:
    result, given = study["result"], study["inputs"]
    levels, horwitz, thompson = (
        [each[name] for each in result["curve"]] for name in ("value", "rsd_pct", "thompson_rsd_pct")
    )
    traces = [
        Trace("line", levels, horwitz, "Horwitz"),
        Trace("line", levels, thompson, "Thompson", WARNING, dash="dash"),
        Trace("markers", [given["value"]], [result["rsd_pct"]], _("Predicted"), MAIN),
    ]
    if "observed_rsd_pct" in given:
        traces.append(Trace("markers", [given["value"]], [given["observed_rsd_pct"]], _("Observed"), DANGER, "diamond"))
    across, upward = Axis(given["unit"], logarithmic=True), Axis(str(Phrase("Reproducibility (%)")))
    return [Chart(_("Predicted reproducibility against the concentration"), across, upward, traces, [Rule(0)])]


PLOTS = {"consensus": _ranked, "horwitz": _horwitz}
