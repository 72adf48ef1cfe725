"""Units are labels. Those of one kind in this table convert; any other converts only to itself."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

from uncertainty.metrology.numbers import typed
from uncertainty.phrases import Refusal

MASS_FRACTION, MASS_PER_VOLUME, AMOUNT_PER_VOLUME = "mass fraction", "mass per volume", "amount per volume"

_MASSES = {"kg": 3, "g": 0, "mg": -3, "ug": -6, "mcg": -6, "ng": -9, "pg": -12}
_PORTIONS = {"t": 6, "kg": 3, "100g": 2, "g": 0, "mg": -3}
_VOLUMES = {"m3": 3, "l": 0, "dm3": 0, "dl": -1, "100ml": -1, "ml": -3, "cm3": -3, "ul": -6}
_AMOUNTS = {"mol": 0, "mmol": -3, "umol": -6, "nmol": -9}

# Each unit's kind, and the power of ten that takes it to g/g, g/L or mol/L.
# "ppt" is left out on purpose: it means per thousand to some laboratories and per trillion to others.
_UNITS: dict[str, tuple[str, int]] = {
    **{f"{a}/{b}": (MASS_FRACTION, x - y) for a, x in _MASSES.items() for b, y in _PORTIONS.items()},
    **{f"{a}/{b}": (MASS_PER_VOLUME, x - y) for a, x in _MASSES.items() for b, y in _VOLUMES.items()},
    **{f"{a}/{b}": (AMOUNT_PER_VOLUME, x - y) for a, x in _AMOUNTS.items() for b, y in _VOLUMES.items()},
    **dict.fromkeys(["%", "%m/m", "%w/w", "%p/p", "%(m/m)", "%(w/w)", "%(p/p)", "wt%"], (MASS_FRACTION, -2)),
    **dict.fromkeys(["%m/v", "%w/v", "%p/v", "%(m/v)", "%(w/v)", "%(p/v)"], (MASS_PER_VOLUME, 1)),
    "‰": (MASS_FRACTION, -3),
    "ppm": (MASS_FRACTION, -6),
    "ppb": (MASS_FRACTION, -9),
}
COMMON_UNITS = ["mg/kg", "µg/kg", "g/kg", "g/100 g", "%", "mg/L", "µg/L", "ng/L", "mmol/L"]


@lru_cache(maxsize=1024)
def _spelling(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit).replace("μ", "u").replace("−", "-").strip()
    return re.sub(r"\s", "", re.sub(r"[\s·.]+(\w+)\^?-1$", r"/\1", text))


def kind_and_power(unit: str) -> tuple[str, int] | None:
    return _UNITS.get(_spelling(unit).casefold())


def conversion_power(source: str, target: str) -> int:
    """The power of ten that takes a value in `source` to `target`."""
    first, second = kind_and_power(source), kind_and_power(target)
    if first and second and first[0] == second[0]:
        return first[1] - second[1]
    one, other = _spelling(source), _spelling(target)
    # Case is forgiven (CFU/g, cfu/g), except where it may be a prefix: mS and MS differ by 10⁹.
    if one.casefold() == other.casefold() and {one[:1], other[:1]} not in ({"m", "M"}, {"p", "P"}):
        return 0
    raise Refusal("“{source}” does not convert to “{target}”", place="unit", source=source, target=target)


def convert(value: float, source: str, target: str) -> float:
    """In decimal, so that 47.5 µg/kg is exactly the 0.0475 mg/kg that somebody else typed."""
    power = conversion_power(source, target)
    return float(typed(value) * Decimal(10) ** power) if power else value


def same_unit(first: str, second: str) -> bool:
    """Whether a number means the same in both, as in mg/kg and µg/g."""
    try:
        return conversion_power(first, second) == 0
    except Refusal:
        return False
