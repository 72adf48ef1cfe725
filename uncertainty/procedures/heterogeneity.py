"""Catalogue entries for differences within a laboratory sample."""

from uncertainty.metrology.fundamental import fundamental_screening, fundamental_variability
from uncertainty.metrology.homogeneity import Homogeneity, homogeneity
from uncertainty.phrases import Phrase, Refusal
from uncertainty.procedures.entry import Option, Procedure, Topic
from uncertainty.procedures.inputs import Inputs, Label, NonNegative, Numbers, Positive
from uncertainty.procedures.wording import CXG_54, IN_PLACE_OF_SD, PRACTICAL_EXAMPLES
from uncertainty.tables.columns import Column
from uncertainty.tables.groupings import BY_SUBSAMPLE
from uncertainty.tables.study_layouts import LabelledGroups, SideBySide


class HomogeneityInputs(Inputs):
    groups: list[Numbers]
    sigma_pt: Positive | None = None
    sigma_pt_pct: Positive | None = None


def _homogeneity(given: HomogeneityInputs) -> Homogeneity:
    sigma_pt = given.sigma_pt or given.sigma_pt_pct
    if sigma_pt is None or (given.sigma_pt and given.sigma_pt_pct):
        raise Refusal("give the target standard deviation in one way: in the unit, or in per cent", place="sigma_pt")
    return homogeneity(given.groups, sigma_pt, relative=given.sigma_pt is None)


class ScreeningInputs(Inputs):
    s_r: NonNegative
    mean: Positive
    unit: Label
    expected_sd: Positive
    high_outliers: bool = False


class VariabilityInputs(Inputs):
    original: Numbers
    enlarged: Numbers
    factor: Positive


PORTIONS = (
    Column("original", Phrase("Usual portion"), aliases=("usual", "normal", "porcion original"), in_unit=True),
    Column("enlarged", Phrase("Enlarged portion"), aliases=("larger", "aumentada", "porcion aumentada"), in_unit=True),
)

PROCEDURES = [
    Procedure(
        name="homogeneity",
        title=Phrase("Homogeneity of subsamples"),
        source=f"ISO 13528, annex B; {PRACTICAL_EXAMPLES}",
        formulas=[Phrase("Analysis of variance of subsamples. They pass if s_between ≤ 0.3 × σ_pt.")],
        inputs=HomogeneityInputs,
        calculate=_homogeneity,
        layout=LabelledGroups("groups", Phrase("Subsample"), grouping=BY_SUBSAMPLE),
        options={
            "sigma_pt": Option(
                Phrase("Target standard deviation"),
                Phrase("The spread that is fit for the purpose, such as the method's reproducibility."),
                in_unit=True,
            ),
            "sigma_pt_pct": Option(Phrase("Target CV (%)"), IN_PLACE_OF_SD),
        },
        purpose=Phrase("Measures what subsampling adds, and whether the laboratory sample is homogeneous enough."),
        experiment=Phrase(
            "Take at least ten subsamples from different parts of one laboratory sample. Analyse two test portions "
            "of each, in random order and in one run. Enter a row for each subsample."
        ),
        topic=Topic.MATERIAL,
        may_leave_out=True,
        worksheet_rows=12,
        level_from="mean",
    ),
    Procedure(
        name="fundamental_screening",
        title=Phrase("Fundamental variability: screening"),
        source=f"{CXG_54}, 9.4, step 1",
        formulas=[
            Phrase(
                "The experiment is advised if s_r is above three times the expected one, or above the Horwitz s, or if "
                "there are high outliers."
            )
        ],
        inputs=ScreeningInputs,
        level_from="mean",
        calculate=lambda given: fundamental_screening(
            given.s_r, given.mean, given.unit, given.expected_sd, given.high_outliers
        ),
        options={
            "s_r": Option(Phrase("Your repeatability standard deviation"), in_unit=True),
            "mean": Option(Phrase("The mean at which it was found"), in_unit=True),
            "expected_sd": Option(
                Phrase("Expected repeatability"), Phrase("From the method, or a homogeneous material."), in_unit=True
            ),
            "high_outliers": Option(
                Phrase("The QC results show conspicuous high outliers"),
                Phrase("A rare particle that carries the analyte gives an occasional high result."),
            ),
        },
        purpose=Phrase("Tells whether a poor repeatability may come from an analyte that sits in a few particles."),
        experiment=Phrase(
            "No new analyses are needed. Take the repeatability and the mean from QC or a precision study on a "
            "real material, and look through its results for occasional high values."
        ),
        topic=Topic.MATERIAL,
    ),
    Procedure(
        name="fundamental_variability",
        title=Phrase("Fundamental variability: experiment"),
        source=f"{CXG_54}, 9.4, step 2",
        formulas=[
            Phrase("s_F = √(k/(k − 1) × (s₁² − s₂²)), if a portion k times as large varies less (F test, 95 %).")
        ],
        inputs=VariabilityInputs,
        level_from="mean_original",
        calculate=lambda given: fundamental_variability(given.original, given.enlarged, given.factor),
        layout=SideBySide("original", PORTIONS),
        options={
            "factor": Option(Phrase("How many times as large the enlarged portion is"), Phrase("For example, 3."))
        },
        purpose=Phrase("Measures the spread that comes from the size of the test portion, which no mixing removes."),
        experiment=Phrase(
            "Under repeatability conditions, analyse 20 test portions of the usual size and 20 that are, say, three "
            "times as large. If a larger portion cannot be analysed, grind and mix that much material and take "
            "the usual portion from it."
        ),
        topic=Topic.MATERIAL,
    ),
]
