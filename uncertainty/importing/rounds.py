"""The proficiency rounds of an export, and which of them are new.

A budget takes its bias from one study, so all of a measurand's rounds go into one.
"""

from collections import defaultdict
from datetime import date
from typing import Any

import numpy as np

from uncertainty.control.entries import require_plausible
from uncertainty.importing.answers import Answers
from uncertainty.importing.matching import Conflict
from uncertainty.importing.places import Places
from uncertainty.models import Laboratory, Method, Study
from uncertainty.models.base import name_key
from uncertainty.phrases import Phrase, Refusal, as_typed
from uncertainty.procedures import find
from uncertainty.procedures.bias import ROUND_COLUMNS
from uncertainty.tables import qc
from uncertainty.tables.cells import Coded
from uncertainty.tables.dates import looks_like_date
from uncertainty.tables.exports.entries import Export, report_unreadable

PROCEDURE = "bias_from_comparisons"
COLUMNS = (qc.ANALYTE, *ROUND_COLUMNS, qc.UNIT, qc.MATRIX, qc.DATE)
MOST_ROUNDS = 50_000
Round = list[Any]
"""A row of the study's table."""


def table_of(study: Study) -> list[Round]:
    """A study that was made from its inputs alone has no table."""
    given = study.inputs.get("rounds", [])
    return [list(row) for row in study.table] or [[each.get(column.key) for column in ROUND_COLUMNS] for each in given]


class Rounds:
    def __init__(self, method: Method, export: Export, answers: Answers) -> None:
        if len(export.rows) > MOST_ROUNDS:
            raise Refusal("one table may hold at most {count} results", count=MOST_ROUNDS)
        report_unreadable(export)
        self.export, self.answers, self.today = export, answers, Laboratory.current().today()
        if not (answers.unit or "unit" in export.values or any(export.unit_of("result").values)):
            export.units["result"] = export.unit_of("assigned")
        self.places = places = Places(method, export, answers)
        stored = Study.objects.filter(measurand__method=method.pk, procedure=PROCEDURE, retired=False)
        ranked = sorted(stored, key=lambda each: (each.source_id is not None, each.result["n"], each.pk))
        self.studies = {each.measurand_id: each for each in ranked}
        """By measurand: the study that takes its rounds."""
        cells = [places.converted(c.key, export[c.key]) if c.in_unit else export[c.key] for c in ROUND_COLUMNS]
        cells = _one_way_each(export, dict(zip((c.key for c in ROUND_COLUMNS), cells, strict=True)))
        self.round = export.decide("result", self._round, places.measurand, export["date"], *cells)
        self.is_new = export.is_open.copy()
        self.conflicts: list[Conflict] = []
        self.replaces: dict[int, Round] = {}
        """By entry: the stored round that it contradicts."""
        self._compare(ranked)

    def _round(self, place: int, day: date | None, name: str | None, *numbers: float | None) -> Round:
        try:
            day = day and require_plausible(day, self.today)
        except Refusal as refusal:
            refusal.place = ("date",)
            raise
        if not (name := name or (day.isoformat() if day else None)):
            raise Refusal("a round needs its name or its date", place="name")
        given = {c.key: number for c, number in zip(ROUND_COLUMNS[1:], numbers, strict=True) if number is not None}
        try:
            find(PROCEDURE).run({"rounds": [given]})
        except Refusal as refusal:
            refusal.place = refusal.place[-1:]
            raise
        study = self.studies.get(self.places.measurands[place].pk)
        if study and "sR_pct" in given and study.inputs.get("robust", False) != self.answers.robust:
            raise Refusal(
                "“{study}” says otherwise about whether the assigned values are robust means; make the two agree",
                place="sR_pct",
                study=study.title,
            )
        return [name, *numbers]

    def _compare(self, stored: list[Study]) -> None:
        left: dict[tuple[int, str], list[tuple[Study, Round]]] = defaultdict(list)
        for study in stored:
            for row in table_of(study):
                left[study.measurand_id, name_key(row[0] or "")].append((study, row))
        by_numbers = {(pk, *row[1:]): name for (pk, name), rows in left.items() for _study, row in rows}
        for must_be_equal in (True, False):
            for entry in np.flatnonzero(self.is_new).tolist():
                new, measurand = self.round[entry], self.places.measurands[self.places.measurand[entry]]
                name = name_key(new[0])
                twin = by_numbers.get((measurand.pk, *new[1:]), name)
                # A round with no name goes by its date, and the next file may name it.
                others = left[measurand.pk, twin if looks_like_date(twin) != looks_like_date(name) else name]
                if found := next((each for each in others if not must_be_equal or each[1][1:] == new[1:]), None):
                    others.remove(found)
                    self.is_new[entry], (study, old) = False, found
                    if not must_be_equal:
                        self.replaces[entry] = old
                        number, what = int(self.export.rows[entry]), f"{measurand} · {new[0]}"
                        self.conflicts.append(
                            Conflict(entry, number, what, _unlike(old, new), _unlike(new, old), study)
                        )


def _one_way_each(export: Export, cells: dict[str, Coded]) -> list[Coded]:
    """A round's report also gives the bias that follows from its results, and may give more than one uncertainty."""
    given = {key: column.where(lambda each: each is not None) for key, column in cells.items()}
    ways = [key for key in ("sR_pct", "U_ref", "u_ref_pct") if given[key].any()]
    if np.any(np.sum([given[key] for key in ways], axis=0) > 1):
        raise Refusal(
            "these columns each give the uncertainty of the assigned value: {names}; say that all but one are not used",
            place="columns",
            names=[str(export.headings[key][0]) for key in ways],
        )
    if (follows := given["result"] & given["assigned"] & given["bias_pct"]).any():
        bias = cells["bias_pct"]
        cells["bias_pct"] = Coded([*bias.values, None], np.where(follows, len(bias.values), bias.codes))
        export.notes.append(
            Phrase("The bias was calculated from the result and the assigned value, where both are given.")
        )
    return list(cells.values())


def _unlike(one: Round, other: Round) -> str:
    return "; ".join(
        str(Phrase("{name}: {value}", name=column.label, value=as_typed(value)))
        for column, value, compared in zip(ROUND_COLUMNS[1:], one[1:], other[1:], strict=True)
        if value != compared
    )
