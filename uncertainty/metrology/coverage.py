"""Effective degrees of freedom and the coverage factor (GUM annex G; CXG 54 information document, section 8)."""

import math
from collections.abc import Iterable
from typing import Literal

from uncertainty.metrology.distributions import t_below, t_quantile
from uncertainty.metrology.numbers import computed
from uncertainty.phrases import Refusal

Coverage = Literal["codex", "student"] | float
CODEX_PROBABILITY = 0.95
CODEX_FACTOR = 2.0
CODEX_LEAST_DOF = 6


def welch_satterthwaite(terms: Iterable[tuple[float, float | None]]) -> float | None:
    """u⁴/Σ(uᵢ⁴/dofᵢ) for pairs (uᵢ, dofᵢ). None stands for infinite degrees of freedom."""
    pairs = list(terms)
    combined = math.hypot(*(u for u, _ in pairs))
    if combined == 0:
        return None
    weight = sum((u / combined) ** 4 / dof for u, dof in pairs if dof is not None)
    return 1 / weight if weight > 1e-300 else None


def coverage_factor(dof: float | None, coverage: Coverage = "codex", probability: float = 0.95) -> float:
    """2 by the Codex rule, but Student's t under 6 degrees of freedom; always t for "student"; or a given number."""
    if not isinstance(coverage, str):
        return float(coverage)
    whole_dof = None if dof is None else float(max(1, math.floor(computed(dof))))
    if coverage == "codex":
        if probability != CODEX_PROBABILITY:
            raise Refusal('the Codex rule holds for 0.95 only; ask for coverage "student"', place="probability")
        if whole_dof is None or whole_dof >= CODEX_LEAST_DOF:
            return CODEX_FACTOR
    return t_quantile((1 + probability) / 2, whole_dof)


def coverage_pct(k: float, dof: float | None) -> float:
    """The probability that this k really gives."""
    return 100 * (1 - 2 * t_below(-k, dof))
