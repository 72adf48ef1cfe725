"""Catalogue entries for the evidence on bias."""

from typing import Self

from pydantic import model_validator

from uncertainty.metrology import bias
from uncertainty.phrases import Phrase, Refusal
from uncertainty.procedures.entry import Option, Procedure, Topic
from uncertainty.procedures.inputs import Count, Inputs, NonNegative, Number, Numbers, Positive
from uncertainty.procedures.series import SeriesInputs
from uncertainty.procedures.wording import CXG_59, IN_PLACE_OF_TABLE
from uncertainty.tables.columns import Column
from uncertainty.tables.exports.columns import RECOVERY
from uncertainty.tables.layouts import Records, Series


class Round(Inputs):
    bias_pct: Number | None = None
    result: Number | None = None
    assigned: Number | None = None
    u_ref_pct: NonNegative | None = None
    U_ref: NonNegative | None = None
    k: Positive = 2
    sR_pct: NonNegative | None = None
    labs: Count | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.bias_pct is not None and self.result is not None:
            raise Refusal("give the bias or the result, not both", place="bias_pct")
        if self.bias_pct is None and (self.result is None or self.assigned is None):
            missing = "result" if self.result is None else "assigned"
            raise Refusal("give the result and the assigned value, or else the bias", place=missing)
        if self.assigned == 0:
            raise Refusal("a relative bias needs an assigned value other than zero", place="assigned")
        if [self.u_ref_pct, self.U_ref, self.sR_pct].count(None) != 2:
            raise Refusal(
                "give the uncertainty of the assigned value in one way: as u in per cent, "
                "as U, or as the round's reproducibility with its number of laboratories",
                place="u_ref_pct",
            )
        if self.sR_pct is not None and self.labs is None:
            raise Refusal("the reproducibility needs the number of laboratories", place="labs")
        if self.U_ref is not None and self.assigned is None:
            raise Refusal("U needs the assigned value that it belongs to", place="assigned")
        return self

    def relative_bias(self) -> float:
        if self.bias_pct is not None:
            return self.bias_pct
        assert self.result is not None and self.assigned is not None
        return bias.relative_bias_pct(self.result, self.assigned)

    def relative_u_ref(self, robust: bool) -> float:
        if self.u_ref_pct is not None:
            return self.u_ref_pct
        if self.U_ref is not None and self.assigned is not None:
            return 100 * self.U_ref / self.k / abs(self.assigned)
        assert self.sR_pct is not None and self.labs is not None
        return bias.u_of_consensus_pct(self.sR_pct, self.labs, robust)


class ComparisonInputs(Inputs):
    rounds: list[Round]
    robust: bool = False


def _from_comparisons(given: ComparisonInputs) -> bias.ComparisonBias:
    return bias.bias_from_comparisons(
        [each.relative_bias() for each in given.rounds], [each.relative_u_ref(given.robust) for each in given.rounds]
    )


class ReferenceInputs(SeriesInputs):
    certified: Number
    U_certified: NonNegative
    k: Positive = 2


def _from_reference(given: ReferenceInputs) -> bias.ReferenceBias:
    mean, s, n = given.summary("mean", "s", "n")
    assert mean is not None
    return bias.bias_from_reference(given.certified, given.U_certified / given.k, mean, s, n, given.values)


class RecoveryInputs(Inputs):
    recoveries_pct: Numbers
    u_ref_pct: NonNegative
    u_rw_pct: NonNegative | None = None


ROUND_COLUMNS = (
    Column("name", Phrase("Round"), "text", ("round", "ronda", "study", "estudio", "material", "pt", "test")),
    Column(
        "result",
        Phrase("Our result"),
        aliases=("resultado", "lab result", "our result", "your result", "resultado del laboratorio"),
        in_unit=True,
    ),
    Column(
        "assigned",
        Phrase("Assigned value"),
        aliases=("valor asignado", "asignado", "reference value", "certified value", "valor de referencia"),
        in_unit=True,
    ),
    Column(
        "sR_pct",
        Phrase("Reproducibility sR (%)"),
        aliases=("sr", "reproducibility", "reproducibilidad", "cv"),
        doubtful=("sr", "reproducibility", "reproducibilidad"),
    ),
    Column(
        "labs",
        Phrase("Laboratories"),
        aliases=(
            *("laboratorios", "participants", "participantes", "n labs", "number of labs", "number of laboratories"),
            *("no of labs", "number of participants", "numero de laboratorios", "numero de participantes"),
        ),
    ),
    Column("U_ref", Phrase("Expanded U of the assigned value"), aliases=("U ref", "U"), in_unit=True, doubtful=("u",)),
    Column("k", Phrase("k of that U")),
    Column("u_ref_pct", Phrase("Standard u of the assigned value (%)"), aliases=("u ref %", "u %", "u cref %")),
    Column(
        "bias_pct",
        Phrase("Bias (%)"),
        aliases=("bias", "sesgo", "relative bias"),
        doubtful=("bias", "sesgo"),
    ),
)

