"""Catalogue entries for the duplicate method and the probability map."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from uncertainty.metrology.probability_map import Point, ProbabilityMap, Reach, probability_map
from uncertainty.metrology.sampling import sampling
from uncertainty.phrases import Phrase, Refusal
from uncertainty.procedures.entry import Option, Procedure, Topic
from uncertainty.procedures.inputs import Count, Inputs, Label, NonNegative, Number, Positive
from uncertainty.procedures.wording import RUNS
from uncertainty.tables.columns import RESULT_WORDS, Column
from uncertainty.tables.layouts import Records
from uncertainty.tables.sampling import Duplicates
from uncertainty.tables.targets import TARGET, X, Y

SAMPLING, MAP = "sampling", "probability_map"
MOST_TARGETS = 10_000
METHODS = {
    "classical": Phrase("Classical ANOVA"),
    "robust": Phrase("Robust ANOVA"),
    "range": Phrase("Range method"),
    "log": Phrase("Logarithmic ANOVA"),
}
CLASS_NAMES = {
    "below": Phrase("Below"),
    "possibly_below": Phrase("Possibly below"),
    "possibly_above": Phrase("Possibly above"),
    "above": Phrase("Above"),
}
UNCERTAINTY_AT = {"result": Phrase("At each result"), "limit": Phrase("At the threshold")}
_INM = "INM Colombia, guide to uncertainty from sampling"

Sample = Annotated[list[Number], Field(max_length=1_000)]
Target = Annotated[list[Sample], Field(max_length=1_000)]


def method_in_use(result: Mapping[str, Any], choices: Mapping[str, Any]) -> str:
    """The user's choice, or else the recommendation. A chosen method's result may be null after the data change."""
    return str(choices.get("method") or result["recommended"])


def target_names(inputs: Mapping[str, Any]) -> list[str]:
    sites = inputs.get("sites") or [{}] * len(inputs["targets"])
    return [site.get("name") or str(number) for number, site in enumerate(sites, 1)]


class Site(Inputs):
    name: Label = ""
    x: Number | None = None
    y: Number | None = None


class SamplingInputs(Inputs):
    targets: Annotated[list[Target], Field(max_length=MOST_TARGETS)]
    sites: Annotated[list[Site], Field(max_length=MOST_TARGETS)] | None = None
    """Each target's name and place. The calculation does not use them."""
    analytical_u_pct: NonNegative | None = None

    @model_validator(mode="after")
    def _a_site_for_each_target(self) -> Self:
        if self.sites is not None and len(self.sites) != len(self.targets):
            raise Refusal("give one for each target", place="sites")
        return self


class MappedTarget(Site):
    value: Number


class MapInputs(Inputs):
    points: Annotated[list[MappedTarget], Field(max_length=MOST_TARGETS)]
    threshold: Number
    U_pct: Positive | None = None
    U: Positive | None = None
    factor: Annotated[float, Field(gt=1, le=1e30)] | None = None
    uncertainty_at: Literal["result", "limit"] = "result"
    columns: Count | None = None

    @model_validator(mode="after")
    def _one_form_of_uncertainty(self) -> Self:
        if self.factor and (self.U or self.U_pct):
            raise Refusal("give either U or an uncertainty factor, not both", place="factor")
        if not (self.factor or self.U or self.U_pct):
            raise Refusal("give U, in per cent or in the unit, or an uncertainty factor", place="U_pct")
        return self


def _map(given: MapInputs) -> ProbabilityMap:
    points = [Point(each.value, each.name, each.x, each.y) for each in given.points]
    reach = Reach(given.U or 0, given.U_pct or 0, given.factor)
    return probability_map(points, given.threshold, reach, given.uncertainty_at, given.columns)


PROCEDURES = [
    Procedure(
        name=SAMPLING,
        title=Phrase("Uncertainty from sampling"),
        source=f"Eurachem/CITAC, Measurement uncertainty arising from sampling, 2nd ed.; {_INM}",
        formulas=[
            Phrase(
                "The duplicate method: nested analysis of variance of targets, samples and analyses. "
                "u² = s_sampling² + s_analysis²."
            ),
            Phrase(
                "It is classical, robust (Huber, c = 1.5), by ranges (mean |d| / 1.128), or on ln x, which gives the "
                "factor exp(k × u)."
            ),
        ],
        inputs=SamplingInputs,
        calculate=lambda given: sampling(given.targets, given.analytical_u_pct),
        layout=Duplicates(),
        options={
            "analytical_u_pct": Option(
                Phrase("Declared analytical u (%)"),
                Phrase("Optional: the method's standard uncertainty. It replaces the analytical part if it is larger."),
            ),
        },
        choices={
            "runs": Option(Phrase("The two analyses of a sample were made"), choices=RUNS),
        },
        record_fields=("sampling_plan",),
        topic=Topic.SAMPLING,
        purpose=Phrase("The duplicate method: how much of a result's uncertainty comes from taking the sample."),
        experiment=Phrase(
            "At a tenth of the targets (lots, fields, sites), and at least eight, take a second sample by applying "
            "the sampling plan afresh. Analyse both samples twice. Enter a row for each target: S2A1 is the first "
            "analysis of the second sample. Leave a lost result empty. Coordinates are optional, for the map."
        ),
        worksheet_rows=10,
    ),
    Procedure(
        name=MAP,
        title=Phrase("Probability map"),
        source=f"{_INM}, annex 1",
        formulas=[Phrase("Each target is classed by where the threshold lies against x − U, x and x + U.")],
        inputs=MapInputs,
        calculate=_map,
        layout=Records(
            "points",
            (
                Column("name", TARGET.label, "text", (TARGET.key, *TARGET.aliases, "sample", "muestra")),
                Column("value", Phrase("Result"), aliases=RESULT_WORDS, in_unit=True),
                X,
                Y,
            ),
            label_is_input=True,
        ),
        options={
            "threshold": Option(Phrase("Threshold"), in_unit=True),
            "U_pct": Option(Phrase("Relative U (%)"), Phrase("Expanded, and with sampling.")),
            "U": Option(Phrase("Absolute U"), Phrase("With a relative U too, they add in quadrature."), in_unit=True),
            "factor": Option(Phrase("Uncertainty factor"), Phrase("In place of U, for log-normal results.")),
            "uncertainty_at": Option(Phrase("Where U is taken"), choices=UNCERTAINTY_AT),
            "columns": Option(
                Phrase("Targets in a row of the grid"), Phrase("Without coordinates, targets fill a grid row by row.")
            ),
        },
        record_fields=("sampling_plan",),
        topic=Topic.SAMPLING,
        purpose=Phrase("Which parts of a site are below or above a threshold, and which are in doubt."),
        experiment=Phrase(
            "Enter a result for each target, with its coordinates if you have them. To have the targets and U "
            "filled in, start from a sampling study and choose “Draw a map” there."
        ),
    ),
]
