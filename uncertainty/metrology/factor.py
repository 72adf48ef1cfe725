"""The uncertainty factor F: where results scatter log-normally, the true value lies between x/F and x·F."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal

from uncertainty.metrology.numbers import computed
from uncertainty.metrology.statement import Rounding, Statement, plain, round_uncertainty
from uncertainty.phrases import Refusal

LARGEST_PCT = 2_000
"""On the logarithmic scale. The factor is then about 500 million."""


def factor_of(U_pct: float) -> float:
    """From an expanded uncertainty of the natural logarithm, in per cent.

    >>> round(factor_of(96.34), 2)
    2.62
    """
    if U_pct > LARGEST_PCT:
        raise Refusal("the uncertainty factor is too large to mean anything")
    return math.exp(U_pct / 100)


def factor_statement(
    value: float,
    factor: float,
    unit: str | None = None,
    *,
    digits: int = 2,
    rounding: Rounding = "nearest",
    decimal_mark: str = ".",
) -> Statement:
    """F − 1 has `digits` digits. So has the distance down to the lower end, whose last place the value shares.

    The lower end keeps at least that many digits of its own. Rounding "up" moves the factor and both ends outwards.

    >>> factor_statement(300, 2.6207, "mg/kg").text
    '300 ×/ 2.6 mg/kg (110 … 790 mg/kg)'
    """
    if value <= 0:
        raise Refusal("an uncertainty factor needs a result above zero", place="value")
    if factor <= 1:
        raise Refusal("the uncertainty factor must be above one", place="factor")
    lower, upper = value / factor, value * factor
    place = round_uncertainty(value - lower, digits).as_tuple().exponent
    own_place = round_uncertainty(lower, digits).as_tuple().exponent
    assert isinstance(place, int)
    assert isinstance(own_place, int)

    def written(number: float, exponent: int, outwards: str = ROUND_HALF_UP) -> str:
        mode = outwards if rounding == "up" else ROUND_HALF_UP
        return plain(computed(number).quantize(Decimal(1).scaleb(exponent), mode), decimal_mark)

    value_text, suffix = written(value, place), f" {unit}" if unit else ""
    factor_text = plain(1 + round_uncertainty(factor - 1, digits, rounding), decimal_mark)
    ends = f"{written(lower, min(place, own_place), ROUND_FLOOR)} … {written(upper, place, ROUND_CEILING)}"
    return Statement("quantified", f"{value_text} ×/ {factor_text}{suffix} ({ends}{suffix})", value_text, factor_text)
