"""Catalogue entries for inspecting lots."""

from typing import Annotated

from pydantic import Field

from uncertainty.metrology.inspection import bulk_plan, lot_sample_size
from uncertainty.phrases import Phrase
from uncertainty.procedures.entry import Option, Procedure, Topic
from uncertainty.procedures.inputs import Count, Inputs, NonNegative, Positive
from uncertainty.procedures.wording import CXG_54

_SOURCE = f"{CXG_54}, section 10"


class LotInputs(Inputs):
    n: Count
    sigma: Positive
    sigma_m: NonNegative
    sigma_bias: NonNegative | None = None
    k: Annotated[float, Field(gt=0, le=6)] | None = None


class BulkInputs(Inputs):
    sigma_increment: NonNegative
    sigma_preparation: NonNegative
    sigma_measurement: NonNegative
    discrimination: Positive
    increments: Count
    test_samples: Count
    measurements: Count


PROCEDURES = [
    Procedure(
        name="lot_sample_size",
        title=Phrase("Sample size for a lot"),
        source=f"{_SOURCE}; ISO 3951",
        formulas=[
            Phrase("With γ = σm/σ above 0.1, the sample size n becomes n × (1 + γ²), rounded up."),
            Phrase("With a bias σb, that size n* becomes (1 + γ²) / d, where d = 1/n* − (σb/σ)²."),
        ],
        inputs=LotInputs,
        calculate=lambda given: lot_sample_size(**given.model_dump()),
        options={
            "n": Option(Phrase("Items in the plan, n"), Phrase("From your ISO 3951 plan.")),
            "sigma": Option(Phrase("Process standard deviation, σ"), Phrase("From item to item."), in_unit=True),
            "sigma_m": Option(
                Phrase("Measurement repeatability, σm"), Phrase("An upper bound, if σ is estimated."), in_unit=True
            ),
            "sigma_bias": Option(
                Phrase("Standard deviation of the bias, σb"),
                Phrase("Optional. For example, that between laboratories."),
                in_unit=True,
            ),
            "k": Option(
                Phrase("Acceptability constant, k"),
                Phrase("Optional. With it, the plot shows lots by their share of nonconforming items."),
            ),
        },
        topic=Topic.SAMPLING,
        purpose=Phrase("How many more items an inspection by variables needs, because measurement is not exact."),
        experiment=Phrase(
            "Look up the sample size for your lot size and AQL in ISO 3951. Take σ from the producer's control "
            "charts, and σm from your precision study."
        ),
    ),
    Procedure(
        name="bulk_plan",
        title=Phrase("Plan for bulk material"),
        source=f"{_SOURCE}; ISO 10725, annex B",
        formulas=[
            Phrase("σ₀ = √(nT × nM × σI²/nI + nM × σP² + σM²), and the lot's mean has σE = σ₀ / √(2 × nT × nM).")
        ],
        inputs=BulkInputs,
        calculate=lambda given: bulk_plan(**given.model_dump()),
        options={
            "sigma_increment": Option(Phrase("Standard deviation between increments, σI"), in_unit=True),
            "sigma_preparation": Option(Phrase("Standard deviation between test samples, σP"), in_unit=True),
            "sigma_measurement": Option(Phrase("Standard deviation of measurement, σM"), in_unit=True),
            "discrimination": Option(
                Phrase("Discrimination interval, D"),
                Phrase("Between the level to be accepted and the level to be rejected."),
                in_unit=True,
            ),
            "increments": Option(Phrase("Increments per composite sample, nI")),
            "test_samples": Option(Phrase("Test samples per composite sample, nT")),
            "measurements": Option(Phrase("Measurements per test sample, nM")),
        },
        topic=Topic.SAMPLING,
        purpose=Phrase("The risks of a plan with two composite samples, and how many measurements it needs."),
        experiment=Phrase(
            "Enter the plan that you have in mind, and the three standard deviations from earlier lots. "
            "They are taken as known and stable, and the method as free of bias."
        ),
    ),
]
