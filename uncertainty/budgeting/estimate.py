"""What one component contributes, and how it was arrived at."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from uncertainty.metrology.budget import Term
from uncertainty.phrases import Notice, Phrase


class Effect(StrEnum):
    """What a component accounts for, so that gaps and double counting show."""

    REPEATABILITY = "repeatability"
    BETWEEN_RUN = "between_run"
    BIAS = "bias"


INTERMEDIATE_PRECISION = (Effect.REPEATABILITY, Effect.BETWEEN_RUN)


@dataclass(frozen=True)
class Parts:
    """Standard uncertainties, in the unit and in per cent. None is a part that the component lacks.

    The repeatability is that of one analysis, kept apart because averaging m replicates divides its variance by m.
    """

    absolute: float | None = None
    relative_pct: float | None = None
    repeatability_absolute: float | None = None
    repeatability_pct: float | None = None
    dofs: Sequence[float | None] = (None,)
    """For 1, 2, 3… replicates. The last one holds from there on."""

    @classmethod
    def on_scale(
        cls, relative: bool, u: float | None, repeatability: float | None, dofs: Sequence[float | None]
    ) -> "Parts":
        return cls(None, u, None, repeatability, dofs) if relative else cls(u, None, repeatability, None, dofs)

    def term(self, replicates: int) -> Term:
        def total(fixed: float | None, averaged: float | None) -> float | None:
            return fixed if averaged is None else math.hypot(fixed or 0, averaged / math.sqrt(replicates))

        return Term(
            "",
            total(self.absolute, self.repeatability_absolute),
            total(self.relative_pct, self.repeatability_pct),
            self.dofs[min(replicates, len(self.dofs)) - 1],
        )


@dataclass(frozen=True)
class Concern:
    """A warning on a budget."""

    notice: Notice
    blocks: bool = False
    """The budget cannot be submitted or approved while it stands."""
    cure: tuple[str, int] | None = None
    """The name of the route, and the record's id, where it can be put right."""

    def to_json(self) -> dict[str, Any]:
        return self.notice.to_json() | {"blocks": self.blocks, "cure": self.cure and list(self.cure)}


@dataclass
class Estimate:
    parts: Parts
    effects: Sequence[Effect]
    steps: list[Phrase]
    """The formulas with the numbers filled in, and the words between them."""
    parts_of_means: Parts | None = None
    """Where a mean of replicates rests on another calculation than a single result does."""
    level: float | None = None
    """The concentration at which the data lie."""
    correction_factor: float | None = None
    concerns: list[Concern] = field(default_factory=list)


def term_of(component: dict[str, Any], replicates: int) -> Term:
    """A stored component's contribution to a result that averages so many replicates."""
    parts = component["parts_of_means"] if replicates > 1 and component["parts_of_means"] else component["parts"]
    return Parts(**parts).term(replicates)


def unit_of(relative: bool, unit: str) -> str:
    return "%" if relative else unit
