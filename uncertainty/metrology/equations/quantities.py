"""An equation's inputs, and the correlations between them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from uncertainty.metrology.numbers import Floats, Values, mean_and_s
from uncertainty.phrases import Refusal

Distribution = Literal["normal", "t", "rectangular", "triangular", "arcsine"]
Correlation = tuple[str, str, float]
DIVISORS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6), "arcsine": math.sqrt(2)}
"""The half-width over the standard deviation."""
_ROUNDING_NOISE = 1e-10


class Quantity(NamedTuple):
    name: str
    value: float
    u: float
    """The standard uncertainty; for `t`, the scale."""
    distribution: Distribution = "normal"
    dof: float | None = None


def from_readings(name: str, readings: Values) -> Quantity:
    mean, s = mean_and_s(readings)
    return Quantity(name, mean, s / math.sqrt(len(readings)), "t", len(readings) - 1)


@dataclass(frozen=True)
class LinkedSet:
    """Inputs that correlations link, directly or through each other."""

    members: list[int]
    root: Floats
    """The symmetric square root of their correlation matrix. Unlike Cholesky's, it exists at r = ±1."""


def linked_sets(quantities: Sequence[Quantity], correlations: Sequence[Correlation]) -> list[LinkedSet]:
    """Raises `Refusal` for correlations that no real quantities could have."""
    if not correlations:
        return []
    matrix = _matrix(quantities, correlations)
    sets, left = [], set(range(len(quantities)))
    while left:
        members = [min(left)]
        left.remove(members[0])
        for member in members:
            joined = left.intersection(np.flatnonzero(matrix[member]).tolist())
            members.extend(sorted(joined))
            left -= joined
        if len(members) == 1:
            continue
        eigenvalues, vectors = np.linalg.eigh(matrix[np.ix_(members, members)])
        if eigenvalues[0] < -_ROUNDING_NOISE:
            raise Refusal(
                "the correlations between {names} contradict each other (their matrix is not positive semi-definite)",
                place="correlations",
                names=[quantities[member].name for member in members],
            )
        eigenvalues[eigenvalues < 1e-14 * len(members)] = 0
        sets.append(LinkedSet(members, (vectors * np.sqrt(eigenvalues)) @ vectors.T))
    return sets


def _matrix(quantities: Sequence[Quantity], correlations: Sequence[Correlation]) -> Floats:
    positions = {quantity.name: index for index, quantity in enumerate(quantities)}
    matrix, given = np.eye(len(quantities)), dict[frozenset[str], float]()
    for number, (first, second, r) in enumerate(correlations):
        place = ("correlations", number)
        for name in (first, second):
            if name not in positions:
                raise Refusal("there is no input named “{name}”", place=place, name=name)
        if first == second:
            raise Refusal("“{name}” cannot be correlated with itself", place=place, name=first)
        if not -1 <= r <= 1:
            raise Refusal("a correlation coefficient lies between -1 and 1", place=place)
        if given.setdefault(frozenset((first, second)), r) != r:
            raise Refusal("“{first}” and “{second}” have two coefficients", place=place, first=first, second=second)
        matrix[positions[first], positions[second]] = matrix[positions[second], positions[first]] = r
    return matrix
