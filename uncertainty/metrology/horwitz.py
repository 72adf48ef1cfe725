"""The reproducibility that collaborative trials find at a mass fraction (Horwitz; Thompson; CXG 59 annex, 5.1)."""

import math
from dataclasses import dataclass, field, replace
from decimal import Decimal

from uncertainty.metrology.numbers import typed
from uncertainty.metrology.units import MASS_FRACTION, MASS_PER_VOLUME, kind_and_power
from uncertainty.phrases import Notice, Refusal

THOMPSON_LOW, THOMPSON_HIGH, THOMPSON_CEILING_PCT = Decimal("1.2e-7"), Decimal("0.138"), 22.0


@dataclass(frozen=True)
class Prediction:
    value: float
    rsd_pct: float
    thompson_rsd_pct: float


@dataclass(frozen=True)
class Horwitz:
    mass_fraction: float
    rsd_pct: float
    sd: float
    U_pct: float
    U: float
    thompson_rsd_pct: float
    thompson_U_pct: float
    horrat: float | None
    warnings: list[Notice]
    curve: list[Prediction] = field(default_factory=list)


def mass_fraction(value: float, unit: str) -> tuple[Decimal, list[Notice]]:
    """The value in g/g. A mass per volume is taken at 1 kg/L, with a warning."""
    kind, power = kind_and_power(unit) or ("", 0)
    if kind not in (MASS_FRACTION, MASS_PER_VOLUME):
        raise Refusal(
            "the Horwitz function needs a mass fraction, such as mg/kg or g/100 g, and “{unit}” is not one",
            place="unit",
            unit=unit,
        )
    if value <= 0:
        raise Refusal("the Horwitz function needs a level above zero", place="value")
    fraction = typed(value).scaleb(power if kind == MASS_FRACTION else power - 3)
    if fraction > 1:
        raise Refusal("{value:typed} {unit} is more than the whole sample", place="value", value=value, unit=unit)
    assumed = Notice(
        "density_assumed",
        "{unit} is a mass per volume, so a density of 1 kg/L was assumed. If it is far from that, give the level "
        "as a mass fraction.",
        unit=unit,
    )
    return fraction, [assumed] if kind == MASS_PER_VOLUME else []


def _rsds_pct(fraction: Decimal) -> tuple[float, float]:
    rsd_pct = 2 ** (1 - 0.5 * math.log10(fraction))
    if fraction < THOMPSON_LOW:
        return rsd_pct, THOMPSON_CEILING_PCT
    return rsd_pct, rsd_pct if fraction <= THOMPSON_HIGH else 1 / math.sqrt(fraction)


def horwitz(value: float, unit: str, observed_rsd_pct: float | None = None) -> Horwitz:
    """RSD = 2^(1 − 0.5·log₁₀c) per cent, with c in g/g.

    >>> horwitz(1, "mg/kg").rsd_pct
    16.0
    """
    fraction, warnings = mass_fraction(value, unit)
    rsd_pct, thompson_rsd_pct = _rsds_pct(fraction)
    return Horwitz(
        mass_fraction=float(fraction),
        rsd_pct=rsd_pct,
        sd=rsd_pct * value / 100,
        U_pct=2 * rsd_pct,
        U=2 * rsd_pct * value / 100,
        thompson_rsd_pct=thompson_rsd_pct,
        thompson_U_pct=2 * thompson_rsd_pct,
        horrat=None if observed_rsd_pct is None else observed_rsd_pct / rsd_pct,
        warnings=warnings,
    )


def horwitz_with_curve(value: float, unit: str, observed_rsd_pct: float | None = None) -> Horwitz:
    """With the predictions from a hundredth of the value to a hundred times it, or to the whole sample."""
    fraction = mass_fraction(value, unit)[0]
    factors = [typed(10 ** (step / 10)) for step in range(-20, 21)]
    curve = [Prediction(value * float(each), *_rsds_pct(fraction * each)) for each in factors if fraction * each <= 1]
    return replace(horwitz(value, unit, observed_rsd_pct), curve=curve)
