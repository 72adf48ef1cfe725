"""The plots of precision studies."""

from django.utils.translation import gettext as _

from uncertainty.charts.chart import DANGER, GOOD, MAIN, WARNING, Axis, Band, Chart, Rule, Trace
from uncertainty.charts.studies import Study
from uncertainty.charts.studies.parts import in_order, mean_rule, row_axis, row_names, values_by_group
from uncertainty.phrases import Phrase, figure


def _mandel(study: Study, statistic: str, title: str, signs: tuple[int, ...]) -> list[Chart]:
    result = study["result"]
    scores = result[f"mandel_{statistic}"]
    if not scores or f"mandel_{statistic}_limit" not in result:
        return []
    straggler, outlier = result[f"mandel_{statistic}_limit"], result[f"mandel_{statistic}_outlier_limit"]
    rules = [Rule(0)]
    for sign in signs:
        rules += [Rule(sign * straggler, "5 %", WARNING, "dash"), Rule(sign * outlier, "1 %", DANGER)]
    hover = [f"{name}: {figure(score)}" for name, score in zip(row_names(study, len(scores)), scores, strict=True)]
    bars = Trace("bars", range(1, len(scores) + 1), scores, hover=hover)
    return [Chart(title, row_axis(study, len(scores), 6), Axis(statistic), [bars], rules, height=280)]


def _precision(study: Study, unit: str) -> list[Chart]:
    return [
        values_by_group(study, unit),
        *_mandel(study, "h", _("Mandel's h: each mean against the others"), (1, -1)),
        *_mandel(study, "k", _("Mandel's k: each spread against the others"), (1,)),
    ]


def _replicates(study: Study, unit: str) -> list[Chart]:
    result, values = study["result"], study["inputs"].get("values")
    ends = Trace("line", [result["s_lower"], result["s_upper"]], [1, 1], str(Phrase("95 % confidence interval")))
    rules = []
    if result["reference_sd"]:
        rules.append(Rule(result["reference_sd"], _("Reference"), GOOD, axis="x"))
    reach = 1.1 * max(result["s_upper"], result["reference_sd"] or 0) or 1
    spread = Chart(
        _("The standard deviation, and how well it is known"),
        Axis(f"s ({unit})" if unit else "s", limits=(0, reach)),
        Axis(ticks=[(1, "s")], limits=(0, 2)),
        [ends, Trace("markers", [result["s"]], [1], _("Found"), symbol="diamond")],
        rules,
        height=320 if values else 200,
    )
    if not values:
        return [spread]
    across, trace = in_order(values, row_names(study, len(values)))
    band = Band(result["mean"] - result["s"], result["mean"] + result["s"])
    title = _("Results, with their mean ± s")
    return [Chart(title, across, Axis(unit), [trace], [mean_rule(result["mean"])], [band]), spread]


def _duplicates(study: Study, unit: str) -> list[Chart]:
    result = study["result"]
    names = row_names(study, result["n"])

    def against_level(title: str, label: str, differences: list[float | None]) -> Chart:
        hover = [f"{name}: {figure(each)}" for name, each in zip(names, differences, strict=True)]
        means = result["means"]
        across = Axis(_with_unit(_("Mean of the pair"), unit), logarithmic=_spans_decades(means))
        return Chart(title, across, Axis(label), [Trace("markers", means, differences, hover=hover)], [Rule(0)])

    charts = [against_level(_("Differences against the level"), unit, result["differences"])]
    if result["n_relative"]:
        charts.append(against_level(_("Relative differences against the level"), "%", result["differences_pct"]))
    return charts


def _with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def _spans_decades(values: list[float]) -> bool:
    return min(values) > 0 and max(values) > 30 * min(values)


def _levels(study: Study, unit: str) -> list[Chart]:
    result = study["result"]
    means, names = result["means"], row_names(study, result["n_groups"])
    across = Axis(_with_unit(_("Level"), unit), logarithmic=_spans_decades(means))
    levels, fitted = zip(*result["curve"], strict=True)
    ends = [(mean, end) for mean, pair in zip(means, result["sd_intervals"], strict=True) for end in (*pair, None)]
    traces = [
        Trace("line", levels, fitted, "√(s₀² + (s₁x)²)", WARNING),
        Trace("line", [x for x, _y in ends], [y for _x, y in ends], str(Phrase("95 % confidence interval")), MAIN),
        Trace(
            "markers",
            means,
            result["sds"],
            _("Found"),
            hover=[f"{name}: s = {figure(s)}" for name, s in zip(names, result["sds"], strict=True)],
        ),
    ]
    upward = Axis(_with_unit("s", unit), logarithmic=across.logarithmic and min(result["sds"]) > 0)
    charts = [Chart(_("Standard deviation against the level"), across, upward, traces)]
    if result["cv_pooled_pct"] is not None:
        found = Trace("markers", means, result["cvs_pct"])
        pooled = Rule(result["cv_pooled_pct"], _("Pooled"), dash="dash")
        charts.append(Chart(_("CV against the level"), across, Axis("CV (%)"), [found], [Rule(0), pooled]))
    return charts


PLOTS = {"precision": _precision, "replicates": _replicates, "duplicates": _duplicates, "levels": _levels}
