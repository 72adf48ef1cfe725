"""Catalogue entries for precision."""

from dataclasses import replace
from typing import Annotated

from pydantic import AfterValidator, Field

from uncertainty.metrology.duplicates import Duplicates, duplicates
from uncertainty.metrology.levels import levels
from uncertainty.metrology.precision import ENOUGH_GROUPS, no_spread, precision
from uncertainty.metrology.replicates import Replicates, replicates
from uncertainty.phrases import Notice, Phrase, Refusal
from uncertainty.procedures.entry import Design, Option, Procedure, Topic
from uncertainty.procedures.inputs import MOST_VALUES, Count, Inputs, Numbers, Positive
from uncertainty.procedures.series import SeriesInputs
from uncertainty.procedures.wording import CXG_54, IN_PLACE_OF_SD, IN_PLACE_OF_TABLE, PRACTICAL_EXAMPLES, RUNS
from uncertainty.tables.groupings import BY_DAY, BY_LABORATORY, BY_LEVEL, BY_MATRIX, IN_PAIRS
from uncertainty.tables.layouts import Series
from uncertainty.tables.study_layouts import LabelledGroups, Pairs

MOST_LEVELS = 2_000
ONE_RUN_IS_REPEATABILITY = Phrase(
    "Within one run they show repeatability only, and a budget needs a between-run part too."
)


class PrecisionInputs(Inputs):
    groups: list[Numbers]
    replicates: Count = 1


class ReplicatesInputs(SeriesInputs):
    reference_sd: Positive | None = None
    reference_cv_pct: Positive | None = None


def _replicates(given: ReplicatesInputs) -> Replicates:
    mean, s, n = given.summary("s", "n")
    reference = given.reference_sd
    if given.reference_cv_pct is not None:
        if reference is not None:
            raise Refusal("give the reference in the unit or in per cent, not both", place="reference_cv_pct")
        if not mean:
            raise Refusal("a relative reference needs a mean other than zero", place="reference_cv_pct")
        reference = given.reference_cv_pct * abs(mean) / 100
    return replicates(s, n, mean, reference)


def _pair(values: list[float]) -> list[float]:
    if len(values) != 2:
        raise Refusal("a pair has two results, not {count}", count=len(values))
    return values


class DuplicatesInputs(Inputs):
    pairs: Annotated[list[Annotated[Numbers, AfterValidator(_pair)]], Field(max_length=MOST_VALUES)]


def _duplicates(given: DuplicatesInputs) -> Duplicates:
    found = duplicates(given.pairs)
    warnings = list(found.warnings)
    if found.n < ENOUGH_GROUPS:
        warnings.append(
            Notice("few_pairs", "Only {count} pairs. Collect at least {enough}.", count=found.n, enough=ENOUGH_GROUPS)
        )
    return replace(found, warnings=warnings if found.s_pooled else [*warnings, no_spread()])


class LevelsInputs(Inputs):
    groups: Annotated[list[Numbers], Field(max_length=MOST_LEVELS)]


GROUP_DESIGNS = {
    "days": Design(
        Phrase("Precision between days"),
        Phrase("Splits the spread of a method into repeatability and the variation from day to day."),
        Phrase(
            "Analyse one homogeneous material in duplicate on at least 12 days. Let analysts, calibrations "
            "and reagents change as they do in routine work. Enter a row for each day."
        ),
        Topic.PRECISION,
        Phrase("Day"),
        BY_DAY,
    ),
    "matrices": Design(
        Phrase("Variation between matrices"),
        Phrase("Measures how much the result depends on the matrix, for a measurand that covers several."),
        Phrase(
            "Choose at least 12 matrices that span the method's scope. Spike each at the same level, and analyse "
            "each in duplicate, all under the same conditions. Enter a row for each matrix."
        ),
        Topic.PRECISION,
        Phrase("Matrix"),
        BY_MATRIX,
    ),
    "laboratories": Design(
        Phrase("Precision between laboratories"),
        Phrase("Gives the repeatability and the reproducibility of a method from a collaborative trial."),
        Phrase(
            "Send one homogeneous material to at least 12 laboratories that use the method. Each analyses it in "
            "duplicate under repeatability conditions. Enter a row for each laboratory."
        ),
        Topic.OUTSIDE,
        Phrase("Laboratory"),
        BY_LABORATORY,
    ),
}
REPLICATE_DESIGNS = {
    "preparation": Design(
        Phrase("Sample preparation"),
        Phrase(
            "Measures what preparing the sample adds, where the validation used material that was ready to analyse."
        ),
        Phrase(
            "Divide one laboratory sample into at least ten parts, and better twelve. Prepare each part on its own, "
            "from the first step, and analyse them all in one run."
        ),
        Topic.MATERIAL,
    ),
    "repeatability": Design(
        Phrase("Verification of repeatability"),
        Phrase("Shows whether your laboratory reaches the repeatability that a standard method publishes."),
        Phrase(
            "Have one analyst analyse twelve test portions of one homogeneous material in one run. "
            "Give the method's published repeatability standard deviation at that level as the reference."
        ),
        Topic.PRECISION,
    ),
}

