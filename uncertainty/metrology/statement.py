"""Writing "result ± U" (GUM 7.2.6). This is the only place where a result is rounded."""

from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, ROUND_UP, Context, Decimal
from typing import Literal

from uncertainty.metrology.numbers import computed, typed
from uncertainty.phrases import Notice, Phrase, Refusal

Rounding = Literal["nearest", "up"]
Status = Literal["quantified", "below_loq", "not_detected"]
_WIDE = Context(prec=700)  # enough digits for any float at any other float's last place


@dataclass(frozen=True)
class Statement:
    status: Status
    text: str
    value_text: str | None = None
    U_text: str | None = None
    warnings: list[Notice] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class IntervalStatement(Statement):
    ends: tuple[Decimal, Decimal]
    """As they are printed."""


def status_of(value: float, lod: float | None, loq: float | None) -> Status:
    if lod is not None and loq is not None and lod > loq:
        raise Refusal("the detection limit is above the quantification limit", place="lod")
    if lod is not None and value < lod:
        return "not_detected"
    return "below_loq" if loq is not None and value < loq else "quantified"


def round_uncertainty(expanded: float, digits: int = 2, rounding: Rounding = "nearest") -> Decimal:
    """U with exactly `digits` significant digits; its exponent is the place at which the result is rounded."""
    rounded = Context(prec=digits, rounding=ROUND_UP if rounding == "up" else ROUND_HALF_UP).plus(computed(expanded))
    return rounded.quantize(Decimal(1).scaleb(rounded.adjusted() - digits + 1))


def plain(number: Decimal, decimal_mark: str = ".") -> str:
    """With no exponent, no thousands separator and no negative zero."""
    return f"{number.copy_abs() if number == 0 else number:f}".replace(".", decimal_mark)


def statement(
    value: float,
    U: float | None,
    unit: str | None = None,
    *,
    digits: int = 2,
    rounding: Rounding = "nearest",
    lod: float | None = None,
    loq: float | None = None,
    decimal_mark: str = ".",
) -> Statement:
    """Round U, then the value at U's last place. Below a limit no U is printed, and none is needed.

    >>> statement(0.4, 0.161, "mg/kg").text
    '0.40 ± 0.16 mg/kg'
    """
    suffix = f" {unit}" if unit else ""
    status = status_of(value, lod, loq)
    if status != "quantified":
        limit = lod if status == "not_detected" else loq
        assert limit is not None
        below = f"< {plain(typed(limit).normalize(), decimal_mark)}{suffix}"
        return Statement(status, below if status == "below_loq" else str(Phrase("not detected ({below})", below=below)))
    if U is None or U <= 0:
        raise Refusal("the uncertainty must be above zero", place="U")
    rounded = round_uncertainty(U, digits, rounding)
    value_text = plain(_digits_of(value, rounded).quantize(rounded, ROUND_HALF_UP, _WIDE), decimal_mark)
    U_text = plain(rounded, decimal_mark)
    return Statement(status, f"{value_text} ± {U_text}{suffix}", value_text, U_text)


def interval_statement(
    value: float,
    interval: tuple[float, float],
    unit: str,
    factor: float | None = None,
    *,
    digits: int = 2,
    rounding: Rounding = "nearest",
    decimal_mark: str = ".",
) -> IntervalStatement:
    """A result with an asymmetric interval. The shorter side sets the place; rounding "up" widens both ends.

    >>> interval_statement(12.0, (6.0, 24.0), "mg/kg", 2.0).text
    '12.0 mg/kg ×/ 2.00 (6.0 to 24.0 mg/kg)'
    """
    low, high = interval
    if not low < high:
        raise Refusal("the uncertainty must be above zero", place="U")
    place = round_uncertainty(min(side for side in (abs(value - low), abs(high - value)) if side), digits, rounding)
    down, up = (ROUND_FLOOR, ROUND_CEILING) if rounding == "up" else (ROUND_HALF_UP, ROUND_HALF_UP)
    rounded = [
        _digits_of(number, place).quantize(place, mode, _WIDE)
        for number, mode in ((value, ROUND_HALF_UP), (low, down), (high, up))
    ]
    value_text, low_text, high_text = (plain(each, decimal_mark) for each in rounded)
    U_text = str(Phrase("{low} to {high} {unit}", low=low_text, high=high_text, unit=unit))
    text = f"{value_text} {unit} ({U_text})"
    if factor is not None:
        # The digits that matter in a factor are those of its excess over 1.
        places = max(digits, -int(round_uncertainty(factor - 1, digits).as_tuple().exponent))
        times = plain(computed(factor).quantize(Decimal(1).scaleb(-places), up, _WIDE), decimal_mark)
        U_text = f"×/ {times} ({U_text})"
        text = f"{value_text} {unit} {U_text}"
    return IntervalStatement("quantified", text, value_text, U_text, ends=(rounded[1], rounded[2]))


def _digits_of(value: float, rounded_U: Decimal) -> Decimal:
    """A float with 16 or 17 digits was computed, and loses its noise, unless U reaches down into those digits."""
    exact = typed(value)
    was_typed = len(exact.as_tuple().digits) <= 15
    return exact if was_typed or exact.adjusted() - rounded_U.adjusted() >= 10 else computed(value)
