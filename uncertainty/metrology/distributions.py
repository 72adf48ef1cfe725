"""Quantiles and tail areas. `scipy.special` is used because it loads a second sooner than `scipy.stats`."""

from scipy import special


def t_quantile(probability: float, dof: float | None) -> float:
    """Of Student's t; of the normal distribution where `dof` is None (infinite)."""
    return float(special.ndtri(probability) if dof is None else special.stdtrit(dof, probability))


def t_below(value: float, dof: float | None) -> float:
    return float(special.ndtr(value) if dof is None else special.stdtr(dof, value))


def f_quantile(probability: float, dof_numerator: float, dof_denominator: float) -> float:
    return float(special.fdtri(dof_numerator, dof_denominator, probability))


def chi2_quantile(probability: float, dof: float) -> float:
    return float(special.chdtri(dof, 1 - probability))


def f_two_sided(value: float, dof_numerator: float, dof_denominator: float) -> float:
    """Each tail is calculated on its own, since 1 − p would lose the small values that matter."""
    below = float(special.fdtr(dof_numerator, dof_denominator, value))
    return min(1.0, 2 * min(below, f_above(value, dof_numerator, dof_denominator)))


def f_above(value: float, dof_numerator: float, dof_denominator: float) -> float:
    return float(special.fdtrc(dof_numerator, dof_denominator, value))
