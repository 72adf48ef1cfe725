"""What one component contributes, and how it was arrived at."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

from uncertainty.metrology.budget import Term
from uncertainty.metrology.coverage import welch_satterthwaite
from uncertainty.metrology.horwitz import horwitz
from uncertainty.metrology.numbers import computed
from uncertainty.models import Study
from uncertainty.phrases import Notice, Phrase, Refusal


class Effect(StrEnum):
    """What a component accounts for, so that gaps and double counting show."""

    REPEATABILITY = "repeatability"
    BETWEEN_RUN = "between_run"
    BIAS = "bias"
    SAMPLING = "sampling"
    SUBSAMPLING = "subsampling"
    PREPARATION = "preparation"
    MATRIX = "matrix"
    CALIBRANT = "calibrant"
    LABORATORY = "laboratory"
    """The spread between laboratories, which holds the bias of a typical one."""


INTERMEDIATE_PRECISION = (Effect.REPEATABILITY, Effect.BETWEEN_RUN)
BETWEEN_LABORATORIES = (*INTERMEDIATE_PRECISION, Effect.LABORATORY)
ENOUGH_LABORATORIES = 8


@dataclass(frozen=True)
class Parts:
    """Standard uncertainties, in the unit and in per cent. None is a part that the component lacks.

    The repeatability is that of one analysis, kept apart because averaging m replicates divides its variance by m.
    Averaging n samples divides the variances of sampling and of repeatability by n, and no other.
    """

    absolute: float | None = None
    relative_pct: float | None = None
    repeatability_absolute: float | None = None
    repeatability_pct: float | None = None
    dofs: Sequence[float | None] = (None,)
    """For 1, 2, 3… analyses, or replicates where it holds sampling too. The last one holds from there on."""
    sampling_absolute: float | None = None
    sampling_pct: float | None = None
    prediction: Sequence[str] | None = None
    """In place of all those: "horwitz" or "thompson", and the unit of the levels at which it is taken."""
    repeatability_dof: float | None = None
    """Of the repeatability alone, where that is not all there is."""
    pieces: Sequence[dict[str, Any]] = ()
    """What it is merged from: each with its `name`, `parts` and `effects`, and any `adds_to` and `scaled_by`."""

    def to_json(self) -> dict[str, Any]:
        seldom = ("repeatability_dof", "pieces")
        return {name: each for name, each in vars(self).items() if each or name not in seldom} | {
            "dofs": list(self.dofs)
        }

    @property
    def has_sampling(self) -> bool:
        return self.sampling_absolute is not None or self.sampling_pct is not None

    @classmethod
    def on_scale(
        cls, relative: bool, u: float | None, repeatability: float | None, dofs: Sequence[float | None]
    ) -> "Parts":
        return cls(None, u, None, repeatability, dofs) if relative else cls(u, None, repeatability, None, dofs)

    def times(self, factor: float) -> "Parts":
        """For results that are multiplied by a factor. The relative parts stay as they are."""
        names = ("absolute", "repeatability_absolute", "sampling_absolute")
        scaled = replace(self, **{name: size * factor for name in names if (size := getattr(self, name))})
        pieces = [each | {"parts": Parts(**each["parts"]).times(factor).to_json()} for each in self.pieces]
        return replace(scaled, pieces=pieces or ())

    def _dof(self, replicates: int, samples: int, level: float | None) -> float | None:
        if self.pieces and level is not None:
            # The pieces' shares follow the level.
            terms = [Parts(**each["parts"]).term(replicates, samples, level) for each in self.pieces]
            return welch_satterthwaite((each.u_at(level), each.dof) for each in terms)
        # More samples shrink sampling and repeatability alike, and so leave their degrees of freedom as they are.
        return self.dofs[min(replicates if self.has_sampling else replicates * samples, len(self.dofs)) - 1]

    def term(self, replicates: int, samples: int = 1, level: float | None = None) -> Term:
        if self.prediction:
            function, unit = self.prediction
            predicted = horwitz(level or 0.0, unit)
            return Term("", u_pct=predicted.thompson_rsd_pct if function == "thompson" else predicted.rsd_pct)
        analyses = replicates * samples

        def total(fixed: float | None, repeatability: float | None, sampling: float | None) -> float | None:
            if repeatability is None and sampling is None:
                return fixed
            return math.hypot(fixed or 0, (repeatability or 0) / analyses**0.5, (sampling or 0) / samples**0.5)

        return Term(
            "",
            total(self.absolute, self.repeatability_absolute, self.sampling_absolute),
            total(self.relative_pct, self.repeatability_pct, self.sampling_pct),
            self._dof(replicates, samples, level),
        )


@dataclass(frozen=True)
class Concern:
    """A warning on a budget."""

    notice: Notice
    blocks: bool = False
    """The budget cannot be submitted or approved while it stands."""
    cure: tuple[str, int] | None = None
    """The name of the route, and the record's id, where it can be put right."""

    def about(self, name: Phrase | str) -> "Concern":
        """With the name of the component or input in front."""
        return replace(self, notice=Notice(self.notice.code, "{name}: {warning}", name=name, warning=self.notice))

    def to_json(self) -> dict[str, Any]:
        return self.notice.to_json() | {"blocks": self.blocks, "cure": self.cure and list(self.cure)}


