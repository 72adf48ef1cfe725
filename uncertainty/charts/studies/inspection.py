"""The chance that an inspection plan accepts a lot."""

from itertools import cycle

from django.utils.translation import gettext as _

from uncertainty.charts.chart import DANGER, GOOD, INK, MAIN, MUTED, WARNING, Axis, Chart, Dash, Rule, Trace
from uncertainty.charts.studies import Study
from uncertainty.metrology.inspection import CONSUMER_RISK_PCT
from uncertainty.phrases import Phrase

_STYLES: list[tuple[str, Dash]] = [(MUTED, "dot"), (DANGER, "dash"), (MAIN, "solid"), (WARNING, "dot"), (GOOD, "dash")]


def _chance() -> Axis:
    return Axis(str(Phrase("Chance of acceptance (%)")), limits=(-2, 102))


def _lot(study: Study, unit: str) -> list[Chart]:
    result, traces = study["result"], []
    for curve, (colour, dash) in zip(result["curves"], _STYLES, strict=False):
        is_exact = curve["plan"] == "exact"
        name = Phrase("n = {n}, exact measurement", n=curve["n"]) if is_exact else Phrase("n = {n}", n=curve["n"])
        traces.append(Trace("line", result["lots"], curve["acceptance_pct"], str(name), colour, dash=dash))
    if study["inputs"].get("k"):
        across = Phrase("Nonconforming items in the lot (%)")
    else:
        across = Phrase("The lot's true mean, past the plan's acceptance value ({unit})", unit=unit)
    return [Chart(_("Chance that the lot is accepted"), Axis(str(across)), _chance(), traces, height=380)]


def _bulk(study: Study, unit: str) -> list[Chart]:
    result, given = study["result"], study["inputs"]
    styles = cycle([*(style for style in _STYLES if style[1] != "solid"), (INK, "dash"), (MAIN, "dot")])
    traces = []
    for choice in result["choices"]:
        colour, dash = _STYLES[2] if choice["measurements"] == given["measurements"] else next(styles)
        name = f"nM = {choice['measurements']}"
        traces.append(Trace("line", result["lots"], choice["acceptance_pct"], name, colour, dash=dash))
    rules = [
        Rule(0, _("To be accepted"), axis="x"),
        Rule(given["discrimination"], _("To be rejected"), axis="x"),
        Rule(CONSUMER_RISK_PCT, f"{CONSUMER_RISK_PCT} %", dash="dash"),
    ]
    across = Axis(str(Phrase("The lot's true mean, past the level to be accepted ({unit})", unit=unit)))
    return [Chart(_("Chance that the lot is accepted"), across, _chance(), traces, rules, height=380)]


PLOTS = {"lot_sample_size": _lot, "bulk_plan": _bulk}
