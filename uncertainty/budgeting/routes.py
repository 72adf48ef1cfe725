"""The ways to a top-down budget, and which one suits a method and its data."""

from dataclasses import dataclass

from uncertainty.models import Budget, Method
from uncertainty.phrases import Phrase

STANDARD, IN_HOUSE, MODIFIED = "standard", "in_house", "modified"
PROFICIENCY, HORWITZ, DEFAULT = "proficiency", "horwitz", "default"

RELATIVE, ABSOLUTE, FUNCTION = "relative", "absolute", "function"
"""A budget's `options["scale"]`: how its precision depends on the level."""


@dataclass(frozen=True)
class Route:
    key: str
    title: Phrase
    gives: Phrase
    needs: Phrase
    options: tuple[str, ...] = ()
    """The keys of a budget's `options` that belong to it."""


ROUTES = {
    route.key: route
    for route in (
        Route(
            STANDARD,
            Phrase("Standard method"),
            Phrase("The published reproducibility, with what the collaborative trial did not cover added to it."),
            Phrase(
                "The published s_r and s_R, a measurand inside the validation's scope, and your own repeatability. "
                "A rational method also needs a check of its bias."
            ),
            ("s_r", "s_R", "published_scale", "labs", "reference", "covered", "scope_argument"),
        ),
        Route(
            IN_HOUSE,
            Phrase("In-house method"),
            Phrase("Your intermediate precision and bias, with matrix, preparation, subsampling and calibrant added."),
            Phrase(
                "A control over at least 12 runs, or a precision study. For bias: proficiency rounds, "
                "a reference material or spikes."
            ),
        ),
        Route(
            MODIFIED,
            Phrase("Modified or ad hoc method"),
            Phrase("The base method's budget, with a component for the modification if it made precision worse."),
            Phrase("A budget for the base method, and at least 6 replicates by the modified one; 12 are better."),
            ("base_budget",),
        ),
        Route(
            PROFICIENCY,
            Phrase("Proficiency rounds"),
            Phrase("The pooled relative reproducibility of the rounds."),
            Phrase("Each round's reproducibility and number of laboratories, and satisfactory scores of your own."),
        ),
        Route(
            HORWITZ,
            Phrase("Horwitz or Thompson"),
            Phrase("What collaborative trials typically find at each level. It is only indicative."),
            Phrase("No data, only a unit that is a mass fraction."),
            ("function",),
        ),
        Route(
            DEFAULT,
            Phrase("Default of 50 % for pesticide residues"),
            Phrase("U = 50 %, with your own U beside it as evidence."),
            Phrase("Your own precision and bias, to show that your U is no larger."),
        ),
    )
}


def has_scale(budget: Budget) -> bool:
    """Only where precision comes from the laboratory's own data is there a choice of how it depends on the level."""
    return budget.route in ("", IN_HOUSE, DEFAULT)


def scale_of(budget: Budget) -> str:
    return str(budget.options.get("scale", RELATIVE)) if has_scale(budget) else RELATIVE


PUBLISHED, OWN, ROUNDS = "published", "own", "rounds"
"""What data a laboratory can say that it has."""


def route_for(method_kind: str, data: set[str], residues: bool) -> str:
    """
    >>> route_for("standard", {"published", "own"}, False), route_for("standard", set(), False)
    ('standard', 'horwitz')
    """
    if residues:
        return DEFAULT
    if method_kind == Method.Kind.AD_HOC:
        return MODIFIED
    if method_kind == Method.Kind.STANDARD and PUBLISHED in data:
        return STANDARD
    if OWN in data:
        return IN_HOUSE
    if PUBLISHED in data:  # an in-house method that went through a collaborative trial
        return STANDARD
    return PROFICIENCY if ROUNDS in data else HORWITZ
