"""The catalogue of calculations. Pages, saved studies and the `calculate` command all go through it."""

from uncertainty.discovery import declared
from uncertainty.phrases import Refusal
from uncertainty.procedures.entry import Procedure

CATALOGUE: dict[str, Procedure] = {
    entry.name: entry for entries in declared(__name__, "PROCEDURES") for entry in entries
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
