"""What the results of a run would be judged as, before they are saved."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from uncertainty.control.entries import Entry, RunName, run_named
from uncertainty.control.judgement import tracks_to_judge
from uncertainty.control.points import Point, Track, load_tracks
from uncertainty.control.slips import slips_in
from uncertainty.control.standing import Standing, standings
from uncertainty.models import ControlLimits, Method, QCSeries, Run
from uncertainty.models.base import name_key
from uncertainty.phrases import Phrase

LAST_IN_THE_DAY = 2**31


class Foreseen(NamedTuple):
    standing: Standing
    slip: Phrase | None


def preview(
    method: Method, name: RunName, entries: Mapping[QCSeries, Sequence[Entry]]
) -> dict[QCSeries, list[Foreseen]]:
    """For each entry, in its order."""
    run = run_named(method, *name) or Run(method=method, date=name.date, order=LAST_IN_THE_DAY)
    limited = set(ControlLimits.objects.filter(series__in=entries).values_list("series", flat=True))
    tracks = tracks_to_judge([series for series in entries if series.pk in limited], name.date)
    # Provisional limits come from the whole series.
    tracks |= load_tracks([s for s, own in entries.items() if not _has_limits(tracks.get(s.pk), name.date, own)])
    found = {}
    for series, own in entries.items():
        track = tracks[series.pk]
        points = [_point(track, run, entry) for entry in own]
        track.points = sorted([*track.points, *points], key=Point.place)
        slips = slips_in(track, points)
        found[series] = [Foreseen(each, slips.get(each.point)) for each in standings(track, points)]
    return found


def _lot_id(track: Track, entry: Entry) -> int | None:
    wanted = name_key(entry.lot)
    return next((pk for pk, lot in track.lots.items() if not wanted or name_key(lot.code) == wanted), None)


def _has_limits(track: Track | None, day: date, entries: Sequence[Entry]) -> bool:
    return track is not None and all(track.limits_on(day, _lot_id(track, entry)) for entry in entries)


def _point(track: Track, run: Run, entry: Entry) -> Point:
    pair = None if entry.pair is None else -1 - entry.pair  # no stored pair has a negative number
    return Point(run, 0, entry.text, entry.value, entry.censored, entry.spike_level, _lot_id(track, entry), pair)
