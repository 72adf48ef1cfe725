"""Whole budgets from studies, published figures and other budgets, and with sampling."""

from math import hypot, inf, sqrt

import numpy as np
import pytest

from tests import build
from tests.budgeting import given
from tests.recalculated import by_hand
from tests.recalculated.laboratory import TOLERANCE, from_spikes, reference_study
from tests.results import samples
from uncertainty.models import Role

either_way = pytest.mark.parametrize("corrected", [False, True], ids=["uncorrected", "corrected"])
MEANS_OF_SAMPLES = ((1, 1), (2, 1), (1, 4), (2, 3))


def additions(lab, measurand):
    matrices, subsamples = lab.groups(8, 9, (2, 4), 0.08), lab.groups(12, 10, (2, 2), 0.05)
    parts = lab.group(6, 12)
    given.groups(measurand, "matrices", matrices)
    given.study(measurand, "homogeneity", groups=subsamples, sigma_pt_pct=20)
    given.study(measurand, "replicates", {"purpose": "preparation"}, values=parts)
    return [by_hand.between_groups(matrices), by_hand.between_groups(subsamples), by_hand.fixed(by_hand.rsd(parts), 11)]


@either_way
@pytest.mark.parametrize("with_additions", [False, True])
def test_validation_studies(lab, corrected, with_additions):
    measurand = build.measurand(corrected=corrected)
    days = lab.groups(10, lab.count(4, 12), (2, 4))
    given.groups(measurand, "days", days)
    bias, factor = by_hand.mean_bias(*reference_study(lab, measurand), corrected)
    more = additions(lab, measurand) if with_additions else []
    lab.check(measurand, [by_hand.precision_study(days), bias, *more], factor)


@either_way
@pytest.mark.parametrize("from_study", [False, True])
def test_a_function_of_the_level(lab, corrected, from_study):
    measurand = build.measurand(corrected=corrected)
    given.set_options(measurand, scale="function")
    groups = [
        [float(f"{value:.5g}") for value in lab.random.normal(level, hypot(0.03, 0.05 * level), lab.count(8, 14))]
        for level in (0.2, 1, 10, 200)
    ]
    dof = sum(len(group) - 1 for group in groups) / 2  # either end of the range rests on one of two parameters
    if from_study:
        given.study(measurand, "levels", {"conditions": "days"}, groups=groups)
    else:
        series, dof = build.series(measurand), min(dof, max(map(len, groups)) - 1)
        for number, group in enumerate(groups):
            build.enter(series, group, lot=f"Level {number}")
    bias, factor = by_hand.mean_bias(*reference_study(lab, measurand), corrected)
    s0, s1 = by_hand.level_function(groups)
    lab.check(measurand, [lambda level, m, n: (hypot(factor * s0, s1 * level), dof), bias], factor, tolerance=1e-5)


@either_way
@pytest.mark.parametrize("from_study", [False, True])
def test_a_standard_method(lab, corrected, from_study):
    measurand = build.measurand(corrected=corrected, of=build.method(kind="standard"))
    if from_study:
        trial = lab.groups(10, lab.count(5, 14), (2, 3), 0.09)
        given.take(measurand, "standard")
        given.groups(measurand, "laboratories", trial)
        anova = by_hand.Anova(trial)
        s_L, s_r, labs = sqrt(anova.between) / anova.mean, sqrt(anova.msw) / anova.mean, len(trial)
    else:
        s_r, s_R, labs = lab.number(5, 7), lab.number(8, 12), lab.count(5, 14)
        given.take(measurand, "standard", s_r=s_r, s_R=s_R, labs=labs)
        s_L, s_r = sqrt(s_R**2 - s_r**2) / 100, s_r / 100

    def published(level, m, n):
        return level * hypot(s_L, s_r / sqrt(m * n)), labs - 1

    given.replicates(measurand, lab.group(10, 12))
    recoveries, u_ref = reference_study(lab, measurand)
    bias, factor = by_hand.mean_bias(recoveries, u_ref, corrected)
    u_mean = hypot(np.std(recoveries, ddof=1) / sqrt(len(recoveries)), u_ref)
    counts = corrected or abs(np.mean(recoveries) - 1) > 2 * hypot(s_L, u_mean)
    lab.check(measurand, [published, bias] if counts else [published], factor)


