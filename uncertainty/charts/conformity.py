"""A result and its interval against the limits and their guard bands."""

from typing import Any

from django.utils.translation import gettext as _

from uncertainty.charts.chart import DANGER, WARNING, Axis, Band, Chart, Trace
from uncertainty.phrases import Phrase


def conformity_chart(outcome: dict[str, Any], decided: dict[str, Any], height: int = 230) -> Chart | None:
    """None for a result with no interval, such as one below the LOQ."""
    if "interval" not in decided:
        return None
    (low, high), specification = decided["interval"], decided["specification"]
    limits, edges, bands = [], [], []
    for side in ("lower", "upper"):
        if (limit := specification[f"{side}_limit"]) is not None:
            guarded = {decided[f"acceptance_{side}"], decided[f"rejection_{side}"]} - {None, limit}
            limits.append(limit)
            edges += sorted(guarded)
            bands += [Band(min(limit, *guarded), max(limit, *guarded), WARNING, "x")] if guarded else []
    interval = Phrase("Result ± 50 % (default)") if specification["uses_default"] else _("Result and its interval")
    caps: list[float | None] = [0.38, 0.62, None, 0.5, 0.5, None, 0.38, 0.62]
    traces = [
        Trace("line", [low, low, None, low, high, None, high, high], caps),
        Trace("markers", [outcome["value"]], [0.5], str(interval), symbol="diamond", hover=[outcome["statement"]]),
        Trace("line", *_uprights(limits), _("Limit"), DANGER),
    ]
    if edges:
        traces.append(Trace("line", *_uprights(edges), _("Edge of the guard band"), WARNING, dash="dash"))
    shown = [low, high, *limits, *edges]
    margin = (max(shown) - min(shown)) / 12
    title = Phrase(
        "{analyte}, {statement}, against {limits}: {decision}. Probability of conformity: {probability}.",
        analyte=outcome["analyte"],
        statement=outcome["statement"],
        limits=decided["limits"],
        decision=decided["label"],
        probability=decided["probability"],
    )
    return Chart(
        str(title),
        Axis(outcome["unit"], limits=(min(shown) - margin, max(shown) + margin)),
        Axis(ticks=[], limits=(0, 1)),
        traces,
        bands=bands,
        height=height,
    )


def _uprights(levels: list[float]) -> tuple[list[float | None], list[float | None]]:
    return [x for level in levels for x in (level, level, None)], [y for _level in levels for y in (0, 1, None)]
