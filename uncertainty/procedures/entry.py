"""What the catalogue knows about one procedure."""

import dataclasses
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, Literal, get_args, get_origin

import numpy as np
from pydantic import ValidationError
from pydantic.fields import FieldInfo

from uncertainty.phrases import Notice, Phrase, Refusal, verbatim
from uncertainty.procedures.inputs import Inputs
from uncertainty.procedures.refusals import refusal_from
from uncertainty.tables.groupings import ANY_GROUPS, Grouping
from uncertainty.tables.layouts import Layout
from uncertainty.tables.study_layouts import LabelledGroups


class Topic(Enum):
    """The headings under which studies are offered, in this order."""

    PRECISION = Phrase("Precision")
    BIAS = Phrase("Bias")
    MATERIAL = Phrase("Sample preparation and heterogeneity")
    OUTSIDE = Phrase("Figures from other laboratories")
    COMPARISON = Phrase("Comparisons")
    CALIBRATION = Phrase("Calibration")
    SAMPLING = Phrase("Sampling")
    OTHER = Phrase("Other calculations")


@dataclass(frozen=True)
class Option:
    """How a form asks for an input that is not in the table. Its type and default come from the typed inputs."""

    label: Phrase
    help: Phrase | None = None
    choices: Mapping[Any, Phrase] | None = None
    in_unit: bool = False
    """Whether it is in the measurand's unit, which is then shown with it."""
    folded: bool = False
    """Seldom needed, so the form keeps it under "More settings"."""

    def shown(self, value: Any, unit: str = "") -> dict[str, Any]:
        """The value in words, as a stored phrase."""
        if isinstance(value, bool):
            return (Phrase("yes") if value else Phrase("no")).to_json()
        if self.choices and value in self.choices:
            return self.choices[value].to_json()
        if isinstance(value, str):
            return verbatim(value).to_json()
        if self.in_unit and unit:
            return Phrase("{number:typed} {unit}", number=value, unit=unit).to_json()
        return Phrase("{number:typed}", number=value).to_json()


@dataclass(frozen=True)
class Design:
    """One experiment that a procedure evaluates. The same ANOVA serves days, matrices and laboratories."""

    title: Phrase
    purpose: Phrase
    experiment: Phrase | None = None
    topic: Topic = Topic.OTHER
    row: Phrase | None = None
    """What a row of the table is, such as "Day"."""
    grouping: Grouping = ANY_GROUPS
    """How a file's results are gathered into those rows."""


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
    formulas: Sequence[Phrase] = ()
    """How it calculates, in general terms, for the audit pack. Every study has them."""
    layout: Layout | None = None
    """How a table holds the main input."""
    options: Mapping[str, Option] = field(default_factory=dict)
    purpose: Phrase | None = None
    """What the study is for. A procedure that has one is offered as a study, and has a result template."""
    experiment: Phrase | None = None
    """How to get the data."""
    topic: Topic = Topic.OTHER
    designs: Mapping[str, Design] = field(default_factory=dict)
    """If there are several, each is offered as a study of its own. The first is the default."""
    design_key: str = "design"
    """Where a study's `choices` name its design."""
    choices: Mapping[str, Option] = field(default_factory=dict)
    """What else a study's form asks that the calculation does not need: one of some choices, or else text."""
    record_fields: tuple[str, ...] = ()
    """Further fields of the study that its form offers."""
    table_optional: bool = False
    """Whether options may stand in for the table."""
    may_leave_out: bool = False
    """Whether the user may leave rows of the table out, with a reason."""
    worksheet_rows: int = 20
    level_from: str = ""
    """The output or input that is the study's level, where the user states none."""

    def design_name(self, choices: Mapping[str, Any]) -> str:
        """The design that a study's choices name, or else the default; empty if the procedure has only one."""
        named = choices.get(self.design_key)
        return str(named) if named in self.designs else next(iter(self.designs), "")

    def design(self, choices: Mapping[str, Any]) -> Design:
        only = Design(self.title, self.purpose or self.title, self.experiment, self.topic)
        return self.designs.get(self.design_name(choices), only)

    def layout_for(self, choices: Mapping[str, Any]) -> Layout | None:
        """With the rows named and grouped as in the design."""
        design = self.design(choices)
        if design.row and isinstance(self.layout, LabelledGroups):
            return dataclasses.replace(self.layout, label=design.row, grouping=design.grouping)
        return self.layout

    @property
    def takes_unit(self) -> bool:
        """Whether it has an input `unit` that no option asks for. A study gives it the measurand's."""
        return "unit" in self.inputs.model_fields and "unit" not in self.options

    def input_at(self, name: str) -> FieldInfo:
        """An option's typed input. A dotted name, such as `monte_carlo.trials`, leads into a set of inputs."""
        model: Any = self.inputs
        *path, last = name.split(".")
        for step in path:
            model = _plain_type(model.model_fields[step].annotation)
        return model.model_fields[last]

    def given_options(self, inputs: Mapping[str, Any]) -> dict[str, Any]:
        """The options' values in a set of inputs, by their dotted names."""
        found = {}
        for name in self.options:
            value: Any = inputs
            for step in name.split("."):
                value = value.get(step) if isinstance(value, Mapping) else None
            if value is not None:
                found[name] = value
        return found

    def type_of(self, name: str) -> Any:
        return _plain_type(self.input_at(name).annotation)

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


def _plain_type(annotation: Any) -> Any:
    """Without its constraints and its `| None`; of a union or a literal, the first member's."""
    if get_origin(annotation) is Literal:
        return type(get_args(annotation)[0])
    members = [each for each in get_args(annotation) if each is not type(None)]
    return _plain_type(members[0]) if members and get_origin(annotation) is not list else annotation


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
