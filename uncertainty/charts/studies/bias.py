"""The plots of bias studies."""

from django.utils.translation import gettext as _

from uncertainty.charts.chart import GOOD, Axis, Band, Chart, Rule, Trace, spaced_ticks
from uncertainty.charts.studies import Study
from uncertainty.charts.studies.parts import in_order, mean_rule, row_names
from uncertainty.phrases import Phrase


def _biases(study: Study, unit: str) -> list[Chart]:
    result = study["result"]
    trace = Trace("markers", range(1, result["n"] + 1), result["biases_pct"], error=result["u_refs_pct"])
    across = Axis(_("Round"), spaced_ticks(row_names(study, result["n"]), 8))
    title = _("Bias in each round, with the standard uncertainty of its assigned value")
    return [Chart(title, across, Axis(str(Phrase("Bias (%)"))), [trace], [Rule(0), mean_rule(result["mean_bias_pct"])])]


def _against_certificate(study: Study, unit: str) -> list[Chart]:
    given = study["inputs"]
    across, trace = in_order(given.get("values") or [given["mean"]])
    certified, U = given["certified"], given["U_certified"]
    rules = [Rule(certified, _("Certified"), GOOD), mean_rule(study["result"]["mean"])]
    band = Band(certified - U, certified + U, GOOD)
    return [Chart(_("Results against the certified value ± U"), across, Axis(unit), [trace], rules, [band])]


def _recoveries(study: Study, unit: str) -> list[Chart]:
    across, trace = in_order(study["inputs"]["recoveries_pct"])
    rules = [Rule(100, "100 %", GOOD), mean_rule(study["result"]["mean_recovery_pct"])]
    return [Chart(_("Recoveries"), across, Axis(str(Phrase("Recovery (%)"))), [trace], rules)]


PLOTS = {
    "bias_from_comparisons": _biases,
    "bias_from_reference": _against_certificate,
    "bias_from_recovery": _recoveries,
}
