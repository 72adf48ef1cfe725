"""Statuses, rules and limits in the laboratory's words."""

import math
from collections.abc import Callable, Iterable
from datetime import date

from django.utils.formats import date_format, get_format

from uncertainty.control.points import RANGES, Quantity
from uncertainty.metrology.control_rules import INVESTIGATE, OK, OUT, WARNING
from uncertainty.models import ControlLimits
from uncertainty.phrases import Phrase, figure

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


def day_writer() -> Callable[[date], str]:
    """Writes dates in the reader's format. Django's own way is too slow for the 10,000 on a chart."""
    pattern = get_format("SHORT_DATE_FORMAT")
    if not set(pattern) <= set("dmY-/. "):
        return lambda day: date_format(day, pattern)
    template = pattern.translate(str.maketrans({"d": "{0.day:02}", "m": "{0.month:02}", "Y": "{0.year}"}))
    return template.format


def limits_text(limits: ControlLimits, unit: str) -> str:
    unit = unit_of(limits.quantity, unit)
    if limits.basis == ControlLimits.Basis.FIXED:
        return str(Phrase("{lower:typed} to {upper:typed} %, no run rules", lower=limits.lower, upper=limits.upper))
    if limits.quantity in RANGES:
        return str(Phrase("Range chart, s = {s} {unit}", s=limits.s, unit=unit))
    text = Phrase(
        "Centre {centre} {unit}, s = {s} {unit}, {rules} rules",
        centre=figure(limits.centre, digits_for(limits.centre or 0, limits.s or 0)),
        s=limits.s,
        unit=unit,
        rules=limits.get_rules_display(),
    )
    return str(text)


def digits_for(value: float, s: float) -> int:
    """Enough significant digits to tell lines that lie s apart from each other."""
    return min(12, max(4, math.floor(math.log10(abs(value) / s)) + 3)) if value and s else 4


def origin_text(limits: ControlLimits) -> str:
    details, basis = limits.details, ControlLimits.Basis
    if limits.basis == basis.BUDGET and details.get("precision_only"):
        return str(Phrase("The precision in version {number} of the budget", number=details["version"]))
    if limits.basis == basis.BUDGET and "version" in details:
        return str(Phrase("The combined u of version {number} of the budget", number=details["version"]))
    if limits.basis == basis.STATISTICAL and limits.first_date and limits.last_date:
        first, last = limits.first_date, limits.last_date
        return str(Phrase("{count} results, {first} to {last}", count=details.get("n", ""), first=first, last=last))
    return limits.get_basis_display()