def few_laboratories(count: int | None) -> list[Concern]:
    if count is None or count >= ENOUGH_LABORATORIES:
        return []
    notice = Notice(
        "few_laboratories",
        "Only {count} laboratories took part, so their spread is itself uncertain. Codex asks for {enough}.",
        count=count,
        enough=ENOUGH_LABORATORIES,
    )
    return [Concern(notice)]


@dataclass(frozen=True)
class BiasFound:
    """A mean bias and its expanded uncertainty (k = 2), both in per cent of the true value."""

    pct: float
    U_pct: float
    significant: bool

    @classmethod
    def of(cls, pct: float, u_pct: float) -> "BiasFound":
        return cls(pct, 2 * u_pct, computed(abs(pct)) > computed(2 * u_pct))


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
    scaled_by: float | None = None
    """The correction factor that has gone into its absolute parts."""
    concerns: list[Concern] = field(default_factory=list)
    logarithmic: bool = False
    """Its per cents are 100 × the s of natural logarithms, and the budget is stated as a factor."""
    with_repeatability: "Estimate | None" = None
    """Takes this one's place where no other component covers repeatability."""
    evidence_only: bool = False
    """It is a check, and adds nothing to U."""
    adds_to: Effect | None = None
    """The precision of which it is a further part, without covering it."""
    bias: BiasFound | None = None
    studies: Sequence[Study] = ()
    """What it rests on, where that is not the component's own source."""


def parts_for(component: dict[str, Any], of_means: bool) -> Parts:
    return Parts(**((of_means and component["parts_of_means"]) or component["parts"]))


def unmerged(components: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """With a base method's budget as the components that it holds, so that precision and bias stay apart."""
    found = []
    for component in components:
        single, of_means = (parts_for(component, each).pieces for each in (False, True))
        found += [
            one
            | {"parts_of_means": several["parts"], "scaled_by": one.get("scaled_by", 1) * component.get("scaled_by", 1)}
            for one, several in zip(single, of_means, strict=True)
        ] or [component]
    return found


def term_of(component: dict[str, Any], replicates: int, samples: int = 1, level: float | None = None) -> Term:
    """A stored component's contribution to the mean of so many samples, each analysed so many times."""
    return parts_for(component, replicates * samples > 1).term(replicates, samples, level)


def scale_factor(relative: bool, mean: float) -> float:
    """What takes a standard deviation about this mean to a component's scale."""
    if relative and mean == 0:
        raise Refusal("the mean is zero, so a relative spread means nothing; set the component's scale to absolute")
    return 100 / abs(mean) if relative else 1


def unit_of(relative: bool, unit: str) -> str:
    return "%" if relative else unit
