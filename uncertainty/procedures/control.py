"""Catalogue entries for quality control."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from uncertainty.metrology import comparisons, control_charts
from uncertainty.phrases import Phrase
from uncertainty.procedures.entry import Option, Procedure, Topic
from uncertainty.procedures.inputs import Inputs, NonNegative, Number, Numbers, Positive
from uncertainty.tables.columns import Column
from uncertainty.tables.groupings import BY_SAMPLE_IN_RUN
from uncertainty.tables.layouts import Groups, Series
from uncertainty.tables.study_layouts import SideBySide


def _qualified(*words: str) -> list[str]:
    """As in “New”, “New method” and “Método nuevo”."""
    things = ("", "method", "lot", "standard", "period", "metodo", "lote", "patron", "periodo")
    return [name for word in words for thing in things for name in (f"{word} {thing}", f"{thing} {word}")]


NORDTEST = "Nordtest TR 569"
VALUES = Series("values", Phrase("Result"))
OLD_AND_NEW = SideBySide(
    "old",
    (
        Column(
            "old",
            Phrase("Old"),
            aliases=(*_qualified("old", "reference", "anterior", "antiguo"), "before", "antes"),
            in_unit=True,
        ),
        Column(
            "new", Phrase("New"), aliases=(*_qualified("new", "candidate", "nuevo"), "after", "despues"), in_unit=True
        ),
    ),
)


class XChartInputs(Inputs):
    values: Numbers
    centre: Number | None = None
    s: Positive | None = None
    rules: Literal["nordtest", "westgard"] = "nordtest"


class RangeChartInputs(Inputs):
    groups: list[Numbers]
    s: Positive | None = None
    relative: bool = False


class DriftInputs(Inputs):
    values: Numbers
    centre: Number
    s: Positive


class EwmaInputs(DriftInputs):
    weight: Annotated[Positive, Field(le=1)] = 0.2
    width: Positive = 3


class CusumInputs(DriftInputs):
    allowance: NonNegative = 0.5
    threshold: Positive = 5


class AgreementInputs(Inputs):
    first: Number
    second: Number
    s: NonNegative


class PeriodInputs(Inputs):
    old: Numbers
    new: Numbers


class EquivalenceInputs(PeriodInputs):
    margin: Positive | None = None
    margin_pct: Positive | None = None

    @model_validator(mode="after")
    def _one_margin(self) -> Self:
        self.one_of(("margin",), ("margin_pct",))
        return self


PROCEDURES = [
    Procedure(
        name="x_chart",
        title=Phrase("Control chart of values"),
        source=f"{NORDTEST}; Westgard's multirule",
        formulas=[
            Phrase(
                "Warning limits lie at the centre ± 2s, and action limits at ± 3s, unless a chart states fixed limits."
            )
        ],
        inputs=XChartInputs,
        calculate=lambda given: control_charts.x_chart(given.values, given.centre, given.s, given.rules),
        layout=VALUES,
    ),
    Procedure(
        name="range_chart",
        title=Phrase("Control chart of ranges"),
        source=NORDTEST,
        formulas=[Phrase("For pairs, the centre is 1.128s, the warning limit 2.833s and the action limit 3.686s.")],
        inputs=RangeChartInputs,
        calculate=lambda given: control_charts.range_chart(given.groups, given.s, given.relative),
        layout=Groups("groups", grouping=BY_SAMPLE_IN_RUN),
    ),
    Procedure(
        name="ewma_chart",
        title=Phrase("EWMA chart"),
        source="NIST/SEMATECH e-Handbook of Statistical Methods, 6.3.2.4",
        inputs=EwmaInputs,
        calculate=lambda given: control_charts.ewma_chart(**dict(given)),
        layout=VALUES,
    ),
    Procedure(
        name="cusum_chart",
        title=Phrase("CUSUM chart"),
        source="NIST/SEMATECH e-Handbook of Statistical Methods, 6.3.2.3",
        inputs=CusumInputs,
        calculate=lambda given: control_charts.cusum_chart(**dict(given)),
        layout=VALUES,
    ),
    Procedure(
        name="agreement",
        title=Phrase("Agreement of two results"),
        source="ISO 5725-6",
        inputs=AgreementInputs,
        calculate=lambda given: comparisons.agreement(given.first, given.second, given.s),
    ),
    Procedure(
        name="compare_periods",
        title=Phrase("Comparison of two periods"),
        source=f"{NORDTEST} (review of control limits); the F test and Welch's t test",
        formulas=[Phrase("The F test compares the two periods' variances, and Welch's t test their means.")],
        inputs=PeriodInputs,
        calculate=lambda given: comparisons.compare_periods(given.old, given.new),
        layout=OLD_AND_NEW,
        topic=Topic.COMPARISON,
        purpose=Phrase("Tells whether the mean or the spread of a control has changed between two periods."),
        experiment=Phrase(
            "Enter the results of one control material from the old and the new period, 20 or more of each if you "
            "can. For a QC series, “Review” on its page fills them in."
        ),
    ),
    Procedure(
        name="equivalence",
        title=Phrase("Equivalence of a new method, standard or lot"),
        source="Two one-sided t tests (Schuirmann)",
        formulas=[Phrase("Two one-sided t tests: the difference's confidence interval has to lie within the margin.")],
        inputs=EquivalenceInputs,
        calculate=lambda given: comparisons.equivalence(**dict(given)),
        layout=OLD_AND_NEW,
        topic=Topic.COMPARISON,
        options={
            "margin_pct": Option(
                Phrase("Margin (% of the old mean)"), Phrase("The largest difference that would not matter.")
            ),
            "margin": Option(Phrase("Margin"), Phrase("In place of the one in per cent."), in_unit=True),
        },
        purpose=Phrase(
            "Shows that a new method, standard or lot gives the same results as the old one, within a margin."
        ),
        experiment=Phrase(
            "Choose the margin first. Then analyse one material at least six times in the old way and six times "
            "in the new way, alternating between them. The two columns need not be equally long."
        ),
    ),
]
