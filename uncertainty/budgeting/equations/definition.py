"""An equation as its author describes it. This is what `Budget.equation` stores."""

from dataclasses import asdict, dataclass, field
from typing import Any

from uncertainty.metrology.equations.quantities import Distribution
from uncertainty.metrology.monte_carlo import DEFAULT_TRIALS
from uncertainty.models import Category
from uncertainty.phrases import Phrase

CERTIFICATE, TOLERANCE, RESOLUTION, READINGS = "certificate", "tolerance", "resolution", "readings"
STANDARD, EXACT, LINK = "standard", "exact", "link"
KINDS = {
    CERTIFICATE: Phrase("Certificate: U and k"),
    TOLERANCE: Phrase("Tolerance"),
    RESOLUTION: Phrase("Resolution"),
    READINGS: Phrase("Repeated readings"),
    STANDARD: Phrase("Standard uncertainty"),
    LINK: Phrase("Study, QC or budget"),
    EXACT: Phrase("Exact"),
}
DISTRIBUTIONS = {
    "normal": Phrase("Normal"),
    "t": Phrase("Student's t"),
    "rectangular": Phrase("Rectangular"),
    "triangular": Phrase("Triangular"),
    "arcsine": Phrase("Arcsine (U-shaped)"),
}
LINEAR = "linear"
INTERVALS = {
    LINEAR: Phrase("The linear result ± U"),
    "symmetric": Phrase("Monte Carlo: the symmetric interval"),
    "shortest": Phrase("Monte Carlo: the shortest interval"),
}


@dataclass(frozen=True)
class Link:
    type: str
    """"study", "series" or "budget"."""
    id: int
    aspect: str
    """Which of the source's figures is meant."""
    measurand: int
    """The one that the source belongs to."""

    @property
    def key(self) -> str:
        return f"{self.type}:{self.id}:{self.aspect}"


@dataclass(frozen=True)
class Input:
    name: str
    kind: str
    value: float | None = None
    amount: float | None = None
    """The U, the tolerance, the resolution or the standard uncertainty."""
    relative: bool = False
    """Whether that amount is in per cent of the value."""
    k: float | None = None
    distribution: Distribution = "normal"
    dof: float | None = None
    readings: list[float] = field(default_factory=list)
    link: Link | None = None
    months: int | None = None
    """Of a linked QC series, counted back from its newest result."""
    label: str = ""
    unit: str = ""
    per_sample: bool = False
    category: str = Category.PROCEDURE.value
    note: str = ""


@dataclass(frozen=True)
class Definition:
    text: str = ""
    inputs: list[Input] = field(default_factory=list)
    correlations: list[list[Any]] = field(default_factory=list)
    """Each is [name, name, r]."""
    trials: int = DEFAULT_TRIALS
    seed: int = 1
    interval: str = LINEAR
    """The one that is reported."""
    scale: str = "relative"
    """How U carries over to a result at another level, where no input is typed for each sample."""

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @staticmethod
    def from_json(stored: dict[str, Any]) -> "Definition":
        inputs = [Input(**each | {"link": each["link"] and Link(**each["link"])}) for each in stored.get("inputs", [])]
        return Definition(**stored | {"inputs": inputs})

    def linked_budgets(self) -> set[int]:
        return {each.link.id for each in self.inputs if each.link and each.link.type == "budget"}
