"""Limits, decision rules and decisions in plain words."""

from uncertainty.models import Specification
from uncertainty.phrases import Phrase

DECISIONS = {
    "pass": Phrase("Pass"),
    "conditional_pass": Phrase("Conditional pass"),
    "undecided": Phrase("Cannot be decided"),
    "conditional_fail": Phrase("Conditional fail"),
    "fail": Phrase("Fail"),
}
"""From the best to the worst."""
TONES = {"pass": "good", "fail": "bad", "undecided": "idle"}

RESIDUE, RESIDUE_DEFAULT = "residue", "residue_default"
CHOICES = {
    "simple": (
        Phrase("Simple acceptance"),
        Phrase(
            "The result itself is compared with the limit. Producer and consumer share the risk: "
            "a result on the limit is as likely to be wrongly passed as wrongly failed."
        ),
    ),
    "guarded_acceptance": (
        Phrase("Guarded acceptance"),
        Phrase(
            "A result passes only if it is inside the limit by at least the guard band. "
            "This guards the consumer against a bad lot being accepted; some good lots fail."
        ),
    ),
    "guarded_rejection": (
        Phrase("Guarded rejection"),
        Phrase(
            "A result fails only if it is outside the limit by more than the guard band. "
            "This guards the producer against a good lot being rejected; some bad lots pass."
        ),
    ),
    "non_binary": (
        Phrase("Four outcomes"),
        Phrase(
            "A result within the guard band of the limit is a conditional pass or a conditional fail, "
            "by the side on which it lies. Both parties see the doubt, and must agree on what follows."
        ),
    ),
    RESIDUE: (
        Phrase("Residue rule, with the laboratory's U"),
        Phrase(
            "A residue fails only if the result minus U is above the limit. "
            "This guards the producer: enforcement follows only beyond reasonable doubt."
        ),
    ),
    RESIDUE_DEFAULT: (
        Phrase("Residue rule, with the default U of 50 %"),
        Phrase(
            "A residue fails only if the result minus 50 % of it is above the limit, that is, above twice the limit. "
            "This guards the producer, and gives the same decision in every laboratory whose own U is at most 50 %."
        ),
    ),
}
"""What a user chooses among: each choice's name, and what it means. The residue rules are guarded rejection."""


def choice_of(specification: Specification) -> str:
    if specification.uses_default:
        return RESIDUE_DEFAULT
    return RESIDUE if specification.is_residue_rule else specification.rule


def choose(specification: Specification, choice: str) -> None:
    """Give it the rule of this name. The ready choices fix their guard band."""
    specification.uses_default = choice == RESIDUE_DEFAULT
    specification.is_residue_rule = choice in (RESIDUE, RESIDUE_DEFAULT)
    specification.rule = Specification.Rule.GUARDED_REJECTION if specification.is_residue_rule else choice
    if specification.is_residue_rule or choice == Specification.Rule.SIMPLE:
        specification.guard_factor, specification.guard_probability = 1, None
        specification.uncertainty_at = Specification.UncertaintyAt.RESULT


def limits_text(specification: Specification, unit: str) -> Phrase:
    low, high = specification.lower_limit, specification.upper_limit
    if specification.strict:
        if low is None:
            return Phrase("less than {high:typed} {unit}", high=high, unit=unit)
        if high is None:
            return Phrase("more than {low:typed} {unit}", low=low, unit=unit)
        return Phrase("more than {low:typed} and less than {high:typed} {unit}", low=low, high=high, unit=unit)
    if low is None:
        return Phrase("at most {high:typed} {unit}", high=high, unit=unit)
    if high is None:
        return Phrase("at least {low:typed} {unit}", low=low, unit=unit)
    return Phrase("{low:typed} to {high:typed} {unit}", low=low, high=high, unit=unit)


def guard_band(specification: Specification) -> list[Phrase]:
    """How wide it is. A rule with no guard band, or one that names its own, needs no more words."""
    if choice_of(specification) in (Specification.Rule.SIMPLE, RESIDUE, RESIDUE_DEFAULT):
        return []
    if (probability := specification.guard_probability) is not None:
        said = [Phrase("The guard band is set for a one-sided probability of {pct:typed} %.", pct=100 * probability)]
    elif specification.guard_factor == 1:
        said = [Phrase("The guard band is U.")]
    else:
        said = [Phrase("The guard band is {factor:typed} × U.", factor=specification.guard_factor)]
    if specification.uncertainty_at == Specification.UncertaintyAt.LIMIT:
        said.append(Phrase("U is taken at the limit."))
    return said


def rule_text(specification: Specification) -> Phrase:
    name, meaning = CHOICES[choice_of(specification)]
    return Phrase("{name}. {sentences: }", name=name, sentences=[meaning, *guard_band(specification)])


def probability_text(probability_pct: float | None) -> str:
    """No model of the tails earns more nines than these."""
    if probability_pct is None:
        return ""
    if probability_pct > 99.9:
        return str(Phrase("> {pct:typed} %", pct=99.9))
    if probability_pct < 0.1:
        return str(Phrase("< {pct:typed} %", pct=0.1))
    return str(Phrase("{pct:typed} %", pct=round(probability_pct, 0 if 10 <= probability_pct <= 90 else 1)))
