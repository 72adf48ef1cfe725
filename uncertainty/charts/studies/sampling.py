"""The plots of the duplicate method, and the probability map."""

from django.utils.translation import gettext as _

from uncertainty.charts.chart import (
    DANGER,
    GOOD,
    MAIN,
    MUTED,
    WARNING,
    Axis,
    Chart,
    Rule,
    Symbol,
    Trace,
    shortened,
    spaced_ticks,
)
from uncertainty.charts.studies import Study
from uncertainty.phrases import Phrase, as_typed, figure
from uncertainty.procedures.sampling import CLASS_NAMES, MAP, METHODS, SAMPLING, method_in_use, target_names

MOST_LABELLED = 60
_MARKS: dict[str, tuple[str, Symbol]] = {
    "below": (MAIN, "triangle-down"),
    "possibly_below": ("#5b9db3", "diamond"),
    "possibly_above": ("#d08a2a", "square"),
    "above": ("#8c3d00", "triangle-up"),
}
"""Neither side is the good one: a site may need more of a nutrient, or less of a contaminant."""


def _shares(study: Study) -> list[Chart]:
    method = method_in_use(study["result"], study["choices"])
    shares = (study["result"][method] or {}).get("shares_pct")
    if not shares:
        return []
    places, names = [3, 2, 1], [_("Between targets"), _("Sampling"), _("Analysis")]
    traces = [
        Trace("row_bars", [share], [place], colour=colour, labels=[f"{figure(share)} %"])
        for share, place, colour in zip(shares, places, (MUTED, MAIN, GOOD), strict=True)
    ]
    title = str(Phrase("Shares of the total variance ({method})", method=METHODS[method]))
    across = Axis(str(Phrase("Share of the total variance (%)")), limits=(0, 110))
    return [Chart(title, across, Axis(ticks=list(zip(places, names, strict=True))), traces, height=190)]


def _values_by_target(study: Study, unit: str) -> Chart:
    targets, result, names = study["inputs"]["targets"], study["result"], target_names(study["inputs"])
    kinds: list[tuple[str, str, Symbol]] = [
        (_("Sample 1"), MAIN, "circle-open"),
        (_("Sample 2"), WARNING, "diamond"),
        (_("Further samples"), GOOD, "square"),
    ]
    points = [
        (min(s, 2), t + 1 + 0.4 * ((s + 0.5) / len(target) - 0.5), value, f"{names[t]}: {as_typed(value)} {unit}")
        for t, target in enumerate(targets)
        for s, sample in enumerate(target)
        for value in sample
    ]
    traces = []
    for index, (name, colour, symbol) in enumerate(kinds):
        if own := [point[1:] for point in points if point[0] == index]:
            places, values, hover = zip(*own, strict=True)
            traces.append(Trace("markers", places, values, name, colour, symbol, hover=hover))
    if flagged := sorted({each["target"] for each in result["outliers"]}):
        means = [result["target_means"][t] for t in flagged]
        traces.append(Trace("markers", [t + 1.35 for t in flagged], means, _("Has an outlying pair"), DANGER, "x"))
    mean = result["classical"]["mean"]
    rules = [Rule(mean, f"{_('Mean')} {figure(mean, 4)}", dash="dash")]
    return Chart(_("Values by target"), Axis(_("Target"), spaced_ticks(names, 12)), Axis(unit), traces, rules)


def _histogram(study: Study, unit: str) -> Chart:
    middles, counts = (study["result"]["histogram"][key] for key in ("middles", "counts"))
    bars = Trace("bars", middles, counts, bar_width=0.96 * (middles[1] - middles[0]))
    return Chart(_("Histogram of all results"), Axis(unit), Axis(_("Results")), [bars], height=240)


