"""The measurand that each entry of an export belongs to."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from difflib import get_close_matches
from functools import cached_property
from typing import Any, NamedTuple

from uncertainty.importing.answers import Answers
from uncertainty.metrology.units import conversion_power, convert
from uncertainty.models import Import, Matrix, Measurand, Method, Record
from uncertainty.models.base import name_key
from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables.cells import Coded
from uncertainty.tables.exports.entries import Export
from uncertainty.tables.words import simplified

NO_MATRIX = "Not stated"
MOST_MEASURANDS, MOST_MATRICES = 10_000, 500
_LIKENESS = 0.84


class NearMatch(NamedTuple):
    key: str
    name: str
    other: str


def withdrawn_among(records: Sequence[Record], method: Method, what: str) -> set[int]:
    """Those that a withdrawal retired. Unlike those that a user retired, they come back with new data."""
    if not (retired := {(each.pk, each.edition) for each in records if each.retired}):
        return set()
    summaries = method.imports.filter(status=Import.Status.WITHDRAWN).values_list("summary", flat=True)
    return {pk for summary in summaries for pk, edition in summary["retired"][what] if (pk, edition) in retired}


class Places:
    """Records that do not exist yet are here unsaved."""

    def __init__(self, method: Method, export: Export, answers: Answers) -> None:
        self.method, self.export, self.answers = method, export, answers
        self.measurands: list[Measurand] = []
        self.matrices: dict[str, Matrix] = {}
        """Those that the file names, by key."""
        self.joining: dict[str, Matrix] = {}
        """The groups that matrices are to be put in, by the matrices' keys."""
        self._all_matrices = {each.key: each for each in Matrix.objects.select_related("group")}
        self._groups = {each.group.key for each in self._all_matrices.values() if each.group}
        self._by_pk = {each.pk: each for each in self._all_matrices.values()}
        self.stored = list(Measurand.objects.filter(method=method.pk).order_by("pk"))
        self._known: dict[str, dict[str, Measurand]] = defaultdict(dict)
        for each in self.stored:
            each.method, each.matrix = method, self._by_pk[each.matrix_id]
            self._known[each.key][each.matrix.key] = each
        self._may_return = withdrawn_among(self.stored, method, "measurands")
        self._index: dict[int, int] = {}
        self._spellings = {each.key: each.analyte for each in self.stored}
        self._assumed_units: set[str] = set()
        self._apart: set[str] = set()

        self.matrix = export.decide("matrix", self._matrix, export["matrix"])
        """For each entry, its matrix's key."""
        if len(self.matrices) > MOST_MATRICES:
            raise Refusal("the table names more than {count} matrices", place="columns", count=MOST_MATRICES)
        self.unit = export.decide("unit", self._unit, export["unit"], export.unit_of("result"))
        if None in self.matrix.values and self.matrices:
            self._place_named_matrices()
        self.measurand = export.decide("analyte", self._measurand, export["analyte"], self.matrix, self.unit)
        self.measurand = self.measurand.merged()  # each once, however many spellings lead to it
        """For each entry, its place in `measurands`."""
        self._check()

    def matrix_named(self, name: str) -> Matrix:
        key = name_key(name)
        return self._all_matrices.setdefault(key, Matrix(name=" ".join(name.split()), key=key))

    def may_join_a_group(self, matrix: Matrix) -> bool:
        return not matrix.group_id and matrix.key not in self._groups

    def _matrix(self, name: str | None) -> str | None:
        if not (name := name or self.answers.matrix):
            return None
        matrix = self.matrices.setdefault(name_key(name), self.matrix_named(name))
        group = self.answers.groups.get(matrix.key) or self.answers.groups.get("")
        if group and name_key(group) != matrix.key and self.may_join_a_group(matrix):
            self.joining[matrix.key] = self.matrix_named(group)
        return matrix.key

    def _unit(self, in_cell: str | None, in_header: str | None) -> str | None:
        unit = in_cell or in_header or self.answers.unit
        if not unit and "unit" in self.export.values:
            raise Refusal("the unit is missing")
        return unit or None

    def _measurand(self, name: str | None, matrix_key: str | None, unit: str | None) -> int:
        if not (name := name or self.answers.analyte):
            raise Refusal("the analyte is missing")
        name = self.answers.same_as.get(name_key(name), name)
        own = self._known[key := name_key(name)]
        matrix = self._matrix_of(own, matrix_key)
        measurand = own.get(matrix.key)
        if measurand is None:
            if unit is None:
                raise Refusal("the unit is missing, and “{analyte}” is new", analyte=name, place="unit")
            analyte = self._spellings.setdefault(key, name)
            measurand = own[matrix.key] = Measurand(
                method=self.method, analyte=analyte, key=key, matrix=matrix, unit=unit
            )
        elif measurand.retired and measurand.pk not in self._may_return:
            raise Refusal("“{record}” is retired; restore it first", record=str(measurand))
        elif unit is None:
            self._assumed_units.add(measurand.unit)
        elif measurand.retired and id(measurand) not in self._index and not _has_levels(measurand):
            measurand.unit = unit  # it holds no numbers, and a wrong unit may be why it was withdrawn
        else:
            conversion_power(unit, measurand.unit)
        if id(measurand) not in self._index:
            self._index[id(measurand)] = len(self.measurands)
            self.measurands.append(measurand)
        return self._index[id(measurand)]

    def _place_named_matrices(self) -> None:
        """First, so that a row with no matrix is in doubt even if its analyte's second one is named further down."""
        entries = Coded.together(self.export["analyte"], self.matrix, self.unit).take(self.export.is_open)
        for name, matrix_key, unit in entries.values:
            if matrix_key is not None:
                with suppress(Refusal):  # it is raised again for its rows
                    self._measurand(name, matrix_key, unit)

    def _matrix_of(self, own: dict[str, Measurand], key: str | None) -> Matrix:
        """A measurand of the matrix itself comes before one of its group."""
        live = {each.matrix.key: each.matrix for each in own.values() if not each.retired}
        if key is None:
            if len(live) > 1 and name_key(NO_MATRIX) not in live:
                raise Refusal("the matrix is missing, and the method has this analyte in several", place="matrix")
            return next(iter(live.values())) if len(live) == 1 else self.matrix_named(NO_MATRIX)
        matrix = self.matrices[key]
        if key in live and key in self.joining:
            self._apart.add(matrix.name)
        return live.get(key) or self.joining.get(key) or self._by_pk.get(matrix.group_id or 0) or matrix

    def _check(self) -> None:
        for group in self.joining.values():
            if group.group_id or group.key in self.joining:
                raise Refusal("“{name}” belongs to a group, so it cannot be one", place="groups", name=group.name)
        if len(self.measurands) > MOST_MEASURANDS:
            raise Refusal(
                "the table makes more than {count} measurands; check the columns, or put matrices in a group",
                place="groups",
                count=MOST_MEASURANDS,
            )
        notes = self.export.notes
        if units := sorted(self._assumed_units):
            notes.append(Phrase("The table gives no unit, so each measurand's own was taken: {units}.", units=units))
        if names := sorted(self._apart):
            notes.append(
                Phrase(
                    "Results in {names} go to the measurands that these matrices have already, not to their group's. "
                    "To pool them, first edit those measurands and give them the group as their matrix.",
                    names=names,
                )
            )

    def units_of(self, key: str) -> Coded:
        """For each entry: the unit of its number in this column, and its measurand's. None where they are the same."""

        def pair(index: int, in_header: str | None, of_row: str | None) -> tuple[str, str] | None:
            target = self.measurands[index].unit
            source = (in_header if key != "result" else None) or of_row or target
            return (source, target) if conversion_power(source, target) else None

        found = self.export.decide(key, pair, self.measurand, self.export.unit_of(key), self.unit)
        return found.merged()

    def converted(self, key: str, numbers: Coded) -> Coded:
        """To each entry's measurand's unit."""
        if all(number is None for number in numbers.values):
            return numbers
        units = self.units_of(key)
        if not any(units.values):
            return numbers
        return self.export.decide(key, _converted, numbers, units)

    @cached_property
    def near_matches(self) -> list[NearMatch]:
        """New names that are like one of the method's, or like one that the file has far more often."""
        counts: Counter[str] = Counter()
        names = {each.key: each.analyte for each in self.stored if not each.retired}
        known, column = set(names), self.export["analyte"]
        for name, count in zip(column.values, column.counts(), strict=True):
            if name:
                counts[name_key(name)] += count
                names.setdefault(name_key(name), name)
        by_numbers: dict[Any, list[str]] = defaultdict(list)
        for key in names:
            by_numbers[_numbers_in(key)].append(key)
        found = []
        for key in (key for key in counts if key not in known or key in self.answers.same_as):
            others = {
                simplified(other): names[other]
                for other in by_numbers[_numbers_in(key)]
                if other in known or counts[other] >= 2 * counts[key]
            }
            if other := self.answers.same_as.get(key):
                found.append(NearMatch(key, names[key], other))
            elif close := get_close_matches(simplified(key), others, 1, _LIKENESS):
                found.append(NearMatch(key, names[key], others[close[0]]))
        return found


def _has_levels(measurand: Measurand) -> bool:
    return any(getattr(measurand, name) is not None for name in ("lod", "loq", "range_low", "range_high"))


def _converted(number: float | None, units: tuple[str, str] | None) -> float | None:
    return convert(number, *units) if units and number is not None else number


def _numbers_in(name: str) -> str:
    """PCB 52 is no misspelling of PCB 28."""
    return "".join(re.findall(r"\d", name))
