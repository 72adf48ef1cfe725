"""Catalogue entries for calibration lines and standard addition."""

from typing import Annotated

from pydantic import Field

from uncertainty.metrology.calibration import Calibration, Weights, calibration
from uncertainty.metrology.monte_carlo import Run
from uncertainty.metrology.standard_addition import StandardAddition, standard_addition
from uncertainty.phrases import Phrase, Refusal
from uncertainty.procedures.entry import Option, Procedure, Topic
from uncertainty.procedures.equations import MonteCarloInputs
from uncertainty.procedures.inputs import Inputs, Label, NonNegative, Number, Numbers
from uncertainty.tables.lines import ADDITIONS, STANDARDS

MOST_POINTS, MOST_ADDITIONS = 10_000, 100
USUAL_RUN = Run(trials=200_000, seed=1)
"""Quick enough to run whenever a standard addition is saved."""


class CalibrationInputs(Inputs):
    x: Annotated[list[Number], Field(max_length=MOST_POINTS)]
    y: Annotated[list[Number], Field(max_length=MOST_POINTS)]
    samples: Annotated[list[Annotated[Numbers, Field(min_length=1)]], Field(max_length=MOST_POINTS)] = []
    sample_names: Annotated[list[Label], Field(max_length=MOST_POINTS)] | None = None
    weights: Weights = "none"
    through_origin: bool = False


def _calibration(given: CalibrationInputs) -> Calibration:
    names = given.sample_names
    if names is not None and not len(names) == len(set(names)) == len(given.samples):
        raise Refusal("give each sample one name of its own", place="sample_names")
    samples = dict(zip(names or (str(n + 1) for n in range(len(given.samples))), given.samples, strict=True))
    return calibration(given.x, given.y, samples, given.weights, given.through_origin)


class StandardAdditionInputs(Inputs):
    x: Annotated[list[Number], Field(max_length=MOST_ADDITIONS)]
    y: Annotated[list[Number], Field(max_length=MOST_ADDITIONS)]
    u_x: Annotated[list[NonNegative], Field(max_length=MOST_ADDITIONS)] | None = None
    u_stock_pct: NonNegative | None = None
    monte_carlo: MonteCarloInputs | None = None


def _standard_addition(given: StandardAdditionInputs) -> StandardAddition:
    run = given.monte_carlo.run() if given.monte_carlo else USUAL_RUN
    found = standard_addition(given.x, given.y, given.u_x, given.u_stock_pct or 0.0, run)
    if given.monte_carlo and found.monte_carlo:
        found.warnings.extend(found.monte_carlo.warnings)
    return found


PROCEDURES = [
    Procedure(
        name="calibration",
        title=Phrase("Calibration line"),
        source="Eurachem/CITAC CG 4, appendix E.4",
        formulas=[
            Phrase("Least squares with weights w. A sample that is read p times has"),
            Phrase(
                "u = (s/|slope|) × √(1/(p × w₀) + 1/Σw + (x₀ − mean)² / Σw(x − mean)²), with n − 2 degrees of freedom."
            ),
        ],
        inputs=CalibrationInputs,
        calculate=_calibration,
        layout=STANDARDS,
        topic=Topic.CALIBRATION,
        may_leave_out=True,
        options={
            "weights": Option(
                Phrase("Weights"),
                Phrase("Use weights where the scatter grows with the level."),
                {"none": Phrase("None"), "1/x": Phrase("1/x"), "1/x2": Phrase("1/x²")},
            ),
            "through_origin": Option(Phrase("The line goes through the origin")),
        },
        purpose=Phrase("Fits a straight line to standards, and gives each sample's value with its uncertainty."),
        experiment=Phrase(
            "Measure five or more standards across the range, and enter a row for each response. For a sample, leave "
            "“Standard” empty and give its name; rows with the same name are its replicate readings."
        ),
    ),
    Procedure(
        name="standard_addition",
        title=Phrase("Standard addition"),
        source="JCGM 100 (GUM), 5.1, applied to the least-squares line; JCGM 101",
        formulas=[
            Phrase(
                "The content is intercept / slope. Its u is propagated from the responses, the additions and the stock."
            )
        ],
        inputs=StandardAdditionInputs,
        calculate=_standard_addition,
        layout=ADDITIONS,
        topic=Topic.CALIBRATION,
        may_leave_out=True,
        worksheet_rows=10,
        options={
            "u_stock_pct": Option(
                Phrase("Standard uncertainty of the stock (%)"), Phrase("It is common to all the additions.")
            )
        },
        purpose=Phrase("Finds a sample's content from known additions to it, where the matrix changes the response."),
        experiment=Phrase(
            "Measure the sample alone and with four or more additions, up to about three times its content. Enter "
            "each addition as a content of the sample, and each response less that of the blank."
        ),
    ),
]
