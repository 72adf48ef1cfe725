"""One series' line on the sheet of a run: reading its cells, and what is said about them."""

import re
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from uncertainty.control.entries import Entry, RunName
from uncertainty.control.preview import Foreseen
from uncertainty.control.sheet import MOST_REPLICATES, Line
from uncertainty.control.slips import takes_recoveries
from uncertainty.metrology.numbers import typed
from uncertainty.metrology.units import convert
from uncertainty.models import QCSeries
from uncertainty.phrases import LANGUAGE, Phrase, Refusal, as_typed
from uncertainty.reports.wording import sentence
from uncertainty.tables.contents import is_unit
from uncertainty.tables.numbers import Censored, looks_numeric, parse_result

LONGEST_CELL = 100
LEVEL = -1
"""The place of the spike level among a line's cells."""
_WITH_UNIT = re.compile(r"(.*?[0-9])\s*((?:[^\W\d_]|[%‰]).*)")


def _split_unit(text: str, own_unit: str) -> tuple[str, str]:
    if text.endswith("%"):
        return text[:-1].strip(), "%"
    if not looks_numeric(text):
        if text.endswith(own_unit) and looks_numeric(number := text.removesuffix(own_unit).strip()):
            return number, own_unit
        for number, unit in [text.rpartition(" ")[::2], *_WITH_UNIT.findall(text)[:1]]:
            if looks_numeric(number) and is_unit(unit):
                return number, unit
    return text, own_unit


def read_cell(text: str, series: QCSeries, level: float | None) -> tuple[float | None, bool]:
    """The value or the limit in the measurand's unit, and whether it is censored. The cell may name its unit."""
    if len(text) > LONGEST_CELL:
        raise Refusal("“{text}” is not a number", text=text[:40])
    own_unit, mark = series.measurand.unit, LANGUAGE.decimal_mark()
    number, unit = _split_unit(text, own_unit)
    found = parse_result(number, mark if mark in number else None)
    value, censored = (found.limit, True) if isinstance(found, Censored) else (found, False)
    if value is None:
        return None, True
    if unit == "%" and level and takes_recoveries(series):
        return float(typed(value) * typed(level) / 100), censored
    return convert(value, unit, own_unit), censored


@dataclass
class SheetRow:
    line: Line
    texts: list[str] = field(default_factory=list)
    level: str = ""
    lot: str = ""
    entries: dict[int, Entry] = field(default_factory=dict)
    """By the place of their cells."""
    problems: dict[int, Refusal] = field(default_factory=dict)
    foreseen: list[Foreseen] = field(default_factory=list)

    @classmethod
    def of(cls, line: Line, data: Any) -> "SheetRow":
        if data is None:
            return cls(line, [], as_typed(line.level) if line.level else "", str(line.lot or ""))
        texts, level, lot = (
            [text.replace("\0", "").strip() for text in data.getlist(f"{name}-{line.series.pk}")]
            for name in ("result", "level", "lot")
        )
        return cls(line, texts, "".join(level[:1]), "".join(lot[:1]))

    @property
    def series(self) -> QCSeries:
        return self.line.series

    @property
    def is_duplicates(self) -> bool:
        return self.series.kind == QCSeries.Kind.DUPLICATES

    @property
    def is_apart(self) -> bool:
        """Its halves go through separate runs, so one run's sheet cannot take them."""
        return self.is_duplicates and self.series.separate_runs

    def read(self, name: RunName, matrix: str, sample: str) -> None:
        if not any(self.texts):
            return
        try:
            self._require_shape()
        except Refusal as refusal:
            self.problems[self.texts.index("") if "" in self.texts else 0] = refusal
        try:
            level = self._level()
        except Refusal as refusal:
            self.problems[LEVEL] = refusal
            return
        blank = Entry(name, "", None, spike_level=level, lot=self.lot, matrix=matrix)
        if self.is_duplicates:
            blank = replace(blank, sample=sample, pair=0)
        for place, text in enumerate(self.texts[:MOST_REPLICATES]):
            try:
                if text:
                    value, censored = read_cell(text, self.series, level)
                    self.entries[place] = replace(blank, text=text, value=value, censored=censored)
            except Refusal as refusal:
                self.problems[place] = refusal
        if self.problems:
            self.entries = {}

    def _require_shape(self) -> None:
        if self.is_apart:
            raise Refusal("halves that go through separate runs are entered on the page of their series")
        if self.is_duplicates and sum(map(bool, self.texts)) != 2:
            raise Refusal("a duplicate needs both of its results")
        if len(self.texts) > MOST_REPLICATES:
            raise Refusal("a control takes at most {count} results at a time", count=MOST_REPLICATES)
        codes = [lot.code for lot in self.line.lots]
        if (self.lot or len(codes) > 1) and self.lot not in codes:
            raise Refusal("choose the lot")

    def _level(self) -> float | None:
        if self.series.kind != QCSeries.Kind.SPIKE:
            return None
        level, censored = read_cell(self.level, self.series, None) if self.level else (None, False)
        if level is None or level <= 0 or censored:
            raise Refusal("a spike needs its level, above zero")
        return level

    def slips(self) -> list[Phrase]:
        return [each.slip for each in self.foreseen if each.slip]

    def marked(self) -> set[int]:
        """The places of the cells that stand in the way of saving."""
        return {*self.problems, *(place for place, each in zip(self.entries, self.foreseen, strict=False) if each.slip)}

    def remarks(self) -> list[dict[str, Any]]:
        """What the line says, each remark about the cell at `place`."""
        found = [
            {
                "place": place,
                "kind": "problem",
                "tone": "bad",
                "label": str(Phrase("To correct")),
                "text": sentence(refusal),
            }
            for place, refusal in self.problems.items()
        ]
        is_numbered = len(self.entries) > 1 and not self.is_duplicates
        for order, (place, (standing, slip)) in enumerate(zip(self.entries, self.foreseen, strict=False)):
            if self.is_duplicates and order == 0:
                continue
            figures = [
                self.texts[place] if is_numbered else "",
                standing.derived,
                str(Phrase("limits {limits}", limits=standing.action_limits)) if standing.limits else "",
            ]
            said = {"kind": "verdict", "tone": standing.tone, "label": str(standing.label), "text": standing.reason}
            found.append({"place": place, **said, "figures": " · ".join(filter(None, figures))})
            if slip:
                label = str(Phrase("Possible slip"))
                found.append({"place": place, "kind": "slip", "tone": "warning", "label": label, "text": str(slip)})
        return found + self._about_the_lot()

    def _about_the_lot(self) -> list[dict[str, Any]]:
        lot = next((lot for lot in self.line.lots if lot.code == self.lot), self.line.lot)
        day = next((entry.run.date for entry in self.entries.values()), date.min)
        if not (lot and lot.expires and lot.expires < day):
            return []
        text = Phrase("Lot {code} expired on {day}.", code=lot.code, day=lot.expires)
        return [{"place": None, "kind": "note", "tone": "warning", "label": str(Phrase("Expired")), "text": str(text)}]