@either_way
def test_proficiency_rounds(lab, corrected):
    measurand = build.measurand(corrected=corrected)
    given.take(measurand, "proficiency")
    rounds = lab.rounds(lab.count(6, 10), mixed=False)
    given.study(measurand, "bias_from_comparisons", rounds=rounds)
    spread = by_hand.pooled([by_hand.fixed(each["sR_pct"] / 100, each["labs"] - 1) for each in rounds])
    correction, factor = by_hand.mean_bias(*reference_study(lab, measurand), corrected)
    lab.check(measurand, [spread, correction] if corrected else [spread], factor)


@either_way
@pytest.mark.parametrize(("times_wider", "across_runs"), [(0.5, False), (4, False), (4, True)])
def test_a_modified_method(lab, corrected, times_wider, across_runs):
    base = build.measurand(corrected=corrected)
    days = lab.groups(10, 12, (2, 3))
    given.groups(base, "days", days)
    bias, factor = by_hand.mean_bias(*reference_study(lab, base), corrected)
    modified = build.measurand(of=build.method("M-2"), corrected=corrected)
    given.take(modified, "modified", base_budget=build.budget(base).pk)
    anova = by_hand.Anova(days)
    s_base, dof_base = anova.of_mean(1) if across_runs else (sqrt(anova.msw), anova.dof_within)
    s_base, lab.s_r = s_base / anova.mean, times_wider * s_base / anova.mean
    values = lab.group(10, 12)
    build.enter(build.series(modified), values) if across_runs else given.replicates(modified, values)
    components = [by_hand.precision_study(days), bias]
    if (by_hand.rsd(values) / s_base) ** 2 > by_hand.f_limit(11, dof_base):
        dof = by_hand.satterthwaite((by_hand.rsd(values) ** 2, 11), (-(s_base**2), dof_base))
        components.append(by_hand.fixed(sqrt(by_hand.rsd(values) ** 2 - s_base**2), max(1, dof)))
    lab.s_r = 0.02
    lab.check(modified, components, factor)


@either_way
@pytest.mark.parametrize("method", ["classical", "log"])
def test_sampling_on_top_of_spikes(lab, corrected, method):
    measurand = build.measurand(corrected=corrected, refers_to="lot")
    components, factor = from_spikes(*lab.spikes(measurand, [2], 12, (2, 3)), corrected)
    targets = lab.targets(lab.count(8, 12), 0.15)
    given.study(measurand, "sampling", {"method": method}, targets=targets)
    components.append(by_hand.sampling(targets, method == "log"))
    lab.check(measurand, components, factor, means=MEANS_OF_SAMPLES, logarithmic=method == "log")


def test_an_issued_report_states_what_the_raw_data_give(lab):
    build.account(Role.QA_MANAGER)
    measurand = build.measurand(corrected=True, refers_to="lot", replicates=2)
    components, factor = from_spikes(*lab.spikes(measurand, [0.5, 20], 12, (2, 3)), corrected=True)
    targets = lab.targets(10, 0.15)
    given.study(measurand, "sampling", {"method": "classical"}, targets=targets)
    components += [by_hand.sampling(targets), *additions(lab, measurand)]
    build.approve(measurand)
    build.enter(measurand.series.get(), [0.1], first=30, spike_level=0.5)  # moves the live budget only
    values = lab.group(3000, 3)
    outcome = samples.stored(samples.issued(samples.result(measurand, *values, unit="µg/kg"))).outcome
    value = factor * np.mean(values) / 1000
    u, _, k = by_hand.combined(components, value, m=3)
    assert (outcome["value"], outcome["spread"]["U"]) == pytest.approx((value, k * u), rel=TOLERANCE)
    assert outcome["statement"] == by_hand.statement(value, k * u, "mg/kg")


@pytest.mark.parametrize("function", ["horwitz", "thompson"])
def test_sampling_on_top_of_a_prediction(lab, function):
    measurand = build.measurand(refers_to="lot", unit="µg/kg", range_low=1.0, range_high=5e8)
    given.take(measurand, "horwitz", function=function)
    targets = lab.targets(8, 0.15)
    given.study(measurand, "sampling", {"method": "classical"}, targets=targets)
    components = [by_hand.predicted(1e-9, function == "thompson"), by_hand.sampling(targets)]
    lab.check(measurand, components, levels=(20, 3000, 3e8), means=MEANS_OF_SAMPLES)


def test_sampling_on_top_of_the_default(lab):
    measurand = build.measurand(refers_to="lot")
    given.take(measurand, "default")
    lab.spikes(measurand, [2], 12, (1, 1))
    targets = lab.targets(8, 0.15)
    given.study(measurand, "sampling", {"method": "classical"}, targets=targets)
    lab.check(measurand, [by_hand.fixed(0.25, inf), by_hand.sampling(targets)], means=MEANS_OF_SAMPLES)
