"""The catalogue of calculations. Pages, saved studies and the `calculate` command all go through it."""

from uncertainty.phrases import Refusal
from uncertainty.procedures import bias, budgets, precision
from uncertainty.procedures.entry import Procedure

CATALOGUE: dict[str, Procedure] = {
    entry.name: entry for subject in (precision, bias, budgets) for entry in subject.PROCEDURES
}


def find(name: object) -> Procedure:
    if not isinstance(name, str) or name not in CATALOGUE:
        raise Refusal(
            "“{name}” is not a procedure; choose from {known}",
            place="procedure",
            name=str(name)[:80],
            known=", ".join(sorted(CATALOGUE)),
        )
    return CATALOGUE[name]
