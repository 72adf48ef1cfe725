"""The plots of studies that compare old results with new ones."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from uncertainty.charts.chart import DANGER, GOOD, MAIN, MUTED, WARNING, Axis, Band, Chart, Rule, Trace
from uncertainty.charts.studies import Study
from uncertainty.phrases import figure


def old_and_new_chart(old: Sequence[float], new: Sequence[float], means: Sequence[float], label: str) -> Chart:
    first, last = len(old) + 1, len(old) + len(new)
    traces = [
        Trace("markers", range(1, first), old, _("Old"), MUTED, "circle-open"),
        Trace("markers", range(first, last + 1), new, _("New")),
        Trace(
            "line",
            [1, first - 1, None, first, last],
            [means[0], means[0], None, means[1], means[1]],
            _("Mean"),
            WARNING,
        ),
    ]
    across = Axis(ticks=[(first / 2, _("Old")), ((first + last) / 2, _("New"))])
    return Chart(_("Old and new results"), across, Axis(label), traces, [Rule(first - 0.5, dash="dot", axis="x")])


def _results(study: Study, unit: str) -> list[Chart]:
    given, result = study["inputs"], study["result"]
    return [old_and_new_chart(given["old"], given["new"], [result["old"]["mean"], result["new"]["mean"]], unit)]


def _interval(study: Study, unit: str) -> list[Chart]:
    result = study["result"]
    margin, ends = result["margin"], [result["ci_lower"], result["ci_upper"]]
    colour = MAIN if result["equivalent"] else DANGER
    traces = [
        Trace("line", ends, [0, 0], _("Confidence interval"), colour),
        *(Trace("line", [end, end], [-0.2, 0.2], colour=colour) for end in ends),
        Trace("markers", [result["difference"]], [0], _("Difference"), colour, "diamond"),
    ]
    rules = [
        Rule(0, axis="x"),
        *(Rule(edge, _("Margin %(value)s") % {"value": figure(edge)}, GOOD, "dash", "x") for edge in (-margin, margin)),
    ]
    reach = 1.3 * max(margin, *map(abs, ends))
    across = Axis(f"{_('New less old')} ({unit})", limits=(-reach, reach))
    band = Band(-margin, margin, GOOD, "x")
    title = _("The interval of the difference against the margin")
    interval = Chart(title, across, Axis(ticks=[], limits=(-1, 1)), traces, rules, [band], height=210)
    return [interval, *_results(study, unit)]


PLOTS = {"equivalence": _interval, "compare_periods": _results}