PROCEDURES = [
    Procedure(
        name="bias_from_comparisons",
        title=Phrase("Bias from proficiency rounds"),
        source=f"{CXG_59}, 5.3.1 and 5.3.2; Nordtest TR 537",
        formulas=[
            Phrase(
                "u = √(RMS² + u_ref²), where RMS = √mean(bias²) over the rounds, and u_ref is that of the "
                "assigned values."
            ),
            Phrase("Where it is not stated, a round's u_ref is s_R / √(laboratories), times 1.25 for a robust mean."),
        ],
        inputs=ComparisonInputs,
        calculate=_from_comparisons,
        layout=Records("rounds", ROUND_COLUMNS),
        may_leave_out=True,
        options={
            "robust": Option(
                Phrase("The assigned values are robust means or medians"),
                Phrase("Their uncertainty, sR/√laboratories, is then multiplied by 1.25."),
            )
        },
        topic=Topic.BIAS,
        purpose=Phrase("Estimates the bias from proficiency rounds, or from several reference materials."),
        experiment=Phrase(
            "Enter at least six rounds in matrices like the measurand's, the poor ones too. For each, give your "
            "result and the assigned value, or else the bias. Then give the uncertainty of the assigned value in "
            "one of three ways: the round's reproducibility with its number of laboratories, U with its k, or u in "
            "per cent. Leave the other columns empty."
        ),
    ),
    Procedure(
        name="bias_from_reference",
        title=Phrase("Bias from a reference material"),
        source="Nordtest TR 537",
        formulas=[
            Phrase("u = √(bias² + u_mean² + u_ref²), where u_mean = s/√n, and u_ref is the certificate's U / k."),
            Phrase("For results that are corrected for the bias, u = √(u_mean² + u_ref²)."),
        ],
        inputs=ReferenceInputs,
        calculate=_from_reference,
        layout=Series("values", Phrase("Result")),
        options={
            "certified": Option(Phrase("Certified value"), in_unit=True),
            "U_certified": Option(Phrase("Its expanded uncertainty U"), Phrase("From the certificate."), in_unit=True),
            "k": Option(Phrase("The certificate's coverage factor k")),
            "mean": Option(Phrase("Your mean"), IN_PLACE_OF_TABLE, in_unit=True, folded=True),
            "s": Option(Phrase("Standard deviation"), in_unit=True, folded=True),
            "n": Option(Phrase("Number of results"), folded=True),
        },
        table_optional=True,
        topic=Topic.BIAS,
        purpose=Phrase("Compares your mean on one certified material with its certified value."),
        experiment=Phrase("Analyse the material at least six times, each time in a different run."),
    ),
    Procedure(
        name="bias_from_recovery",
        title=Phrase("Bias from spike recoveries"),
        source=f"{CXG_59}, example 5; Nordtest TR 537",
        formulas=[
            Phrase("u = √(RMS² + u_ref²), where RMS = √mean((100 − recovery)²), and u_ref is that of the spike."),
            Phrase("For results that are corrected for the bias, u = √(u_mean² + u_ref²)."),
        ],
        inputs=RecoveryInputs,
        calculate=lambda given: bias.bias_from_recovery(given.recoveries_pct, given.u_ref_pct, given.u_rw_pct),
        layout=Series("recoveries_pct", RECOVERY.label, (*RECOVERY.aliases, "% R", "R %"), in_unit=False),
        options={
            "u_ref_pct": Option(
                Phrase("Standard uncertainty of the spike (%)"),
                Phrase("From the standard's purity and the volumes. A purity stated ± 2 % at k = 2 gives 1 %."),
            ),
            "u_rw_pct": Option(
                Phrase("Within-laboratory reproducibility (%)"),
                Phrase("Leave it empty to use the spread of these recoveries."),
            ),
        },
        topic=Topic.BIAS,
        purpose=Phrase("Estimates the bias, and the correction factor, from spiked samples."),
        experiment=Phrase("Spike at least nine samples in different runs, and enter each recovery in per cent."),
    ),
]
