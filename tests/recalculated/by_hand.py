"""Budgets from raw data, with numpy and scipy alone. Nothing here imports Incerta.

Relative quantities are fractions. A component is a function of the level, the replicates m and the samples n that a
result averages, and returns its u in the unit with its degrees of freedom.
"""

from decimal import ROUND_HALF_UP, Decimal
from math import floor, hypot, inf, log10, sqrt

import numpy as np
from scipy import optimize, special


def satterthwaite(*terms):
    """Of a sum of variances, each given with its degrees of freedom."""
    below = sum(variance**2 / dof for variance, dof in terms)
    return sum(variance for variance, _ in terms) ** 2 / below if below else inf


def combined(components, level, m=1, n=1):
    """u, its degrees of freedom, and k."""
    terms = [(u**2, dof) for u, dof in (component(level, m, n) for component in components)]
    dof = satterthwaite(*terms)
    whole = floor(dof + 1e-9) if dof < inf else inf
    return sqrt(sum(variance for variance, _ in terms)), dof, 2 if whole >= 6 else special.stdtrit(max(whole, 1), 0.975)


def statement(value, U, unit):
    U = Decimal(f"{Decimal(f'{U:.12g}'):.20e}")
    place = Decimal(1).scaleb(U.adjusted() - 1)
    if U.quantize(place, ROUND_HALF_UP).adjusted() > U.adjusted():
        place = place.scaleb(1)
    return f"{Decimal(f'{value:.12g}').quantize(place, ROUND_HALF_UP):f} ± {U.quantize(place, ROUND_HALF_UP):f} {unit}"


def fixed(u, dof=inf, relative=True):
    return lambda level, m, n: (u * (level if relative else 1), dof)


def repeatability(s, dof=inf, relative=True):
    return lambda level, m, n: (s * (level if relative else 1) / sqrt(m * n), dof)


def rsd(values):
    return np.std(values, ddof=1) / np.mean(values)


class Anova:
    def __init__(self, groups):
        sizes, self.values = np.array([len(group) for group in groups]), np.concatenate(groups)
        self.mean, self.dof_between, self.dof_within = self.values.mean(), len(groups) - 1, sum(sizes - 1)
        self.n0 = (sizes.sum() - (sizes**2).sum() / sizes.sum()) / self.dof_between
        self.msb = sum(len(group) * (np.mean(group) - self.mean) ** 2 for group in groups) / self.dof_between
        self.msw = sum(len(group) * np.var(group) for group in groups) / self.dof_within
        self.between = max(0, (self.msb - self.msw) / self.n0)

    def of_mean(self, m):
        terms = (self.msb / self.n0, self.dof_between), ((1 / m - 1 / self.n0) * self.msw, self.dof_within)
        return sqrt(self.between + self.msw / m), satterthwaite(*terms) if self.between else self.dof_within


def precision_study(groups, absolute_factor=None):
    anova = Anova(groups)

    def component(level, m, n):
        u, dof = anova.of_mean(m * n)
        return u * (absolute_factor or level / anova.mean), dof

    return component


def between_groups(groups):
    """Matrices or subsamples: only what they add to repeatability."""
    anova = Anova(groups)
    dof = satterthwaite((anova.msb, anova.dof_between), (-anova.msw, anova.dof_within))
    return fixed(sqrt(anova.between) / anova.mean, max(1, dof))


def control(groups, runs=None, absolute_factor=None):
    """A group holds the replicates of one level or lot in one run. `runs` names each group's run."""
    runs = runs or range(len(groups))
    values, dof = np.concatenate(groups), len(set(runs)) - 1
    single = fixed(np.std(values, ddof=1) * absolute_factor, dof, False) if absolute_factor else fixed(rsd(values), dof)
    if len({run for run, group in zip(runs, groups, strict=True) if len(group) > 1}) < 6:
        return single
    averaged = precision_study(groups, absolute_factor)

    def component(level, m, n):
        u, own_dof = (single if m * n == 1 else averaged)(level, m, n)
        return u, min(own_dof, dof) if len(groups) > dof + 1 else own_dof  # levels in one run share its error

    return component


