"""All that a series' page, or its print, shows for one selection of its results."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

from uncertainty.control.points import Track
from uncertainty.control.shown import Dot, Drift, Selection, dots_of, drift_of
from uncertainty.control.wording import limits_text, origin_text
from uncertainty.metrology.control_rules import OUT
from uncertainty.metrology.numbers import mean_and_s
from uncertainty.models import ChartNote, ControlLimits

VALUES, DRIFT_KINDS = "values", ("ewma", "cusum")


@dataclass
class SeriesView:
    track: Track
    all_notes: list[ChartNote]
    selection: Selection = field(default_factory=Selection)
    kind: str = VALUES

    @cached_property
    def all_dots(self) -> list[Dot]:
        return dots_of(self.track)

    @cached_property
    def dots(self) -> list[Dot]:
        return self.selection.of(self.all_dots)

    @cached_property
    def notes(self) -> list[ChartNote]:
        first, last = self.selection.first or date.min, self.selection.last or date.max
        notes = [note for note in self.all_notes if first <= note.date <= last and not note.retired]
        return sorted(notes, key=lambda note: (note.date, note.pk))

    @cached_property
    def drift(self) -> dict[Dot, Drift]:
        return drift_of(self.all_dots, self.kind, self.track.quantity) if self.kind in DRIFT_KINDS else {}

    @cached_property
    def newest(self) -> Dot | None:
        """The newest result that is judged and not excluded, whatever the selection."""
        return next((dot for dot in reversed(self.all_dots) if dot.status and not dot.point.exclusion), None)

    @cached_property
    def summary(self) -> dict[str, Any]:
        used = {dot: dot.value for dot in self.dots if dot.counts and dot.value is not None}
        # A spread across lots with means of their own would be the difference between the lots.
        by_lot = self.track.depends_on_lot(self.track.quantity) and len({dot.point.lot_id for dot in used}) > 1
        lot_id = next(reversed(used)).point.lot_id if by_lot else None
        values = [value for dot, value in used.items() if not by_lot or dot.point.lot_id == lot_id]
        mean, s = mean_and_s(values) if len(values) > 1 else (None, None)
        kept = [dot for dot in self.dots if not dot.point.exclusion]
        judged = Counter(dot.status for dot in kept if not dot.is_provisional)
        return {
            "n": len(used),
            "lot": self.track.lots[lot_id].code if lot_id else "",
            "mean": mean,
            "s": s,
            "out": judged[OUT],
            "excluded": len(self.dots) - len(kept),
            "censored": sum(dot.point.censored for dot in kept),
            "provisional": sum(dot.is_provisional for dot in self.dots),
            "other_scale": sum(1 for dot in self.dots if dot.limits and not dot.lines),
            "signals": sum(self.drift[dot].signals for dot in self.dots if dot in self.drift),
        }

    def limits_rows(self, used_only: bool = False) -> list[tuple[ControlLimits, str, str]]:
        """Newest first, each with its figures and its origin in words."""
        used, unit = {dot.point.limits_id for dot in self.dots}, self.track.series.measurand.unit
        return [
            (limits, limits_text(limits, unit), origin_text(limits))
            for limits in reversed(self.track.limits)
            if limits.pk in used or not used_only
        ]
