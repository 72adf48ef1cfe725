"""Statuses, rules and limits in the laboratory's words."""

from collections.abc import Iterable

from uncertainty.control.points import Quantity
from uncertainty.metrology.control_rules import INVESTIGATE, OK, OUT, WARNING
from uncertainty.phrases import Phrase

STATUSES = {
    "": Phrase("Not judged"),
    OK: Phrase("In control"),
    WARNING: Phrase("Warning"),
    INVESTIGATE: Phrase("Investigate"),
    OUT: Phrase("Out of control"),
}
TONES = {"": "idle", OK: "good", WARNING: "warning", INVESTIGATE: "warning", OUT: "bad"}
RULES = {
    "censored": Phrase("the control read below a limit"),
    "fixed_limits": Phrase("outside the fixed recovery limits"),
    "action_limit": Phrase("beyond an action limit"),
    "two_of_three": Phrase("two of three results beyond the same warning limit"),
    "two_beyond_2s": Phrase("two in a row beyond 2s on one side"),
    "four_beyond_1s": Phrase("four in a row beyond 1s on one side"),
    "ten_on_one_side": Phrase("ten in a row on one side of the centre"),
    "seven_rising": Phrase("seven in a row rising"),
    "seven_falling": Phrase("seven in a row falling"),
    "ten_of_eleven": Phrase("ten of the last eleven on one side of the centre"),
    "warning_limit": Phrase("beyond a warning limit"),
}


def rules_text(broken: Iterable[str] | str) -> str:
    """Takes the rules, or the text in which a result stores them."""
    rules = broken.split() if isinstance(broken, str) else list(broken)
    # Beside a rule about the warning limit, that the point is beyond it goes without saying.
    if {"two_of_three", "two_beyond_2s"} & set(rules):
        rules = [rule for rule in rules if rule != "warning_limit"]
    return "; ".join(str(RULES[rule]) for rule in rules)


def verdict_text(status: str, broken: Iterable[str] | str) -> str:
    return ": ".join(filter(None, [str(STATUSES[status]), rules_text(broken)]))


def unit_of(quantity: str, unit: str) -> str:
    return unit if quantity in (Quantity.VALUE, Quantity.RANGE) else "%"


def quantity_label(quantity: str, unit: str) -> str:
    return f"{Quantity(quantity).label} ({unit_of(quantity, unit)})"
