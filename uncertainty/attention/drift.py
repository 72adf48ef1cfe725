"""How far a live U lies from the approved one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from uncertainty.phrases import Phrase

Figures = dict[str, Any]
BEYOND_ANY_THRESHOLD = 1e300


@dataclass(frozen=True)
class Drift:
    change_pct: float
    """Of the approved U."""
    finding: Phrase


def drift_between(approved: Figures, live: Figures | None, levels: Sequence[float | None], unit: str) -> Drift | None:
    """Where U depends on the level, the drift is the larger of those at the two ends of the approved range."""
    if live is None:
        return Drift(BEYOND_ANY_THRESHOLD, Phrase("The live U can no longer be calculated."))
    level = None
    forms = {_form(approved), _form(live)}
    if forms == {"relative"}:
        old, new, shown_unit = approved["U_pct"], live["U_pct"], "%"
    else:
        old, new, shown_unit = approved["U"], live["U"], unit
        if forms != {"absolute"}:
            ends = [
                (then, now, end)
                for end in levels
                if end is not None and (then := expanded_at(approved, end)) and (now := expanded_at(live, end))
            ]
            old, new, level = max(ends, key=lambda end: abs(end[1] / end[0] - 1), default=(old, new, None))
    if not old or new is None:
        return None
    change = round(100 * (new / old - 1), 9)
    if change == 0:
        return None
    shown = {"new": new, "old": old, "unit": shown_unit, "size": abs(change)}
    if change > 0:
        finding = Phrase("The live U is {new} {unit}: {size} % above the approved {old} {unit}.", **shown)
    else:
        finding = Phrase("The live U is {new} {unit}: {size} % below the approved {old} {unit}.", **shown)
    if level is not None:
        finding = Phrase("At {level:typed} {unit}: {finding}", level=level, unit=unit, finding=finding)
    return Drift(change, finding)


def _form(figures: Figures) -> str:
    """An equation that is worked out for each sample is called mixed, and is compared at its typical inputs."""
    if figures["form"] == "mixed" and not (figures["absolute_part"] and figures["relative_part_pct"]):
        return "absolute" if figures["absolute_part"] else "relative"
    return figures["form"]


def expanded_at(figures: Figures, level: float) -> float:
    """With the k of the level that the budget is shown at."""
    return figures["k"] * math.hypot(figures["absolute_part"], figures["relative_part_pct"] * level / 100)
