"""A budget's charts: its contributions, U against the level, and its ζ scores."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from uncertainty.budgeting.content import Content
from uncertainty.charts.chart import DANGER, GOOD, MUTED, WARNING, Axis, Chart, Rule, Trace, shortened, spaced_ticks
from uncertainty.phrases import Phrase, figure


def contributions(content: Content) -> Chart | None:
    shared = [each for each in content["components"] if each.get("share_pct") is not None]
    if len(shared) < 2:
        return None
    shared.sort(key=lambda each: each["share_pct"])
    shares, rows = [each["share_pct"] for each in shared], list(range(len(shared)))
    names = [shortened(str(Phrase.from_json(each["name"]))) for each in shared]
    return Chart(
        _("Contributions to the uncertainty"),
        Axis(str(Phrase("Share of the variance (%)")), limits=(0, max(100, *shares) * 1.12)),
        Axis(ticks=list(zip(rows, names, strict=True)), limits=(-0.6, len(rows) - 0.4)),
        [Trace("row_bars", shares, rows, labels=[f"{figure(share)} %" for share in shares])],
        height=100 + 38 * len(rows),
    )


def against_level(
    content: Content, profile: Content | None, limits: list[Content], others: Sequence[Content] = ()
) -> Chart | None:
    """In per cent on a logarithmic axis; or in the unit, where a range reaches down to zero.

    A budget that gives a factor has none: its U in per cent is that of ln x, and no ± of a result.
    """
    if not profile or content["result"].get("factor"):
        return None
    unit, target = content["measurand"]["unit"], content["measurand"]["target_U_pct"]
    points = [point for each in (profile, *others) for point in each["curve"]]
    levels = [point[0] for point in points]
    relative = min(levels) > 0
    column = 2 if relative else 1

    def line(of: Content, name: str, **style: Any) -> Trace:
        return Trace(
            "line", [point[0] for point in of["curve"]], [point[column] for point in of["curve"]], name, **style
        )

    traces = [line(profile, _("This budget") if others else "")]
    traces += [
        line(each, "" if index else _("Other budgets"), colour=MUTED, dash="dash") for index, each in enumerate(others)
    ]
    marked = [each for each in limits if each["level"] > 0 or not relative]
    rules = [Rule(each["level"], str(Phrase.from_json(each["label"])), WARNING, "dot", "x") for each in marked]
    top = max(point[column] for point in points)
    if target and relative:
        rules.append(Rule(target, _("Target U"), GOOD, "dash"))
        top = max(top, target)
    return Chart(
        _("U against the level"),
        Axis(str(Phrase("Result ({unit})", unit=unit)), logarithmic=relative and max(levels) > 10 * min(levels)),
        Axis(str(Phrase("U (%)")) if relative else f"U ({unit})", limits=(0, 1.15 * top)),
        traces,
        rules,
        height=270,
    )


def scores_chart(outside: Content | None) -> Chart | None:
    scored = [each for each in (outside or {}).get("scores", ()) if each["zeta"] is not None]
    if len(scored) < 3:  # the table says it all
        return None
    zetas, names = [each["zeta"] for each in scored], [each["name"] for each in scored]
    reach = max(3.5, 1.1 * max(map(abs, zetas)))
    return Chart(
        _("ζ scores of the proficiency rounds"),
        Axis(ticks=spaced_ticks(names, 4), limits=(0.4, len(scored) + 0.6)),
        Axis("ζ", limits=(-reach, reach)),
        [
            Trace(
                "bars",
                list(range(1, len(scored) + 1)),
                zetas,
                hover=[f"{name}: {figure(zeta)}" for name, zeta in zip(names, zetas, strict=True)],
            )
        ],
        [
            *(Rule(side * 2, colour=WARNING, dash="dash") for side in (-1, 1)),
            *(Rule(side * 3, colour=DANGER) for side in (-1, 1)),
        ],
        height=250,
    )
