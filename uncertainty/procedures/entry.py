"""What the catalogue knows about one procedure."""

import dataclasses
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from pydantic import ValidationError

from uncertainty.phrases import Notice, Phrase, Refusal, verbatim
from uncertainty.procedures.inputs import Inputs
from uncertainty.procedures.refusals import refusal_from
from uncertainty.tables.layouts import Layout


@dataclass(frozen=True)
class Option:
    """How a form asks for an input that is not in the table. Its type and default come from the typed inputs."""

    label: Phrase
    help: Phrase | None = None
    choices: Mapping[str, Phrase] | None = None

    def shown(self, value: Any) -> dict[str, Any]:
        """The value in words, as a stored phrase."""
        if isinstance(value, bool):
            return (Phrase("yes") if value else Phrase("no")).to_json()
        if isinstance(value, str):
            return (self.choices or {}).get(value, verbatim(value)).to_json()
        return Phrase("{number:typed}", number=value).to_json()


@dataclass(frozen=True)
class Outcome:
    result: dict[str, Any]
    warnings: list[Notice]


@dataclass(frozen=True)
class Procedure:
    name: str
    title: Phrase
    source: str
    inputs: type[Inputs]
    calculate: Callable[[Any], Any]
    """From the typed inputs to a dataclass of outputs, with its `warnings`."""
    layout: Layout | None = None
    """How a table holds the main input."""
    options: Mapping[str, Option] = field(default_factory=dict)
    purpose: Phrase | None = None
    """What the study is for. A procedure that has one is offered as a study, and has a result template."""
    experiment: Phrase | None = None
    """How to get the data."""

    def run(self, raw: object) -> Outcome:
        """Validate the input and calculate. Raises `Refusal`; never returns NaN or infinity."""
        try:
            inputs = self.inputs.model_validate(raw)
        except ValidationError as error:
            raise refusal_from(error) from None
        try:
            with np.errstate(over="raise", invalid="raise", divide="raise"):
                outputs = self.calculate(inputs)
                result = _plain(outputs)
        except ArithmeticError:
            raise Refusal("the numbers are too large, too small or too far apart to calculate with") from None
        return Outcome(result, list(getattr(outputs, "warnings", [])))


def _plain(value: Any) -> Any:
    """Outputs as JSON types."""
    if isinstance(value, float):
        if not math.isfinite(value):
            raise ArithmeticError
        return float(value)
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if dataclasses.is_dataclass(value):
        return {f.name: _plain(getattr(value, f.name)) for f in dataclasses.fields(value) if f.name != "warnings"}
    return value
