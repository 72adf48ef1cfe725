"""Between a table's row and a sample's result."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from uncertainty.models import Measurand, ReportedResult, Run
from uncertainty.models.base import name_key
from uncertainty.phrases import LANGUAGE, Refusal, as_typed
from uncertainty.results.assessing import run_label
from uncertainty.results.finding import Finder
from uncertainty.results.stating import BELOW_LOD, BELOW_LOQ
from uncertainty.tables.columns import Column, simplified
from uncertainty.tables.numbers import Censored, parse_typed
from uncertainty.tables.samples import MOST_VALUES, value_keys

_NAMES_THE_LOQ = re.compile(r"<\s*(loq|lc|lq|ldc|rl)", re.IGNORECASE)
_YES, _NO = {"yes", "y", "si", "s", "x", "true", "1"}, {"", "no", "n", "false", "0"}
_MOST_SAMPLES = 1_000


@dataclass(frozen=True)
class RowReader:
    """The method and the run hold for the rows that name none."""

    finder: Finder
    columns: Sequence[Column]
    method_code: str = ""
    run: str = ""
    kept: Mapping[tuple[str, str], Measurand] = field(default_factory=dict)
    """By the keys of analyte and method: those that rows mean, whatever covers the matrix by now."""

    def result(self, values: Mapping[str, Any], texts: Mapping[str, str], matrix_name: str) -> ReportedResult:
        """Unsaved. A refusal's place is the key of a column."""
        if not values["analyte"]:
            raise Refusal("name the analyte", place="analyte")
        analyte, code = values["analyte"], values["method"] or self.method_code
        kept = self.kept.get((name_key(analyte), name_key(code)))
        measurand = kept or self.finder.measurand(analyte, matrix_name, code)
        keys = [key for key in value_keys(self.columns) if values[key] is not None]
        numbers = [values[key] for key in keys if not isinstance(values[key], Censored)]
        inputs = _counts(values, len(numbers))
        if len(numbers) < len(keys):
            inputs = {"below": _below([(values[key], texts[key]) for key in keys])}
        if values["inputs"]:
            if keys:
                raise Refusal("give either a result or the equation's inputs", place="inputs")
            inputs["equation"] = _equation_inputs(values["inputs"])
        unit = values["unit"] or measurand.unit
        if len(unit) > 30:
            raise Refusal("at most {count} characters are allowed", place="unit", count=30)
        return ReportedResult(
            measurand=measurand,
            run=self._run(values["run"] or self.run, measurand.method),
            text=("; ".join(texts[key] for key in keys) or values["inputs"] or "")[:1_000],
            values=numbers,
            unit=unit,
            already_corrected=_is_yes(values["corrected"] or ""),
            inputs=inputs,
        )

    def _run(self, text: str, method: Any) -> Run | None:
        try:
            return self.finder.run(text, method) if text else None
        except Refusal as refusal:
            raise Refusal("{cause}", place="run", cause=refusal.cause) from None


def _is_yes(text: str) -> bool:
    if simplified(text) not in _YES | _NO | {simplified(_("yes"))}:
        raise Refusal("write yes, or leave it empty", place="corrected")
    return simplified(text) not in _NO


def _counts(values: Mapping[str, Any], entered: int) -> dict[str, Any]:
    counts = {}
    for key, most in (("mean_of", MOST_VALUES), ("samples", _MOST_SAMPLES)):
        if (count := values[key]) is not None and count != 1:
            if not (count.is_integer() and 1 <= count <= most):
                raise Refusal("give a whole number from 1 to {most}", place=key, most=most)
            counts[key] = int(count)
    if "mean_of" in counts and entered != 1:
        raise Refusal("give either the replicates, or their mean with their number", place="mean_of")
    return counts


def _below(cells: Sequence[tuple[Any, str]]) -> float | str:
    """What all the replicates are known to lie below."""
    if not all(isinstance(value, Censored) for value, _text in cells):
        raise Refusal("a number and a “<” cannot be averaged; enter what each replicate read", place="result")
    limits = [value.limit for value, _text in cells if value.limit is not None]
    if not limits:
        return BELOW_LOQ if any(_NAMES_THE_LOQ.fullmatch(text) for _value, text in cells) else BELOW_LOD
    if len(limits) < len(cells) or min(limits) <= 0:
        raise Refusal("write the same kind of limit for every replicate, above zero", place="result")
    return float(max(limits))


def _equation_inputs(text: str) -> dict[str, list[float]]:
    """From "m=0.51; A=12.1; 12.3", where A was read twice."""
    inputs: dict[str, list[float]] = {}
    name = ""
    for part in filter(str.strip, text.split(";")):
        before, sign, number = part.rpartition("=")
        name = before.strip() if sign else name
        if not name or (sign and name in inputs) or len(number.split()) != 1:
            raise Refusal("write each input once, as in m=0.51; V=50", place="inputs")
        try:
            inputs.setdefault(name, []).append(parse_typed(number.strip(), LANGUAGE.decimal_mark()))
        except Refusal as refusal:
            raise Refusal("{cause}", place="inputs", cause=refusal.cause) from None
    return inputs


def row_of(result: ReportedResult, columns: Sequence[Column]) -> list[Any]:
    """The cells that give this result again, in the reader's own decimal mark."""
    given, values = result.inputs, list(result.values)
    if "below" in given:
        values = [{BELOW_LOQ: "<LOQ", BELOW_LOD: "<LOD"}.get(given["below"]) or f"<{as_typed(given['below'])}"]
    cells = dict(zip(value_keys(columns), values, strict=False)) | {
        "analyte": result.measurand.analyte,
        "unit": result.unit,
        "run": run_label(result.run)[:100] if result.run else "",
        "method": result.measurand.method.code,
        "corrected": _("yes") if result.already_corrected else "",
        "mean_of": given.get("mean_of"),
        "samples": given.get("samples"),
        "inputs": ";".join(
            f"{name}={';'.join(map(as_typed, readings))}" for name, readings in given.get("equation", {}).items()
        ),
    }
    return [cells.get(column.key) for column in columns]
