"""The chart of a budget's U over time."""

from datetime import date

from django.urls import reverse
from django.utils.translation import gettext as _

from uncertainty.attention.timeline import Point, Timeline
from uncertainty.charts.chart import GOOD, MAIN, MUTED, WARNING, Axis, Chart, Rule, Trace
from uncertainty.phrases import Phrase, as_date, figure

TICKS = 6


def over_time(line: Timeline, today: date) -> Chart | None:
    points = [*line.replayed, *line.recorded, *line.approved]
    if not points:
        return None
    days = [point.day.toordinal() for point in points]
    first, last = min(days), max(*days, today.toordinal())

    def places(of: list[Point]) -> tuple[list[float], list[float]]:
        return [point.day.toordinal() for point in of], [point.U for point in of]

    def hover(of: list[Point]) -> list[str]:
        return [f"{as_date(point.day)}: {figure(point.U)} {line.unit}" for point in of]

    traces = []
    if line.replayed:
        name = _("From the QC results up to that date")
        traces.append(
            Trace("line+markers", *places(line.replayed), name, MUTED, "circle-open", "dot", hover(line.replayed))
        )
    if line.recorded:
        traces.append(Trace("line+markers", *places(line.recorded), _("Live U"), MAIN, hover=hover(line.recorded)))
    if line.approved:
        starts, heights = places(line.approved)
        ends = [*starts[1:], last if line.in_force else starts[-1]]
        steps = [day for pair in zip(starts, ends, strict=True) for day in pair]
        traces.append(Trace("line", steps, [U for U in heights for _end in range(2)], colour=GOOD))
        traces.append(
            Trace(
                "markers",
                starts,
                heights,
                _("Approved"),
                GOOD,
                "diamond",
                hover=[
                    str(Phrase("Version {number}, {figures}", number=point.number, figures=text))
                    for point, text in zip(line.approved, hover(line.approved), strict=True)
                ],
                links=[reverse("version", args=[point.version_id]) for point in line.approved],
            )
        )
    target = line.budget.measurand.target_U_pct if line.unit == "%" and line.budget.U is None else None
    margin = max(1.0, (last - first) * 0.03)
    ticks = sorted({round(first + (last - first) * step / (TICKS - 1)) for step in range(TICKS)})
    return Chart(
        _("U over time"),
        Axis(ticks=[(day, as_date(date.fromordinal(day))) for day in ticks], limits=(first - margin, last + margin)),
        Axis(f"U ({line.unit})", limits=(0, 1.15 * max(target or 0, *(point.U for point in points)))),
        traces,
        rules=[Rule(target, _("Target U"), WARNING, "dash")] if target else [],
        height=280 if last > first else 180,
    )
