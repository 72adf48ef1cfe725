"""A method's recoveries against their RSDs, a point for each budget."""

from uncertainty.charts.chart import DANGER, MAIN, Axis, Chart, Rule, Symbol, Trace, shortened
from uncertainty.overview.rows import Row
from uncertainty.phrases import Phrase, figure

MOST_NAMED = 12


def _points(rows: list[Row], prefix: str, name: Phrase, colour: str, symbol: Symbol, named: int = 0) -> Trace:
    figures = str(Phrase("Recovery {recovery} %, RSD {rsd} %", recovery="{0}", rsd="{1}"))
    return Trace(
        "markers",
        [round(row.figures["recovery_pct"], 3) for row in rows],
        [round(row.figures["rsd_pct"], 3) for row in rows],
        str(name),
        colour,
        symbol,
        hover=[
            f"{row.analyte} · {row.matrix}\n"
            + figures.format(figure(row.figures["recovery_pct"]), figure(row.figures["rsd_pct"]))
            for row in rows
        ],
        links=[f"{row.pk}/" for row in rows],
        link_prefix=prefix,
        labels=[shortened(row.analyte, 22) * (index < named) for index, row in enumerate(rows)] if named else None,
    )


def recovery_against_rsd(rows: list[Row], link_prefix: str) -> Chart | None:
    """None where there are not two points to compare. A point's link is the prefix and its budget's id."""
    plotted = [row for row in rows if "recovery_pct" in row.figures and "rsd_pct" in row.figures]
    if len(plotted) < 2:
        return None
    traces = []
    if usual := [row for row in plotted if not row.distance]:
        traces.append(_points(usual, link_prefix, Phrase("Measurands"), MAIN, "circle"))
    if apart := sorted((row for row in plotted if row.distance), key=lambda row: -row.distance):
        traces.append(_points(apart, link_prefix, Phrase("Outliers"), DANGER, "diamond", MOST_NAMED))
    highest = max(row.figures["rsd_pct"] for row in plotted)
    return Chart(
        str(Phrase("Recovery against RSD")),
        Axis(str(Phrase("Mean recovery (%)"))),
        Axis(str(Phrase("RSD (%)")), limits=(0, 1.12 * highest or 1)),
        traces,
        [Rule(100, dash="dash", axis="x")],
        height=280,
    )