PROCEDURES = [
    Procedure(
        name="precision",
        title=Phrase("Precision between groups"),
        source=f"{CXG_54}, 9.1 to 9.3; ISO 5725-2 and 5725-3",
        formulas=[
            Phrase(
                "One-way analysis of variance: s_r = √MSW, and s_between = √((MSB − MSW)/n₀), or 0 if that is negative."
            ),
            Phrase("A mean of m replicates has u = √(s_between² + s_r²/m)."),
        ],
        inputs=PrecisionInputs,
        calculate=lambda given: precision(given.groups, given.replicates),
        layout=LabelledGroups("groups"),
        options={
            "replicates": Option(
                Phrase("Replicates that a routine result averages"),
                Phrase("For this page's u only. Budgets take it from the measurand."),
                folded=True,
            )
        },
        purpose=Phrase("Splits the spread of a method into repeatability and the variation between groups."),
        topic=Topic.PRECISION,
        designs=GROUP_DESIGNS,
        design_key="groups",
        level_from="mean",
        may_leave_out=True,
    ),
    Procedure(
        name="replicates",
        title=Phrase("One series of replicates"),
        source=f"{CXG_54}, section 8; {PRACTICAL_EXAMPLES}",
        formulas=[Phrase("s = √(Σ(x − mean)² / (n − 1)), with n − 1 degrees of freedom and a χ² confidence interval.")],
        inputs=ReplicatesInputs,
        calculate=_replicates,
        layout=Series("values", Phrase("Result")),
        options={
            "reference_sd": Option(
                Phrase("Reference standard deviation"),
                Phrase("To compare with, such as the published repeatability standard deviation (not the limit r)."),
                in_unit=True,
            ),
            "reference_cv_pct": Option(Phrase("Reference CV (%)"), IN_PLACE_OF_SD),
            "s": Option(Phrase("Standard deviation"), IN_PLACE_OF_TABLE, in_unit=True, folded=True),
            "n": Option(Phrase("Number of results"), folded=True),
            "mean": Option(Phrase("Mean"), in_unit=True, folded=True),
        },
        purpose=Phrase("Gives the standard deviation of one series, with its confidence interval."),
        topic=Topic.PRECISION,
        designs=REPLICATE_DESIGNS,
        design_key="purpose",
        level_from="mean",
        table_optional=True,
        may_leave_out=True,
        worksheet_rows=12,
    ),
    Procedure(
        name="duplicates",
        title=Phrase("Duplicates of routine samples"),
        source=f"{PRACTICAL_EXAMPLES}; Nordtest TR 537",
        formulas=[
            Phrase(
                "s = √(mean(d²)/2), from the pairs' differences d. In the relative form each d is over its pair's mean."
            )
        ],
        inputs=DuplicatesInputs,
        calculate=_duplicates,
        layout=Pairs("pairs", Phrase("Sample"), grouping=IN_PAIRS),
        choices={
            "runs": Option(
                Phrase("The two halves were analysed"),
                ONE_RUN_IS_REPEATABILITY,
                RUNS,
            )
        },
        purpose=Phrase("Estimates the repeatability on real samples, from pairs of results on different ones."),
        experiment=Phrase(
            "Take at least 12 routine samples across the working range. Carry two test portions of each through "
            "the whole method, and enter a row for each sample."
        ),
        topic=Topic.PRECISION,
        may_leave_out=True,
    ),
    Procedure(
        name="levels",
        title=Phrase("Precision across levels"),
        source=f"{PRACTICAL_EXAMPLES}; ISO 5725-2",
        formulas=[Phrase("s(x) = √(s₀² + (s₁ × x)²), fitted by maximum likelihood, with neither term negative.")],
        inputs=LevelsInputs,
        calculate=lambda given: levels(given.groups),
        layout=LabelledGroups("groups", Phrase("Level"), replicates=6, has_numeric_labels=True, grouping=BY_LEVEL),
        choices={
            "conditions": Option(
                Phrase("The replicates at each level were analysed"),
                ONE_RUN_IS_REPEATABILITY,
                {"repeatability": Phrase("in the same run"), "days": Phrase("in separate runs")},
            )
        },
        purpose=Phrase("Shows whether the spread is constant or grows with the level, and fits it as a function."),
        experiment=Phrase(
            "Choose four levels or more, from near the LOQ to the top of the working range. Analyse each at least "
            "six times, in different runs if the function is to stand for intermediate precision. "
            "Enter a row for each level."
        ),
        topic=Topic.PRECISION,
        may_leave_out=True,
        worksheet_rows=8,
    ),
]
