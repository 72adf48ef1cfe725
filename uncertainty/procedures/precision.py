"""Catalogue entries for precision."""

from uncertainty.metrology.precision import precision
from uncertainty.phrases import Phrase
from uncertainty.procedures.entry import Procedure
from uncertainty.procedures.inputs import Count, Inputs, Numbers
from uncertainty.tables.layouts import Groups


class PrecisionInputs(Inputs):
    groups: list[Numbers]
    replicates: Count = 1


PROCEDURES = [
    Procedure(
        name="precision",
        title=Phrase("Precision between days"),
        source="Codex CX/MAS 23/42/7 (information document to CXG 54), 9.1 to 9.3; ISO 5725-2 and -3",
        inputs=PrecisionInputs,
        calculate=lambda given: precision(given.groups, given.replicates),
        layout=Groups("groups"),
        purpose=Phrase("Splits the spread of a method into repeatability and the variation from day to day."),
        experiment=Phrase(
            "Analyse one homogeneous material in duplicate on at least 12 days. Let analysts, calibrations "
            "and reagents change as they do in routine work. Enter a row for each day."
        ),
    ),
]
