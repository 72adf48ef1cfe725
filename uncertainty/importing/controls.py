"""The QC series and the lot that each entry of an export belongs to."""

import math
import re
from collections import defaultdict
from functools import partial
from typing import NamedTuple

from django.utils.translation import gettext as _

from uncertainty.importing.answers import SKIP, Answers
from uncertainty.importing.places import Places, withdrawn_among
from uncertainty.models import ControlLot, Method, QCSeries
from uncertainty.models.base import name_key
from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables.cells import Coded, Mask
from uncertainty.tables.exports import Export
from uncertainty.tables.pooling import unlike_names
from uncertainty.tables.words import simplified

Kind = QCSeries.Kind
KINDS = (Kind.SPIKE, Kind.REFERENCE, Kind.IN_HOUSE, Kind.BLANK)
MOST_CONTROLS, _LABELS_LOOKED_AT = 100, 1_000
FILE_NAME = "imported_as"
"""The option in which a series keeps its name in the files, so that it can be renamed."""
_BLANK = re.compile("blank|blanco|blk")
_SPIKE = re.compile("spik|fortifi|adicion|recover|recupera")
_CALIBRATOR = "cal|calibra\\w+|std|standard|patron|estandar|solvent|disolvente|wash|rinse|lavado"
_NO_CONTROL = re.compile(rf"(samples?|muestras?|unknown|desconocid[ao]|dup|duplica\w+|{_CALIBRATOR})\d*")
_NAMES_A_CALIBRATOR = re.compile(rf"(cal)?({_CALIBRATOR})(l|level|nivel)?\d*(pp[mb]|[mμun]g(kg|g|l|ml))?")
_NAMES_A_BLANK = re.compile(
    r"(method|reagent|matrix|solvent|cal|double)?(blank|blanco|blk)(de)?(reactivos?|matriz)?\d*"
)


class Control(NamedTuple):
    name: str
    kind: str


def find_controls(
    method: Method, export: Export, answers: Answers, are_recoveries: bool
) -> tuple[dict[str, Control], Coded]:
    """By key, and each entry's key. Entries that are no controls are skipped."""
    names = export["control"].mapped(lambda name: name if isinstance(name, str) else "")
    keys = names.mapped(name_key)
    if len(keys.values) > MOST_CONTROLS:
        raise Refusal("the table names more than {count} controls", place="columns", count=MOST_CONTROLS)
    spelling = {name_key(name): name for name in reversed(names.values)}
    has_level, has_reference = export["level"].where(bool), export["reference"].where(bool)
    stored = _stored_kinds(method) if any(keys.values) else {}
    controls = {}
    for code, key in enumerate(keys.values):
        own, word = keys.codes == code, simplified(key)
        if _NO_CONTROL.fullmatch(word):
            kind = SKIP
        elif has_level[own].any() or _SPIKE.search(word):
            kind = Kind.SPIKE
        elif _BLANK.search(word):
            kind = Kind.BLANK
        elif has_reference[own].any():
            kind = Kind.REFERENCE
        elif not key and len(keys.values) > 1:
            kind = SKIP  # a LIMS names only its controls, and leaves the cell empty for routine samples
        else:
            kind = stored.get(key) or (Kind.SPIKE if are_recoveries or answers.level else Kind.IN_HOUSE)
        controls[key] = Control(spelling[key], answers.controls.get(key, str(kind)))
        if controls[key].kind == SKIP:
            export.skip(own, partial(_skipped, spelling[key]))
    if "control" not in export.values and controls[""].kind not in (Kind.BLANK, SKIP):
        _skip_calibrators(export, has_level)
        # Spiked samples are often named after their matrices.
        if controls[""].kind != Kind.SPIKE or len(export["matrix"].values) == 1:
            _note_unlike_samples(export)
    return controls, keys


def _stored_kinds(method: Method) -> dict[str, str]:
    """By a control's name. An instrument's file has none of the reference values that were typed for its series."""
    kinds = defaultdict(set)
    series = QCSeries.objects.filter(measurand__method=method.pk, retired=False, kind__in=KINDS)
    for name, options, kind in series.values_list("name", "options", "kind"):
        for key in {name_key(name), options.get(FILE_NAME)} - {"", None}:
            kinds[key].add(kind)
    return {key: found.pop() for key, found in kinds.items() if len(found) == 1}


def _skip_calibrators(export: Export, has_level: Mask) -> None:
    """An instrument lists them among its controls, with a level each. A blank that has a level was spiked."""
    if "sample" not in export.values:
        return
    words = export["sample"].mapped(lambda label: simplified(label) if isinstance(label, str) else "")
    others = words.where(_NAMES_A_CALIBRATOR.fullmatch) | (words.where(_NAMES_A_BLANK.fullmatch) & ~has_level)
    if others.any() and not others.all():
        names = export["sample"].take(others).values
        export.skip(others, partial(_skipped, ", ".join(names[:5]) + "…" * (len(names) > 5)))


def _skipped(name: str, count: int, rows: str) -> Phrase:
    if not name:
        return Phrase(
            "Results that name no control were skipped ({count}), in these rows: {rows}.", count=count, rows=rows
        )
    return Phrase(
        "Results of “{name}” were skipped as no control ({count}), in these rows: {rows}.",
        name=name,
        count=count,
        rows=rows,
    )


def _note_unlike_samples(export: Export) -> None:
    """An instrument lists blanks, controls and samples under one header."""
    labels = [
        each for each in export["sample"].take(export.is_open).values[:_LABELS_LOOKED_AT] if isinstance(each, str)
    ]
    unlike = unlike_names(labels)
    if len(unlike) > 1:
        export.notes.append(
            Phrase(
                "All rows are taken as one control, although the column “{column}” has unlike names: {names}. "
                "If they are different materials, say that this column holds the control.",
                column=str(export.headings["sample"][0]),
                names=unlike[:5],
            )
        )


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
