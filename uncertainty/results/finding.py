"""Finding the measurand and the run that somebody named in words."""

import re
from collections import defaultdict
from collections.abc import Iterable
from difflib import get_close_matches

from uncertainty.models import Matrix, Measurand, Method, Run
from uncertainty.models.base import name_key
from uncertainty.phrases import Refusal
from uncertainty.results.assessing import run_label
from uncertainty.tables.dates import looks_like_date, parse_date

_PLACE_IN_THE_DAY = re.compile(r"(\S+) #([0-9]{1,6})(?: .*)?")
_MOST_SUGGESTIONS = 20


class UnknownAnalyte(Refusal):
    """The laboratory does not measure it, or not in this matrix."""


class Finder:
    """Answers many rows from a few queries. `also` are measurands that count although they are retired."""

    def __init__(self, also: Iterable[Measurand] = ()) -> None:
        live = Measurand.objects.filter(retired=False, method__retired=False).select_related("method", "matrix")
        self.measurands: dict[str, list[Measurand]] = defaultdict(list)
        for measurand in dict.fromkeys([*live.order_by("pk"), *also]):
            self.measurands[measurand.key].append(measurand)
        self.matrices = {matrix.key: matrix for matrix in Matrix.objects.all()}
        self.runs: dict[tuple[int, str], Run] = {}
        self.suggestions = 0

    def covering(self, analyte: str, matrix_name: str, method_code: str = "") -> list[Measurand]:
        """Those in the matrix itself, or else in its group. With no matrix, those in any."""
        named = self.measurands.get(name_key(analyte))
        if not named:
            raise self._unknown(analyte)
        if method_code and not (named := [each for each in named if each.method.key == name_key(method_code)]):
            raise UnknownAnalyte(
                "the method {method} does not measure {analyte}", place="analyte", method=method_code, analyte=analyte
            )
        if not matrix_name:
            return _without_examples(named)
        matrix = self.matrices.get(name_key(matrix_name))
        fitting = _without_examples(
            [each for each in named if matrix and each.matrix_id in (matrix.pk, matrix.group_id)]
        )
        if not fitting:
            raise UnknownAnalyte(
                "{analyte} is measured in {known}, not in {matrix}. If that belongs to such a group, say so under "
                "Matrices",
                place="analyte",
                analyte=analyte,
                known=sorted({each.matrix.name for each in named})[:5],
                matrix=matrix_name,
            )
        exact = {each.method_id for each in fitting if each.matrix == matrix}
        return [each for each in fitting if each.matrix == matrix or each.method_id not in exact]

    def measurand(self, analyte: str, matrix_name: str, method_code: str = "") -> Measurand:
        first, *others = self.covering(analyte, matrix_name, method_code)
        if others:
            raise Refusal(
                "several methods measure {analyte}; name one of {methods}",
                place="method",
                analyte=analyte,
                methods=[each.method.code for each in (first, *others)][:5],
            )
        return first

    def _unknown(self, analyte: str) -> Refusal:
        self.suggestions += 1  # each one compares every name, which a table of wrong rows would take long over
        is_worth_it = self.suggestions <= _MOST_SUGGESTIONS
        if is_worth_it and (near := get_close_matches(name_key(analyte), self.measurands, 1, 0.8)):
            name = self.measurands[near[0]][0].analyte
            return UnknownAnalyte(
                "no method measures “{analyte}”. Did you mean {name}?", place="analyte", analyte=analyte, name=name
            )
        return UnknownAnalyte("no method measures “{analyte}”", place="analyte", analyte=analyte)

    def run(self, text: str, method: Method) -> Run:
        """By its batch, its date, or its date and place in the day: 2026-03-31 #2."""
        if (method.pk, text) not in self.runs:
            self.runs[method.pk, text] = _run(text, method)
        return self.runs[method.pk, text]


def _without_examples(measurands: list[Measurand]) -> list[Measurand]:
    """An example never stands in for, or in the way of, the laboratory's own method."""
    return [each for each in measurands if not each.method.is_example] or measurands


def _run(text: str, method: Method) -> Run:
    runs = method.runs.order_by("-date", "-order")
    if match := _PLACE_IN_THE_DAY.fullmatch(text):
        found = list(runs.filter(date=parse_date(match[1]), order=int(match[2]))) if looks_like_date(match[1]) else []
    else:
        found = []
    found = found or list(runs.filter(batch__iexact=text)[:5])
    if not found and looks_like_date(text):
        found = list(runs.filter(date=parse_date(text))[:5])
    if not found:
        raise Refusal("{method} has no run “{text}”; enter its controls first", method=method.code, text=text)
    if len(found) > 1:
        raise Refusal("“{text}” names several runs; write one of {runs:; }", text=text, runs=[*map(run_label, found)])
    return found[0]
