"""How single results stand against their limits, in figures and in words."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date

from uncertainty.control.judgement import Verdict, limits_of, provisional, verdicts
from uncertainty.control.points import RANGES, Point, Quantity, Track, load_tracks
from uncertainty.control.wording import STATUSES, TONES, rules_text, unit_of
from uncertainty.metrology.control_rules import OK, Broken, Limits, status_of
from uncertainty.models import ControlLimits, QCResult, QCSeries
from uncertainty.phrases import Phrase, figure


@dataclass(frozen=True)
class Standing:
    series: QCSeries
    point: Point
    quantity: str
    plotted: float | None
    limits: Limits | None
    record: ControlLimits | None
    """None where the limits are provisional, or missing."""
    status: str
    broken: Broken

    @property
    def is_provisional(self) -> bool:
        return self.limits is not None and self.record is None

    @property
    def tone(self) -> str:
        if self.is_provisional:
            return "idle" if self.status == OK else "warning"
        return TONES[self.status]

    @property
    def label(self) -> Phrase:
        if self.is_provisional:
            return Phrase("{status} (provisional)", status=STATUSES[self.status])
        return STATUSES[self.status]

    @property
    def reason(self) -> str:
        """The rules that it broke, or why it is not judged."""
        if self.status:
            return rules_text(self.broken)
        if self.point.censored:
            return str(Phrase("below a limit, which is normal here"))
        if self.plotted is None and self.quantity in RANGES:
            return str(Phrase("a pair is judged on its second result, if both are quantified"))
        return str(Phrase("no limits yet"))

    @property
    def unit(self) -> str:
        return unit_of(self.quantity, self.series.measurand.unit)

    @property
    def derived(self) -> str:
        """Its recovery or its range, where that is what is judged."""
        if self.plotted is None or self.quantity == Quantity.VALUE or self.point.censored:
            return ""
        return f"{Quantity(self.quantity).label} {figure(self.plotted, 4)} {self.unit}"

    @property
    def lines(self) -> dict[str, float]:
        return self.limits.lines() if self.limits else {}

    @property
    def action_limits(self) -> Phrase | None:
        return self._span("action")

    @property
    def warning_limits(self) -> Phrase | None:
        return self._span("warning")

    def _span(self, kind: str) -> Phrase | None:
        lines = self.lines
        low, high = lines.get(f"{kind}_lower"), lines.get(f"{kind}_upper")
        if high is None:
            return None
        if low is None:
            return Phrase("up to {high:4} {unit}", high=high, unit=self.unit)
        return Phrase("{low:4} to {high:4} {unit}", low=float(low), high=float(high), unit=self.unit)


def standings(track: Track, points: Collection[Point]) -> list[Standing]:
    """Saved points as they are stored, and unsaved ones as they would be. The track has to hold them."""
    known = {limits.pk: limits for limits in track.limits}
    positions = {point: index for index, point in enumerate(track.points)}
    judged = (
        [Verdict(known.get(p.limits_id or 0), p.status, tuple(p.broken_rules.split())) for p in track.points]
        if all(point.id for point in points)
        else verdicts(track)
    )
    guessed = provisional(track, judged) if any(judged[positions[p]].limits is None for p in points) else {}
    found = []
    for point in points:
        index = positions[point]
        record, status, broken = judged[index]
        limits = limits_of(record) if record else None
        if index in guessed:
            limits, broken = guessed[index]
            status = status_of(broken)
        quantity = record.quantity if record else track.quantity
        found.append(
            Standing(track.series, point, quantity, track.plotted(quantity)[index], limits, record, status, broken)
        )
    return found


def of_results(results: Sequence[QCResult]) -> list[tuple[QCResult, Standing]]:
    """Withdrawn results are left out."""
    # Provisional limits, and the other half of a duplicate, need the whole series.
    whole = {r.series for r in results if r.limits_id is None or r.series.kind == QCSeries.Kind.DUPLICATES}
    first = min((result.run.date for result in results), default=date.min)
    tracks = load_tracks(whole) | load_tracks({result.series for result in results} - whole, first)
    wanted = {result.pk for result in results}
    found = {
        standing.point.id: standing
        for track in tracks.values()
        for standing in standings(track, [point for point in track.points if point.id in wanted])
    }
    return [(result, found[result.pk]) for result in results if result.pk in found]
