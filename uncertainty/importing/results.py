"""The QC results of an export, in their measurands' units, and which of them are new."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from uncertainty.budgeting.qc_data import ROW
from uncertainty.control.entries import require_plausible, run_key
from uncertainty.importing import recoveries
from uncertainty.importing.answers import Answers
from uncertainty.importing.control_kinds import Kind, find_controls
from uncertainty.importing.controls import Controls
from uncertainty.importing.matching import Conflict, compare, run_keys
from uncertainty.importing.places import Places
from uncertainty.metrology.numbers import typed
from uncertainty.models import Laboratory, Method, QCResult, Run
from uncertainty.phrases import Phrase, Refusal, as_typed
from uncertainty.tables.cells import Coded, Mask
from uncertainty.tables.exports.columns import CHECK, UNSPIKED
from uncertainty.tables.exports.entries import Export, report_unreadable
from uncertainty.tables.grid import text_of
from uncertainty.tables.numbers import Censored

_FEWEST_RUNS = 3
"""Fewer, for series that exist, are a day's work, which may well have failed."""


class Results:
    """Each column has an item for each entry of the export.

    `whole` is a full recovery, where the results are recoveries. `is_stated`: the user said what they are.
    """

    def __init__(self, method: Method, export: Export, answers: Answers, whole: int | None, is_stated: bool) -> None:
        named, keys = find_controls(method, export, answers, bool(whole))
        report_unreadable(export)
        today = Laboratory.current().today()
        self.export = export
        self.run = export.decide(
            "date",
            lambda day, *names: (require_plausible(day, today), *(name or "" for name in names)),
            *(export[key] for key in ("date", "batch", "instrument", "analyst")),
        )
        """Its date, batch, instrument and analyst."""
        self.places = Places(method, export, answers)
        self.controls = Controls(self.places, named, keys)
        kinds = self.controls.of_entry.mapped(lambda place: None if place is None else self.controls.series[place].kind)
        stand_in = self.places.converted("result", Coded.constant(answers.level, len(export.rows)))
        self.level = export.decide("level", _level, kinds, self.places.converted("level", export["level"]), stand_in)
        self.censored = export["result"].where(lambda each: isinstance(each, Censored))
        numbers = _numbers(export["result"], lambda each: each.limit)
        cells = export.cells["result"]
        self.text = Coded([text_of(cell) for cell in cells.values], cells.codes)
        if whole:
            self.value = export.decide("result", partial(recoveries.recovered, whole=whole), numbers, self.level)
            self.text = Coded([_as_recovery(text, whole) for text in self.text.values], cells.codes)
        else:
            self._take_amounts(numbers)
        values, levels = _floats(self.value), _floats(self.level)
        ratios = np.where(self.censored, math.nan, values / levels)
        if CHECK.key in export.values:
            recoveries.check_stated(export, ratios, numbers)
        self._compare(method, values, levels)
        self._check_reading(values, ratios, answers)
        if not is_stated:
            in_house = kinds.where(lambda kind: kind == Kind.IN_HOUSE)
            in_doubt = in_house & self.is_new & self.places.measurand.where(self._is_new_in_per_cent)
            recoveries.require_no_recoveries(values, self.places.measurand, in_doubt)

    def _check_reading(self, values: Any, ratios: Any, answers: Answers) -> None:
        """`ratios` are to the spike levels. Reference materials are held to their own values."""
        references = _floats(self.controls.lot_of_entry.mapped(self.controls.reference_of))
        ratios = np.where(np.isnan(references) | self.censored, ratios, values / references)
        is_routine = len(self.run.values) < _FEWEST_RUNS and all(each.pk for each in self.controls.series)
        recoveries.check_plausible(self.export, ratios, self.is_new, answers, is_routine)

    def _is_new_in_per_cent(self, place: int | None) -> bool:
        return place is not None and not (each := self.places.measurands[place]).pk and each.unit == "%"

    def _take_amounts(self, numbers: Coded) -> None:
        export = self.export
        self.value = self.places.converted("result", numbers)
        if self.value is not numbers:
            self.text = export.decide("result", _with_unit, self.text, self.places.units_of("result"))
        if UNSPIKED.key in export.values:
            before = self.places.converted(UNSPIKED.key, _numbers(export[UNSPIKED.key], lambda _each: None))
            is_net = Coded.of_mask(self.censored | np.isnan(_floats(self.level)))
            net = export.decide("result", _less_unspiked, self.text, self.value, before, is_net)
            self.text, self.value = (Coded([each and each[side] for each in net.values], net.codes) for side in (0, 1))

    def _compare(self, method: Method, values: Any, levels: Any) -> None:
        export, controls, matrices = self.export, self.controls, self.places.matrices
        entries = np.flatnonzero(export.is_open)
        self.is_new: Mask = export.is_open.copy()
        self.conflicts: list[Conflict] = []
        self.new_runs = 0
        if not len(entries):
            return
        runs = self.run.take(entries)
        days = [run[0] for run in runs.values]
        stored = Run.objects.filter(method=method.pk, date__range=(min(days), max(days)), retired=False)
        known = {key: pk for pk, key in run_keys(stored).items()}
        if known or any(each.pk for each in controls.series):
            # Whatever is not stored yet gets an id that nothing stored has.
            rows = np.zeros(len(entries), ROW)
            rows["id"], rows["value"], rows["level"] = entries, values[entries], levels[entries]
            rows["censored"], rows["day"] = self.censored[entries], runs.array(lambda run: run[0].toordinal(), int)
            rows["run"] = runs.array(lambda run: known.get(run_key(*run), -1), int)
            rows["series"] = controls.of_entry.take(entries).array(lambda i: controls.series[i].pk or -1 - i, int)
            rows["matrix"] = self.places.matrix.take(entries).array(lambda k: matrices[k].pk or -1 if k else 0, int)
            lots = controls.lot_of_entry.take(entries)
            rows["lot"] = lots.array(lambda i: 0 if i is None else controls.lots[i].pk or -1, int)
            matched, pairs = compare(rows, lambda entry: run_key(*self.run[entry]), controls)
            self.is_new[matched] = self.is_new[list(pairs)] = False
            self.conflicts = self._conflicts(pairs)
        self.new_runs = len({run_key(*run) for run in self.run.take(self.is_new).values} - known.keys())

    def _conflicts(self, pairs: dict[int, int]) -> list[Conflict]:
        stored = QCResult.objects.select_related("run", "lot", "matrix").in_bulk(pairs.values())
        found = []
        for entry, pk in sorted(pairs.items(), key=lambda pair: self.export.rows[pair[0]]):
            result, matrix, lot = stored[pk], self.places.matrix[entry], self.controls.lot_of_entry[entry]
            result.series = self.controls.series[self.controls.of_entry[entry]]
            ours = [
                self.level[entry],
                matrix and self.places.matrices[matrix].name,
                lot is not None and self.controls.lots[lot].code,
            ]
            theirs = [result.spike_level, result.matrix and result.matrix.name, result.lot and result.lot.code]
            differ = [index for index in range(3) if ours[index] and theirs[index] and ours[index] != theirs[index]]
            before, after = [
                " · ".join([text, *(_shown(details[index]) for index in differ)])
                for text, details in ((result.text, theirs), (self.text[entry], ours))
            ]
            what = f"{result.series.measurand} · {result.run}"
            found.append(Conflict(entry, int(self.export.rows[entry]), what, before, after, result))
        return found


