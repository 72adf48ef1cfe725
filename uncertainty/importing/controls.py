"""The QC series and the lot that each entry of an export belongs to."""

import math
from collections import defaultdict

from django.utils.translation import gettext as _

from uncertainty.importing.control_kinds import FILE_NAME, Control, Kind
from uncertainty.importing.places import Places, withdrawn_among
from uncertainty.models import ControlLot, QCSeries
from uncertainty.models.base import name_key
from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables.cells import Coded


class Controls:
    """Records that do not exist yet are here unsaved."""

    def __init__(self, places: Places, named: dict[str, Control], keys: Coded) -> None:
        self.places, self.named, export = places, named, places.export
        self.series: list[QCSeries] = []
        self.lots: list[ControlLot] = []
        self.stored = list(QCSeries.objects.filter(measurand__method=places.method.pk).order_by("pk"))
        self._of_measurand: dict[int, list[QCSeries]] = defaultdict(list)
        for each in self.stored:
            self._of_measurand[each.measurand_id].append(each)
        self._may_return = withdrawn_among(self.stored, places.method, "series")
        self._index: dict[int, int] = {}
        self.of_entry = export.decide("control", self._series, places.measurand, keys)
        """For each entry, its place in `series`."""
        self._require_known_kind()
        self._note_parted()
        self.lot_of_entry = export[""]
        if any(each.has_lots for each in self.series):
            self._find_lots()

    def _require_known_kind(self) -> None:
        """A file of spikes that has lost its levels would otherwise be stored again, as an in-house material."""
        for series in self.series if "" not in self.places.answers.controls else ():
            if series.pk or series.kind != Kind.IN_HOUSE or series.options[FILE_NAME]:
                continue
            stored = self._of_measurand[series.measurand.pk]
            if others := [each for each in stored if each.kind in (Kind.SPIKE, Kind.REFERENCE) and not each.retired]:
                raise Refusal(
                    "the table gives no spike level or reference value, but “{measurand}” has the series “{series}”; "
                    "say what kind of control the table holds",
                    place="controls",
                    measurand=str(series.measurand),
                    series=others[0].name,
                )

    def _note_parted(self) -> None:
        by_kind = defaultdict(list)
        for series in (each for each in self.series if each.kind != Kind.BLANK):
            by_kind[id(series.measurand), series.kind].append(series)
        parted = [
            each for group in by_kind.values() if len(group) > 1 and not all(s.pk for s in group) for each in group
        ]
        if parted:
            self.places.export.notes.append(
                Phrase(
                    "Each of these gets a series of its own, and a budget starts with only one of them: {names}. "
                    "To pool them, say that their column holds the matrix or the sample.",
                    names=list(dict.fromkeys(each.name for each in parted))[:10],
                )
            )

    def reference_of(self, place: int | None) -> float | None:
        return None if place is None else self.lots[place].reference_value

    def _find_lots(self) -> None:
        places, export = self.places, self.places.export
        stored: dict[tuple[int, bool], dict[str, ControlLot]] = defaultdict(dict)
        for lot in ControlLot.objects.filter(series__measurand__method=places.method.pk):
            stored[lot.series_id, lot.retired][name_key(lot.code)] = lot
        self._lots_of = [stored[each.pk, False] if each.pk else {} for each in self.series]
        self._withdrawn_lots = [stored[each.pk, True] for each in self.series]
        # A row with no lot is in doubt even if the series' second lot is named only further down.
        self._codes_of = [set(known) for known in self._lots_of]
        if "lot" in export.values and None in export["lot"].values:
            for place, code in Coded.together(self.of_entry, export["lot"]).values:
                if place is not None and code:
                    self._codes_of[place].add(name_key(code))
        self._other_U: set[str] = set()
        stated = [places.converted(key, export[key]) for key in ("reference", "reference_U")]
        self.lot_of_entry = export.decide("lot", self._lot, self.of_entry, export["lot"], *stated)
        if codes := sorted(self._other_U):
            export.notes.append(
                Phrase(
                    "These lots are given another U of the reference value, and keep their first: {codes}.",
                    codes=codes[:10],
                )
            )

    def _place_of(self, record: QCSeries | ControlLot, among: list) -> int:
        if id(record) not in self._index:
            self._index[id(record)] = len(among)
            among.append(record)
        return self._index[id(record)]

    def _series(self, place: int, key: str) -> int:
        measurand, (name, kind) = self.places.measurands[place], self.named[key]
        alike = [each for each in self._of_measurand[measurand.pk] if each.kind == kind]
        named = [each for each in alike if key in (each.options.get(FILE_NAME), name_key(each.name))]
        found = named if key else [*named, *(each for each in alike if each.pk not in self._may_return)]
        if not found and kind == Kind.SPIKE and sum(each.kind == kind for each in self.named.values()) == 1:
            # An export that has gained a column of names goes on with the spikes that had none.
            found = [each for each in alike if each.options.get(FILE_NAME) == "" and not each.retired][:1]
        live = [each for each in found if not each.retired]
        if len(live) > 1 and live[0] not in named:
            raise Refusal(
                "“{measurand}” has several series of this kind ({names}); add a column “Control” that names one",
                measurand=str(measurand),
                names=[each.name for each in live],
            )
        if not (usable := live or [each for each in found if each.pk in self._may_return]) and found:
            raise Refusal("“{record}” is retired; restore it first", record=f"{measurand}: {found[0]}")
        names = {Kind.SPIKE: _("Spikes"), Kind.REFERENCE: _("Reference material"), Kind.BLANK: _("Blanks")}
        name = name or names.get(Kind(kind), _("Control"))
        series = usable[0] if usable else QCSeries(name=name, kind=kind, options={FILE_NAME: key})
        series.measurand = measurand
        return self._place_of(series, self.series)

    def _lot(self, place: int, code: str | None, value: float | None, expanded: float | None) -> int | None:
        series, known = self.series[place], self._lots_of[place]
        if not series.has_lots:
            return None
        if not code and len(self._codes_of[place]) > 1:
            raise Refusal("the series has several lots, so every row must name its lot")
        if not (code or value is not None or known):
            return None
        if series.kind != Kind.REFERENCE:
            value = expanded = None
        if value is not None and value <= 0:
            raise Refusal("a reference value must be above zero", place="reference")
        if expanded is not None and expanded < 0:
            raise Refusal("an uncertainty cannot be negative", place="reference_U")
        code = code or next((lot.code for lot in known.values()), "1")
        new = ControlLot(series=series, code=code, reference_value=value, reference_U=expanded)
        lot = known.setdefault(name_key(code), self._withdrawn_lots[place].get(name_key(code), new))
        if id(lot) not in self._index and (lot.retired or (series.retired and value is not None)):
            lot.reference_value, lot.reference_U = value, expanded  # what was withdrawn no longer counts
        if value is not None and value != lot.reference_value:
            raise Refusal(
                "lot {code} has another reference value ({value:typed}); correct that lot, or name another",
                place="reference",
                code=lot.code,
                value=lot.reference_value,
            )
        if expanded is not None and not math.isclose(expanded, 2 * (lot.reference_U or 0) / lot.reference_k):
            self._other_U.add(lot.code)
        return self._place_of(lot, self.lots)
