"""What is known about one input, in a form that holds at whatever value a sample gives it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from uncertainty.budgeting.equations import definition
from uncertainty.budgeting.equations.definition import Input
from uncertainty.budgeting.estimate import Concern, Effect
from uncertainty.metrology.calibration import Line
from uncertainty.metrology.equations.quantities import DIVISORS, Distribution, Quantity, from_readings
from uncertainty.metrology.numbers import centred
from uncertainty.phrases import Phrase, Refusal


@dataclass
class Known:
    """At the value x, u = √(absolute² + (relative_pct·x/100)²); or x and u are read off a calibration line."""

    value: float | None
    absolute: float = 0.0
    relative_pct: float = 0.0
    distribution: Distribution = "normal"
    dof: float | None = None
    line: dict[str, Any] | None = None
    responses: list[float] = field(default_factory=list)

    def quantity(self, name: str, typed: Sequence[float] = ()) -> Quantity:
        """`typed` is what was found for one sample: its value, or its responses on the line."""
        dof = None if self.dof is None else float(self.dof)
        if self.line:
            found = Line(**self.line).predict(typed or self.responses)
            return Quantity(name, found.value, found.u, self.distribution, dof)
        if not typed and self.value is None:
            raise Refusal("it needs a value")
        value = centred(typed)[0] if typed else float(self.value or 0)
        return Quantity(name, value, math.hypot(self.absolute, self.relative_pct * value / 100), self.distribution, dof)


@dataclass
class Found:
    """An input, resolved."""

    known: Known
    basis: list[Phrase]
    """Where its uncertainty comes from."""
    concerns: list[Concern] = field(default_factory=list)
    source: dict[str, Any] | None = None
    roots: list[str] = field(default_factory=list)
    """All the records that it rests on, such as "study:3"."""
    effects: Sequence[Effect] = ()
    """What its linked data hold, whichever category it was given."""


def estimated(value: float | None, absolute: float | None, relative_pct: float | None, dof: float | None) -> Known:
    """An estimate with degrees of freedom is drawn from t (JCGM 101, 6.4.9)."""
    return Known(value, absolute or 0.0, relative_pct or 0.0, "t" if dof else "normal", dof)


def stated(given: Input) -> Found:
    """An input that is not linked to anything."""
    if given.kind == definition.READINGS:
        mean = from_readings(given.name, given.readings)
        if mean.u == 0:
            raise Refusal("its readings are all equal, so their spread is unknown; describe it by its resolution")
        n = len(given.readings)
        basis = Phrase("Mean of {n} readings: u = s / √n = {s} / √{n}", n=n, s=mean.u * math.sqrt(n))
        return Found(estimated(mean.value, mean.u, None, mean.dof), [basis])
    if given.kind == definition.EXACT:
        return Found(Known(given.value), [Phrase("Taken as exact")])
    if given.relative and given.value == 0:
        raise Refusal("a relative uncertainty means nothing at a level of zero")

    unit = "%" if given.relative else given.unit
    amount = Phrase("{number:typed} {unit}" if unit else "{number:typed}", number=given.amount, unit=unit)
    distribution, divisor = given.distribution, 1.0
    if given.kind == definition.CERTIFICATE:
        distribution, divisor = "t" if given.dof else "normal", given.k or 2.0
        basis = Phrase("Certificate: u = U / k = {amount} / {k:typed}", amount=amount, k=divisor)
    elif given.kind == definition.TOLERANCE:
        divisor = DIVISORS[distribution]
        basis = Phrase("Tolerance: u = {amount} / √{square}", amount=amount, square=round(divisor**2))
    elif given.kind == definition.RESOLUTION:
        distribution, divisor = "rectangular", math.sqrt(12)
        basis = Phrase("Resolution: u = {amount} / √12", amount=amount)
    else:
        basis = Phrase("Stated: u = {amount}", amount=amount)
    u = (given.amount or 0.0) / divisor
    parts = (0.0, u) if given.relative else (u, 0.0)
    return Found(Known(given.value, *parts, distribution, given.dof), [basis])
