"""Catalogue entries for the spread between laboratories, where there is no collaborative trial."""

from uncertainty.metrology.consensus import consensus
from uncertainty.metrology.horwitz import horwitz_with_curve
from uncertainty.phrases import Phrase
from uncertainty.procedures.entry import Option, Procedure, Topic
from uncertainty.procedures.inputs import Inputs, Label, NonNegative, Number, Numbers, Positive
from uncertainty.procedures.wording import CXG_54, CXG_59
from uncertainty.tables.layouts import Series


class ConsensusInputs(Inputs):
    values: Numbers
    own_result: Number | None = None


class HorwitzInputs(Inputs):
    value: Positive
    unit: Label
    observed_rsd_pct: NonNegative | None = None


PROCEDURES = [
    Procedure(
        name="consensus",
        title=Phrase("Spread of a proficiency round"),
        source=f"ISO 13528, Algorithm A; {CXG_54}, 9.3",
        formulas=[
            Phrase(
                "Algorithm A gives the robust mean x* and standard deviation s*. "
                "The assigned value has u = 1.25 × s*/√n."
            )
        ],
        inputs=ConsensusInputs,
        calculate=lambda given: consensus(given.values, given.own_result),
        layout=Series("values", Phrase("Result"), of_laboratories=True),
        options={
            "own_result": Option(
                Phrase("Your own result"),
                Phrase("For your z score. If it counts in the round, it belongs in the table too."),
                in_unit=True,
            )
        },
        purpose=Phrase("Estimates the spread between laboratories from all the results of one proficiency round."),
        experiment=Phrase(
            "From the round's report, enter one result for each laboratory that used the same method as you, at "
            "least 12 of them. Keep the extreme ones: the robust estimate limits their weight."
        ),
        topic=Topic.OUTSIDE,
        worksheet_rows=40,
        level_from="robust_mean",
    ),
    Procedure(
        name="horwitz",
        title=Phrase("Horwitz prediction"),
        source=f"{CXG_59}, 5.1; Thompson's modification",
        formulas=[
            Phrase("Horwitz, with c in g/g: u = 2^(1 − 0.5 × log₁₀c) %"),
            Phrase(
                "Thompson, with c in g/g: u = 22 % under c = 1.2 × 10⁻⁷, 2^(1 − 0.5 × log₁₀c) % up to 0.138, "
                "and 1/√c % above."
            ),
        ],
        inputs=HorwitzInputs,
        level_from="value",
        calculate=lambda given: horwitz_with_curve(given.value, given.unit, given.observed_rsd_pct),
        options={
            "value": Option(Phrase("Concentration"), in_unit=True),
            "observed_rsd_pct": Option(
                Phrase("Observed reproducibility (%)"), Phrase("To compare with the prediction, as the HorRat.")
            ),
        },
        purpose=Phrase("Predicts the reproducibility from the concentration alone. It is only indicative."),
        experiment=Phrase(
            "No analyses are needed. The function summarises collaborative trials of chemical methods, and does "
            "not hold for empirical methods, physical properties or counts."
        ),
        topic=Topic.OUTSIDE,
    ),
]
