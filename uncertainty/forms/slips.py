"""Querying a slip of the decimal point or of the unit, in a form for one series."""

import hashlib
from collections.abc import Sequence

from django import forms
from django.utils.translation import gettext as _

from uncertainty.actions.qc import Entry
from uncertainty.control.points import Point, RunFacts, load_track
from uncertainty.control.slips import slips_in
from uncertainty.models import ControlLot, QCResult, QCSeries
from uncertainty.models.base import name_key
from uncertainty.phrases import Phrase

MOST_NAMED = 20
_LAST = 2**31


def slips_among(series: QCSeries, entries: Sequence[Entry], replaced: QCResult | None = None) -> dict[int, Phrase]:
    """By the entry's position. A correction takes the place of `replaced`, and may be typed as a recovery."""
    track = load_track(series)
    lots: dict[str, int | None] = {name_key(lot.code): pk for pk, lot in track.lots.items()}
    lots[""] = next(iter(track.lots), None)
    points = []
    for entry in entries:
        if name_key(entry.lot) not in lots:
            lots[name_key(entry.lot)] = unsaved = _LAST + len(lots)
            track.lots[unsaved] = ControlLot(code=entry.lot)
        pair = replaced.pair if replaced else None if entry.pair is None else -1 - entry.pair
        run, lot = RunFacts(0, entry.run.date, _LAST, "", "", ""), lots[name_key(entry.lot)]
        points.append(Point(run, 0, entry.text, entry.value, entry.censored, entry.spike_level, lot, pair))
    # The new ones go last whatever their dates, so that a corrected half is compared with the other one.
    track.points = [*(each for each in track.points if not replaced or each.id != replaced.pk), *points]
    found = slips_in(track, points, reads_recoveries=replaced is not None)
    return {index: found[point] for index, point in enumerate(points) if point in found}


def is_confirmed(form: forms.BaseForm, queried: Sequence[Entry]) -> bool:
    """Adds the box to tick. Its name holds the queried results, so that it confirms no others."""
    name = "confirmed-" + hashlib.sha256(repr(queried).encode()).hexdigest()[:16]
    label = _("I have checked the queried results, and they are as measured")
    form.fields[name] = forms.BooleanField(label=label, required=False)
    return bool(form.data.get(name))


def confirmation(texts: Sequence[str]) -> str:
    """For the history."""
    listed = "; ".join(texts[:MOST_NAMED]) + "…" * (len(texts) > MOST_NAMED)
    return _("Queried as a slip, and confirmed as measured: %(results)s") % {"results": listed} if texts else ""