def _design(study: Study) -> Chart:
    """One target as a tree, in the shape that most targets have."""
    result = study["result"]
    shape = result["usual_design"]
    shown = [min(count, 4) for count in shape[:4]]
    starts = [sum(shown[:index]) + 0.4 * index for index in range(len(shown))]
    middles = [start + (count - 1) / 2 for start, count in zip(starts, shown, strict=True)]
    top = (middles[0] + middles[-1]) / 2
    leaves = [(s, a, start + a) for s, start in enumerate(starts) for a in range(shown[s])]
    # Each branch starts under its node's label.
    branches = [(top, 3, middle) for middle in middles] + [(middles[s], 2, x) for s, _a, x in leaves]
    lines = Trace(
        "line",
        [x for start, _y, end in branches for x in (start, start, end, end, None)],
        [y for _start, level, _end in branches for y in (level - 0.45, level - 0.65, level - 0.65, level - 1, None)],
        colour=MUTED,
    )
    samples = [_("Sample %(number)s") % {"number": s + 1} for s in range(len(shown))]
    analyses = [f"S{s + 1}A{a + 1}" for s, a, _x in leaves]
    nodes = [
        Trace("markers", [top], [3], colour=MUTED, symbol="square", size=16, labels=[_("Target")], hover=[_("Target")]),
        Trace("markers", middles, [2] * len(middles), symbol="square", size=16, labels=samples, hover=samples),
        Trace(
            "markers", [x for *_key, x in leaves], [1] * len(leaves), "", GOOD, size=14, labels=analyses, hover=analyses
        ),
    ]
    stages = [
        (3, _("Targets: %(count)s") % {"count": result["n_targets"]}),
        (2, _("Samples: %(count)s") % {"count": result["n_samples"]}),
        (1, _("Analyses: %(count)s") % {"count": result["n"]}),
    ]
    across = Axis(limits=(-1, leaves[-1][2] + 1), hidden=True)
    return Chart(_("The design"), across, Axis(ticks=stages, limits=(0.5, 3.2)), [lines, *nodes], height=270)


def _duplicates(study: Study, unit: str) -> list[Chart]:
    return [*_shares(study), _values_by_target(study, unit), _histogram(study, unit), _design(study)]


def _map(study: Study, unit: str) -> list[Chart]:
    result = study["result"]
    points, on_grid, is_small = result["points"], result["on_grid"], result["n"] <= MOST_LABELLED
    down = -1 if on_grid else 1
    traces = []
    for verdict, (colour, symbol) in _MARKS.items():
        if own := [point for point in points if point["verdict"] == verdict]:
            traces.append(
                Trace(
                    "markers",
                    [point["x"] for point in own],
                    [down * point["y"] for point in own],
                    f"{CLASS_NAMES[verdict]} ({figure(result['shares_pct'][verdict])} %)",
                    colour,
                    symbol,
                    size=20 if is_small else 10,
                    labels=[f"{shortened(p['name'], 10)}: {figure(p['value'])}" for p in own] if is_small else None,
                    hover=[f"{p['name']}\n{figure(p['value'], 4)} {unit}\n{CLASS_NAMES[verdict]}" for p in own],
                )
            )
    title = str(Phrase("Targets against {threshold:typed} {unit}", threshold=study["inputs"]["threshold"], unit=unit))
    if not on_grid:
        return [Chart(title, Axis(_("X (east)")), Axis(_("Y (north)")), traces, height=480, equal_scales=True)]
    columns, rows = max(point["x"] for point in points), points[-1]["y"]
    across = Axis(_("Column"), spaced_ticks([str(number + 1) for number in range(columns)], 20), (0.4, columns + 0.6))
    row_ticks = [(-at, name) for at, name in spaced_ticks([str(number + 1) for number in range(rows)], 20)]
    up = Axis(_("Row"), row_ticks, (-rows - 0.7, -0.5))
    return [Chart(title, across, up, traces, height=min(640, 130 + 70 * rows))]


PLOTS = {SAMPLING: _duplicates, MAP: _map}
