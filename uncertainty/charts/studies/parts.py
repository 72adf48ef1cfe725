"""What the plots of several studies share."""

from django.utils.translation import gettext as _

from uncertainty.charts.chart import DANGER, WARNING, Axis, Chart, Rule, Trace, shortened, spaced_ticks
from uncertainty.charts.studies import Study
from uncertainty.phrases import Phrase, as_typed, figure


def row_names(study: Study, count: int) -> list[str]:
    """The labels of the rows that count, or else their numbers."""
    labels = study.get("labels") or []
    return labels if len(labels) == count else [str(number) for number in range(1, count + 1)]


def row_axis(study: Study, count: int, most: int = 12) -> Axis:
    """Long names take more room, so fewer of them are shown. Of "Day 1", "Day 2"…, the numbers are enough."""
    names, title = row_names(study, count), str(Phrase.from_json(study["columns"][0]))
    stems = {name.rstrip("0123456789") for name in names}
    if len(stems) == 1 and (stem := stems.pop()).strip() and stem not in names:
        names, title = [name.removeprefix(stem) for name in names], shortened(stem.strip())
    fitting = max(2, most * 8 // max(3, min(18, max(map(len, names))) + 1))
    return Axis(title, spaced_ticks(names, fitting))


def mean_rule(value: float) -> Rule:
    return Rule(value, f"{_('Mean')} {figure(value, 4)}", dash="dash")


def in_order(values: list[float], names: list[str] | None = None) -> tuple[Axis, Trace]:
    names = names or [str(number) for number in range(1, len(values) + 1)]
    hover = [f"{name}: {as_typed(value)}" for name, value in zip(names, values, strict=True)]
    return Axis(_("Results in their order"), spaced_ticks(names, 20)), Trace(
        "markers", range(1, len(values) + 1), values, hover=hover
    )


def values_by_group(study: Study, unit: str) -> Chart:
    groups, result = study["inputs"]["groups"], study["result"]
    names, means = row_names(study, len(groups)), result["group_means"]
    places = [place for place, group in enumerate(groups, 1) for _value in group]
    values = [value for group in groups for value in group]
    hover = [f"{names[place - 1]}: {as_typed(value)}" for place, value in zip(places, values, strict=True)]
    traces = [Trace("markers", places, values, _("Result"), hover=hover)]
    if len(values) > len(groups):
        hover = [f"{name}: {figure(mean, 4)}" for name, mean in zip(names, means, strict=True)]
        traces.append(Trace("markers", range(1, len(groups) + 1), means, _("Mean"), WARNING, "diamond", hover=hover))
    if flagged := sorted({flag["row"] for flag in result.get("flags", [])}):
        at = [row + 1 for row in flagged], [means[row] for row in flagged]
        traces.append(Trace("markers", *at, _("Flagged"), DANGER, "x", hover=[names[row] for row in flagged]))
    return Chart(_("Values by group"), row_axis(study, len(groups)), Axis(unit), traces, [mean_rule(result["mean"])])
