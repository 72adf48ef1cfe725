"""The plots of precision and bias studies."""

from django.utils.translation import gettext as _

from uncertainty.charts.chart import GOOD, WARNING, Axis, Band, Chart, Rule, Trace, spaced_ticks
from uncertainty.charts.studies import Study
from uncertainty.phrases import Phrase, figure


def row_names(study: Study, count: int) -> list[str]:
    """The labels in the table's first column, or else the rows' numbers."""
    labels = [row[0] for row in study["table"]] or [None] * count
    return [label if isinstance(label, str) else str(number) for number, label in enumerate(labels, 1)]


def _mean(value: float) -> Rule:
    return Rule(value, f"{_('Mean')} {figure(value, 4)}", dash="dash")


def _values_by_group(study: Study, unit: str) -> list[Chart]:
    groups, result = study["inputs"]["groups"], study["result"]
    places = [place for place, group in enumerate(groups, 1) for _value in group]
    traces = [
        Trace("markers", places, [value for group in groups for value in group], _("Result")),
        Trace("markers", range(1, len(groups) + 1), result["group_means"], _("Group mean"), WARNING, "diamond"),
    ]
    across = Axis(_("Group"), spaced_ticks(row_names(study, len(groups)), 12))
    return [Chart(_("Values by group"), across, Axis(unit), traces, [_mean(result["mean"])])]


def _biases(study: Study, unit: str) -> list[Chart]:
    result = study["result"]
    trace = Trace("markers", range(1, result["n"] + 1), result["biases_pct"], error=result["u_refs_pct"])
    across = Axis(_("Round"), spaced_ticks(row_names(study, result["n"]), 8))
    title = _("Bias in each round, with the standard uncertainty of its assigned value")
    return [Chart(title, across, Axis(str(Phrase("Bias (%)"))), [trace], [Rule(0), _mean(result["mean_bias_pct"])])]


def _in_order(values: list[float]) -> tuple[Axis, Trace]:
    names = [str(number) for number in range(1, len(values) + 1)]
    return Axis(_("Result"), spaced_ticks(names, 20)), Trace("markers", range(1, len(values) + 1), values)


def _against_certificate(study: Study, unit: str) -> list[Chart]:
    given = study["inputs"]
    across, trace = _in_order(given.get("values") or [given["mean"]])
    certified, U = given["certified"], given["U_certified"]
    rules = [Rule(certified, _("Certified"), GOOD), _mean(study["result"]["mean"])]
    band = Band(certified - U, certified + U, GOOD)
    return [Chart(_("Results against the certified value ± U"), across, Axis(unit), [trace], rules, [band])]


def _recoveries(study: Study, unit: str) -> list[Chart]:
    across, trace = _in_order(study["inputs"]["recoveries_pct"])
    rules = [Rule(100, "100 %", GOOD), _mean(study["result"]["mean_recovery_pct"])]
    return [Chart(_("Recoveries"), across, Axis(str(Phrase("Recovery (%)"))), [trace], rules)]


PLOTS = {
    "precision": _values_by_group,
    "bias_from_comparisons": _biases,
    "bias_from_reference": _against_certificate,
    "bias_from_recovery": _recoveries,
}