def lots_without_reference(lots):
    """Each has six runs or more, all or none of them with replicates."""
    single = pooled([fixed(rsd(np.concatenate(runs)), len(runs) - 1) for runs in lots])
    if len(lots[0][0]) == 1:
        return single
    tables = [Anova(runs) for runs in lots]
    between = np.average([t.between / t.mean**2 for t in tables], weights=[t.dof_between for t in tables])
    within = np.average([t.msw / t.mean**2 for t in tables], weights=[t.dof_within for t in tables])

    def component(level, m, n):
        if m * n == 1:
            return single(level, m, n)
        return level * sqrt(between + within / (m * n)), sum(t.of_mean(m * n)[1] for t in tables)

    return component


def pooled(components):
    def component(level, m, n):
        each = [lot(level, m, n) for lot in components]
        dof = sum(dof for _, dof in each)
        return sqrt(sum(dof * u**2 for u, dof in each) / dof), dof

    return component


def duplicates(pairs):
    return sqrt(np.mean([((first - second) / np.mean([first, second])) ** 2 / 2 for first, second in pairs]))


def spike_bias(recoveries, u_ref):
    """`recoveries` has a list for each run."""
    return fixed(hypot(sqrt(np.mean((np.concatenate(recoveries) - 1) ** 2)), u_ref), len(recoveries))


def mean_bias(recoveries, u_ref, corrected):
    """The component, and the factor for results."""
    means = [np.mean(run) for run in recoveries]
    u = hypot(rsd(means) / sqrt(len(means)), u_ref, 0 if corrected else np.mean(means) - 1)
    return fixed(u, len(means) - 1), 1 / np.mean(means) if corrected else 1


def rounds_bias(rounds, robust=False):
    def u_ref(each):
        if "U_ref" in each:
            return each["U_ref"] / each["k"] / each["assigned"]
        if "u_ref_pct" in each:
            return each["u_ref_pct"] / 100
        return each["sR_pct"] / 100 / sqrt(each["labs"]) * (1.25 if robust else 1)

    rms = sqrt(np.mean([(each["result"] / each["assigned"] - 1) ** 2 for each in rounds]))
    return fixed(hypot(rms, np.mean([u_ref(each) for each in rounds])), len(rounds))


def level_function(groups):
    """s₀ and s₁ by maximum likelihood."""
    x, variance = (np.array([f(group) for group in groups]) for f in (np.mean, lambda each: np.var(each, ddof=1)))
    dof = np.array([len(group) - 1 for group in groups])

    def shape(log_ratio):
        return np.exp(log_ratio) + x**2

    def scale(log_ratio):
        return np.sum(dof * variance / shape(log_ratio)) / dof.sum()

    def cost(log_ratio):
        return np.sum(dof * np.log(scale(log_ratio) * shape(log_ratio)))

    start = min(np.arange(-40, 40, 0.5), key=cost)
    best = optimize.minimize_scalar(cost, bounds=(start - 0.5, start + 0.5), options={"xatol": 1e-10}).x
    return sqrt(scale(best) * np.exp(best)), sqrt(scale(best))


def predicted(mass_fraction_of_unit, thompson):
    def component(level, m, n):
        c = level * mass_fraction_of_unit
        pct = 2 ** (1 - 0.5 * log10(c))
        if thompson:
            pct = 22 if c < 1.2e-7 else c**-0.5 if c > 0.138 else pct
        return level * pct / 100, inf

    return component


class Nested:
    """The duplicate method on 2 × 2 results a target, by classical ANOVA."""

    def __init__(self, targets):
        x = np.array(targets)
        self.mean, self.count = x.mean(), len(x)
        self.ms_analysis, self.ms_sampling = x.var(axis=2, ddof=1).mean(), 2 * x.mean(axis=2).var(axis=1, ddof=1).mean()
        self.sampling = max(0, (self.ms_sampling - self.ms_analysis) / 2)
        self.dof = satterthwaite((self.ms_sampling, self.count), (-self.ms_analysis, 2 * self.count))


def sampling(targets, logarithmic=False):
    nested = Nested(np.log(targets) if logarithmic else targets)
    s = sqrt(nested.sampling) / (1 if logarithmic else nested.mean)
    return lambda level, m, n: (level * s / sqrt(n), max(1, nested.dof))


def f_limit(dof, reference_dof):
    """Of a ratio of variances, one-sided at 5 %."""
    return special.chdtri(dof, 0.05) / dof if reference_dof == inf else special.fdtri(dof, reference_dof, 0.95)
