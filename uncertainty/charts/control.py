"""The control chart of a described series."""

from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext as _

from uncertainty.charts.chart import DANGER, MAIN, MUTED, WARNING, Axis, Chart, Dash, Rule, Symbol, Trace, spaced_ticks
from uncertainty.phrases import Phrase, as_date, figure

Row = dict[str, Any]


def quantity_label(series: dict[str, Any]) -> str:
    labels = {
        "recovery": Phrase("Recovery (%)"),
        "range": Phrase("Relative range (%)"),
        "value": Phrase("Result ({unit})", unit=series["unit"]),
    }
    return str(labels[series["quantity"]])


def _rules(series: dict[str, Any]) -> list[Rule]:
    is_range = series["quantity"] == "range"
    styles: dict[str, tuple[str, str, Dash]] = {
        "action_upper": (_("Action") if is_range else "+3s", DANGER, "dash"),
        "warning_upper": (_("Warning") if is_range else "+2s", WARNING, "dot"),
        "centre": (_("Mean"), MUTED, "solid"),
        "warning_lower": ("−2s", WARNING, "dot"),
        "action_lower": ("−3s", DANGER, "dash"),
    }
    lines = series["lines"] or {}
    return [
        Rule(lines[key], f"{name} {figure(lines[key], 4)}", colour, dash)
        for key, (name, colour, dash) in styles.items()
        if key in lines
    ]


def control_chart(series: dict[str, Any], link: Callable[[int], str] | None = None) -> Chart | None:
    """`series` is what `describe_series` gives. `link` gives a result's address from its id."""
    rows = [row for row in series["rows"] if row["plotted"] is not None]
    if not rows:
        return None

    def trace(wanted: Callable[[Row], bool], name: str, colour: str, symbol: Symbol) -> Trace:
        chosen = [(place, row) for place, row in enumerate(rows, 1) if wanted(row)]
        return Trace(
            "markers" if name else "line+markers",
            [place for place, _row in chosen],
            [row["plotted"] for _place, row in chosen],
            name,
            colour,
            symbol,
            hover=[
                "\n".join(filter(None, [as_date(row["date"]), row["batch"], row["text"], row["exclusion"]]))
                for _place, row in chosen
            ],
            links=[link(row["id"]) for _place, row in chosen] if link else None,
        )

    traces = [
        trace(lambda row: row["used"], "", MAIN, "circle"),
        trace(lambda row: bool(row["exclusion"]), _("Excluded"), MUTED, "x"),
        trace(lambda row: row["censored"] and not row["exclusion"], _("Below this limit"), DANGER, "triangle-down"),
    ]
    return Chart(
        _("Control chart of %(name)s") % {"name": series["name"]},
        Axis(_("Results in the order of their runs"), spaced_ticks([as_date(row["date"]) for row in rows])),
        Axis(quantity_label(series)),
        [each for each in traces if each.x],
        _rules(series),
    )
