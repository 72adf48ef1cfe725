"""The plots of calibration lines and standard additions."""

from django.utils.translation import gettext as _

from uncertainty.charts.chart import MUTED, WARNING, Axis, Chart, Rule, Trace
from uncertainty.charts.simulation import histogram
from uncertainty.charts.studies import Study
from uncertainty.phrases import Phrase


def _line(study: Study, points: str) -> list[Trace]:
    given, band = study["inputs"], study["result"]["band"]
    edges = ([*band["x"], None, *band["x"]], [*band["lower"], None, *band["upper"]])
    return [
        Trace("line", *edges, str(Phrase("95 % confidence band")), MUTED, dash="dash"),
        Trace("line", band["x"], band["y"], _("Fitted line")),
        Trace("markers", given["x"], given["y"], points),
    ]


def _residuals(study: Study, across: Axis) -> Chart:
    result, weighted = study["result"], study["inputs"].get("weights", "none") != "none"
    trace = Trace("markers", study["inputs"]["x"], result["weighted_residuals" if weighted else "residuals"])
    up = Axis(_("Weighted residual") if weighted else _("Residual"))
    return Chart(_("Residuals"), across, up, [trace], [Rule(0)])


def _calibration(study: Study, unit: str) -> list[Chart]:
    across, traces = Axis(_("Standard")), _line(study, _("Standards"))
    if found := study["result"]["predictions"]:
        values, responses, names = ([each[key] for each in found] for key in ("value", "response", "name"))
        traces.append(Trace("markers", values, responses, _("Samples"), WARNING, "diamond", hover=names))
    return [Chart(_("The line and its band"), across, Axis(_("Response")), traces), _residuals(study, across)]


def _standard_addition(study: Study, unit: str) -> list[Chart]:
    result, across = study["result"], Axis(str(Phrase("Added ({unit})", unit=unit)))
    content = Trace("markers", [-result["value"]], [0], _("The content, as a negative addition"), WARNING, "diamond")
    traces = [*_line(study, _("Responses")), content]
    line = Chart(_("The line and its band"), across, Axis(_("Response")), traces, [Rule(0), Rule(0, axis="x")])
    spread = histogram(result["monte_carlo"], result["interval"], unit)
    return [line, _residuals(study, across), *filter(None, [spread])]


PLOTS = {"calibration": _calibration, "standard_addition": _standard_addition}