def _level(kind: str, own: float | None, stand_in: float | None) -> float | None:
    if kind != Kind.SPIKE:
        return None
    level = stand_in if own is None else own
    if level is None or level <= 0:
        raise Refusal("a spike needs its level, above zero")
    return level


def _shown(detail: Any) -> str:
    return str(Phrase("level {level}", level=as_typed(detail))) if isinstance(detail, float) else detail


def _floats(column: Coded) -> Any:
    return column.array(lambda value: math.nan if value is None else value, float)


def _numbers(read: Coded, of_censored: Callable[[Censored], float | None]) -> Coded:
    return Coded([of_censored(each) if isinstance(each, Censored) else each for each in read.values], read.codes)


def _as_recovery(text: str, whole: int) -> str:
    """With its sign it stays a recovery when it is corrected, which a fraction must not."""
    number = text.rstrip("% ")
    return f"{number} %" if whole == 100 and number[-1:].isdigit() else text


def _less_unspiked(text: str, value: float, unspiked: float | None, is_net: bool) -> tuple[str, float]:
    if is_net or not unspiked:
        return text, value
    return f"{text} − {unspiked:.15g}", float(typed(value) - typed(unspiked))


def _with_unit(text: str, units: tuple[str, str] | None) -> str:
    return f"{text} {units[0]}" if units else text
