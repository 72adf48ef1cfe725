"""The plots of the spread between laboratories."""

from django.utils.translation import gettext as _

from uncertainty.charts.chart import DANGER, GOOD, MAIN, WARNING, Axis, Band, Chart, Rule, Trace
from uncertainty.charts.studies import Study
from uncertainty.charts.studies.parts import in_order
from uncertainty.phrases import Phrase, figure


def _ranked(study: Study, unit: str) -> list[Chart]:
    result, given = study["result"], study["inputs"]
    across, trace = in_order(sorted(given["values"]))
    rules = [Rule(result["robust_mean"], f"{_('Robust mean')} {figure(result['robust_mean'], 4)}", dash="dash")]
    if "own_result" in given:
        rules.append(Rule(given["own_result"], _("Your result"), GOOD))
    bands = [Band(*result["clip_interval"])] if result["clip_interval"] else []
    title = _("The results in order; those outside the band count as if on its edge")
    return [Chart(title, Axis(_("Rank"), across.ticks), Axis(unit), [trace], rules, bands)]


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
